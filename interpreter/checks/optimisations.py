"""`optimisation`: an objective or constraint that uses its unknown in a way that no method can work with."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic
from ..model.core import Expr, Var
from ..model.graph import Model
from ..model.lags import Lags

_OPERATIONS = ("+", "-", "*", "/", "^", "neg", "sqrt", "ln", "exp", "abs", "min", "max", "<=", ">=", "=", "and")
_REDUCTIONS = ("sum", "mean", "min", "max", "all")


def unsupported_optimisations(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    for problem in (
        part for definition in model.definitions.values() for part in definition.parts if part.op == "optimise"
    ):
        unknown = problem.bound[0]
        for part in (inner for arg in problem.args for inner in arg.walk() if unknown in inner.free):
            if part.is_call("<", ">") and not problem.attr.on_grid:
                yield Diagnostic(
                    "optimisation", "A strict limit has no best point on it.", "Write `<=` or `>=`.", part.span
                )
            elif not _supported(part, unknown):
                remedy = (
                    "Use the unknown in arithmetic, sqrt, ln, exp, abs, min, max, sum and mean, "
                    "and join constraints with `and`."
                )
                yield Diagnostic(
                    "optimisation", f"`{unknown.name}` cannot be used this way in an optimisation.", remedy, part.span
                )


def _supported(part: Expr, unknown: Var) -> bool:
    if part.op == "call":
        return part.attr in (*_OPERATIONS, "<", ">")
    if part.op == "reduce":
        return part.attr in _REDUCTIONS and not any(unknown in arg.free for arg in part.args[: len(part.bound) + 1])
    if part.op == "cases":
        return part.type != "condition" and not any(test and unknown in test.free for test, _ in part.branches)
    return part.op == "apply" or (
        part.op in ("state", "pick") and not any(unknown in arg.free for arg in part.args[:2])
    )
