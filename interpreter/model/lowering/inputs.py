"""Lowers what is given from outside: parameters and inputs."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never

from ...days import day_number
from ...diagnostics import error
from ...operations.types import CONDITION, DATE, NUMBER, TEXT, TIME, UNKNOWN, Type
from ...syntax import statements as s
from ...syntax import tree
from ..core import EVERY_DAY, Const, T, const, var
from ..graph import Bound, Definition, Input
from .definitions import described
from .formulas import message
from .scope import Entry, Scope

_RELATIONS = {"above": ">", "below": "<", "at least": ">=", "at most": "<="}
_SETTING_FORMS = {
    NUMBER: "a number, such as 100 or 2.5%",
    DATE: "a date, such as 2024-01-31",
    CONDITION: "true or false",
    TIME: "a time of day, such as 15:30",
}


def _constant(node: tree.Formula, scope: Scope, wanted: Type) -> float | str:
    if not isinstance(value := scope.lower(node, wanted), Const):
        raise error("type", "A plain value is needed here.", "Write the value itself, not a formula.", node.span)
    return value.value


def _bound(node: s.Bound, scope: Scope, type: Type) -> Bound:
    value = _constant(node.value, scope, DATE if type == DATE else NUMBER)
    return Bound(_RELATIONS[node.word], float(value), node.span.words)


def parameter(
    entry: Entry, node: s.Param, scope: Scope, passed: tuple[tree.Formula, Scope] | None, settings: Mapping[str, str]
) -> Definition:
    """Its value is the one set for this run, or else the one that `use` passes, or else its default."""
    value, declared = scope.lower(node.default) if node.default else None, described(entry, "param")
    type = value.type if value else entry.type
    unit = value.unit if isinstance(value, Const) and value.unit is not None else declared.unit
    if passed and entry.clauses[0].since is None:
        value = replace(passed[1], work=scope.work).lower(passed[0], type)
    amended = entry.clauses[0].since is not None and scope.module.given_before(entry.clauses[0])
    if entry.name in settings and type != UNKNOWN and not amended:
        value = setting_value(entry.name, settings[entry.name], type)
    return replace(
        declared, type=type, body=value, unit=unit, bounds=tuple(_bound(one, scope, type) for one in node.bounds)
    )


def setting_value(name: str, text: str, type: Type) -> Const:
    text = text.strip()
    try:
        if type == TEXT:
            return const(text.strip('"'), TEXT)
        if type == DATE:
            return const(day_number(datetime.date.fromisoformat(text)), DATE)
        if type == CONDITION:
            return const(["false", "true"].index(text.lower()), CONDITION)
        if type == TIME:
            moment = datetime.time.fromisoformat(text)
            return const(3600 * moment.hour + 60 * moment.minute + moment.second, TIME)
        if abs(number := tree.number_value(re.sub(r"\s+per\s+\w+$", "", text))) < float("inf"):
            return const(number)
    except ValueError:
        pass
    raise error("setting", f"`{text}` is not a value for `{name}`.", f"Give {_SETTING_FORMS[type]}.")


def data_input(entry: Entry, node: s.Input, scope: Scope) -> list[Definition]:
    """The input, and an alert for each of its `warn`s."""
    column = node.source.column
    spec = Input(
        node.source.table.text,
        column.text if column else None if entry.type == CONDITION else node.name.text,
        entry.keys,
        date_column=None if not entry.dated else "time" if entry.timed else "date",
        timed=entry.timed,
        percent=bool(node.unit and node.unit.words[0] == "percent"),
        only=(node.only.column, node.only.text) if node.only else None,
        clock=(scope.clock or "UTC")
        if entry.timed or TIME in (entry.type, *(key.type for key in entry.keys))
        else "UTC",
    )
    days, bounds, doubts = EVERY_DAY if entry.dated else None, list[Bound](), list[s.Plausible]()
    given: dict[object, s.Option] = {}
    for option in node.options:
        _refuse_misplaced(option, entry, spec)
        kind = option.word if isinstance(option, s.Switch) else type(option)
        if not isinstance(option, s.Bound | s.Plausible) and given.setdefault(kind, option).shape() != option.shape():
            raise error("duplicate", "This option is given twice.", "Keep one of the two.", option.span)
        match option:
            case s.Bound():
                bounds.append(_bound(option, scope, NUMBER))
            case s.On():
                days = scope.schedule(option.schedule)
            case s.Default():
                spec = replace(spec, default=_constant(option.value, scope, entry.type), optional=True)
            case s.Dated():
                spec = replace(spec, date_column=None if spec.spanning else option.column)
            case s.Spanning():
                spec = replace(spec, spanning=(option.first, option.last), date_column=None)
            case s.ListedIn():
                spec = replace(spec, listed_in=option.table)
            case s.Plausible():
                doubts.append(option)
            case s.Switch():
                pass
            case _:
                assert_never(option)
    spec = replace(
        spec,
        optional=spec.optional or "optional" in given,
        carried="carried forward" in given,
        summed="summed" in given,
        ahead="known ahead" in given,
    )
    members = tuple(scope.fresh(key.column, key.type, key.dimension) for key in entry.keys)
    declared = replace(described(entry, "input"), schedule=days, members=members, input=spec, bounds=tuple(bounds))
    inner = scope.bind({"t": T} | {member.name: var(member) for member in members})
    return [declared] + [
        Definition(
            *(f"{entry.name}#{position}", "alert", CONDITION, doubt.span, days, members),
            body=inner.lower(doubt.test, CONDITION),
            message=message("implausible", doubt.message, inner),
            index=declared.index,
            section=declared.section,
        )
        for position, doubt in enumerate(doubts)
    ]


def _refuse_misplaced(option: s.Option, entry: Entry, spec: Input) -> None:
    word = option.word if isinstance(option, s.Switch) else ""
    daily = isinstance(option, s.Spanning | s.On | s.Plausible) or word == "carried forward"
    if (daily and (entry.timed or not entry.dated)) or (isinstance(option, s.Dated) and not entry.dated):
        remedy = "Use `warn` on its own." if isinstance(option, s.Plausible) else "Remove it."
        raise error("type", "This option is for an input whose first place is `t`.", remedy, option.span)
    if (isinstance(option, s.Bound) and entry.type != NUMBER) or (
        word == "summed" and (entry.type != NUMBER or entry.timed)
    ):
        raise error("type", "This option is for daily or constant numbers.", "Remove it.", option.span)
    if isinstance(option, s.Spanning) and spec.column is not None:
        raise error("type", "Only a flag can span days.", "Add `as flag`.", option.span)
