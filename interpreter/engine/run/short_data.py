"""Finds the formulas that count along a schedule, or test it, beyond the rows which its days come from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, assert_never

import numpy as np

from ...days import iso, to_date
from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.context import Context, visits
from ...model.core import EVERY_DAY, TODAY, AlongSchedule, Expr, T, call, compare, const, every
from ...model.graph import Definition
from ...operations.arithmetic import SUBTRACT
from ...operations.reductions import ANY_OF
from ...operations.rounding import FLOOR
from ...operations.types import CONDITION, DATE
from ...operations.values import TRUE
from .execute import AtOnce
from .loading import Loader
from .state import State


class _Edges(NamedTuple):
    """The nearest weekdays outside an input's rows. There is no `after` for a schedule that cannot be read ahead."""

    source: str
    before: Expr
    after: Expr | None


def counts_past_the_data(definition: Definition, state: State, loader: Loader, last: int) -> Iterator[Diagnostic]:
    if not definition.body or not definition.schedule:
        return
    edges_of = cache(partial(_edges_of, state, loader))
    doubts = {
        id(part): (edges.source, core.either(*tests))
        for part in definition.parts
        if isinstance(part, AlongSchedule) and part.span.source.path
        if part.schedule in state.model.known_ahead or not _back_from_today(part)
        if definition.kind != "schedule" or part.span in definition.written
        for edges in edges_of(part.schedule)
        if (tests := _beyond(part, edges))
    }
    for part, context in visits(definition.body) if doubts else ():
        if id(part) in doubts and (test := _on_its_own(doubts[id(part)][1], context)):
            trial = replace(definition, type=CONDITION, members=(), body=test)
            days = state.schedules[definition.schedule].rows.days
            days = days[(days >= state.first_that_counts(definition)) & (days <= last)]
            AtOnce(state, trial).fill(days, short := np.empty(len(days), np.int8))
            for day in days[short == TRUE][:1]:
                said = f"On {iso(day)}, `{part.span.words}` counts days beyond the rows of `{doubts[id(part)][0]}`."
                remedy = "Give more rows, or count along an exchange's calendar or `weekdays`."
                yield Diagnostic("unsettled-schedule", said, remedy, part.span, "warning")


def _back_from_today(part: AlongSchedule) -> bool:
    """The latest rows are all that it asks for, and with too few of them it is missing."""
    if isinstance(part, core.Between | core.Period):
        return False
    if isinstance(part, core.Shift) and not (core.number_of(part.steps) or 1) < 0:
        return False
    return (part.through if isinstance(part, core.Window) else part.day).bare.key == T.key


def _edges_of(state: State, loader: Loader, schedule: str) -> list[_Edges]:
    model, days = state.model, state.schedules[schedule].rows.days
    ahead = schedule in model.known_ahead
    for source in (model.definitions[name] for name in sorted(model.needed_by({schedule} - {EVERY_DAY}))):
        # A table of events is taken to list them all.
        series = source.input and source.dated and source.input.column and source.input.default is None
        rows = loader.extent(source) if series and len(days) else None
        if rows and (ahead or days[0] >= rows.first):
            after = _weekday_beyond(rows.last, 1) if ahead else None
            return [_Edges(source.label, _weekday_beyond(rows.first, -1), after)]
    return []


def _weekday_beyond(day: int, step: int) -> Expr:
    return const(next(other for other in range(day + step, day + 4 * step, step) if to_date(other).weekday() < 5), DATE)


def _beyond(part: AlongSchedule, edges: _Edges) -> list[Expr]:
    """Conditions, of which one holds when the part consults a weekday outside the rows."""

    def early(day: Expr, relation: str, *more: Expr) -> list[Expr]:
        return [every(compare(relation, day, edges.before), *more)]

    def late(day: Expr, relation: str, *more: Expr) -> list[Expr]:
        return [every(compare(relation, day, edges.after), *more)] if edges.after else []

    match part:
        case core.Between() | core.Period():
            return [test for end in (part.after, part.through) for test in (*early(end, "<"), *late(end, ">="))]
        case core.Latest(day=day):
            return [*late(day, ">=", compare(">", day, T)), *early(part, "<=") * bool(edges.after)]
        case core.Window(through=day):
            first = core.shift(part.schedule, day, call(SUBTRACT, const(1), call(FLOOR, part.length)))
            return [*late(day, ">=", compare(">", day, T)), *early(first, "<=") * bool(edges.after)]
        case core.InSchedule(day=day):
            return [*early(day, "<=", compare("<", day, T)), *late(day, ">=", compare(">", day, T))]
        case core.Shift(day=day, steps=steps):
            back, on = compare("<", steps, const(0)), compare(">", steps, const(0))
            tests = [*late(day, ">", compare(">", day, T), back), *early(part, "<=", back) * bool(edges.after)]
            if (core.number_of(steps) or 1) > 0:
                tests += [*early(day, "<", on), *late(part, ">=", on)]
                tests += [every(core.is_missing(part), on, compare("=", day, day))] * bool(edges.after)
            return tests
        case _:
            assert_never(part)


def _on_its_own(test: Expr, context: Context) -> Expr | None:
    """As a condition on the day alone: that it holds for some term, in the case that is chosen."""
    if _iterates(test):
        return None
    free = test.free | {TODAY}
    test = every(test, *(fact for fact in context.facts if fact.free <= free and not _iterates(fact)))
    while others := test.free - {TODAY}:
        inner = max(others, key=lambda one: one.number)
        domain = context.domains.get(inner) or (core.Members(inner.dimension) if inner.dimension else None)
        if domain is None or _iterates(domain):
            return None
        test = core.Reduce(ANY_OF, (inner,), (domain,), core.TRUE, (test,), type=CONDITION)
    return test


def _iterates(formula: core.Part) -> bool:
    return any(isinstance(part, core.Optimise | core.State) for part in formula.walk())
