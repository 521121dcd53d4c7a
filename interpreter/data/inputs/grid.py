"""An input's rows as an array of days by members."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ... import limits
from ...days import iso
from ...diagnostics import counted, error
from ...model.graph import Definition
from ..tables.arrow import Array
from ..tables.rows import Rows
from .conflicts import conflict
from .declared import spec_of
from .feed import Feed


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
            raise conflict(
                feed,
                definition,
                (rows, row),
                next(twin for twin in twins if twin[0].values[twin[1]] != rows.values[row]),
            )
