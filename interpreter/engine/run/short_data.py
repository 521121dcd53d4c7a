"""Finds the counts along a schedule that run past the rows which its days come from, and so come out short."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...days import iso, to_date
from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.context import visits
from ...model.core import EVERY_DAY, TODAY, Expr, Part, compare, const
from ...model.graph import Definition
from ...operations.types import CONDITION, DATE
from ...operations.values import TRUE
from .execute import AtOnce
from .loading import Loader
from .state import State


def counts_past_the_data(definition: Definition, state: State, loader: Loader, last: int) -> Iterator[Diagnostic]:
    if not definition.body or not definition.schedule or definition.kind == "schedule":
        return
    doubts = {id(part): found for part in definition.parts if (found := _overreach(part, state, loader))}
    for part, context in visits(definition.body) if doubts else ():
        if id(part) in doubts:
            source, test = doubts[id(part)]
            known = [fact for fact in context.facts if fact.free <= {TODAY} and not _solves(fact)]
            trial = replace(definition, type=CONDITION, members=(), body=core.every(test, *known))
            days = state.schedules[definition.schedule].rows.days
            days = days[(days >= state.first_that_counts(definition)) & (days <= last)]
            AtOnce(state, trial).fill(days, short := np.empty(len(days), np.int8))
            for day in days[short == TRUE][:1]:
                said = f"On {iso(day)}, `{part.span.words}` counts days beyond the rows of `{source}`."
                remedy = "Give more rows, or count along an exchange's calendar or `weekdays`."
                yield Diagnostic("unsettled-schedule", said, remedy, part.span, "warning")


def _weekday_beyond(day: int, step: int) -> Expr:
    return const(next(other for other in range(day + step, day + 4 * step, step) if to_date(other).weekday() < 5), DATE)


def _solves(formula: Expr) -> bool:
    return any(isinstance(part, core.Optimise) for part in formula.walk())


def _overreach(part: Part, state: State, loader: Loader) -> tuple[str, Expr] | None:
    """The input that bounds the part's schedule, and the condition that a weekday beyond its rows is counted."""
    forward = isinstance(part, core.Shift) and (core.number_of(part.steps) or 1) > 0
    if not isinstance(part, core.Period | core.Between | core.Shift) or (isinstance(part, core.Shift) and not forward):
        return None
    if part.schedule == EVERY_DAY or not part.free <= {TODAY} or not part.span.source.path or _solves(part.formulas[0]):
        return None
    model, days = state.model, state.schedules[part.schedule].rows.days
    for source in (model.definitions[name] for name in sorted(model.needed_by([part.schedule]))):
        # A table of events is taken to list them all.
        series = source.input and source.dated and source.input.column and source.input.default is None
        rows = loader.extent(source) if series and len(days) else None
        if rows and days[0] >= rows.first and (days[-1] <= rows.last or part.schedule not in model.known_ahead):
            ahead = part.schedule in model.known_ahead
            first, last = _weekday_beyond(rows.first, -1), _weekday_beyond(rows.last, 1)
            if isinstance(part, core.Shift):
                lost = core.every(
                    core.is_missing(part), compare(">", part.steps, const(0)), compare("=", part.day, part.day)
                )
                return (source.label, lost) if ahead else None
            ends = (part.after, part.through)
            beyond: list[Expr] = [compare("<", end, first) for end in ends]
            beyond += [compare(">=", end, last) for end in ends] * ahead
            return source.label, core.either(*beyond)
    return None
