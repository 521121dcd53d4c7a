"""Turns an evaluation into published levels, or into the error that keeps them from being published."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..checks.structure import runnable_model
from ..days import iso
from ..diagnostics import Diagnostic, RulesError, error
from ..model.graph import Definition, Index, Model
from ..model.ranges import Ranges
from .arithmetic import rounded
from .evaluation import YEARS_BEFORE, Evaluation, Options
from .market import Market
from .notices import Notice, describe, notices_of, warnings_of
from .probe import Cell
from .trace import Tracer
from .values import FAILED_TEST, MISSING_TEST, Array

_TRIAL_DAYS = 14
_CURED_BY_HISTORY = ("missing-history", "missing-value", "rule-failed", "assertion", "infeasible")


@dataclass(frozen=True)
class Outcome:
    evaluation: Evaluation
    days: Array
    levels: Array
    notices: list[Notice]
    warnings: list[Diagnostic]
    stop: Notice | None


@dataclass(frozen=True)
class _Problem:
    day: float
    finding: Diagnostic | Cell
    """A cell is a missing value that is yet to be traced."""


def everything_published(model: Model) -> set[str]:
    names = {one.name for one in model.definitions.values() if one.message or (one.kind == "schedule" and one.visible)}
    for index in model.indices.values():
        names |= {index.calendar, index.start_on or index.calendar}
        if index.publication:
            names |= {index.published, index.publication.level, *(index.publication.rebased or ())}
    return names


def calculate(model: Model, market: Market, options: Options, shown: Iterable[str] = ()) -> Outcome:
    if model.main.publication is None:
        raise error("no-publish", f"{model.name} publishes no level.", "Add `publish level to 2 decimals`.")
    return publish(evaluate(model, market, options, shown), options.until)


def evaluate(model: Model, market: Market, options: Options, shown: Iterable[str] = ()) -> Evaluation:
    """Levels that are rescaled to a later day need the run to reach it."""
    rebased = model.main.publication and model.main.publication.rebased
    if rebased and options.until is not None and (base := Ranges(model).named(rebased[1]).point):
        options = replace(options, until=max(options.until, int(base)))
    return Evaluation(model, market, {*everything_published(model), *shown}, options)


def publish(evaluation: Evaluation, until: int | None = None, advise: bool = True) -> Outcome:
    """With `advise`, an error in the first days is followed by a search for a start that works."""
    stop_day, stop = first_stop(evaluation)
    if problem := _first_problem(evaluation, stop_day):
        finding = _explained(problem, evaluation)
        raise RulesError(_with_a_start_that_works(finding, problem.day, evaluation) if advise else finding)
    last = min(evaluation.last, stop_day - 1, np.inf if until is None else until)
    days, levels = _levels(evaluation, min(evaluation.last, stop_day - 1))
    stop = stop if until is None or stop_day <= until else None
    notices = notices_of(evaluation, last) + ([stop] if stop else [])
    return Outcome(evaluation, days[days <= last], levels[days <= last], notices, warnings_of(evaluation, last), stop)


def failing_cell(evaluation: Evaluation) -> Cell | None:
    """The missing value that keeps the levels from being published, if that is what does."""
    problem = _first_problem(evaluation, first_stop(evaluation)[0])
    return problem.finding if problem and isinstance(problem.finding, Cell) else None


def alerts_of(evaluation: Evaluation, *kinds: str) -> list[Definition]:
    alerts = (evaluation.model.definitions[name] for name in sorted(evaluation.alarms))
    return [alert for alert in alerts if alert.message and alert.message.kind in kinds]


def first_stop(evaluation: Evaluation) -> tuple[float, Notice | None]:
    stops = [(evaluation.alarms[alert.name], alert) for alert in alerts_of(evaluation, "stop")]
    found = [
        (float(alarm.hits[0, 0]), describe(alert, alarm, 1))
        for alarm, alert in stops
        if len(alarm.hits) and alarm.hits[0, 0] <= evaluation.last
    ]
    return min(found, key=lambda stop: stop[0], default=(np.inf, None))


def _days_due(evaluation: Evaluation, index: Index, last: float) -> Array:
    days = evaluation.state.schedules[index.calendar].rows.days
    withheld = [
        evaluation.alarms[alert.name].hits[:, 0]
        for alert in alerts_of(evaluation, "withhold")
        if alert.index == index.prefix
    ]
    return days[
        (days >= evaluation.state.constant(index.start))
        & (days <= last)
        & ~np.isin(days, np.concatenate([[], *withheld]))
    ]


def _levels(evaluation: Evaluation, last: float) -> tuple[Array, Array]:
    state, index = evaluation.state, evaluation.model.main
    if index.publication is None:
        return np.empty(0), np.empty(0)
    days = _days_due(evaluation, index, last)
    levels = state.numbers(evaluation.model.definitions[index.published], days)
    if index.publication.rebased:
        value, day = map(state.constant, index.publication.rebased)
        if day not in days or not levels[days == day][0]:
            said = f"The levels are rescaled to {iso(day)}, and there is no level on that day."
            raise error("start", said, nearest_days(days, day), index.publication.span)
        levels = rounded(levels * (value / levels[days == day][0]), float(index.publication.decimals))
    return days, levels


def nearest_days(days: Array, day: float) -> str:
    near = [*days[days < day][-1:], *days[days > day][:1]]
    return f"The nearest that would do: {' or '.join(map(iso, near))}." if near else "Check the date and the data."


def _first_problem(evaluation: Evaluation, stop_day: float) -> _Problem | None:
    last = min(evaluation.last, stop_day - 1)
    return min(
        (one for one in _problems(evaluation, last) if one.day <= last), key=lambda problem: problem.day, default=None
    )


def _problems(evaluation: Evaluation, last: float) -> Iterator[_Problem]:
    """On one day, an assertion speaks first: it has the author's own words."""
    state, model = evaluation.state, evaluation.model
    started = {index.prefix: index for index in reversed(model.indices.values()) if index.start in state.stores}
    for index in started.values():
        if finding := _bad_start(evaluation, index):
            start = state.constant(index.start)
            if not start <= last:
                yield _Problem(-np.inf, finding)
                return
            # Computed index days can be spoilt by an earlier fault, in an index that this one uses.
            yield _Problem(start, finding)
    for alert in alerts_of(evaluation, "assert", "claim"):
        alarm = evaluation.alarms[alert.name]
        for day, *members in alarm.hits[:1].tolist():
            who = "".join(
                f", {state.show(member, variable.type)}"
                for member, variable in zip(members, alert.members, strict=True)
            )
            yield _Problem(
                day,
                Diagnostic(
                    "assertion",
                    f"{iso(day)}{who}: {alarm.texts[0]}",
                    "Correct the data or the parameters, or amend the rule.",
                    alert.span,
                ),
            )
    for schedule in model.of_kind("schedule"):
        if schedule.name in state.schedules and schedule.index in started:
            tests = state.schedules[schedule.name].tests
            doubtful = ((tests == MISSING_TEST) | (tests == FAILED_TEST)) & state.timeline.between(
                state.constant(started[schedule.index].start), last
            )
            yield from (
                _Problem(day, Cell(schedule.name, (day,))) for day in state.timeline.days[doubtful][:1].tolist()
            )
    for index in (index for index in started.values() if index.publication):
        days = _days_due(evaluation, index, last)
        for day in days[~np.isfinite(state.numbers(model.definitions[index.published], days))][:1].tolist():
            yield _Problem(day, Cell(index.published, (day,)))
    for name, alarm in evaluation.alarms.items():
        yield from (_Problem(doubt[0], Cell(name, tuple(doubt))) for doubt in alarm.doubts.tolist())


def _possible_starts(evaluation: Evaluation, index: Index) -> Array:
    schedules = evaluation.state.schedules
    days = np.intersect1d(schedules[index.calendar].rows.days, schedules[index.start_on or index.calendar].rows.days)
    return days[days <= evaluation.last_row]


def _bad_start(evaluation: Evaluation, index: Index) -> Diagnostic | Cell | None:
    state, start = evaluation.state, evaluation.state.constant(index.start)
    name, span = index.start_parameter or index.start, evaluation.model.definitions[index.start].span
    if start != start:
        return Cell(index.start, ())
    if start > evaluation.last:
        said = f"`{name}` is {iso(start)}, and the run ends before it, on {iso(evaluation.last)}."
        return Diagnostic(
            "start", said, f"Add later data, end the run later, or give an earlier day with --set {name}=DATE.", span
        )
    for days in (index.calendar, index.start_on or index.calendar):
        if start not in state.schedules[days].rows.by_day:
            if state.schedules[days].tests[state.timeline.index(start)] and days not in evaluation.model.known_ahead:
                return Cell(days, (start,))
            said = (
                f"`{name}` is {iso(start)}, which is not "
                f"{'an index day' if days == index.calendar else f'a day of `{days}`'}."
            )
            return Diagnostic("start", said, nearest_days(_possible_starts(evaluation, index), start), span)
    return None


def _explained(problem: _Problem, evaluation: Evaluation) -> Diagnostic:
    if isinstance(problem.finding, Diagnostic):
        return problem.finding
    return explain_missing(evaluation, problem.finding)


def with_all_values(evaluation: Evaluation, until: float = np.inf) -> Evaluation:
    """A run lets go of values as it goes. To look into one, it is repeated with all of them kept."""
    if evaluation.options.keep_all:
        return evaluation
    options = replace(evaluation.options, keep_all=True, progress=None, until=int(min(evaluation.last, until)))
    evaluation.state.stores.clear()
    return Evaluation(evaluation.model, evaluation.market, evaluation.wanted, options)


def explain_missing(evaluation: Evaluation, cell: Cell) -> Diagnostic:
    dated = evaluation.model.definitions[cell.name].dated
    whole = with_all_values(evaluation, cell.places[0] if dated else np.inf)
    return Tracer(whole.probe, whole.first).trace(cell)


def _with_a_start_that_works(finding: Diagnostic, day: float, evaluation: Evaluation) -> Diagnostic:
    """When the trouble comes in the first days, looks for the earliest start that has enough history."""
    model, index = evaluation.model, evaluation.model.main
    start = Ranges(model).named(index.start).point
    if finding.code not in _CURED_BY_HISTORY or not index.start_parameter or start is None or day > start + _TRIAL_DAYS:
        return finding
    name, days = index.start_parameter, _possible_starts(evaluation, index)
    first_price = (
        max((evaluation.loader.extent(model.definitions[one]) or (start,))[0] for one in index.ends_with)
        if index.ends_with
        else start
    )
    candidates = days[(days > start) & (days <= max(start, first_price) + 366 * YEARS_BEFORE)]

    def works(candidate: float) -> bool:
        try:
            trial = runnable_model(model.name, {**model.settings, name: iso(candidate)}, model.files)
            run = Evaluation(
                trial, evaluation.market, everything_published(trial), Options(until=int(candidate) + _TRIAL_DAYS)
            )
        except RulesError:
            return False
        return _first_problem(run, first_stop(run)[0]) is None

    if (found := _earliest(candidates, works)) is None:
        return finding
    return replace(
        finding, remedy=f"{finding.remedy} On this data, the earliest start that works is --set {name}={iso(found)}."
    )


def _earliest(candidates: Array, works: Callable[[float], bool]) -> float | None:
    """By doubling and then halving, on the view that more history never hurts."""
    failing, stride = -1, 1
    while failing < len(candidates) - 1:
        working = min(failing + stride, len(candidates) - 1)
        if works(candidates[working]):
            while working - failing > 1:
                middle = (working + failing) // 2
                failing, working = (failing, middle) if works(candidates[middle]) else (middle, working)
            return float(candidates[working])
        failing, stride = working, stride * 8
    return None
