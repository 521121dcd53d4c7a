"""When an index fails in its first days, looks for the earliest start that has enough history."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...checks.structure.runnable import runnable_model
from ...days import iso
from ...diagnostics import Diagnostic, RulesError
from ...model.analysis.ranges import Ranges
from ...operations.values import Array
from ..plan.extent import YEARS_BEFORE
from ..run.evaluation import Evaluation
from ..run.options import Options
from .days_due import possible_starts
from .faults import first_fault

_TRIAL_DAYS = 14
_CURED_BY_HISTORY = ("missing-history", "missing-value", "rule-failed", "assertion", "infeasible")


def with_a_start_that_works(finding: Diagnostic, day: float, evaluation: Evaluation) -> Diagnostic:
    model, index = evaluation.model, evaluation.model.main
    start = Ranges(model).named(index.start).point
    if finding.code not in _CURED_BY_HISTORY or not index.start_parameter or start is None or day > start + _TRIAL_DAYS:
        return finding
    name, days = index.start_parameter, possible_starts(evaluation, index)
    prices = (evaluation.loader.extent(model.definitions[one]) for one in index.ends_with)
    latest = max([start, *(rows.first for rows in prices if rows)]) + 366 * YEARS_BEFORE

    def works(candidate: float) -> bool:
        try:
            trial = runnable_model(model.name, {**model.settings, name: iso(candidate)}, model.files)
            options = Options(until=int(candidate) + _TRIAL_DAYS)
            return first_fault(Evaluation(trial, evaluation.dataset, trial.published_names, options)) is None
        except RulesError:
            return False

    if (found := _earliest(days[(days > start) & (days <= latest)], works)) is None:
        return finding
    advice = f"On this data, the earliest start that works is --set {name}={iso(found)}."
    return replace(finding, remedy=f"{finding.remedy} {advice}")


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
