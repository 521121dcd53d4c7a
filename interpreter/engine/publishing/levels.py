"""Turns an evaluation into published levels."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...days import iso
from ...diagnostics import Diagnostic, RulesError, error
from ...model.analysis.ranges import Ranges
from ...model.graph import Model, Publication
from ...operations.rounding import rounded
from ...operations.values import Array
from ..run.dataset import Dataset
from ..run.evaluation import Evaluation
from ..run.options import Options
from .advice import with_a_start_that_works
from .days_due import days_due, nearest_days
from .faults import explained, first_fault
from .notices import Notice, first_stop, notices_of
from .warnings import warnings_of


@dataclass(frozen=True)
class Outcome:
    evaluation: Evaluation
    days: Array
    levels: Array
    notices: list[Notice]
    warnings: list[Diagnostic]
    stop: Notice | None


def publication_of(model: Model) -> Publication:
    if model.main.publication is None:
        raise error("no-publish", f"{model.name} publishes no level.", "Add `publish level to 2 decimals`.")
    return model.main.publication


def calculate(model: Model, dataset: Dataset, options: Options, shown: Iterable[str] = ()) -> Outcome:
    publication_of(model)
    return publish(evaluate(model, dataset, options, shown), options.until)


def evaluate(model: Model, dataset: Dataset, options: Options, shown: Iterable[str] = ()) -> Evaluation:
    """Levels that are rescaled to a later day need the run to reach it."""
    rebased = model.main.publication and model.main.publication.rebased
    if rebased and options.until is not None and (base := Ranges(model).named(rebased[1]).point):
        options = replace(options, until=max(options.until, int(base)))
    return Evaluation(model, dataset, {*model.published_names, *shown}, options)


def publish(evaluation: Evaluation, until: int | None = None, advise: bool = True) -> Outcome:
    """With `advise`, an error in the first days is followed by a search for a start that works."""
    if fault := first_fault(evaluation):
        finding = explained(fault, evaluation)
        raise RulesError(with_a_start_that_works(finding, fault.day, evaluation) if advise else finding)
    stop_day, stop = first_stop(evaluation)
    last = min(evaluation.last, stop_day - 1, np.inf if until is None else until)
    days, levels = _levels(evaluation, min(evaluation.last, stop_day - 1))
    days, levels = days[days <= last], levels[days <= last]
    stop = stop if until is None or stop_day <= until else None
    notices = notices_of(evaluation, last) + ([stop] if stop else [])
    return Outcome(
        evaluation, days, levels, notices, warnings_of(evaluation, levels, last, None if stop else until), stop
    )


def _levels(evaluation: Evaluation, last: float) -> tuple[Array, Array]:
    state, index = evaluation.state, evaluation.model.main
    if index.publication is None:
        return np.empty(0), np.empty(0)
    days = days_due(evaluation, index, last)
    levels = state.numbers(evaluation.model.definitions[index.published], days)
    if index.publication.rebased:
        value, day = map(state.constant, index.publication.rebased)
        if value - value != 0 or day != day:
            said = "The value or the day that the levels are rescaled to is missing."
            raise error("missing-value", said, "Give both a value.", index.publication.span)
        if day not in days or not levels[days == day][0]:
            said = f"The levels are rescaled to {iso(day)}, and there is no level on that day."
            raise error("start", said, nearest_days(days, day), index.publication.span)
        levels = rounded(levels * (value / levels[days == day][0]), float(index.publication.decimals))
    return days, levels
