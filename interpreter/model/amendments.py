"""Joins the graphs of the periods between amendments into one.

A formula that changes becomes cases on the day, so recurrences carry across and earlier days are worked out exactly
as before. A constant that changes gets one version a period, and so does each constant that depends on it.
"""

from __future__ import annotations

from dataclasses import replace

from ..days import iso
from ..diagnostics import Diagnostic
from . import core
from .core import DATE, Expr, T, condition, const
from .graph import Claim, Definition, Model, components


def join_periods(original: Model, amended: list[tuple[int, Model]], errors: list[Diagnostic]) -> Model:
    """Folds each later period into `original`."""
    history: dict[str, list[tuple[int | None, Definition]]] = {
        name: [(None, one)] for name, one in original.definitions.items()
    }
    versions: dict[str, str] = {}
    edges = [None, *(day for day, _ in amended), None]
    if amended:
        original.claims = [_confined(claim, None, edges[1], versions) for claim in original.claims]
    for (day, period), until in zip(amended, edges[2:], strict=True):
        order = components({name: one.needs for name, one in period.definitions.items() if not one.dated})
        for name in [name for group in order for name in group] + [
            name for name, one in period.definitions.items() if one.dated
        ]:
            new = _renamed(period.definitions[name], versions)
            if name not in history:
                silent = [(None, replace(new, body=core.FALSE))] if new.kind == "alert" else []
                history[name] = [*silent, (day if silent else None, new)]
            elif _meaning(new) != _meaning(old := history[name][-1][1]):
                if problem := _unamendable(old, new):
                    errors.append(Diagnostic("amendment", *problem, new.span))
                    continue
                history[name].append((day, new))
                if not new.dated:
                    versions[name] = f"{name}@{iso(day)}"
        _absorb(original, period)
        original.claims += [_confined(claim, day, until, versions) for claim in period.claims]
    original.definitions = {one.name: one for name in history for one in _joined(history[name])}
    return original


def _absorb(original: Model, period: Model) -> None:
    original.called |= period.called
    original.functions = period.functions | original.functions
    for name, dimension in period.dimensions.items():
        known = original.dimensions.setdefault(name, dimension)
        if known.members and dimension.members:
            original.dimensions[name] = replace(known, members=tuple(dict.fromkeys(known.members + dimension.members)))


def _in_versions(formula: Expr, versions: dict[str, str]) -> Expr:
    def rename(_: Expr, part: Expr) -> Expr:
        amended = part.op == "read" and part.attr in versions
        return Expr("read", versions[part.attr], part.args, part.type, part.span) if amended else part

    return formula.rewrite(rename) if versions else formula


def _renamed(definition: Definition, versions: dict[str, str]) -> Definition:
    return replace(definition, body=_in_versions(definition.body, versions)) if definition.body else definition


def _during(since: int | None, until: int | None) -> Expr:
    edges = ((">=", since), ("<", until))
    return core.every(*(condition(relation, T, const(day, DATE)) for relation, day in edges if day is not None))


def _confined(claim: Claim, since: int | None, until: int | None, versions: dict[str, str]) -> Claim:
    """Each period has its own copy of a claim, with that period's functions and constants."""
    statement, *givens = (_in_versions(part, versions) for part in (claim.statement, *claim.givens))
    return replace(claim, statement=statement, givens=(*givens, _during(since, until)), amended=since is not None)


def _meaning(definition: Definition) -> object:
    return definition.body and definition.body.key, definition.cells, definition.input, definition.schedule


def _unamendable(old: Definition, new: Definition) -> tuple[str, str] | None:
    if old.input or new.input:
        return (
            f"The input `{old.name}` cannot change.",
            "Add an input with a new name, and amend the formulas that read it.",
        )
    if old.name.rpartition(".")[2] == "start":
        return "An amendment cannot move the first day.", "Set the base date for the whole run."
    if (old.type, old.schedule, old.dimensions) != (new.type, new.schedule, new.dimensions):
        return (
            f"`{old.name}` must keep its type, places and schedule.",
            f"Give it the same heading as at {old.span.place}.",
        )
    return None


def _joined(history: list[tuple[int | None, Definition]]) -> list[Definition]:
    first = history[0][1]
    if len(history) == 1 or not first.dated:
        return [one if day is None else replace(one, name=f"{one.name}@{iso(day)}") for day, one in history]
    args: list[Expr] = []
    for (since, definition), until in zip(history, [day for day, _ in history[1:]] + [None], strict=True):
        args += [_during(since, until), definition.body or core.MISSING]
    remarks = tuple(dict.fromkeys(remark for _, definition in history for remark in definition.remarks))
    body = Expr("cases", "amendments", (*args[:-2], args[-1]), first.type, first.span)
    return [replace(first, body=body, remarks=remarks)]
