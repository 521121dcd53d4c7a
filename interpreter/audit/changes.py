"""What differs between two sets of rules, whatever their layout, and which differences sympy shows to be none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ..days import clock, iso
from ..model.core import CONDITION, DATE, TIME, Expr
from ..model.graph import Definition, Model
from ..model.statements import Statement

_PROSE = ("index", "library", "source")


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
    from ..checks.algebra import Algebra, TooHard, bounded_work, tidy

    with suppress(TooHard, RecursionError), bounded_work():
        algebra = Algebra(model, None)
        return bool(tidy(algebra.of(old.body) - algebra.of(new.body)) == 0)
    return False


def altered_definitions(old: Model, new: Model) -> set[str]:
    names = {*old.definitions, *new.definitions}
    return {name for name in names if not same_meaning(old.definitions.get(name), new.definitions.get(name), new)}


def _statements(model: Model) -> dict[tuple[str, object, int | None], Statement]:
    listed = ((index.prefix, one) for index in model.indices.values() for one in index.statements)
    return {(prefix + one.name, one.slot[1], one.since): one for prefix, one in listed if one.node.kind not in _PROSE}


def _value(model: Model, formula: Expr | None) -> str:
    while formula and formula.op == "read" and model.definitions[formula.attr].kind == "param":
        formula = model.definitions[formula.attr].body
    formula = formula.args[0] if formula and formula.is_call("per") else formula
    if formula is None or formula.op != "const":
        return formula.span.words if formula else "(required)"
    if formula.type in (DATE, TIME, CONDITION):
        return (
            iso(formula.attr)
            if formula.type == DATE
            else clock(formula.attr)
            if formula.type == TIME
            else str(bool(formula.attr)).lower()
        )
    return formula.attr if isinstance(formula.attr, str) else f"{formula.attr:.12g}"


def changes(old: Model, new: Model, altered: set[str] | None = None) -> Iterator[Change]:
    """With `altered`, the definitions whose meaning differs, the other rewritten formulas are marked equivalent."""
    before, after = _statements(old), _statements(new)
    for key in dict.fromkeys([*after, *before]):
        name, _, since = key
        was, now = (one[key].node if key in one else None for one in (before, after))
        node = now or was
        assert node
        if was and now and was.kind == now.kind == "param" and not since:
            values = [_value(model, model.definitions[name].body) for model in (old, new)]
            if values[0] != values[1]:
                yield Change(name, "parameter", values[0], values[1])
                continue
            if [part.shape() for part in was.every("unit", "bound")] == [
                part.shape() for part in now.every("unit", "bound")
            ]:
                continue
        if was and now and was.shape() == now.shape():
            continue
        kind = (
            f"amendment from {iso(since)}"
            if since
            else {"definition": "formula", "param": "parameter"}.get(node.kind, node.kind.replace("_", " "))
        )
        texts = [" ".join(one.span.text.split()) if one else None for one in (was, now)]
        if was and now and node.kind == "table":
            rows = [[" | ".join(cell.value for cell in row.children) for row in one[1].children] for one in (was, now)]
            texts = [
                "; ".join(row for row in mine if row not in theirs) or "(the rows' order)"
                for mine, theirs in (rows, rows[::-1])
            ]
        yield Change(
            name,
            kind,
            texts[0],
            texts[1],
            bool(was and now) and altered is not None and _harmless(name, node.kind, new, altered),
        )


def _harmless(name: str, kind: str, model: Model, altered: set[str]) -> bool:
    if kind == "function":
        callers = [
            one.name
            for one in model.definitions.values()
            if any(part.op == "apply" and part.attr == name for part in one.parts)
        ]
        return bool(callers) and not altered.intersection(callers)
    return kind in ("definition", "schedule", "calendar") and name not in altered
