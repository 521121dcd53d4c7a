"""A timestamped input's rows, sorted for reading at any time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...days import SECONDS_A_DAY
from ...model.graph import Definition
from ..tables.arrow import Array, to_numpy
from ..tables.rows import Rows
from .conflicts import conflict
from .declared import spec_of
from .feed import Feed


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
        second_passing = _second_passing(parts)
        self.order = np.argsort(stamps) if second_passing is None else np.lexsort((second_passing, stamps))
        self.stamps = stamps[self.order]
        self.values = np.concatenate([np.empty(0), *(rows.values for rows in parts)])[self.order]
        self.sizes = [len(rows.values) for rows in parts]
        clash = (np.diff(self.stamps) == 0) & (np.diff(self.values) != 0)
        if second_passing is not None:
            clash &= np.diff(second_passing[self.order]) == 0
        if clash.any():
            at = int(np.argmax(clash))
            raise conflict(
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


def _second_passing(parts: list[Rows]) -> Array | None:
    """The rows of a repeated hour's second passing all take effect at one moment, and this tells them apart."""
    if all(rows.second_passing is None for rows in parts):
        return None
    return np.concatenate(
        [np.zeros(len(rows.when)) if rows.second_passing is None else rows.second_passing for rows in parts]
    )


def _ranked(values: Array) -> tuple[Array, Array]:
    """The distinct values in order, and each value's place among them; by hashing, so in time linear in the rows."""
    column = pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(np.ascontiguousarray(values))]
    )
    encoded = pc.dictionary_encode(column)
    distinct = to_numpy(encoded.dictionary, values.dtype, 0)
    order = np.argsort(distinct)
    return distinct[order], np.argsort(order)[to_numpy(encoded.indices, np.int32, 0)]
