"""The days of a run, and where each day's values are stored."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import limits
from ...operations.values import MISSING, MISSING_TEST, TRUE, Array, Value, compare, some, truth

Entries = tuple[Value, Value, int]
"""What a variable takes along its axis, whether each entry counts, and how many entries there are."""


def along(axis: int, values: Array) -> Array:
    """Laid along the axis that is `axis` from the last."""
    return values.reshape(-1, *(1,) * axis) if values.size else values.reshape(0, *(1,) * axis)


def on_each(days: Value, entries: Array, first: float) -> Value:
    """Each day's entry, of those for consecutive days from `first` on. Any other day, or NaN, gets one at an end."""
    return entries.take(np.subtract(days, first).astype(np.intp), mode="clip")


class Timeline:
    """Every calendar day from `origin` to `horizon`.

    Arrays over it have a spare entry at each end for all other days.
    """

    def __init__(self, origin: int, horizon: int) -> None:
        self.origin, self.horizon = origin, horizon
        self.size = horizon - origin + 3
        self.days = np.arange(origin - 1, horizon + 2, dtype=float)

    def index(self, days: Value) -> Value:
        return np.fmin(np.fmax(days - (self.origin - 1.0), 0.0), self.size - 1.0).astype(np.intp)

    def between(self, first: float, last: float) -> Array:
        return (self.days >= max(first, self.origin)) & (self.days <= min(last, self.horizon))


class RowMap:
    """Each day's row in a store. Row 0 stands for the days that have none."""

    def __init__(self, timeline: Timeline, rows: Array) -> None:
        self.timeline, self.rows = timeline, rows

    @cached_property
    def by_day(self) -> dict[float, int]:
        used = np.flatnonzero(self.rows)
        return dict(zip(self.timeline.days[used].tolist(), self.rows[used].tolist(), strict=True))

    def of(self, days: Value) -> Value:
        return on_each(days, self.rows, self.timeline.origin - 1.0)

    @property
    def days(self) -> Array:
        return self.timeline.days[self.rows > 0]


@dataclass
class Store:
    """A definition's values: a row a day and an axis a dimension. One that ignores the day has just row 0."""

    values: Array
    rows: RowMap | None = None

    def on(self, days: Value) -> Value:
        return self.values[self.rows.of(days)] if self.rows else self.values[0]


class TooLarge(Exception):
    """So many values would be needed at once."""

    def __init__(self, cells: float) -> None:
        super().__init__(cells)
        self.cells = cells


def whole_numbers(low: Value, high: Value, axis: int) -> Entries:
    low, high = np.ceil(low), np.floor(high)
    sizes = np.asarray(high - low + 1)
    longest = max(1, np.fmax.reduce(sizes, axis=None, initial=1))
    if longest * sizes.size > limits.ARRAY_CELLS:
        raise TooLarge(longest * sizes.size)
    numbers = low + along(axis, np.arange(int(longest), dtype=float))
    return numbers, compare(np.less_equal, numbers, high) if some(sizes != longest) else TRUE, int(longest)


def listed_keys(by_day: dict[float, Array], days: Value, axis: int) -> Entries:
    days = np.asarray(days)
    lists = [by_day.get(day, ()) for day in days.reshape(-1).tolist()]
    keys = np.full((max([1, *map(len, lists)]), len(lists)), MISSING)
    for column, listed in enumerate(lists):
        keys[: len(listed), column] = listed
    keys = keys.reshape(len(keys), *((1,) * axis + days.shape)[-axis:]) if axis else keys[:, 0]
    return keys, np.where(np.isnan(days), np.int8(MISSING_TEST), truth(~np.isnan(keys))), len(keys)
