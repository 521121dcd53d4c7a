"""What differs between two sets of rules, whatever their layout, and which differences sympy shows to be none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..days import clock, iso
from ..model.core import Const, Expr, Named, Read
from ..model.files.clauses import Clause
from ..model.graph import Definition, Model
from ..model.lowering.tables import cell_text
from ..operations.types import CONDITION, DATE, TIME
from ..syntax.statements import Param, Table

_PROSE = ("index", "library", "source")
_KINDS = {"definition": "formula", "param": "parameter"}


@dataclass(frozen=True)
class Change:
    """`old` or `new` is None for something added or removed."""

    name: str
    kind: str
    old: str | None
    new: str | None
    equivalent: bool = False


def same_meaning(old: Definition | None, new: Definition | None, model: Model) -> bool:
    if old is None or new is None:
        return False
    if any(getattr(old, part) != getattr(new, part) for part in ("schedule", "cells", "input", "dimensions", "type")):
        return False
    if old.body is None or new.body is None or old.body.key == new.body.key:
        return (old.body is None) == (new.body is None)
    from ..checks.proofs.algebra import Algebra, TooHard, bounded_work, tidy

    with suppress(TooHard, RecursionError), bounded_work():
        algebra = Algebra(model, None)
        return bool(tidy(algebra.of(old.body) - algebra.of(new.body)) == 0)
    return False


def altered_definitions(old: Model, new: Model) -> set[str]:
    names = {*old.definitions, *new.definitions}
    return {name for name in names if not same_meaning(old.definitions.get(name), new.definitions.get(name), new)}


def _statements(model: Model) -> dict[tuple[str, object, int | None], Clause]:
    listed = ((index.prefix, one) for index in model.indices.values() for one in index.clauses)
    return {(prefix + one.name, one.slot[1], one.since): one for prefix, one in listed if one.kind not in _PROSE}


def _value(model: Model, formula: Expr | None) -> str:
    while isinstance(formula, Read) and model.definitions[formula.name].kind == "param":
        formula = model.definitions[formula.name].body
    if not isinstance(formula, Const):
        return formula.span.words if formula else "(required)"
    if isinstance(value := formula.value, str):
        return value
    if formula.type == CONDITION:
        return str(bool(value)).lower()
    return iso(value) if formula.type == DATE else clock(value) if formula.type == TIME else f"{value:.12g}"


def changes(old: Model, new: Model, altered: set[str] | None = None) -> Iterator[Change]:
    """With `altered`, the definitions whose meaning differs, the other rewritten formulas are marked equivalent."""
    before, after = _statements(old), _statements(new)
    for key, clause in (after | {key: one for key, one in before.items() if key not in after}).items():
        name, _, since = key
        was, now = (one[key].node if key in one else None for one in (before, after))
        if isinstance(was, Param) and isinstance(now, Param) and not since:
            values = [_value(model, model.definitions[name].body) for model in (old, new)]
            if values[0] != values[1]:
                yield Change(name, "parameter", values[0], values[1])
                continue
            was = replace(was, default=now.default, kind=now.kind)
        if was and now and was.shape() == now.shape():
            continue
        kind = f"amendment from {iso(since)}" if since else _KINDS.get(clause.kind, clause.kind)
        texts = [" ".join(one.span.text.split()) if one else None for one in (was, now)]
        if isinstance(was, Table) and isinstance(now, Table):
            rows = [[" | ".join(map(cell_text, row.cells)) for row in one.rows] for one in (was, now)]
            only = ((row for row in own if row not in other) for own, other in (rows, rows[::-1]))
            texts = ["; ".join(differing) or "(the rows' order)" for differing in only]
        equivalent = bool(was and now) and altered is not None and _harmless(name, clause.kind, new, altered)
        yield Change(name, kind, texts[0], texts[1], equivalent)


def _harmless(name: str, kind: str, model: Model, altered: set[str]) -> bool:
    if kind == "function":
        uses = ((one.name, part) for one in model.definitions.values() for part in one.parts)
        callers = {caller for caller, part in uses if isinstance(part, Named) and part.label == name}
        return bool(callers) and altered.isdisjoint(callers)
    return kind in ("definition", "schedule", "calendar") and name not in altered
