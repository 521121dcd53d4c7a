"""Exchange calendars, with explicit bounds. Building one takes longer than most runs, so each is cached on disk."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from ...days import to_date
from ...diagnostics import RulesError, error, nearest
from ...files import cache_folder, write_text

# pandas works out regular holidays for these years only; outside them every weekday would look like a session.
_FIRST_YEAR, _LAST_YEAR = 1970, 2199
_USUAL_YEARS = (1990, 2039)


@dataclass(frozen=True)
class Exchange:
    zone: str
    first: int
    last: int
    days: dict[str, list[int]]
    """By aspect: `open`, `as scheduled` (with the unscheduled closures) and `closing early`."""


def exchange(code: str, first: int, last: int) -> Exchange:
    """The calendar over years that cover these days, as far as it is recorded."""
    first_year = _USUAL_YEARS[0] if to_date(first).year >= _USUAL_YEARS[0] else _FIRST_YEAR
    return _load(code, first_year, _USUAL_YEARS[1] if to_date(last).year <= _USUAL_YEARS[1] else _LAST_YEAR)


def exchange_zone(code: str) -> str:
    return _load(code, *_USUAL_YEARS).zone


@cache
def _load(code: str, first_year: int, last_year: int) -> Exchange:
    folder = cache_folder() if code.isalnum() and len(code) < 20 else None
    path = folder and folder / f"{code}-{first_year}-{last_year}-{version('exchange_calendars')}.json"
    if path:
        with suppress(OSError, ValueError, TypeError):
            return Exchange(**json.loads(path.read_bytes()))
    built = _build(code, first_year, last_year)
    if path:
        with suppress(RulesError):
            write_text(path, json.dumps(vars(built)))
    return built


def _build(code: str, first_year: int, last_year: int) -> Exchange:
    import exchange_calendars
    import pandas as pd

    if code not in (names := exchange_calendars.get_calendar_names()):
        raise error(
            "calendar", f"There is no exchange calendar `{code}`.", nearest(code, names, "Give a MIC, such as XNYS.")
        )
    first, last = pd.Timestamp(first_year, 1, 1), pd.Timestamp(last_year, 12, 31)
    try:
        calendar = exchange_calendars.get_calendar(code, start=first, end=last)
    except ValueError:
        recorded = exchange_calendars.get_calendar(code)
        first, last = max(first, recorded.bound_min() or first), min(last, recorded.bound_max() or last)
        if first >= last:
            raise error(
                "calendar", f"The calendar of {code} is not recorded for these years.", "Take the days from a table."
            ) from None
        calendar = exchange_calendars.get_calendar(code, start=first, end=last)

    def numbers(dates: Any) -> list[int]:
        return [int(day) for day in np.asarray(pd.DatetimeIndex(dates).tz_localize(None), "datetime64[D]").astype(int)]

    regular = calendar.regular_holidays.holidays(first, last) if calendar.regular_holidays else ()
    adhoc = pd.DatetimeIndex([pd.Timestamp(day).tz_localize(None) for day in calendar.adhoc_holidays])
    closures = [
        day for day in adhoc if first <= day <= last and calendar.weekmask[day.weekday()] == "1" and day not in regular
    ]
    sessions = numbers(calendar.sessions)
    days = {
        "open": sessions,
        "as scheduled": sorted(sessions + numbers(closures)),
        "closing early": numbers(calendar.early_closes),
    }
    start, end = numbers([first, last])
    return Exchange(str(calendar.tz), start, end, days)
