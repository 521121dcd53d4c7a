"""An input's rows as an array of days by members, or, when they are timestamped, as sorted rows."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .. import limits
from ..days import SECONDS_A_DAY, clock, iso
from ..diagnostics import RulesError, counted, error
from ..model.core import CONDITION
from ..model.graph import Definition
from .feed import Feed, Rows, spec_of
from .sheet import Array, to_numpy


@dataclass
class Grid:
    days: Array
    """The days that have a row. For a carried or spanning input, a row holds until the next."""
    values: Array
    """One row for each of `days`, after a first that stands for every other day. NaN where there is no value."""


def refuse_oversize(cells: float, definition: Definition) -> None:
    if cells > limits.ARRAY_CELLS:
        said = f"`{definition.label}` needs {cells:,.0f} values at once; the limit is {limits.ARRAY_CELLS:,}."
        raise error(
            "limit", said, "Put it on a schedule, or give it fewer dimensions or a shorter window.", definition.span
        )


def on_days(feed: Feed, definition: Definition, parts: list[Rows], counts: Callable[[Array], Array]) -> list[Rows]:
    """Leaves out the rows dated on days when the input does not exist, and says so."""
    kept = []
    for rows in parts:
        keep = counts(rows.when)
        if not keep.all():
            row, closed = int(np.argmin(keep)), int((~keep).sum())
            said = (
                f"{iso(rows.when[row])} is not a day of `{definition.schedule}`: "
                f"{counted(closed, 'row')} on such days ignored."
            )
            feed.warn(
                rows.finding("closed-day", row, said, "Check the dates and their format, or remove the rows.", True)
            )
        kept.append(rows.only(keep))
    return kept


def to_grid(feed: Feed, definition: Definition, parts: list[Rows]) -> Grid:
    spec = spec_of(definition)
    shape = [len(feed.members(key.dimension)) for key in spec.keys]
    ends = [rows.until[np.isfinite(rows.until)] + 1 for rows in parts if rows.until is not None]
    dated = [*(rows.when for rows in parts), *ends]
    first = min((int(marked.min()) for marked in dated if len(marked)), default=0)
    marks = [np.subtract(marked, first, out=np.empty(len(marked), np.intp), casting="unsafe") for marked in dated]
    used = np.zeros(max((marked.max(initial=0) for marked in marks), default=0) + 1, bool)
    for marked in marks:
        used[marked] = True
    days = np.flatnonzero(used) + first
    refuse_oversize((len(days) + 1) * math.prod(shape), definition)
    values = np.full((len(days) + 1, *shape), np.nan)
    starts = np.cumsum(used) * math.prod(shape)
    cells = [starts.take(marked, out=marked, mode="clip") for marked in marks[: len(parts)]]
    for places, rows in zip(cells, parts, strict=True):
        for position, keys in enumerate(rows.keys, 1):
            places += keys if position == len(shape) else keys * np.intp(math.prod(shape[position:]))
    if spec.spanning:
        _fill_spans(values, days, parts)
    elif spec.summed:
        _add_up(feed, values.reshape(-1), cells, parts)
    else:
        _place(feed, definition, values.reshape(-1), cells, parts)
    if spec.carried:
        for row in range(2, len(values)):
            np.copyto(values[row : row + 1], values[row - 1 : row], where=np.isnan(values[row : row + 1]))
    return Grid(days, values)


def _fill_spans(values: Array, days: Array, parts: list[Rows]) -> None:
    for rows in parts:
        assert rows.until is not None
        firsts, lasts = np.searchsorted(days, rows.when), np.searchsorted(days, rows.until, "right")
        for first, last, *members in zip(firsts, lasts, *rows.keys, strict=True):
            values[(slice(first + 1, last + 1), *members)] = 1


def _add_up(feed: Feed, flat: Array, cells: list[Array], parts: list[Rows]) -> None:
    """In order of size, so that the order of rows cannot move the last bit. Files that overlap count a row once."""
    seen: set[tuple[int, float]] = set()
    pairs: list[tuple[int, float]] = []
    for places, rows in zip(cells, parts, strict=True):
        own = list(zip(places.tolist(), rows.values.tolist(), strict=True))
        if repeats := [row for row, pair in enumerate(own) if pair in seen]:
            said = f"Another file has this same row: {counted(len(repeats), 'such row')} counted once."
            feed.warn(rows.finding("repeated-row", repeats[0], said, "If both are meant, put them in one file.", True))
        if len(set(own)) < len(own):
            firsts: dict[tuple[int, float], int] = {}
            row = next(row for row, pair in enumerate(own) if firsts.setdefault(pair, row) != row)
            said = f"This repeats row {rows.number(firsts[own[row]])}, and both count."
            feed.warn(rows.finding("repeated-row", row, said, "Remove it, or if both are meant, add them up.", True))
        pairs += [pair for pair in own if pair not in seen]
        seen.update(own)
    if pairs:
        where, amounts = (np.array(column) for column in zip(*sorted(pairs), strict=True))
        flat[where] = 0
        np.add.at(flat, where, amounts)


def _place(feed: Feed, definition: Definition, flat: Array, cells: list[Array], parts: list[Rows]) -> None:
    for places, rows in zip(cells, parts, strict=True):
        flat[places] = rows.values
    for places, rows in zip(cells, parts, strict=True):
        if (differs := flat[places] != rows.values).any():
            row = int(np.argmax(differs))
            twins = (
                (other, int(at))
                for cell, other in zip(cells, parts, strict=True)
                for at in np.flatnonzero(cell == places[row])
            )
            raise _conflict(
                feed,
                definition,
                (rows, row),
                next(twin for twin in twins if twin[0].values[twin[1]] != rows.values[row]),
            )


def _conflict(feed: Feed, definition: Definition, first: tuple[Rows, int], second: tuple[Rows, int]) -> RulesError:
    spec, (rows, row) = spec_of(definition), second
    scale, kind = (100 if spec.percent else 1), ("number" if definition.type == CONDITION else definition.type)
    here, there = (feed.symbols.show(part.values[at] * scale, kind) for part, at in (second, first))
    keys = zip(spec.keys, rows.keys, strict=True)
    names = [
        str(feed.members(key.dimension)[at[row]]) if key.dimension else feed.symbols.show(at[row], key.type)
        for key, at in keys
    ]
    when = [(clock if spec.timed else iso)(rows.when[row])] if definition.dated else []
    said = (
        f"`{spec.column}` for {', '.join(names + when) or 'this table'} is {here} here, "
        f"and {there} at {first[0].place(first[1])}."
    )
    return RulesError(rows.finding("conflict", row, said, "Keep one of the two rows."))


class TimedRows:
    """Rows sorted by key and time. A read finds the last row of its day at or before the time asked for."""

    def __init__(self, feed: Feed, definition: Definition, parts: list[Rows], absent: float) -> None:
        spec = spec_of(definition)
        self.absent = absent
        members = [
            np.array([feed.symbols.code(one) for one in feed.members(key.dimension)]) if key.dimension else None
            for key in spec.keys
        ]
        times = np.concatenate([np.empty(0), *(rows.when for rows in parts)])
        self.times, moments = _ranked(times)
        days, day_of = _ranked(self.times // SECONDS_A_DAY)
        self.levels: list[tuple[Array, Array]] = []
        self.listed: list[dict[float, Array]] = []
        series = np.zeros(len(times), np.int64)
        for position, listed in enumerate(members):
            keys = np.concatenate(
                [
                    np.empty(0),
                    *(rows.keys[position] if listed is None else listed[rows.keys[position]] for rows in parts),
                ]
            )
            distinct, ranks = _ranked(keys)
            combined, series = _ranked(series * len(distinct) + ranks)
            self.levels.append((distinct, combined))
            pairs = _ranked(day_of[moments] * len(distinct) + ranks)[0]
            cuts = np.searchsorted(pairs, np.arange(len(days) + 1) * len(distinct))
            self.listed.append(
                {
                    day: distinct[pairs[a:b] % len(distinct)]
                    for day, a, b in zip(days.tolist(), cuts, cuts[1:], strict=False)
                }
            )
        stamps = series * len(self.times) + moments
        self.order = np.argsort(stamps)
        self.stamps = stamps[self.order]
        self.values = np.concatenate([np.empty(0), *(rows.values for rows in parts)])[self.order]
        self.sizes = [len(rows.values) for rows in parts]
        if (clash := (np.diff(self.stamps) == 0) & (np.diff(self.values) != 0)).any():
            at = int(np.argmax(clash))
            raise _conflict(
                feed, definition, *sorted((self.origin(parts, at), self.origin(parts, at + 1)), key=lambda one: one[1])
            )

    def origin(self, parts: Sequence[Rows], found: int) -> tuple[Rows, int]:
        row = int(self.order[found])
        part = int(np.searchsorted(np.cumsum(self.sizes), row, "right"))
        return parts[part], row - sum(self.sizes[:part])

    def find(self, time: Any, *keys: Any) -> Array:
        """The place of each row asked for, or -1."""
        series, known = np.zeros((), np.int64), np.asarray(time == time)
        if not len(self.stamps):
            return np.full(np.broadcast_shapes(np.shape(time), *map(np.shape, keys)), -1)
        for (distinct, combined), key in zip(self.levels, keys, strict=True):
            rank = np.minimum(np.searchsorted(distinct, key), len(distinct) - 1)
            wanted = series * len(distinct) + rank
            series = np.minimum(np.searchsorted(combined, wanted), len(combined) - 1)
            known = known & (distinct[rank] == key) & (combined[series] == wanted)
        midnight = np.floor_divide(time, SECONDS_A_DAY) * SECONDS_A_DAY
        base = series * len(self.times)
        found = np.searchsorted(self.stamps, base + np.searchsorted(self.times, time, "right")) - 1
        return np.where(
            known & (found >= 0) & (self.stamps[found] >= base + np.searchsorted(self.times, midnight)), found, -1
        )

    def read(self, time: Any, *keys: Any) -> Any:
        found = self.find(time, *keys)
        return np.where(found >= 0, self.values[found] if len(self.values) else 0.0, self.absent)[()]


def _ranked(values: Array) -> tuple[Array, Array]:
    """The distinct values in order, and each value's place among them; by hashing, so in time linear in the rows."""
    column = pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(np.ascontiguousarray(values))]
    )
    encoded = pc.dictionary_encode(column)
    distinct = to_numpy(encoded.dictionary, values.dtype, 0)
    order = np.argsort(distinct)
    return distinct[order], np.argsort(order)[to_numpy(encoded.indices, np.int32, 0)]
