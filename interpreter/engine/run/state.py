"""What compiled formulas read: the members, schedules and stored values of one run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ... import limits
from ...data.calendars import exchange
from ...data.inputs.feed import Feed
from ...data.inputs.timed import TimedRows
from ...data.tables.symbols import Symbols
from ...diagnostics import Span, error
from ...model.core import EVERY_DAY
from ...model.graph import Definition, Model
from ...operations.types import CONDITION, Type
from ...operations.values import AS_NUMBER, FAILED_TEST, FALSE, TRUE, Array, Value
from .schedules import EveryDay, PartlyKnown, Schedule
from .timeline import Entries, Store, Timeline, TooLarge, along, listed_keys

if TYPE_CHECKING:
    from ..solvers.solver import Solver


class Members:
    """A dimension's members, as the numbers that stand for them."""

    def __init__(self, values: list[float]) -> None:
        self.values = np.array(values, float)
        self.place = {value: at for at, value in enumerate(values)}
        self._order = np.argsort(self.values)

    def place_of(self, value: Value) -> int:
        return self.place.get(float(value), -1)

    def places(self, values: Value) -> Value:
        """-1 for what is not a member."""
        if not len(self.values):
            return np.full(np.shape(values), -1)
        found = self._order[np.minimum(np.searchsorted(self.values, values, sorter=self._order), len(self.values) - 1)]
        return np.where(self.values[found] == values, found, -1)


@dataclass
class State:
    model: Model
    feed: Feed
    timeline: Timeline
    release: str = ""
    stores: dict[str, Store] = field(default_factory=dict)
    timed: dict[str, TimedRows] = field(default_factory=dict)
    schedules: dict[str, Schedule] = field(default_factory=dict)
    parts: dict[str, Definition] = field(default_factory=dict)
    """Parts of formulas that have a store of their own while a loop is stepped."""
    solvers: dict[bytes, Solver] = field(default_factory=dict)
    unrecorded: dict[str, tuple[int, int]] = field(default_factory=dict)
    """The first and last day of each exchange whose record does not cover the timeline."""
    room: float = limits.ARRAY_CELLS
    """How many values one operation may take. Below the limit, it makes a run take fewer days at a time."""
    peak: float = 0
    covered: int = 0
    """The most days that the windows of a count have covered together."""
    _steps_left: int = 0
    _repeating: int = 0
    _members: dict[str, Members] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if EVERY_DAY not in self.schedules:
            self.schedules[EVERY_DAY] = EveryDay(self.timeline)

    @property
    def symbols(self) -> Symbols:
        return self.feed.symbols

    def members(self, dimension: str) -> Members:
        if dimension not in self._members:
            self._members[dimension] = Members([self.symbols.code(member) for member in self.feed.members(dimension)])
        return self._members[dimension]

    def member_names(self, dimension: str) -> list[str]:
        type = self.model.dimensions[dimension].type
        return [self.show(value, type) for value in self.members(dimension).values.tolist()]

    def definition(self, name: str) -> Definition:
        return self.parts.get(name) or self.model.definitions[name]

    def has_default(self, name: str) -> bool:
        """Whether a day or time with no row gives something other than a missing value."""
        spec = self.definition(name).input
        return bool(spec and (spec.column is None or spec.default is not None))

    def keys_of(self, name: str, position: int) -> Callable[[Value, int], Entries]:
        return partial(listed_keys, self.timed[name].listed[position])

    def start_of(self, definition: Definition, otherwise: float) -> float:
        start = self.model.indices[definition.index].start
        return day if start in self.stores and (day := self.constant(start)) == day else otherwise

    def first_that_counts(self, definition: Definition, since: float = -np.inf) -> float:
        """Its last day on or before the start of its index, or `since` if that is later."""
        start = max(self.start_of(definition, -np.inf), since)
        days = self.schedules[definition.schedule or EVERY_DAY].rows.days
        return float(days[days <= start].max()) if len(days) and days[0] <= start else start

    def shape(self, definition: Definition) -> tuple[int, ...]:
        return tuple(len(self.members(dimension).values) for dimension in definition.dimensions)

    def constant(self, name: str) -> float:
        return float(self.stores[name].values[0])

    def numbers(self, definition: Definition, days: Array) -> Array:
        """Its values on these days, a row each, with conditions as 1, 0 and NaN."""
        if definition.kind == "schedule":
            values = self.schedules[definition.name].tests[self.timeline.index(days)]
        else:
            values = np.broadcast_to(self.stores[definition.name].on(days), (len(days), *self.shape(definition)))
        for since, version in self.model.versions_of(definition.name) if not definition.dated else ():
            if version.name in self.stores:
                values = np.where(along(values.ndim - 1, days) >= since, self.stores[version.name].values[0], values)
        return AS_NUMBER[values] if definition.type == CONDITION else values

    def show(self, value: float, type: Type) -> str:
        """A value as a message gives it."""
        if type == CONDITION:
            return {TRUE: "true", FALSE: "false"}.get(int(value), "missing")
        return self.symbols.show(value, type)

    def reserve(self, cells: float) -> None:
        if cells > self.room:
            raise TooLarge(cells)
        if cells > self.peak:
            self.peak = cells

    def slide(self, days: int) -> None:
        self.covered = max(self.covered, days)

    def steps(self, limit: Value, span: Span) -> Iterator[float]:
        """The step numbers of a `repeat`. Those inside it draw on the same allowance."""
        most = float(np.fmax.reduce(np.asarray(limit), axis=None, initial=0))
        if not self._repeating:
            self._steps_left = limits.ITERATIONS
        self._repeating += 1
        try:
            for step in range(1, int(min(most, limits.ITERATIONS)) + 1):
                self._steps_left -= 1
                if most > limits.ITERATIONS or self._steps_left < 0:
                    raise error(
                        "limit", f"A `repeat` may take at most {limits.ITERATIONS:,} steps.", "Lower its bound.", span
                    )
                yield float(step)
        finally:
            self._repeating -= 1

    def alphabetical(self, codes: Value) -> Value:
        order = np.append(np.argsort(np.argsort(np.array(self.symbols.texts, str))), np.nan)
        return np.where(np.isnan(codes), codes, order[np.nan_to_num(codes, nan=-1).astype(np.intp)])

    def exchange_days(self, code: str, aspect: str) -> Array:
        """A condition over the timeline, failed where the calendar is not recorded."""
        calendar = exchange(code, self.timeline.origin, self.timeline.horizon)
        tests = np.full(self.timeline.size, FALSE, np.int8)
        tests[self.timeline.index(np.array(calendar.days_for(aspect), float))] = TRUE
        tests[~self.timeline.between(calendar.first, calendar.last)] = FAILED_TEST
        if calendar.first > self.timeline.origin or calendar.last < self.timeline.horizon:
            self.unrecorded[code] = calendar.first, calendar.last
        tests[[0, -1]] = FALSE
        return tests

    def mark_unknown_days(self, names: Iterable[str]) -> None:
        for name in (name for name in names if self.unrecorded and name in self.schedules):
            if FAILED_TEST in self.schedules[name].tests:
                self.schedules[name] = PartlyKnown(self.schedules[name])
