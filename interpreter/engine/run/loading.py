"""Puts the inputs on the run's timeline, and finds again the row that a value came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...catalog import is_shipped
from ...data.inputs.declared import spec_of
from ...data.inputs.feed import Feed
from ...data.inputs.grid import on_days, to_grid
from ...data.inputs.timed import TimedRows
from ...data.tables.rows import Rows
from ...days import SECONDS_A_DAY
from ...diagnostics import Diagnostic, some_of
from ...model.core import EVERY_DAY
from ...model.graph import Definition
from ...operations.types import CONDITION, DATE, NUMBER
from ...operations.values import FAILED, MISSING, TRUE, Array, from_flags
from ..plan.extent import RowSpan
from .state import State
from .timeline import RowMap, Store, on_each

_CANDIDATES = 20


@dataclass(frozen=True)
class Origin:
    path: str
    row: int
    day: float


class Loader:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self._rows: dict[str, list[Rows]] = {}
        self._extents: dict[str, RowSpan | None] = {}
        self._first_days: dict[str, Array] = {}
        self._by_day: dict[tuple[str, float], list[Rows]] = {}

    def rows(self, definition: Definition) -> list[Rows]:
        if definition.name not in self._rows:
            self._rows[definition.name] = list(self.feed.rows(definition))
        return self._rows[definition.name]

    def forget(self, name: str) -> None:
        """Its rows will be read again from the sheets if they are asked for."""
        self._rows.pop(name, None)

    def extent(self, definition: Definition) -> RowSpan | None:
        if definition.name not in self._extents:
            self._extents[definition.name] = self._extent(definition)
        return self._extents[definition.name]

    def _extent(self, definition: Definition) -> RowSpan | None:
        parts = [rows for rows in self.rows(definition) if len(rows.when)]
        if not parts:
            return None
        per_day = SECONDS_A_DAY if spec_of(definition).timed else 1
        first, last = min(rows.when.min() for rows in parts), max(rows.when.max() for rows in parts)
        latest = max(rows.values.max() for rows in parts) if definition.type == DATE else 0
        return RowSpan(int(first // per_day), int(last // per_day), latest)

    def absent_value(self, definition: Definition) -> float:
        """What stands where there is no row.

        A table that must be there and is not is a failure, which `else` cannot hide.
        """
        spec, present = spec_of(definition), self.feed.present(definition)
        if not present and not spec.optional:
            return FAILED
        if spec.column is None:
            return 0.0 if present or spec.default is None else float(spec.default)
        return MISSING if spec.default is None else self.feed.symbols.code(spec.default)

    def first_days(self, dimension: str) -> Array:
        """For each member, the day from which the data shows that it is one."""
        if dimension not in self._first_days:
            self._first_days[dimension] = self.feed.first_days(dimension)
        return self._first_days[dimension]

    def load(self, state: State, definition: Definition) -> None:
        spec, parts, absent = spec_of(definition), self.rows(definition), self.absent_value(definition)
        self._warn_of_members_without_rows(state, definition, parts)
        if f"{definition.name}#0" not in state.model.definitions:
            del self._rows[definition.name]
        if spec.timed:
            state.timed[definition.name] = TimedRows(self.feed, definition, parts, absent)
        else:
            state.stores[definition.name] = self._store(state, definition, parts, absent)

    def _warn_of_members_without_rows(self, state: State, definition: Definition, parts: list[Rows]) -> None:
        """Of those that the rule file lists or picks out, in a required table. The shipped files say so themselves."""
        spec = spec_of(definition)
        if spec.optional or spec.column is None or not parts or is_shipped(definition.span.source.path):
            return
        absent = [spec.only[1]] if spec.only and spec.only[1] and not any(len(rows.when) for rows in parts) else []
        for position, key in enumerate(spec.keys):
            dimension = state.model.dimensions.get(key.dimension)
            if dimension and not dimension.sources and dimension.type != NUMBER:
                given = {at for rows in parts for at in np.flatnonzero(np.bincount(rows.keys[position])).tolist()}
                absent += [name for at, name in enumerate(state.member_names(key.dimension)) if at not in given]
        if absent:
            said = f"`{spec.table}` has no `{spec.column}` at all for {some_of(absent)}."
            remedy = "Add the rows, or map the data's names under [tickers] in data.toml."
            self.feed.warn(Diagnostic("unknown-member", said, remedy, definition.span, "warning"))

    def _store(self, state: State, definition: Definition, parts: list[Rows], absent: float) -> Store:
        spec, timeline = spec_of(definition), state.timeline
        if definition.schedule and definition.schedule != EVERY_DAY:
            counts = state.schedules[definition.schedule].tests == TRUE
            counts[[0, -1]] = True
            parts = on_days(self.feed, definition, parts, lambda days: on_each(days, counts, timeline.origin - 1))
        grid = to_grid(self.feed, definition, parts)
        values = grid.values
        if absent is not MISSING:
            values[np.isnan(values)] = absent
        values = from_flags(values) if definition.type == CONDITION else values
        if not definition.dated:
            return Store(values[-1:])
        rows = np.searchsorted(grid.days, timeline.days, "right")
        if not (spec.carried or spec.spanning):
            rows *= np.isin(timeline.days, grid.days)
        rows[[0, -1]] = 0
        return Store(values, RowMap(timeline, rows))

    def expect(self, definition: Definition, days: Array) -> None:
        """Sets aside the rows of these days in one pass, before their origins are asked for."""
        spec = spec_of(definition)
        if len(days) and definition.dated and not (spec.carried or spec.spanning or spec.timed):
            before = days.min() - 1
            wanted = np.isin(np.arange(before, days.max() + 2), days)
            parts = [rows.only(on_each(rows.when, wanted, before)) for rows in self.rows(definition)]
            for day in set(days.tolist()):
                self._by_day[definition.name, day] = [rows.only(rows.when == day) for rows in parts]

    def _rows_for(self, definition: Definition, day: float) -> list[Rows]:
        """Those that can give a value on this day. Many members are asked for in turn, so they are kept."""
        if (definition.name, day) not in self._by_day:
            spec = spec_of(definition)
            self._by_day[definition.name, day] = [
                rows.only(
                    rows.when == day
                    if not (spec.carried or spec.spanning)
                    else (rows.when <= day) & (rows.until is None or rows.until >= day)
                )
                for rows in self.rows(definition)
            ]
        return self._by_day[definition.name, day]

    def origins(self, state: State, definition: Definition, places: Sequence[float]) -> list[Origin]:
        """The rows behind the value that is read at these places; none if it is a default or missing."""
        spec, parts = spec_of(definition), self.rows(definition)
        if spec.timed:
            at = int(state.timed[definition.name].find(*places))
            found = [state.timed[definition.name].origin(parts, at)] if at >= 0 else []
            return [Origin(rows.sheet.path, rows.number(row), rows.when[row] // SECONDS_A_DAY) for rows, row in found]
        day, members = (places[0], places[1:]) if definition.dated else (0, places)
        wanted = [
            state.members(name).place.get(member, -1)
            for name, member in zip(definition.dimensions, members, strict=True)
        ]
        origins = []
        for rows in self._rows_for(definition, day):
            match = np.ones(len(rows.when), bool)
            for keys, place in zip(rows.keys, wanted, strict=True):
                match &= keys == place
            found_rows = np.flatnonzero(match)[np.argsort(rows.when[match], kind="stable")[-_CANDIDATES:]]
            origins += [Origin(rows.sheet.path, rows.number(row), rows.when[row]) for row in found_rows]
        days = state.schedules.get(definition.schedule or "")
        origins = [
            origin
            for origin in origins
            if not days or origin.day in days.rows.by_day or origin.day < state.timeline.origin
        ]
        latest = max((origin.day for origin in origins), default=None)
        return [origin for origin in origins if origin.day == latest]
