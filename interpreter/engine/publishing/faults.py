"""The first thing that keeps a run's levels from being published."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...days import iso
from ...diagnostics import Diagnostic
from ...model.graph import Index
from ...operations.values import FAILED_TEST, MISSING_TEST
from ..inspection.probe import Cell
from ..inspection.trace import Tracer
from ..run.evaluation import Evaluation
from .days_due import days_due, nearest_days, possible_starts
from .notices import alerts_of, first_stop


@dataclass(frozen=True)
class Fault:
    day: float
    finding: Diagnostic | Cell
    """A cell is a missing value that is yet to be traced."""


def first_fault(evaluation: Evaluation) -> Fault | None:
    last = min(evaluation.last, first_stop(evaluation)[0] - 1)
    return min((one for one in _faults(evaluation, last) if one.day <= last), key=lambda one: one.day, default=None)


def _faults(evaluation: Evaluation, last: float) -> Iterator[Fault]:
    """On one day, an assertion speaks first: it has the author's own words."""
    state, model = evaluation.state, evaluation.model
    started = {index.prefix: index for index in reversed(model.indices.values()) if index.start in state.stores}
    for index in started.values():
        if finding := _bad_start(evaluation, index):
            if not (start := state.constant(index.start)) <= last:
                yield Fault(-np.inf, finding)
                return
            # Computed index days can be spoilt by an earlier fault, in an index that this one uses.
            yield Fault(start, finding)
    for alert in alerts_of(evaluation, "assert", "claim"):
        alarm = evaluation.alarms[alert.name]
        for day, *members in alarm.hits[:1].tolist():
            who = "".join(f", {state.show(one, own.type)}" for one, own in zip(members, alert.members, strict=True))
            remedy = "Correct the data or the parameters, or amend the rule."
            yield Fault(day, Diagnostic("assertion", f"{iso(day)}{who}: {alarm.texts[0]}", remedy, alert.span))
    for schedule in (one for one in model.of_kind("schedule") if one.name in state.schedules and one.index in started):
        tests = state.schedules[schedule.name].tests
        running = state.timeline.between(state.constant(started[schedule.index].start), last)
        for day in state.timeline.days[((tests == MISSING_TEST) | (tests == FAILED_TEST)) & running][:1].tolist():
            yield Fault(day, Cell(schedule.name, (day,)))
    for index in (index for index in started.values() if index.publication):
        days = days_due(evaluation, index, last)
        levels = state.numbers(model.definitions[index.published], days)
        for day in days[~np.isfinite(levels)][:1].tolist():
            infinite = Diagnostic(
                "domain", f"The level of {iso(day)} is infinite.", "Look for a rank or an overflow in it."
            )
            yield Fault(day, infinite if np.isinf(levels[days == day][0]) else Cell(index.published, (day,)))
    for name, alarm in evaluation.alarms.items():
        yield from (Fault(cell[0], Cell(name, tuple(cell))) for cell in alarm.undecided.tolist())


def _bad_start(evaluation: Evaluation, index: Index) -> Diagnostic | Cell | None:
    state, start = evaluation.state, evaluation.state.constant(index.start)
    name, span = index.start_parameter or index.start, evaluation.model.definitions[index.start].span
    if start != start:
        return Cell(index.start, ())
    if start > evaluation.last:
        said = f"`{name}` is {iso(start)}, and the run ends before it, on {iso(evaluation.last)}."
        remedy = f"Add later data, end the run later, or give an earlier day with --set {name}=DATE."
        return Diagnostic("start", said, remedy, span)
    for days in (index.calendar, index.start_on or index.calendar):
        if start not in state.schedules[days].rows.by_day:
            if state.schedules[days].tests[state.timeline.index(start)]:
                return Cell(days, (start,))
            kind = "an index day" if days == index.calendar else f"a day of `{days}`"
            remedy = nearest_days(possible_starts(evaluation, index), start)
            return Diagnostic("start", f"`{name}` is {iso(start)}, which is not {kind}.", remedy, span)
    return None


def explained(fault: Fault, evaluation: Evaluation) -> Diagnostic:
    return fault.finding if isinstance(fault.finding, Diagnostic) else explain_missing(evaluation, fault.finding)


def explain_missing(evaluation: Evaluation, cell: Cell) -> Diagnostic:
    """A run lets go of values as it goes. To look into one, it is repeated with all of them kept."""
    if not evaluation.options.keep_all:
        until = (
            min(evaluation.last, cell.places[0]) if evaluation.model.definitions[cell.name].dated else evaluation.last
        )
        options = replace(evaluation.options, keep_all=True, progress=None, until=int(until))
        evaluation.state.stores.clear()
        evaluation = Evaluation(evaluation.model, evaluation.dataset, evaluation.wanted, options)
    return Tracer(evaluation.probe, evaluation.first).trace(cell)
