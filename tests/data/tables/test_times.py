"""Timestamped rows on the index's clock, through both changes of the clocks."""

import datetime
from itertools import permutations
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

import indexrules
from indexrules.data.files.readers import read_frame
from support import refusal, run_text, write

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RULES = """
    timezone "{zone}"
    calendar dates of open
    input open[t] as flag from days, known ahead
    start {day}
    input tick[time] from ticks.level
    level[t] = tick[at(t, {time})] else 0
    publish level to 0 decimals
"""
NEW_YORK = "America/New_York"
# 01:10 and 01:50 on summer time, and then 01:10 and 01:20 on winter time.
AUTUMN = {"2024-11-03T05:10:00Z": 1, "2024-11-03T05:50:00Z": 2, "2024-11-03T06:10:00Z": 3, "2024-11-03T06:20:00Z": 4}


def tables(ticks, day):
    pairs = list(ticks.items() if isinstance(ticks, dict) else ticks)
    return {"ticks": pd.DataFrame(pairs, columns=["time", "level"]), "days": pd.DataFrame({"date": [day]})}


def run(ticks, day, time, zone=NEW_YORK, **options):
    return run_text(RULES.format(zone=zone, day=day, time=time), data=tables(ticks, day), end=day, **options)


def read(ticks, day, *times, zone=NEW_YORK):
    return [run(ticks, day, time, zone).levels.item() for time in times]


@pytest.mark.parametrize(
    "form", [str, pd.Timestamp, lambda time: f"{pd.Timestamp(time).tz_convert(NEW_YORK):%d %b %Y %H:%M %z}"]
)
def test_a_read_in_the_repeated_hour_means_its_first_passing(form):
    ticks = {form(time): level for time, level in AUTUMN.items()}
    assert read(ticks, "2024-11-03", "01:05", "01:30", "01:59", "02:00") == [0, 1, 2, 4]


def test_the_order_of_the_rows_does_not_matter():
    ticks = list(AUTUMN.items())[1:]
    assert {read(order, "2024-11-03", "09:00")[0] for order in permutations(ticks)} == {4}


def test_a_tick_at_the_end_of_the_repeated_hour_is_the_later():
    assert read({"2024-11-03T07:00:00Z": 5} | AUTUMN, "2024-11-03", "02:00") == [5]


def test_two_values_for_one_instant_are_still_a_conflict():
    assert read(AUTUMN | {"2024-11-03T01:20:00-05:00": 4}, "2024-11-03", "09:00") == [4]
    found = refusal(run, AUTUMN | {"2024-11-03T01:10:00-05:00": 9}, "2024-11-03", "09:00")
    assert found.code == "conflict" and "2024-11-03 01:10:00 (after the clocks went back) is 9" in found.message


def test_in_spring_the_skipped_hour_has_no_ticks():
    ticks = {"2024-03-10T06:59:00Z": 1, "2024-03-10T07:00:00Z": 2}
    assert read(ticks, "2024-03-10", "01:58", "01:59", "02:30", "03:00") == [0, 1, 1, 2]


def test_a_change_of_half_an_hour():
    """Lord Howe Island went from 02:00 back to 01:30 at 15:00 UTC."""
    ticks = {"2024-04-06T14:45:00Z": 1, "2024-04-06T15:15:00Z": 2, "2024-04-06T15:31:00Z": 3}
    assert read(ticks, "2024-04-07", "01:59", "02:00", "02:01", zone="Australia/Lord_Howe") == [1, 2, 3]


@pytest.mark.parametrize(
    ("zone", "first", "second", "day", "next_day"),
    [
        ("America/Sao_Paulo", "2018-02-18T01:30:00Z", "2018-02-18T02:30:00Z", "2018-02-17", "2018-02-18"),
        ("America/St_Johns", "2010-11-07T02:00:00Z", "2010-11-07T03:00:00Z", "2010-11-06", "2010-11-07"),
    ],
)
def test_a_tick_stays_in_its_day_when_the_clocks_go_back_over_midnight(zone, first, second, day, next_day):
    """Both are at 23:30. Sao Paulo went back at 00:00, and St John's at 00:01."""
    assert read({first: 1, second: 2}, day, "23:59", zone=zone) == [1]
    assert read({first: 1, second: 2}, next_day, "09:00", zone=zone) == [0]


@pytest.mark.parametrize("zone", [NEW_YORK, "Europe/Dublin", "America/Havana", "Australia/Lord_Howe", "Asia/Kolkata"])
@pytest.mark.parametrize("year", [1968, 2024, 2050])
def test_every_half_hour_of_a_year_agrees_with_the_standard_library(zone, year):
    instants = pd.date_range(f"{year}-01-01", f"{year}-12-31", freq="30min", tz="UTC")
    times = read_frame("ticks", pd.DataFrame({"time": instants})).times("time", zone)
    local = [one.astimezone(ZoneInfo(zone)) for one in instants.to_pydatetime()]
    again = times.when * 0 if times.second_passing is None else times.second_passing
    assert [bool(one) for one in again] == [bool(one.fold) for one in local]
    shown = [one.replace(tzinfo=datetime.UTC).timestamp() for one in local]
    assert [second or first for first, second in zip(times.when, again, strict=True)] == shown
    assert sorted(zip(times.when, again, strict=True)) == list(zip(times.when, again, strict=True))


@pytest.mark.parametrize(("day", "time"), [("2024-11-03", "01:00"), ("2024-03-10", "02:00"), ("2024-03-10", "02:59")])
@pytest.mark.parametrize("others", [{}, {"2024-01-02 10:00:00Z": 1, "": None}])
def test_a_time_without_an_offset_that_is_repeated_or_skipped_is_warned_of(day, time, others):
    ticks = {f"{day} 00:59:00": 1, f"{day} {time}:00": 2, f"{day} 03:00:00": 3} | others
    result = run(ticks, day, "09:00")
    (warning,) = result.warnings
    assert result.levels.item() == 3 and (warning.code, warning.line) == ("ambiguous-time", 2)
    assert "1 such row" in warning.message
    assert refusal(run, ticks, day, "09:00", strict=True).code == "ambiguous-time"


def test_a_conflict_in_the_repeated_hour_asks_for_offsets():
    found = refusal(run, [("2024-11-03 01:30:00", 1), ("2024-11-03 01:30:00", 2)], "2024-11-03", "09:00")
    assert found.code == "conflict" and "offsets" in found.remedy


def test_one_sheet_is_read_on_two_clocks():
    sheet = read_frame("ticks", pd.DataFrame({"time": ["2024-01-03T15:00:00Z"]}))
    assert [sheet.times("time", clock).when[0] % 86_400 / 3600 for clock in ("XNYS", "XLON", "XNYS")] == [10, 15, 10]


def test_a_clock_of_several_zones_is_refused_only_for_times_with_offsets():
    sheet = read_frame("ticks", pd.DataFrame({"bare": ["1970-01-01 01:00:00"], "zoned": ["1970-01-01 01:00:00Z"]}))
    assert sheet.times("bare", "XLON XNYS").when.tolist() == [3600]
    assert refusal(sheet.times, "zoned", "XLON XNYS").code == "calendar"


def test_a_ledger_records_and_verifies_the_second_passing(tmp_path):
    day, ledger = "2024-11-03", tmp_path / "ledger.db"
    rules = write(tmp_path / "ticks.rules", RULES.format(zone=NEW_YORK, day=day, time="09:00"))
    indexrules.close(rules, day, tables(list(AUTUMN.items())[::-1], day), ledger)
    assert [entry.level for entry in indexrules.history("ticks", ledger)] == ["4"]
    assert indexrules.verify("ticks", ledger) == 1
