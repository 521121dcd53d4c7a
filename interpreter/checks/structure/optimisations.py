"""`optimisation`: an objective or constraint that uses its unknown in a way that no method can work with."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.context import ordered
from ...model.analysis.lags import Lags
from ...model.core import Optimise, Part, Var
from ...model.graph import Model
from ...operations.builtins import OPERATIONS, REDUCTIONS
from ...operations.types import CONDITION


def unsupported_optimisations(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    for problem in (part for one in model.definitions.values() for part in one.parts if isinstance(part, Optimise)):
        for part in (inner for arg in problem.args for inner in arg.walk() if problem.unknown in inner.free):
            if isinstance(part, core.Compare) and part.relation in ("<", ">") and not problem.step:
                said = "A strict limit has no best point on it."
                yield Diagnostic("optimisation", said, "Write `<=` or `>=`.", part.span)
            elif not _supported(part, problem.unknown):
                usable = [name for name, one in OPERATIONS.items() if one.smooth and one.help]
                usable += [name for name, one in REDUCTIONS.items() if one.in_optimisation and name not in usable]
                remedy = f"Use the unknown in arithmetic or {', '.join(usable)}, and join constraints with `and`."
                said = f"`{problem.unknown.name}` cannot be used this way in an optimisation."
                yield Diagnostic("optimisation", said, remedy, part.span)


def _supported(part: Part, unknown: Var) -> bool:
    def without_it(*parts: Part) -> bool:
        return not any(unknown in one.free for one in parts)

    match part:
        case core.Named():
            return True
        case core.Call():
            return part.function.smooth is not None
        case core.Compare():
            return part.relation != "!=" and ordered(part)
        case core.Logic():
            return part.word == "and"
        case core.Reduce():
            return part.reduction.in_optimisation and without_it(*part.domains, part.keep)
        case core.Cases():
            return part.type != CONDITION and without_it(*part.tests)
        case core.State():
            return without_it(*part.args)
        case core.Pick():
            return part.type != CONDITION and without_it(part.at)
    return False
