"""Timestamps as seconds on one clock, through both changes of the clocks.

A read at a time that the clock shows twice means its first passing. So a row of the second passing takes effect at the
last moment of the repeated hour, and keeps beside that the time that the clock showed, which orders such rows.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ...days import SECONDS_A_DAY, to_date
from ..calendars.clocks import changes_in, offset_at, zone_of, zones_of
from . import cells
from .arrow import Array, from_texts, microseconds

PLAUSIBLE_DAYS = (-25_567, 84_000)
_OFFSET = r":\d\d(\.\d+)?\s*(Z|[+-]\d\d(:?\d\d)?)$"


class Times(NamedTuple):
    """The last two are None where no row needs them."""

    when: Array
    """The time on the clock from which a read sees the row."""
    second_passing: Array | None = None
    """What the clock showed, for a row in the second passing of a repeated hour; otherwise zero."""
    unclear: Array | None = None
    """Whether the row has no offset, and a time that the clock shows twice or skips."""

    def take(self, places: Array) -> Times:
        second_passing, unclear = (None if marks is None else marks[places] for marks in self[1:])
        return Times(self.when[places], second_passing, unclear)


def from_timestamps(column: Any, clock: str) -> Times:
    micros = microseconds(column)
    return _from_instants(micros, zone_of(clock)) if column.type.tz else _as_written(micros / 1e6, clock)


def parse_times(texts: list[str], date_format: str | None, clock: str) -> Times:
    if (column := _iso_timestamps(texts)) is not None:
        return from_timestamps(column, clock)
    shown, offsets = _written_times(texts, date_format)
    bare = np.isnan(offsets)
    written = _as_written(np.where(bare, shown, np.nan), clock)
    if bare.all():
        return written
    converted = _from_instants(np.round((shown - offsets) * 1e6), zone_of(clock))
    return Times(np.where(bare, shown, converted.when), converted.second_passing, written.unclear)


def _iso_timestamps(texts: list[str]) -> Any:
    """The common case, at the speed of Arrow's own parser."""
    if not texts or min(map(len, texts)) < len("2020-01-01 10:00"):
        return None
    try:
        return from_texts(texts).cast(pa.timestamp("ns", "UTC" if re.search(_OFFSET, texts[0]) else None))
    except pa.ArrowException:
        return None


def _written_times(texts: list[str], date_format: str | None) -> tuple[Array, Array]:
    """The seconds as written, and their offsets from UTC: NaN where there is none."""
    clocks, offsets = [], []
    for position, (day, seconds, written) in enumerate(cells.read_dates(texts, date_format)):
        offset = re.fullmatch(r"Z|UTC|GMT|([+-])(\d\d):?(\d\d)?", written)
        if (seconds is None and day == day) or (written and not offset):
            said = f"`{texts[position]}` has no time of day, or names its zone in letters,"
            raise cells.BadCell(
                position, "not-a-date", said, "Write times like 2024-01-31 14:00:00, or 14:00:00-05:00."
            )
        clocks.append(day * SECONDS_A_DAY + (seconds or 0))
        size = 3600 * int(offset[2] or 0) + 60 * int(offset[3] or 0) if offset else np.nan
        offsets.append(-size if offset and offset[1] == "-" else size)
    return np.array(clocks, float), np.array(offsets, float)


def _changes_around(seconds: Array, zone: str) -> tuple[Array, Array, Array]:
    """The instants at which the clock changes, and its offsets before and after. The first is no change."""
    ends = np.array([np.fmin.reduce(seconds, initial=np.nan), np.fmax.reduce(seconds, initial=np.nan)])
    first, last = (np.nan_to_num(ends) // SECONDS_A_DAY + (-2, 2)).clip(*PLAUSIBLE_DAYS)
    changes = [one for year in range(to_date(first).year, to_date(last).year + 1) for one in changes_in(zone, year)]
    offset = changes[0].before if changes else offset_at(zone, int(first) * SECONDS_A_DAY)
    instants, before, after = np.array([(-np.inf, offset, offset), *changes]).T
    return instants, before, after


def _from_instants(micros: Array, zone: str) -> Times:
    seconds = micros / 1e6
    instants, before, after = _changes_around(seconds, zone)
    latest = np.searchsorted(instants, seconds, "right") - 1
    shown = (micros + (after * 1e6)[latest]) / 1e6
    ends = (instants + before)[latest]
    again = shown < ends
    if not again.any():
        return Times(shown)
    # A repeated hour can straddle midnight, and a row stays in its own day.
    ends = np.minimum(ends, (shown // SECONDS_A_DAY + 1) * SECONDS_A_DAY)
    return Times(np.where(again, np.nextafter(ends, -np.inf), shown), np.where(again, shown, 0))


def _as_written(shown: Array, clock: str) -> Times:
    """These need no conversion, so a clock that is not one zone is no fault, and nothing can be said of its changes."""
    zone, *others = set(zones_of(clock).values())
    if others:
        return Times(shown)
    instants, before, after = (column[1:] for column in _changes_around(shown, zone))
    edges = np.sort(np.concatenate([instants + before, instants + after]))
    unclear = np.searchsorted(edges, shown, "right") % 2 == 1
    return Times(shown, None, unclear if unclear.any() else None)
