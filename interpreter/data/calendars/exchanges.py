"""Exchange calendars, with explicit bounds. Building one takes longer than most runs, so each is cached on disk."""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from operator import attrgetter
from typing import Any

import numpy as np

from ...days import iso, parse_day, to_date
from ...diagnostics import RulesError, error, nearest
from ...files import cache_folder, write_text
from .closures import LISTED_YEARS, ONE_OFF_DAYS, OneOffDays

# pandas works out regular holidays for these years only; outside them every weekday would look like a session.
_FIRST_YEAR, _LAST_YEAR = 1970, 2199
_USUAL_YEARS = (1990, 2039)
_CACHE_FORMAT = 2


@dataclass(frozen=True)
class Exchange:
    code: str
    zone: str
    first: int
    last: int
    """The bounds of the whole record, whatever days were asked for."""
    days: dict[str, list[int]]
    """By aspect: `open`, `closing early` and, if it is known, `as scheduled` (with the unscheduled closures)."""
    unclassified: int | None
    """The latest one-off closure that is not known to have been either planned or unscheduled."""

    def days_for(self, aspect: str) -> list[int]:
        if aspect == "as scheduled" and self.unclassified is not None:
            said = (
                f"The days of {self.code} as scheduled are not known: its calendar does not tell planned holidays "
                f"from unscheduled closures, as on {iso(self.unclassified)}."
            )
            remedy = (
                "List the unscheduled closures in an input, such as `input closed[t] as flag from closures, known "
                f'ahead`, and write `exchange "{self.code}" or (weekdays where closed[t])`.'
            )
            raise error("calendar", said, remedy)
        return self.days[aspect]


def exchange(code: str, first: int, last: int) -> Exchange:
    """The calendar, with its days for years that cover these, as far as it is recorded."""
    first_year = _USUAL_YEARS[0] if to_date(first).year >= _USUAL_YEARS[0] else _FIRST_YEAR
    return _load(code, first_year, _USUAL_YEARS[1] if to_date(last).year <= _USUAL_YEARS[1] else _LAST_YEAR)


def usual_years_of(code: str) -> Exchange:
    return _load(code, *_USUAL_YEARS)


def exchange_zone(code: str) -> str:
    return usual_years_of(code).zone


@cache
def _load(code: str, first_year: int, last_year: int) -> Exchange:
    folder = cache_folder() if code.isalnum() and len(code) < 20 else None
    edition = zlib.crc32(repr((_CACHE_FORMAT, ONE_OFF_DAYS, LISTED_YEARS)).encode())
    path = folder and folder / f"{code}-{first_year}-{last_year}-{_installation()}-{edition:x}.json"
    if path:
        with suppress(OSError, ValueError, TypeError):
            return Exchange(**json.loads(path.read_bytes()))
    built = _build(code, first_year, last_year)
    if path:
        with suppress(RulesError):
            write_text(path, json.dumps(vars(built)))
    return built


def _build(code: str, first_year: int, last_year: int) -> Exchange:
    calendar = _library_calendar(code, first_year, last_year)
    first, last = _recorded(calendar)
    start, end = max(first, parse_day(f"{first_year}-01-01")), min(last, parse_day(f"{last_year}-12-31"))
    days = {"open": _numbers(calendar.sessions), "closing early": _numbers(calendar.early_closes)}
    known = ONE_OFF_DAYS.get(calendar.name, OneOffDays())
    closed, unscheduled = {day for day in _one_off_days(calendar) if first <= day <= last}, _named(known.unscheduled)
    unclassified = max(closed - unscheduled - _named(known.planned), default=None)
    if unclassified is None:
        days["as scheduled"] = sorted({*days["open"], *_otherwise_open(calendar, closed & unscheduled, start, end)})
    days = {aspect: [day for day in found if start <= day <= end] for aspect, found in days.items()}
    return Exchange(code, str(calendar.tz), first, last, days, unclassified)


def _library_calendar(code: str, first_year: int, last_year: int) -> Any:
    import exchange_calendars
    import pandas as pd

    if code not in (names := exchange_calendars.get_calendar_names()):
        remedy = nearest(code, names, "Give the exchange's MIC.")
        raise error("calendar", f"There is no exchange calendar `{code}`.", f"{remedy} New York's is XNYS.")
    first, last = pd.Timestamp(first_year, 1, 1), pd.Timestamp(last_year, 12, 31)
    try:
        return exchange_calendars.get_calendar(code, start=first, end=last)
    except ValueError:
        recorded = exchange_calendars.get_calendar(code)
        first, last = max(first, recorded.bound_min() or first), min(last, recorded.bound_max() or last)
        if first >= last:
            raise error(
                "calendar", f"The calendar of {code} is not recorded for these years.", "Take the days from a table."
            ) from None
        return exchange_calendars.get_calendar(code, start=first, end=last)


def _recorded(calendar: Any) -> tuple[int, int]:
    """The first and last day for which the library has the holidays."""
    first_year, last_year = _FIRST_YEAR, _LAST_YEAR
    if listed := LISTED_YEARS.get(calendar.name):
        first_year = listed.first
        last_year = max((to_date(day).year for day in _named(listed.holidays)), default=listed.last)
    return (
        max(_numbers(filter(None, (f"{first_year}-01-01", calendar.bound_min())))),
        min(_numbers(filter(None, (f"{min(last_year, _LAST_YEAR)}-12-31", calendar.bound_max())))),
    )


def _one_off_days(calendar: Any) -> set[int]:
    """The ad hoc holidays, and the regular ones whose rule holds for a single year."""
    days = set(_numbers(calendar.adhoc_holidays))
    for rule in calendar.regular_holidays.rules if calendar.regular_holidays else ():
        if rule.year or (rule.start_date and rule.end_date and (rule.end_date - rule.start_date).days <= 366):
            days.update(_numbers(rule.dates(f"{_FIRST_YEAR}-01-01", f"{_LAST_YEAR}-12-31")))
    return days


def _otherwise_open(calendar: Any, days: set[int], start: int, end: int) -> list[int]:
    regular = calendar.regular_holidays.holidays(iso(start), iso(end)) if days and calendar.regular_holidays else ()
    return [day for day in days - set(_numbers(regular)) if calendar.weekmask[to_date(day).weekday()] == "1"]


def _named(words: str) -> set[int]:
    """The days of these dates and lists. A list that this release of the library lacks has none."""
    days = set()
    for word in words.split():
        module, _, name = word.partition(":")
        if not name:
            days.add(parse_day(word))
            continue
        with suppress(ImportError, AttributeError):
            listed = attrgetter(name)(import_module(f"exchange_calendars.{module}"))
            days.update(_numbers(listed.values() if isinstance(listed, Mapping) else listed))
    return days


def _numbers(dates: Iterable[Any]) -> list[int]:
    import pandas as pd

    if not isinstance(dates, pd.DatetimeIndex):
        dates = [pd.Timestamp(date).tz_localize(None) for date in dates]
    return [int(day) for day in np.asarray(pd.DatetimeIndex(dates).tz_localize(None), "datetime64[D]").astype(int)]


def _installation() -> str:
    """Changes whenever the library is installed anew. Asking for its version takes longer than reading the cache."""
    spec = find_spec("exchange_calendars")
    assert spec and spec.origin
    found = os.stat(spec.origin)
    return f"{found.st_ino:x}.{found.st_ctime_ns:x}"
