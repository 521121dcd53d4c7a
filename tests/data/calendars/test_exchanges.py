"""The expected days are from the exchanges' own histories, not from the library."""

import json
from importlib.metadata import version

import exchange_calendars
import pandas as pd
import pytest
from exchange_calendars.exchange_calendar import HolidayCalendar
from pandas.tseries.holiday import Holiday

from indexrules.data.calendars import exchange, exchanges
from indexrules.data.calendars.closures import LISTED_YEARS, ONE_OFF_DAYS
from indexrules.days import iso, parse_day
from support import frame, refusal, run_text

RECENT = parse_day("2000-01-01"), parse_day("2025-01-01")
NEW_YORK = "1972-12-28 1973-01-25 1977-07-14 1985-09-27 1994-04-27 2001-09-11 2001-09-12 2001-09-13 2001-09-14 "
NEW_YORK += "2004-06-11 2007-01-02 2012-10-29 2012-10-30 2018-12-05 2025-01-09"


def closures(calendar):
    return [iso(day) for day in sorted(set(calendar.days_for("as scheduled")) - set(calendar.days_for("open")))]


@pytest.fixture
def uncached(tmp_path, monkeypatch):
    """`exchange`, with nothing kept in memory and an empty folder for its cache."""
    monkeypatch.setenv("INDEXRULES_CACHE", str(tmp_path))
    monkeypatch.setattr(exchanges, "_load", exchanges._load.__wrapped__)
    return exchange


@pytest.mark.parametrize(
    ("code", "days"),
    [
        ("XNYS", NEW_YORK),
        ("NASDAQ", NEW_YORK),
        ("XLON", "2022-09-19"),
        ("XTKS", "2020-10-01"),
        ("XASX", "2022-09-22"),
        ("XETR", ""),
        ("XPAR", ""),
    ],
)
def test_as_scheduled_adds_the_unscheduled_closures_and_no_planned_holiday(code, days):
    found = closures(exchange(code, 0, RECENT[1]))
    assert [day for day in found if day < "2026"] == days.split()


@pytest.mark.parametrize("code", ONE_OFF_DAYS)
def test_the_installed_library_has_no_closure_that_is_not_classified(code):
    assert exchange(code, *RECENT).unclassified is None


@pytest.mark.parametrize("code", ["XSHG", "SSE", "XHKG"])
def test_as_scheduled_is_refused_where_holidays_and_closures_are_mixed(code):
    calendar = exchange(code, *RECENT)
    assert parse_day("2024-02-12") not in calendar.days_for("open")
    found = refusal(calendar.days_for, "as scheduled")
    assert found.code == "calendar" and code in found.message and "scheduled" in found.message


def test_the_remedy_for_a_refusal_works():
    """Typhoon Saola shut Hong Kong on Friday 1 September 2023."""
    rules = "start 2023-08-31\nlevel[t] = day_of_month(t)\npublish level to 0 decimals\ncalendar planned\n"
    remedy = refusal(run_text, rules, 'schedule planned = exchange "XHKG" as scheduled', end="2023-09-04").remedy
    declaration, days = remedy.split("`")[1::2]
    data = {"closures": frame("date\n2023-09-01")}
    result = run_text(
        rules,
        declaration,
        f"schedule planned = {days}",
        "end with close\ninput close[t] from prices",
        data=data | {"prices": frame("date,close\n2023-09-04,1")},
    )
    assert result.levels.tolist() == [31, 1, 4]


@pytest.mark.parametrize(
    ("name", "addition"),
    [
        ("adhoc_holidays", [pd.Timestamp("2031-03-04")]),
        ("regular_holidays", HolidayCalendar([Holiday("Storm", year=2031, month=3, day=4)])),
    ],
)
def test_a_closure_that_a_later_library_adds_is_not_guessed_at(uncached, monkeypatch, name, addition):
    later = type("Later", (type(exchange_calendars.get_calendar("XPAR")),), {name: addition})
    monkeypatch.setattr(exchange_calendars, "get_calendar", lambda code, **ends: later(**ends))
    calendar = uncached("XPAR", *RECENT)
    assert parse_day("2031-03-04") not in calendar.days_for("open")
    assert "2031-03-04" in refusal(calendar.days_for, "as scheduled").message


def test_a_day_of_mourning_that_a_later_library_adds_is_unscheduled(uncached, monkeypatch):
    from exchange_calendars import exchange_calendar_cmes, us_holidays

    for module in (us_holidays, exchange_calendar_cmes):
        monkeypatch.setattr(module, "USNationalDaysofMourning", [pd.Timestamp("2031-03-04")])
    later = exchange_calendar_cmes.CMESExchangeCalendar
    monkeypatch.setattr(exchange_calendars, "get_calendar", lambda code, **ends: later(**ends))
    assert closures(uncached("CMES", *RECENT)) == ["2031-03-04"]


def test_the_bounds_are_those_of_the_record_whatever_days_are_asked_for():
    new_york, tokyo = exchange("XNYS", *RECENT), exchange("XTKS", *RECENT)
    assert [iso(day) for day in (new_york.first, new_york.last, tokyo.first)] == [
        "1970-01-01",
        "2199-12-31",
        "1997-01-01",
    ]


def test_tokyo_is_recorded_as_long_as_its_equinoxes_are():
    tokyo = exchange("XTKS", RECENT[0], parse_day("2100-01-01"))
    days, last = {iso(day) for day in tokyo.days_for("open")}, int(iso(tokyo.last)[:4])
    assert 2025 <= last < 2100 and max(days) <= iso(tokyo.last)
    assert not any({f"{year}-03-20", f"{year}-03-21"} <= days for year in range(1997, last + 1))


@pytest.mark.parametrize("code", ["XIDX", "XKAR", "XKLS", "XPHS"])
def test_the_years_before_the_lunar_holidays_are_listed_are_not_recorded(code):
    calendar = exchange(code, *RECENT)
    assert iso(calendar.first) == "2002-01-01" and min(calendar.days_for("open")) >= calendar.first


@pytest.mark.parametrize("code", LISTED_YEARS)
def test_the_installed_library_has_each_list_that_bounds_a_record(code):
    assert exchanges._named(LISTED_YEARS[code].holidays)


def test_a_cached_calendar_is_used_unless_it_is_of_an_earlier_format(uncached, tmp_path, monkeypatch):
    stale = {"zone": "UTC", "first": 0, "last": 1, "days": {"as scheduled": []}}
    (tmp_path / f"XSHG-1990-2039-{version('exchange_calendars')}.json").write_text(json.dumps(stale))
    built = uncached("XSHG", *RECENT)
    assert built.zone == "Asia/Shanghai" and "as scheduled" not in built.days
    monkeypatch.delattr(exchanges, "_build")
    assert uncached("XSHG", *RECENT) == built
