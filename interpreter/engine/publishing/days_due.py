"""The days on which an index can start, and those on which it owes a level."""

from __future__ import annotations

import numpy as np

from ...days import iso
from ...model.graph import Index
from ...operations.values import Array
from ..run.evaluation import Evaluation
from .notices import alerts_of


def days_due(evaluation: Evaluation, index: Index, last: float) -> Array:
    days = evaluation.state.schedules[index.calendar].rows.days
    withholding = (alert for alert in alerts_of(evaluation, "withhold") if alert.index == index.prefix)
    withheld = np.concatenate([[], *(evaluation.alarms[alert.name].hits[:, 0] for alert in withholding)])
    return days[(days >= evaluation.state.constant(index.start)) & (days <= last) & ~np.isin(days, withheld)]


def possible_starts(evaluation: Evaluation, index: Index) -> Array:
    schedules = evaluation.state.schedules
    days = np.intersect1d(schedules[index.calendar].rows.days, schedules[index.start_on or index.calendar].rows.days)
    return days[days <= evaluation.extent.last_row]


def nearest_days(days: Array, day: float) -> str:
    near = [*days[days < day][-1:], *days[days > day][:1]]
    return f"The nearest that would do: {' or '.join(map(iso, near))}." if near else "Check the date and the data."
