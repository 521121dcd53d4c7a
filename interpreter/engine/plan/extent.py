"""The days that a run covers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from ...data.inputs.declared import spec_of
from ...diagnostics import Diagnostic, RulesError, error
from ...model.analysis.ranges import Ranges
from ...model.core import Const
from ...model.graph import Definition, Model
from ...operations.types import DATE

YEARS_BEFORE, YEARS_AHEAD = 6, 2
_YEARS_NAMED = 60
"""A date further off than this stands for "never"."""


@dataclass(frozen=True)
class RowSpan:
    """The first and last day on which an input has a row, and the latest date that it gives as a value."""

    first: int
    last: int
    latest_value: float


@dataclass(frozen=True)
class Extent:
    first: int
    """The earliest start or row."""
    first_of: Mapping[str, int]
    """For each definition. What only another index, an amendment or `--show` brings does not move it."""
    last_row: int
    horizon: int
    """As far as what is known ahead is worked out."""
    ending: list[tuple[str, ...]]
    """The run ends when all the inputs of one of these groups have."""
    daily_inputs: tuple[str, ...]

    @property
    def origin(self) -> int:
        return self.first - 366 * YEARS_BEFORE

    def reach(self, definition: Definition, model: Model) -> int:
        """The first day on which it is worked out."""
        first = self.first_of[definition.name]
        if definition.name not in model.once_known_ahead:
            return first
        recurs = definition.name in model.looped and definition.kind != "schedule"
        return first - 366 * YEARS_BEFORE if recurs else self.origin


def extent_of(
    model: Model,
    used: Sequence[Definition],
    counted: set[str],
    rows_of: Callable[[Definition], RowSpan | None],
    why_empty: Callable[[Definition], Diagnostic],
    until: int | None,
    beyond_data: bool,
) -> Extent:
    """`counted` are definitions that count towards the main index's first day, even if no level needs them."""
    inputs = [one for one in used if one.input and one.dated and not one.input.spanning]
    rows = {one.name: found for one in inputs if (found := rows_of(one))}
    stated = [index.ends_with for index in model.indices.values() if index.ends_with]
    for names in (names for names in stated if not rows.keys() & set(names)):
        raise RulesError(why_empty(model.definitions[names[0]]))
    ranges = Ranges(model)
    start_of = {
        one.start: int(day) for one in model.indices.values() if (day := ranges.named(one.start).point) is not None
    }
    starts = list(start_of.values())
    required = [one for one in inputs if one.name in rows and one.visible and not spec_of(one).optional]
    if model.eras:
        since = model.needed_since("")
        required = [one for one in required if rows[one.name].last >= since.get(one.name, -math.inf)] or required
    daily = tuple(one.name for one in [one for one in required if not spec_of(one).carried] or required)
    ending = stated or [daily] * bool(daily)
    lasts = [max(rows[name].last for name in names if name in rows) for names in ending]
    if until is not None and (beyond_data or not lasts):
        lasts, ending = [until], []
    if not lasts and not any(one.dated for one in used):
        lasts = [max(starts, default=0)]
    if not lasts:
        for absent in (one for one in inputs if not spec_of(one).optional):
            raise RulesError(why_empty(absent))
        raise error("no-end", "No data says where this run ends.", "Add --to DATE, or `to` in a scenario.")
    firsts = {
        prefix: _FirstDays(model, prefix, set() if prefix else counted, start_of, rows, min(lasts))
        for prefix in model.indices
    }
    first_of = {one.name: firsts[one.index].of(one.name) for one in used}
    first = min([firsts[""].by(math.inf), *first_of.values()])
    last_row = max([min(lasts), *starts])
    named = [day for day in _days_named(model, used, rows_of) if day < last_row + 366 * _YEARS_NAMED]
    return Extent(
        first,
        first_of,
        last_row,
        max([last_row + 366 * YEARS_AHEAD, *(int(day) + 366 for day in named)]),
        ending,
        daily,
    )


class _FirstDays:
    """Of one index: only its own start and what it reads count, and only for the rules that read them."""

    def __init__(
        self,
        model: Model,
        prefix: str,
        counted: set[str],
        starts: Mapping[str, int],
        rows: Mapping[str, RowSpan],
        last: int,
    ) -> None:
        self._since = dict.fromkeys(counted, -math.inf) | model.needed_since(prefix)
        self._since[model.indices[prefix].start] = -math.inf
        known = {**starts, **{name: found.first for name, found in rows.items()}}
        self._days = {name: day for name, day in known.items() if name in self._since or name.startswith(prefix)}
        self._anchors = starts.keys() | model.ending_inputs
        self._ending, self._last = model.ending_inputs, last
        self.by = cache(self._by)

    def of(self, name: str) -> int:
        return self.by(self._since.get(name, math.inf))

    def _by(self, date: float) -> int:
        """Where the rules say what ends a run, other inputs move its first day back by a few years at most."""
        days = {name: day for name, day in self._days.items() if self._since.get(name, math.inf) <= date}
        first = min([self._last, *days.values()])
        if self._ending & days.keys():
            return max(first, min(day for name, day in days.items() if name in self._anchors) - 366 * YEARS_BEFORE)
        return first


def _days_named(
    model: Model, used: Sequence[Definition], rows_of: Callable[[Definition], RowSpan | None]
) -> Iterator[float]:
    for one in used:
        values = [part.value for part in one.parts if isinstance(part, Const) and part.type == DATE]
        values += [cell for cell in one.cells if cell is not None] * (one.type == DATE)
        if one.input and one.name in model.known_ahead and not one.input.spanning:
            found = rows_of(one) if one.dated or one.type == DATE else None
            values += [found.last, found.latest_value] if found else []
        yield from map(float, values)
    for dimension in (one for one in model.dimensions.values() if one.type == DATE):
        yield from map(float, dimension.members or ())
