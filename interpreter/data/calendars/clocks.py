"""The time zone of a clock, and the moments at which its hands are moved."""

from __future__ import annotations

import datetime
from bisect import bisect_left
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ...days import SECONDS_A_DAY, day_number
from ...diagnostics import error
from .exchanges import exchange_zone

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


class Change(NamedTuple):
    """At `instant`, the clock goes from `before` seconds ahead of UTC to `after`."""

    instant: int
    before: int
    after: int


def zones_of(clock: str) -> dict[str, str]:
    """By each word of the clock, which names a time zone or an exchange."""
    return {word: word if _is_zone(word) else exchange_zone(word) for word in clock.split() or ["UTC"]}


def zone_of(clock: str) -> str:
    zones = zones_of(clock)
    first, *others = dict.fromkeys(zones.values())
    if others:
        named = ", ".join(word if word == zone else f"{word} ({zone})" for word, zone in zones.items())
        remedy = f'State the one that the index keeps, such as `timezone "{first}"`.'
        raise error("calendar", f"Times could be on any of several clocks: {named}.", remedy)
    return first


@cache
def _is_zone(word: str) -> bool:
    try:
        ZoneInfo(word)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False
    return True


def offset_at(zone: str, instant: int) -> int:
    offset = (_EPOCH + datetime.timedelta(seconds=instant)).astimezone(ZoneInfo(zone)).utcoffset()
    return int(offset.total_seconds()) if offset else 0


@cache
def changes_in(zone: str, year: int) -> tuple[Change, ...]:
    """`zoneinfo` does not list them, so each is found by bisecting a day that ends on another offset."""
    first, last = (day_number(datetime.date(one, 1, 1)) * SECONDS_A_DAY for one in (year, year + 1))
    midnights = range(first, last + 1, SECONDS_A_DAY)
    offsets = [offset_at(zone, midnight) for midnight in midnights]
    return tuple(
        Change(midnight + _seconds_until(zone, midnight, after), before, after)
        for midnight, before, after in zip(midnights, offsets, offsets[1:], strict=False)
        if before != after
    )


def _seconds_until(zone: str, midnight: int, offset: int) -> int:
    return bisect_left(range(SECONDS_A_DAY), True, key=lambda second: offset_at(zone, midnight + second) == offset)
