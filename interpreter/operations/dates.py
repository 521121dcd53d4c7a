"""Calendar arithmetic that needs no schedule: day counts, the parts of a date, and times."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from ..days import SECONDS_A_DAY
from .declaration import Function, Inline, Units
from .intervals import ANY, Interval
from .types import DATE, NUMBER, TEXT, TIME, Type
from .values import FAILED, Array, Value, blank_out

_EPOCH = datetime.datetime(1970, 1, 1)
_SECONDS_HELD = (-5e10, 2e11)
"""Within the years that `datetime` has."""


def _day_count(name: str, days: int, help: str) -> Function:
    return Function(
        name=name,
        takes={"a": DATE, "b": DATE},
        gives=NUMBER,
        help=help,
        kernel=lambda a, b: (b - a) / days,
        inline=Inline(f"({{1}} - {{0}}) / {days}"),
        domain=None,
        range=lambda a, b: ANY,
        units=Units.DAYS if days == 1 else Units.YEARS,
        smooth=None,
        algebra=lambda sympy, a, b: (b - a) / days,
        exact=lambda a, b: (b - a) / days,
        typeset="call",
    )


ACT = _day_count("act", 1, "The calendar days from `a` to `b`")
ACT360 = _day_count("act360", 360, "The same, in years of 360 days")
ACT365 = _day_count("act365", 365, "The same, in years of 365 days")
DAY_COUNTS = (ACT, ACT360, ACT365)


def _calendar_function(
    name: str,
    takes: dict[str, Type],
    gives: Type,
    help: str | None,
    kernel: Callable[..., Value],
    range: Interval = ANY,
) -> Function:
    """One of which the checker knows only the range."""
    return Function(
        name=name,
        takes=takes,
        gives=gives,
        help=help,
        kernel=kernel,
        inline=None,
        domain=None,
        range=lambda *operands: range,
        units=Units.UNSTATED,
        smooth=None,
        algebra=None,
        exact=None,
        typeset="call",
    )


def _on_whole_numbers(part: Callable[..., Value]) -> Callable[..., Value]:
    def function(days: Value, *others: Value) -> Value:
        carried = 0 * sum(others, days)
        whole = (np.nan_to_num(operand).clip(-1e6, 1e6).astype(np.int64) for operand in (days, *others))
        return np.where(np.isnan(carried), carried, part(*whole))[()]

    return function


def _months(days: Value) -> Value:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def _first_day(months: Value) -> Value:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def _date_part(name: str, help: str, part: Callable[[Value], Value], range: Interval = ANY) -> Function:
    return _calendar_function(name, {"day": DATE}, NUMBER, help, part, range)


YEAR = _date_part("year", "The year", _on_whole_numbers(lambda days: _months(days) // 12 + 1970))
MONTH = _date_part("month", "January is 1", _on_whole_numbers(lambda days: _months(days) % 12 + 1), Interval(1, 12))
DAY_OF_MONTH = _date_part(
    "day_of_month", "From 1", _on_whole_numbers(lambda days: days - _first_day(_months(days)) + 1), Interval(1, 31)
)
DAY_OF_WEEK = _date_part("day_of_week", "Monday is 1", lambda days: (days + 3) % 7 + 1, Interval(1, 7))


@_on_whole_numbers
def _months_later(days: Value, count: Value) -> Value:
    """The same day of the month, or the month's last if it is shorter."""
    month = _months(days)
    return np.minimum(_first_day(month + count) + days - _first_day(month), _first_day(month + count + 1) - 1)


ADD_MONTHS = _calendar_function(
    "add_months",
    {"day": DATE, "months": NUMBER},
    DATE,
    None,
    lambda days, count: blank_out(_months_later(days, count), np.asarray(count % 1 > 0), FAILED),
)
AT = _calendar_function(
    "at",
    {"day": DATE, "time": TIME},
    TIME,
    "That time of that day, on the index's clock",
    lambda day, time: day * SECONDS_A_DAY + time,
)
JUST_BEFORE = _calendar_function(
    "just_before",
    {"time": TIME},
    TIME,
    "For a read that leaves out the rows of that very time",
    lambda time: np.nextafter(time, -np.inf),
)
CLOCK_MINUTES = _calendar_function(
    "clock_minutes",
    {"a": TIME, "b": TIME},
    NUMBER,
    "The minutes from `a` to `b` on the clock's face",
    lambda a, b: (b - a) / 60,
)


def _each_time(times: Value, work: Callable[[float], float]) -> Array:
    distinct, places = np.unique(np.nan_to_num(times).clip(*_SECONDS_HELD), return_inverse=True)
    found: Array = np.array([work(time) for time in distinct.tolist()])[places].reshape(np.shape(times))
    return found


def _ahead_of_utc(times: Value, zone: str) -> Array:
    """In seconds, when the clock first shows each of these times."""

    def offset(time: float) -> float:
        return _seconds((_EPOCH + datetime.timedelta(seconds=time // 1)).replace(tzinfo=ZoneInfo(zone)).utcoffset())

    return _each_time(times, offset)


def _seconds(offset: Any) -> float:
    return float(offset.total_seconds())


def _elapsed_minutes(start: Value, end: Value, zone: str) -> Value:
    return ((end - _ahead_of_utc(end, zone)) - (start - _ahead_of_utc(start, zone))) / 60


ELAPSED_MINUTES = _calendar_function(
    "elapsed_minutes",
    {"a": TIME, "b": TIME},
    NUMBER,
    "The minutes that really pass, so 60 more or fewer across a change of the clocks",
    _elapsed_minutes,
)


def _on_other_clock(times: Value, source: str, target: str) -> Value:
    """A time of day alone has no instant, and stays as it is. No time names the second passing of a repeated hour."""

    def offset(instant: float) -> float:
        return _seconds(datetime.datetime.fromtimestamp(instant // 1, ZoneInfo(target)).utcoffset())

    behind = _ahead_of_utc(times, source)
    ahead = _each_time(times - behind, offset)
    converted = times + (ahead - behind)
    converted = np.where(np.isnan(times) | (_ahead_of_utc(converted, target) == ahead), converted, FAILED)
    return np.where(np.abs(times) > SECONDS_A_DAY, converted, times)[()]


ON_OTHER_CLOCK = _calendar_function(
    "on another clock", {"time": TIME, "from": TEXT, "to": TEXT}, TIME, None, _on_other_clock
)
READING_CLOCKS = (ELAPSED_MINUTES, ON_OTHER_CLOCK)
"""Their last operands are clocks, which lowering adds and their kernels get as the names of zones."""
