"""The days of a run, the schedules on them, and where each day's values are stored."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import limits
from .values import (
    FAILED,
    MISSING,
    MISSING_TEST,
    TRUE,
    Array,
    Value,
    blank_out,
    compare,
    from_flags,
    some,
    truth,
)

Domain = tuple[Value, Value, int]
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


class Schedule:
    """A set of days that can be counted along. One that depends on computed values is filled in day by day."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self.tests = np.zeros(timeline.size, np.int8)
        self.count = np.zeros(timeline.size, np.intp)
        """How many of its days there are up to each day."""
        self.days = np.full(timeline.size + 1, MISSING)
        """Its days from entry 1 on, with NaN on both sides."""
        self.rows = RowMap(timeline, np.zeros(timeline.size, np.intp))
        self._views: dict[tuple[float, float], RowMap] = {}

    def fill(self, days: Array, tests: Value) -> None:
        self.tests[self.timeline.index(days)] = tests
        inside = self.tests == TRUE
        np.cumsum(inside, out=self.count)
        self.days[1 : self.count[-1] + 1] = self.timeline.days[inside]
        self.rows.rows[:] = self.count * inside

    def decide(self, day: float, test: int) -> None:
        """Settles the latest day so far; it may be settled again."""
        at = int(day) - self.timeline.origin + 1
        count = self.count.item(at - 1)
        self.tests[at] = test
        if test == TRUE:
            self.days[count + 1] = day
            self.count[at] = self.rows.rows[at] = self.rows.by_day[day] = count + 1
        else:
            self.days[count + 1], self.count[at], self.rows.rows[at] = MISSING, count, 0
            self.rows.by_day.pop(day, None)

    def rows_between(self, first: float, last: float) -> RowMap:
        if (first, last) not in self._views:
            inside = (self.tests == TRUE) & self.timeline.between(first, last)
            self._views[first, last] = RowMap(self.timeline, np.cumsum(inside) * inside)
        return self._views[first, last]

    def includes(self, days: Value) -> Value:
        return from_flags(np.asarray((self.rows.of(days) > 0) + 0.0 * days))

    def _counted(self, days: Value, before: int = 0) -> Value:
        """How many of its days there are up to `days`, or up to the day before; NaN off the timeline."""
        at = self.timeline.index(days)
        return blank_out(self.count[at - before] + 0.0 * days, (at == 0) | (at == self.timeline.size - 1), MISSING)

    def _nth(self, numbers: Value) -> Value:
        return self.days[np.fmin(np.fmax(numbers, 0), self.timeline.size).astype(np.intp)]

    def shift(self, days: Value, steps: Value) -> Value:
        if type(steps) is float and not steps % 1:
            return self._nth(self._counted(days, steps < 0) + (steps + (steps < 0))) if steps else days
        back = np.less(steps, 0)
        found = self._nth(np.where(back, self._counted(days, 1) + 1, self._counted(days)) + steps)
        return np.where(steps == 0, days, np.where(steps % 1 > 0, FAILED, found + 0 * steps))[()]

    def shift_one(self, day: float, steps: float) -> float:
        at = day - self.timeline.origin + 1
        if not (0 < at < self.timeline.size - 1 and steps and steps % 1 == 0):
            return float(self.shift(np.float64(day), np.float64(steps)))
        number = int(self.count.item(int(at) - 1) + steps + 1 if steps < 0 else self.count.item(int(at)) + steps)
        return self.days.item(number) if 0 < number < self.timeline.size else MISSING

    def latest(self, days: Value) -> Value:
        return self._nth(self._counted(days))

    def latest_one(self, day: float) -> float:
        at = day - self.timeline.origin + 1
        return self.days.item(self.count.item(int(at))) if 0 < at < self.timeline.size - 1 else MISSING

    def between(self, first: Value, last: Value) -> Value:
        return self._counted(last) - self._counted(first)

    def between_one(self, first: float, last: float) -> float:
        low, high, shift = self.timeline.origin, self.timeline.horizon, 1 - self.timeline.origin
        if low <= first <= high and low <= last <= high:
            return float(self.count.item(int(last) + shift) - self.count.item(int(first) + shift))
        return MISSING

    def window(self, length: Value, last: Value) -> tuple[Value, Value]:
        """The numbers of the day before a window and of its last day."""
        if type(last) is float and self.timeline.origin <= last <= self.timeline.horizon:
            end = float(self.count.item(int(last) - self.timeline.origin + 1))
        else:
            end = self._counted(last)
        return end - length, end

    def period(self, after: Value, last: Value) -> tuple[Value, Value]:
        return self._counted(after), self._counted(last)

    def span(self, before: Value, end: Value, axis: int) -> Domain:
        if type(before) is float and 0 <= before < end and before % 1 == 0:
            return along(axis, self.days[int(before) + 1 : int(end) + 1]), TRUE, int(end - before)
        numbers, counts, length = whole_numbers(before + 1, end, axis)
        return self._nth(numbers), counts, length

    def cover(self, before: Value, end: Value, axis: int) -> tuple[Array, int, Value, Value]:
        """The days of all the windows at once, their number, and where each window starts and stops among them."""
        known = np.asarray(np.isfinite(before + end))
        before, end = np.broadcast_arrays(np.maximum(before, -self.timeline.size), end)
        low, high = (int(before[known].min()), int(end[known].max())) if some(known) else (0, 0)
        high = max(high, low + 1)
        first = np.where(known, np.minimum(before, high) - low, 0).astype(np.intp)
        last = np.maximum(np.where(known, end - low, 0).astype(np.intp), first)
        return along(axis, self._nth(np.arange(low + 1, high + 1))), high - low, first, last


class EveryDay(Schedule):
    """Calendar days, which are counted by plain arithmetic."""

    def __init__(self, timeline: Timeline) -> None:
        super().__init__(timeline)
        self.fill(timeline.days[1:-1], TRUE)

    def shift(self, days: Value, steps: Value) -> Value:
        return blank_out(days + steps, np.asarray(steps % 1 > 0), FAILED)

    def between(self, first: Value, last: Value) -> Value:
        return last - first


class TooLarge(Exception):
    """So many values would be needed at once."""

    def __init__(self, cells: float) -> None:
        super().__init__(cells)
        self.cells = cells


def whole_numbers(low: Value, high: Value, axis: int) -> Domain:
    low, high = np.ceil(low), np.floor(high)
    sizes = np.asarray(high - low + 1)
    longest = max(1, np.fmax.reduce(sizes, axis=None, initial=1))
    if longest * sizes.size > limits.ARRAY_CELLS:
        raise TooLarge(longest * sizes.size)
    numbers = low + along(axis, np.arange(int(longest), dtype=float))
    return numbers, compare(np.less_equal, numbers, high) if some(sizes != longest) else TRUE, int(longest)


def listed_keys(by_day: dict[float, Array], days: Value, axis: int) -> Domain:
    days = np.asarray(days)
    lists = [by_day.get(day, ()) for day in days.reshape(-1).tolist()]
    keys = np.full((max([1, *map(len, lists)]), len(lists)), MISSING)
    for column, listed in enumerate(lists):
        keys[: len(listed), column] = listed
    keys = keys.reshape(len(keys), *((1,) * axis + days.shape)[-axis:]) if axis else keys[:, 0]
    return keys, np.where(np.isnan(days), np.int8(MISSING_TEST), truth(~np.isnan(keys))), len(keys)
