"""Reads a column's distinct texts as numbers or dates. One format is decided for the whole column."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence

from ...days import day_number

MISSING_WORDS = frozenset(
    ("", ".", "-", "--", "—", "#n/a", "#n/a n/a", "#na", "n/a", "na", "nan", "nat", "null", "none", "nd", "<na>", "\\n")
)

_GROUPED = {
    point: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ’]\d{{3}})+)(?:[{point}]\d*)?(?:[eE][+-]?\d+)?", re.ASCII)
    for point, group in (".,", ",.")
}
_DECORATED = re.compile(r"(\()?\s*([+-])?\s*(?:US\$|\$|USD)?\s*([+-])?([\d.,'’ eE+-]*?)\s*(?:\$|USD)?\s*(%)?\s*(\))?")
_TIME = (
    r"(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AaPp][Mm])?\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?|[A-Z]{2,4})?)?"
)
_WEEKDAY = r"(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_FORMS = {
    "year-month-day": re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _TIME),
    "eight digits": re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?" + _TIME),
    "day and month in figures": re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)" + _TIME),
    "day, then month's name": re.compile(
        _WEEKDAY + r"(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([A-Za-z]{3,9})\.?[-/ ,]*(\d{4}|\d\d)" + _TIME
    ),
    "month's name, then day": re.compile(
        _WEEKDAY + r"([A-Za-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?[-/ ,]+(\d{4}|\d\d)" + _TIME
    ),
    "Excel serial": re.compile(r"([1-7]\d{4})()(\.\d+)?" + _TIME),
}
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_FIXED_ORDERS = {"day, then month's name": "day-first", "month's name, then day": "month-first"}
_MONTHS = "january february march april may june july august september october november december"
_EXCEL_EPOCH = 25_569
_CENTURY_PIVOT = 69
_LONGEST_CELL = 80


class BadCell(Exception):
    """The text at `position` cannot be read; the caller knows its file and row."""

    def __init__(self, position: int, code: str, message: str, remedy: str) -> None:
        super().__init__(message)
        self.position, self.code, self.message, self.remedy = position, code, message, remedy


def is_missing(text: str) -> bool:
    return text.strip().casefold() in MISSING_WORDS


def looks_like_date(text: str) -> bool:
    return len(text) < _LONGEST_CELL and any(form.fullmatch(text.strip()) for form in _FORMS.values())


def _number_parts(text: str) -> tuple[float, str, bool] | None:
    """Sign, digits and whether there is a percent sign."""
    plain = " ".join(text.replace("−", "-").split())
    found = _DECORATED.fullmatch(plain) if len(plain) < _LONGEST_CELL else None
    if not found or bool(found[1]) != bool(found[6]) or sum(map(bool, found.groups()[:3])) > 1:
        return None
    if not re.match(r"[.,]?\d", found[4]):
        return None
    return -1.0 if found[1] or "-" in (found[2], found[3]) else 1.0, found[4], bool(found[5])


def decimal_marks(text: str) -> str:
    """The decimal marks under which this text is a number."""
    parts = _number_parts(text)
    return "".join(point for point, form in _GROUPED.items() if parts and form.fullmatch(parts[1]))


def read_numbers(texts: Sequence[str], stated: str | None, likely: str | None) -> list[tuple[float, bool]]:
    """Each value, and whether it had a percent sign. `likely` settles a column that reads both ways."""
    marks = [".," if is_missing(text) else decimal_marks(text) for text in texts]
    point = stated or next((mark for mark in marks if len(mark) == 1), None)
    for position, (text, mark) in enumerate(zip(texts, marks, strict=True)):
        if not mark:
            raise BadCell(position, "not-a-number", f"`{text}` is not a number", "Correct it, or leave the cell empty.")
        if point and point not in mark:
            remedy = "Write the whole column one way, and check `decimal` in data.toml."
            raise BadCell(
                position, "not-a-number", f"`{text}` does not fit a column whose decimal mark is `{point}`", remedy
            )
    doubtful = next((at for at, text in enumerate(texts) if re.search(r"\d[.,]\d", text)), None)
    if not point and not likely and doubtful is not None:
        said = f"`{texts[doubtful]}` could have a decimal mark or a thousands separator"
        raise BadCell(
            doubtful, "ambiguous-number", said, 'Say which in data.toml: under [format], decimal = "." or ",".'
        )
    point = point or likely or "."
    values = []
    for position, text in enumerate(texts):
        sign, digits, percent = _number_parts(text) or (math.nan, "0", False)
        values.append((sign * float(re.sub(rf"[^\d{point}eE+-]", "", digits).replace(",", ".")), percent))
        if math.isinf(values[-1][0]):
            raise BadCell(position, "not-a-number", f"`{text}` is too large", "Correct it.")
    return values


Moment = tuple[float, float | None, str]
"""A day, the seconds into it if a time is written, and the offset or zone as written."""


def read_dates(texts: Sequence[str], stated: str | None) -> list[Moment]:
    """The day is the one written: a time or an offset never moves it."""
    present = {at: " ".join(text.split()) for at, text in enumerate(texts) if not is_missing(text)}
    read = _by_pattern(present, stated) if stated and "%" in stated else _by_form(present, stated) if present else {}
    return [read.get(at, (math.nan, None, "")) for at in range(len(texts))]


def _not_a_date(at: int, text: str, why: str = "") -> BadCell:
    remedy = "Write the whole column one way, or give its `date_format` in data.toml."
    return BadCell(at, "not-a-date", f"`{text}` is not a date{why}", remedy)


def _by_pattern(texts: dict[int, str], pattern: str) -> dict[int, Moment]:
    moments: dict[int, Moment] = {}
    for at, text in texts.items():
        try:
            when = datetime.datetime.strptime(text, pattern)
        except (ValueError, re.error):
            try:
                when = datetime.datetime.fromisoformat(text)
            except ValueError:
                raise _not_a_date(at, text, f" of the form {pattern}") from None
        moments[at] = (
            day_number(when),
            3600 * when.hour + 60 * when.minute + when.second + when.microsecond / 1e6,
            f"{when:%z}",
        )
    return moments


def _by_form(texts: dict[int, str], stated: str | None) -> dict[int, Moment]:
    first_at, first = next(iter(texts.items()))
    name = next((name for name, form in _FORMS.items() if looks_like_date(first) and form.fullmatch(first)), None)
    if name is None:
        raise _not_a_date(first_at, first)
    parts = {}
    for at, text in texts.items():
        if len(text) >= _LONGEST_CELL or not (found := _FORMS[name].fullmatch(text)):
            raise _not_a_date(at, text, f" like the column's first, `{first}`")
        parts[at] = found.groups("")
    if name == "Excel serial":
        return {
            at: (int(p[0]) - _EXCEL_EPOCH, round(float(p[2]) * 86_400, 3) if p[2] else None, "")
            for at, p in parts.items()
        }
    if name != "day and month in figures":
        orders = [_FIXED_ORDERS.get(name, "year-first")]
    else:
        short_years = all(len(found[2]) == 2 for found in parts.values())
        orders = [stated] if stated else ["day-first", "month-first", *["year-first"] * short_years]
    days = _only_reading(texts, {order: {at: _day(found, order) for at, found in parts.items()} for order in orders})
    return {at: (days[at], _seconds(at, texts[at], found), found[7]) for at, found in parts.items()}


def _only_reading(texts: dict[int, str], readings: dict[str, dict[int, float]]) -> dict[int, float]:
    faults = {order: [at for at, day in days.items() if math.isnan(day)] for order, days in readings.items()}
    valid = {order: days for order, days in readings.items() if not faults[order]}
    if not valid:
        order = min(faults, key=lambda order: len(faults[order]))
        raise _not_a_date(faults[order][0], texts[faults[order][0]], f" when read {order}" if len(faults) > 1 else "")
    spans = {order: max(days.values()) - min(days.values()) for order, days in valid.items()}
    # 30/01/20 could be 2030-01-20, but not in a column that would then leap a year from row to row.
    if len(valid) > 1 and spans.get("year-first", 0) > min(spans.values()):
        del valid["year-first"]
    (order, days), *others = valid.items()
    for other_order, other in others:
        if (at := next((at for at in days if days[at] != other[at]), None)) is not None:
            remedy = f'Say which in data.toml: under [format], date_format = "{order}" or "{other_order}".'
            raise BadCell(
                at, "ambiguous-date", f"`{texts[at]}` could be {order} or {other_order}, like every date", remedy
            )
    return days


def _day(parts: Sequence[str], order: str) -> float:
    year, month, day = (parts[position] for position in _ORDERS[order])
    named = (str(number) for number, name in enumerate(_MONTHS.split(), 1) if name.startswith(month.lower()))
    century = 0 if len(year) > 2 else 1900 if int(year) >= _CENTURY_PIVOT else 2000
    try:
        return day_number(datetime.date(century + int(year), int(next(named, month)), int(day)))
    except ValueError:
        return math.nan


def _seconds(at: int, text: str, parts: Sequence[str]) -> float | None:
    hours, minutes, seconds, half = parts[3:7]
    if not hours:
        return None
    hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours)
    if hour > 23 or int(minutes) > 59:
        raise _not_a_date(at, text, " and time")
    return 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", ".") or 0)
