"""Sets of days that can be counted along. Each way of counting has a faster twin for a single day."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...operations.values import (
    FAILED,
    FAILED_TEST,
    FALSE,
    MISSING,
    MISSING_TEST,
    TRUE,
    Array,
    Value,
    blank_out,
    some,
    truth,
)
from .timeline import Entries, RowMap, Timeline, along, whole_numbers


class Schedule:
    """A set of days that can be counted along. One that depends on computed values is filled in day by day."""

    has_unknown_days = False

    def __init__(self, timeline: Timeline, first: float = -np.inf) -> None:
        self.timeline, self._first = timeline, first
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
        if day < self._first:
            return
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

    def includes(self, days: Value, /) -> Value:
        inside = np.greater_equal(days, self.timeline.origin) & np.less_equal(days, self.timeline.horizon)
        return np.where(inside, truth(self.rows.of(days) > 0), np.int8(MISSING_TEST))[()]

    def includes_one(self, day: float, /) -> int:
        if day in self.rows.by_day:
            return TRUE
        return FALSE if self.timeline.origin <= day <= self.timeline.horizon else MISSING_TEST

    def size_between(self, first: float, last: float) -> int:
        return int(self.count[self.timeline.index(last)] - self.count[self.timeline.index(first)])

    def _counted(self, days: Value, before: int = 0) -> Value:
        """How many of its days there are up to `days`, or up to the day before; NaN off the timeline."""
        at = self.timeline.index(days)
        return blank_out(self.count[at - before] + 0.0, (at == 0) | (at == self.timeline.size - 1), MISSING)

    def _nth(self, numbers: Value) -> Value:
        return self.days[np.fmin(np.fmax(numbers, 0), self.timeline.size).astype(np.intp)]

    def shift(self, days: Value, steps: Value, /) -> Value:
        if type(steps) is float and not steps % 1:
            return self._nth(self._counted(days, steps < 0) + (steps + (steps < 0))) if steps else days
        back = np.less(steps, 0)
        found = self._nth(np.where(back, self._counted(days, 1) + 1, self._counted(days)) + steps)
        return np.where(steps == 0, days, np.where(steps % 1 > 0, FAILED, found + 0 * steps))[()]

    def shift_one(self, day: float, steps: float, /) -> float:
        at = day - self.timeline.origin + 1
        if not (0 < at < self.timeline.size - 1 and steps and steps % 1 == 0):
            return float(self.shift(np.float64(day), np.float64(steps)))
        number = int(self.count.item(int(at) - 1) + steps + 1 if steps < 0 else self.count.item(int(at)) + steps)
        return self.days.item(number) if 0 < number < self.timeline.size else MISSING

    @cached_property
    def day_before(self) -> dict[float, float]:
        """For stepping, once all its days are settled."""
        days = self.timeline.days[1:-1]
        return dict(zip(days.tolist(), self.shift(days, -1.0).tolist(), strict=True))

    def latest(self, days: Value, /) -> Value:
        return self._nth(self._counted(days))

    def latest_one(self, day: float, /) -> float:
        at = day - self.timeline.origin + 1
        return self.days.item(self.count.item(int(at))) if 0 < at < self.timeline.size - 1 else MISSING

    def between(self, first: Value, last: Value, /) -> Value:
        return self._counted(last) - self._counted(first)

    def between_one(self, first: float, last: float, /) -> float:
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
        return end - length // 1, end

    def period(self, after: Value, last: Value) -> tuple[Value, Value]:
        return self._counted(after), self._counted(last)

    def span(self, before: Value, end: Value, axis: int) -> Entries:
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

    def shift(self, days: Value, steps: Value, /) -> Value:
        return blank_out(days + steps, np.asarray(steps % 1 > 0), FAILED)

    def between(self, first: Value, last: Value, /) -> Value:
        return last - first

    shift_one, between_one = shift, between


class PartlyKnown(Schedule):
    """One that reaches beyond an exchange's record. To test a day there, or to count across one, is a failure."""

    has_unknown_days = True

    def __init__(self, known: Schedule) -> None:
        vars(self).update(vars(known))
        self._unknown = np.cumsum(self.tests == FAILED_TEST)

    def _across(self, found: Value, after: Value, through: Value) -> Value:
        crossed = self._unknown[self.timeline.index(through)] != self._unknown[self.timeline.index(after)]
        return np.where(crossed & ~np.isnan(after + through), FAILED, found)[()]

    def includes(self, days: Value, /) -> Value:
        return np.where(
            self.tests[self.timeline.index(days)] == FAILED_TEST, np.int8(FAILED_TEST), super().includes(days)
        )[()]

    def shift(self, days: Value, steps: Value, /) -> Value:
        """A count back that runs into the unknown days has run out of history, as at the timeline's start."""
        found, back = super().shift(days, steps), np.less(steps, 0)
        reached = np.where(np.isnan(found) & np.greater(steps, 0), self.timeline.horizon, found)
        return self._across(found, days - back, reached - back)

    def latest(self, days: Value, /) -> Value:
        return self._across(found := super().latest(days), found, days)

    def between(self, first: Value, last: Value, /) -> Value:
        return self._across(super().between(first, last), first, last)

    def window(self, length: Value, last: Value) -> tuple[Value, Value]:
        before, end = super().window(length, last)
        return self._across(before, self._nth(np.fmax(before + 1, 1)), last), end

    def period(self, after: Value, last: Value) -> tuple[Value, Value]:
        before, end = super().period(after, last)
        return self._across(before, after, last), end

    includes_one, shift_one, latest_one, between_one = includes, shift, latest, between
