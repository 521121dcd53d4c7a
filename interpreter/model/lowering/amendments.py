"""Joins the graphs of the rules in force between amendments into one.

A formula that changes becomes cases on the day, so recurrences carry across and earlier days are worked out exactly
as before. A constant that changes gets one version for each date, and so does each constant that depends on it.
"""

from __future__ import annotations

import math
from dataclasses import replace

from ...days import iso
from ...diagnostics import Diagnostic
from ...operations.types import DATE, Type
from .. import core
from ..analysis.context import visits
from ..core import Cases, Expr, Part, Read, T, compare, const
from ..graph import Claim, Definition, Model, components
from .earlier_views import UNAMENDED, meaning, with_its_own_view

History = list[tuple[int | None, Definition]]


def join_amendments(original: Model, amended: list[tuple[int, Model]], errors: list[Diagnostic]) -> Model:
    """Folds the rules from each later date into `original`."""
    if not amended:
        return original
    eras = ((-math.inf, replace(original)), *amended)
    original = with_its_own_view(original, amended)
    amended = [(day, with_its_own_view(rules, amended[at:])) for at, (day, rules) in enumerate(amended, 1)]
    history: dict[str, History] = {name: [(None, one)] for name, one in original.definitions.items()}
    versions: dict[str, str] = {}
    edges = [*(day for day, _ in amended), None]
    original.claims = [_confined(claim, None, edges[0], versions) for claim in original.claims]
    for (day, rules), until in zip(amended, edges[1:], strict=True):
        beginning = _self_starting(
            {name: one for name, one in rules.definitions.items() if name.partition(UNAMENDED)[0] not in history}
        )
        constants = components({name: one.needs for name, one in rules.definitions.items() if not one.dated})
        dated = [name for name, one in rules.definitions.items() if one.dated]
        for name in [name for group in constants for name in group] + dated:
            new = rules.definitions[name]
            new = replace(new, body=_in_versions(new.body, versions)) if new.body else new
            if new.message:
                fills = tuple(_in_versions(fill, versions) for fill in new.message.fills)
                new = replace(new, message=replace(new.message, fills=fills))
            if name not in history and (copied := history.get(name.partition(UNAMENDED)[0])):
                past = [
                    (since, replace(one, name=name, schedule=new.schedule, message=None))
                    for since, one in copied
                    if since != day
                ]
                history[name] = [*past, (day, new)] if past else [(None, new)]
            elif name not in history:
                before = core.FALSE if new.message else core.MISSING if name in beginning else None
                history[name] = [(None, replace(new, body=before)), (day, new)] if before else [(None, new)]
            elif meaning(new) != meaning(old := history[name][-1][1]):
                if problem := _unamendable(old, new):
                    errors.append(Diagnostic("amendment", *problem, new.span))
                    continue
                history[name].append((day, new))
                if not new.dated:
                    versions[name] = f"{name}@{iso(day)}"
        for name in history.keys() - rules.definitions.keys():
            if (dropped := history[name][-1][1]).message:
                history[name].append((day, replace(dropped, body=core.FALSE)))
        _absorb(original, rules)
        original.claims += [_confined(claim, day, until, versions) for claim in rules.claims]
    original.definitions = {one.name: one for name in history for one in _joined(history[name])}
    return replace(original, eras=eras)


def _self_starting(added: dict[str, Definition]) -> set[str]:
    """The recurrences with no base case that catch their own missing past, so that they would begin at any time."""
    found: set[str] = set()
    for group in components({name: one.needs for name, one in added.items()}):
        bodies = [body for name in group if added[name].kind == "definition" and (body := added[name].body)]
        caught = (part for body in bodies for part, context in visits(body) if context.guarded)
        if not any(added[name].has_base_case for name in group) and any(
            isinstance(part, Read) and part.name in group for part in caught
        ):
            found.update(name for name in group if added[name].kind == "definition" and added[name].dated)
    return found


def _absorb(original: Model, rules: Model) -> None:
    original.called |= rules.called
    original.functions = rules.functions | original.functions
    for name, dimension in rules.dimensions.items():
        known = original.dimensions.setdefault(name, dimension)
        if known.members and dimension.members:
            original.dimensions[name] = replace(known, members=tuple(dict.fromkeys(known.members + dimension.members)))


def _in_versions(formula: Expr, versions: dict[str, str]) -> Expr:
    def rename(_: Part, part: Part) -> Part:
        return replace(part, name=versions[part.name]) if isinstance(part, Read) and part.name in versions else part

    return formula.rewrite(rename) if versions else formula


def _during(since: int | None, until: int | None) -> Expr:
    edges = ((">=", since), ("<", until))
    return core.every(*(compare(relation, T, const(day, DATE)) for relation, day in edges if day is not None))


def _confined(claim: Claim, since: int | None, until: int | None, versions: dict[str, str]) -> Claim:
    """The rules of each date have their own copy of a claim, with their functions and constants."""
    statement, *givens = (_in_versions(part, versions) for part in (claim.statement, *claim.givens))
    return replace(claim, statement=statement, givens=(*givens, _during(since, until)), amended=since is not None)


def _unamendable(old: Definition, new: Definition) -> tuple[str, str] | None:
    if old.input or new.input:
        remedy = "Add an input with a new name, and amend the formulas that read it."
        return f"The input `{old.name}` cannot change.", remedy
    if old.name.rpartition(".")[2] == "start":
        return "An amendment cannot move the first day.", "Set the base date for the whole run."
    if _heading(old) != _heading(new):
        remedy = f"Give it the same heading as at {old.span.place}."
        return f"`{old.name}` must keep its type, places and schedule.", remedy
    return None


def _heading(definition: Definition) -> object:
    kind = definition.message.kind if definition.message else definition.kind == "schedule"
    return kind, definition.type, definition.schedule, definition.dimensions


def _joined(history: History) -> list[Definition]:
    first = history[0][1]
    if len(history) == 1 or not first.dated:
        return [one if day is None else replace(one, name=f"{one.name}@{iso(day)}") for day, one in history]
    days = [day for day, _ in history]
    tests = tuple(map(_during, days[:-1], days[1:]))

    def by_date(formulas: list[Expr], type: Type) -> Expr:
        own = [
            core.substituted(formula, dict(zip(one.members, map(core.var, first.members), strict=True)))
            for formula, (_, one) in zip(formulas, history, strict=True)
        ]
        return Cases("amendments", tests, tuple(own[:-1]), own[-1], type=type, span=first.span)

    said = first.message
    if said:
        each = zip(*(one.message.fills for _, one in history if one.message), strict=True)
        said = replace(said, fills=tuple(by_date(list(fills), fills[0].type) for fills in each))
    remarks = tuple(dict.fromkeys(remark for _, definition in history for remark in definition.remarks))
    body = by_date([one.body or core.MISSING for _, one in history], first.type)
    written = frozenset(span for _, one in history for span in one.written)
    return [replace(first, body=body, remarks=remarks, message=said, written=written)]
