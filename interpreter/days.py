"""Days are numbers, counted from 1970-01-01; times are seconds from its midnight, on the exchange's clock."""

from __future__ import annotations

import datetime

from .diagnostics import error

SECONDS_A_DAY = 86_400
_EPOCH = datetime.datetime(1970, 1, 1)
DateLike = str | datetime.date


def day_number(date: datetime.date) -> int:
    return date.toordinal() - _EPOCH.toordinal()


def to_date(day: float) -> datetime.date:
    return datetime.date.fromordinal(min(max(int(day) + _EPOCH.toordinal(), 1), datetime.date.max.toordinal()))


def iso(day: float) -> str:
    return to_date(day).isoformat()


def clock(seconds: float) -> str:
    """A time of day, or a date and time."""
    moment = _EPOCH + datetime.timedelta(seconds=round(seconds))
    return f"{moment:%H:%M:%S}" if 0 <= seconds < SECONDS_A_DAY else f"{moment:%Y-%m-%d %H:%M:%S}"


def parse_day(date: DateLike) -> int:
    try:
        return day_number(date if isinstance(date, datetime.date) else datetime.date.fromisoformat(date))
    except ValueError:
        raise error("date", f"`{date}` is not a date.", "Write it as year-month-day, such as 2024-01-31.") from None
