import math
import statistics
from datetime import date

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from support import HEAD, closes, frame, refusal, run_text

SAMPLE = """
    table member | x  | y | side
          a      | 4  | 1 | left
          b      | 1  | 2 | right
          c      | 4  | 3 | left
          d      | 10 |   | right
"""


def value(formula, day="2024-01-01", calendar="weekdays"):
    """The same on both ways of evaluating."""
    rules = f"start {day}\npublish level to 2 decimals\nlevel[t] = 1\ncalendar {calendar}\nv[t] = {formula}"
    planned, stepwise = (
        run_text(SAMPLE, rules, end=day, show=["v"], stepwise=way)._columns["v"][0] for way in (False, True)
    )
    assert planned == stepwise
    return planned


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2 ^ 2 + 2 ^ -1 * 4 - 6 / 3 / 2", -3),
        ("round(2.675, 2)", 2.68),
        ("round(-0.5, 0) + round(1.005, 2)", 0.01),
        ("mod(-1, 20) + floor(1.5) + ceil(1.5) + clamp(7, 0, 5)", 27),
        ("normal_cdf(1)", statistics.NormalDist().cdf(1)),
        ('sum(x[i] for i in member if side[i] = "left")', 8),
        ("product(x[i] for i in member)", 160),
        ("mean(x[i] * x[j] for i in member, j in member if i != j)", (19**2 - 133) / 12),
        ("median(x[i] for i in member)", 4),
        ("percentile(80%, x[i] for i in member)", np.percentile([4, 1, 4, 10], 80)),
        ("stdev(x[i] for i in member)", statistics.stdev([4, 1, 4, 10])),
        ('stdev(0.1 for i in member if i != "a")', 0),
        ("count(x[i] > 1 for i in member) + count(i for i in member)", 7),
        ("argmax(x[i] for i in member if x[i] < 10)", "a"),
        ("sum(sum(m for m in 1..k) for k in 1..4)", 20),
        ("sum(x[i] for i in member if false) + product(x[i] for i in member if false)", 1),
        ('sum(rank(i by x[i] descending) * y[i] for i in member if i != "d")', 2 + 8 + 9),
        ("sum(rank(i by x[i], i descending within side[i]) * x[i] for i in member)", 8 + 1 + 4 + 20),
        ("count(rank(i by x[i] among x[i] > 1) <= 9 for i in member)", 3),
        ("repeat z from 1 next 2 * z until z > 100 at most 50 times", 128),
        ("repeat z from 0 counting p next z + p until false at most 4 times", 10),
        ("sum((repeat z[i] from x[i] next z[i] + 1 until z[i] >= 5 at most 9 times) for i in member)", 25),
        ("z in 0..10 such that z ^ 2 = 2", math.sqrt(2)),
        (
            "spline(2.5, k, k ^ 3 for k in 1..5)",
            float(CubicSpline(range(1, 6), np.arange(1, 6) ** 3, bc_type="natural")(2.5)),
        ),
        (
            "spline(0, k, k ^ 3 for k in 1..5)",
            1 - float(CubicSpline(range(1, 6), np.arange(1, 6) ** 3, bc_type="natural")(1, 1)),
        ),
        ("| 1 / 0 if false | 5 otherwise", 5),
        ('y["d"] else 7', 7),
        ('false and y["d"] > 0', False),
        ('y["d"] > 0 or true', True),
    ],
)
def test_a_formula_has_its_textbook_value(formula, expected):
    assert value(formula) == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-14, abs=1e-15))


@pytest.mark.parametrize(
    "formula",
    [
        "sum(y[i] for i in member)",
        "max(y[i] for i in member)",
        "median(y[i] for i in member)",
        "count(y[i] > 0 for i in member)",
        "sum(x[i] for i in member if y[i] > 0)",
        'sum(rank(i by y[i]) for i in member if i = "a")',
        'min(1, y["d"])',
        '0 * y["d"]',
        'y["d"] ^ 0',
        '| 1 if y["d"] > 0 | 2 otherwise',
        "mean(x[i] for i in member if false)",
        "z in 0..1 such that z = 2",
    ],
)
def test_a_missing_value_spreads_and_else_catches_it(formula):
    assert value(formula) is None
    assert value(f"({formula}) else 7") == 7


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("min(5, 1 / (day_of_month(t) - 1))", "zero-divisor"),
        ("max(1 / (x[i] - 1) for i in member)", "zero-divisor"),
        ("ln(day_of_month(t) - 1)", "domain"),
        ("exp(1000 * day_of_month(t))", "domain"),
        ("(| 1 if 1 / 0 > 1 | 2 otherwise)", "zero-divisor"),
        ("sum((| 1 if x[i] < 4 | 2 if x[i] > 4) for i in member)", "case-gap"),
        ("sum((| 1 if x[i] <= 4 | 2 if x[i] >= 4) for i in member)", "case-overlap"),
        ('fail "No."', "rule-failed"),
        ('x[(| "a" if 1 / 0 > 1 | "b" otherwise)]', "zero-divisor"),
    ],
)
@pytest.mark.parametrize("stepwise", [False, True])
def test_a_failure_falls_through_nothing(formula, code, stepwise):
    assert (
        refusal(
            run_text, HEAD, SAMPLE, f"level[t] = min(9, ({formula}) else 1)", end="2024-01-02", stepwise=stepwise
        ).code
        == code
    )


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("t - 1", date(2024, 3, 28)),
        ("t - 1 weekday", date(2024, 3, 29)),
        ("t - 1 calendar day + 11 months", date(2025, 2, 28)),
        ("t - 2024-03-25", 4),
        ("act360(t-1, t) * 360", 4),
        ("count(d for d in last 1 months)", 20),
        ("min(d for d in last 3 days through t-1)", date(2024, 3, 26)),
        ("count(d for d in calendar days from t-1 through t)", 5),
    ],
)
def test_days_are_counted_around_good_friday(formula, expected):
    assert value(formula, "2024-04-01", 'exchange "XNYS"') == expected


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        ("last day of March, June", "03-28 06-28"),
        ("second day of January", "01-03"),
        ("last Monday of May rolled forward", "05-28"),
        ("(each Friday and 2024-03-29) rolled back", "03-28"),
        ("third Friday of March, June", "03-15 06-21"),
        ("5 days after (last day of June)", "07-08"),
        ("3 days before (first day of April)", "03-26"),
        ('exchange "XNYS" closing early', "07-03 11-29 12-24"),
        ("(days where month(t) = 12 and day_of_month(t) > 26) except 2024-12-30 or 2024-02-01", "02-01 12-27 12-31"),
    ],
)
def test_a_schedule_has_its_days_of_2024(schedule, expected):
    rules = (
        'start 2024-01-02\ncalendar exchange "XNYS"\nlevel[t] = 1\npublish level to 0 decimals\nschedule s = '
        f"{schedule}"
    )
    table = run_text(rules, end="2024-12-31", show=["s"]).table
    assert " ".join(table.index[table["s"]].strftime("%m-%d")) == expected


def test_the_exchange_is_shut_on_its_unscheduled_closures_however_long_ago():
    rules = 'start 2001-09-10\ncalendar exchange "XNYS" {}\nlevel[t] = 1\npublish level to 0 decimals'
    days = [
        set(run_text(rules.format(aspect), end="2025-01-10").levels.index.strftime("%F"))
        for aspect in ("", "as scheduled")
    ]
    closures = (
        "2001-09-11 2001-09-12 2001-09-13 2001-09-14 2004-06-11 2007-01-02 2012-10-29 2012-10-30 2018-12-05 2025-01-09"
    )
    assert sorted(days[1] - days[0]) == closures.split()


def test_a_missing_price_is_named_with_its_asset_day_and_formula():
    rules = (
        "dimension stock from prices.asset\ninput close[t, asset in stock] from prices\nworth[t] = sum(close[t, "
        "i] for i in stock)\nlevel[t] = worth[t]"
    )
    found = refusal(run_text, HEAD, rules, data={"prices": closes(A=[1, 1, 1], B=[1, None, 1])})
    assert found.message == "The table `prices` has no `close` for B on 2024-01-02."
    assert found.span.text == "close[t, i]" and "worth[2024-01-02]" in found.details[0]


def test_an_absent_table_or_column_is_an_error_only_if_it_is_needed():
    rules = (
        "input close[t] from prices\ninput volume[t] from prices\ninput rate[t] from rates\nlevel[t] = close[t] else "
        "({} else 0)"
    )
    assert run_text(HEAD, rules.format("rate[t]"), data={"prices": closes(A=[1, 2])}).levels.tolist() == [1, 2]
    for needed, code in (("rate[t]", "missing-table"), ("volume[t]", "missing-column")):
        assert refusal(run_text, HEAD, rules.format(needed), data={"prices": closes(A=[1, None, 2])}).code == code


def test_a_start_that_cannot_work_names_one_that_does():
    rules = (
        "param base_date = 2024-01-02\nstart base_date\ninput close[t] from prices\nlevel[t] = close[t-30]\npublish "
        "level to 2 decimals"
    )
    data = {"prices": closes(A=[1] * 60)}
    assert "base_date=2024-02-12" in refusal(run_text, rules, data=data, end="2024-01-10").remedy
    assert (
        "2024-02-16 or 2024-02-19" in refusal(run_text, rules, data=data, parameters={"base_date": "2024-02-17"}).remedy
    )


def test_alerts_withhold_stop_and_report():
    rules = """
        input close[t] from prices
        level[t] = close[t]
        section "§9"
        withhold "Too high." when close[t] = 9
        notice "It is {close[t]}." when close[t] = 2
        stop "Zero." when close[t] = 0
    """
    result = run_text(HEAD, rules, data={"prices": closes(A=[1, 9, 2, 2, 0, None, 2])})
    assert result.levels.tolist() == [1, 2, 2]
    assert [str(notice) for notice in result.notices] == [
        "2024-01-02 Level withheld: Too high. [§9]",
        "2024-01-03 It is 2. [§9] In all 2 times on 2 days, for at most 2 days in a row: 2024-01-03, 2024-01-04.",
        "2024-01-05 Stopped: Zero. [§9]",
    ]


@pytest.mark.parametrize(
    ("day", "utc"), [("2024-03-08", "19"), ("2024-03-11", "18"), ("2024-11-01", "18"), ("2024-11-04", "19")]
)
def test_times_with_an_offset_are_put_on_the_exchanges_clock_when_the_clocks_change(day, utc):
    rules = f"""
        start {day}
        calendar exchange "XNYS"
        input tick[time] from ticks.level
        level[t] = 100 * tick[at(t, 14:00)] + 10 * tick[just_before(at(t, 14:00))] + (tick[at(t, 9:00)] else 0)
        publish level to 0 decimals
    """
    for stamps in (
        (f"{day}T{utc}:00:00Z", f"{day}T{int(utc) - 1}:59:59Z"),
        (f"{day} {int(utc) + 1}:00+01:00", f"{day} 13:59"),
    ):
        ticks = frame(f"time,level\n{stamps[0]},2\n{stamps[1]},1\n2024-01-02{stamps[0][10:]},7")
        assert run_text(rules, data={"ticks": ticks}, end=day).levels.tolist() == [210]


def test_elapsed_minutes_lose_an_hour_in_spring():
    between = "(at(t, 14:00), at(t + 5, 14:00))"
    assert value(f"clock_minutes{between} - elapsed_minutes{between}", "2024-03-08", 'exchange "XNYS"') == 60


def test_an_alert_that_needs_no_data_speaks_only_from_the_start():
    rules = 'level[t] = 1\nnotice "Midweek" when day_of_week(t) = 3'
    assert [notice.days for notice in run_text(HEAD, rules, end="2024-01-05").notices] == [(date(2024, 1, 3),)]


@pytest.mark.parametrize("option", ["carried forward", "default 0"])
def test_the_dates_of_an_input_are_those_of_its_rows(option):
    rules = f"input rate[t] from rates, {option}\nschedule fixed = dates of rate\n"
    rules += "level[t] = | 1 if t in fixed | 0 otherwise"
    data = {"rates": frame("date,rate\n2024-01-01,1\n2024-01-03,2")}
    assert run_text(HEAD, rules, data=data, end="2024-01-03").levels.tolist() == [1, 0, 1]


def test_an_amended_constant_is_shown_as_it_is_on_each_day():
    rules = 'x = 1\nlevel[t] = x\namend from 2024-01-02 "More"\n    x = 2'
    assert run_text(HEAD, rules, end="2024-01-03", show=["x"]).table["x"].tolist() == [1, 2, 2]
