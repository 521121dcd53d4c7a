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
    """For each definition. An input that only an amendment or `--show` brings does not move the others' first day."""
    last_row: int
    horizon: int
    """As far as what is known ahead is worked out."""
    ending: list[tuple[str, ...]]
    """The run ends when all the inputs of one of these groups have."""
    daily_inputs: tuple[str, ...]

    @property
    def origin(self) -> int:
        return self.first - 366 * YEARS_BEFORE


def extent_of(
    model: Model,
    used: Sequence[Definition],
    rows_of: Callable[[Definition], RowSpan | None],
    why_empty: Callable[[Definition], Diagnostic],
    until: int | None,
    beyond_data: bool,
) -> Extent:
    inputs = [one for one in used if one.input and one.dated and not one.input.spanning]
    rows = {one.name: found for one in inputs if (found := rows_of(one))}
    stated = [index.ends_with for index in model.indices.values() if index.ends_with]
    for names in (names for names in stated if not rows.keys() & set(names)):
        raise RulesError(why_empty(model.definitions[names[0]]))
    ranges = Ranges(model)
    starts = [int(day) for index in model.indices.values() if (day := ranges.named(index.start).point) is not None]
    required = [one for one in inputs if one.name in rows and one.visible and not spec_of(one).optional]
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
    main = [*starts, *(rows[name].first for names in stated for name in names if name in rows)]
    earliest = min(main) - 366 * YEARS_BEFORE if stated else -math.inf
    since = model.needed_since or dict.fromkeys(model.needed_by(model.published_names | model.ending_inputs), 0)

    @cache
    def first_by(date: float) -> int:
        counted = (found.first for name, found in rows.items() if since.get(name, math.inf) <= date)
        return int(max(min([*starts, *lasts, *counted]), earliest))

    first, first_of = first_by(math.inf), {one.name: first_by(since.get(one.name, math.inf)) for one in used}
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
