"""The data's extent, and an exchange's record, are no facts about the market."""

import pytest

from support import HEAD, closes, frame, refusal, run_text

RATES = "input rate[t] from rates, known ahead\ncalendar dates of rate\npublish level to 0 decimals"
STOCKS = "dimension stock from prices.asset\ninput close[t, asset in stock] from prices"


def scheduled(schedule, *days):
    rules = f"start {days[0]}\nschedule s = {schedule}\nlevel[t] = | 1 if t in s | 0 otherwise"
    result = run_text(RATES, rules, data={"rates": frame("date,rate\n" + "".join(f"{day},1\n" for day in days))})
    return result.levels.tolist(), [one.code for one in result.warnings if "`m`" not in one.message]


@pytest.mark.parametrize(
    ("schedule", "days", "expected", "unsettled"),
    [
        ("last day of each month", ["2024-01-04", "2024-01-05"], [0, 0], True),
        ("last day of each month", ["2024-01-30", "2024-01-31"], [0, 1], False),
        ("last day of March", ["2024-03-28", "2024-04-02"], [1, 0], False),
        ("first day of each month", ["2024-01-04", "2024-01-05"], [1, 0], True),
        ("first day of each month", ["2024-02-01", "2024-02-02"], [1, 0], False),
        ("each Friday rolled back", ["2024-01-04", "2024-01-05"], [0, 1], False),
        ("each Friday rolled back", ["2024-01-03", "2024-01-04"], [0, 0], True),
        ("each Thursday rolled forward", ["2024-01-04", "2024-01-05"], [1, 0], False),
        ("each Monday rolled forward", ["2024-01-16", "2024-01-17"], [0, 0], True),
        ("2 days after m\nschedule m = last day of each month", ["2024-02-01", "2024-02-02"], [0, 0], True),
        ("1 days after start", ["2024-02-01", "2024-02-02"], [0, 1], False),
        ("1 weekdays before m\nschedule m = first day of each month", ["2024-02-01", "2024-02-29"], [0, 0], True),
        ("days where (month(t+1) else 0) != month(t)", ["2024-02-13", "2024-02-14"], [0, 1], True),
        ("days where t = 2024-03-15 - 1", ["2024-02-13", "2024-02-14"], [0, 1], True),
        ("1 weekdays before (weekdays except dates of rate)", ["2024-02-13", "2024-02-14"], [0, 1], True),
        ("1 days before each Friday", ["2024-01-04", "2024-01-05"], [1, 0], True),
        ("last day of each month in fixed\nschedule fixed = 2024-01-05", ["2024-01-04", "2024-01-05"], [0, 1], False),
    ],
)
def test_a_schedule_at_the_ends_of_its_data(schedule, days, expected, unsettled):
    assert scheduled(schedule, *days) == (expected, ["unsettled-schedule"] * unsettled)


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("count(i for i in stock)", True),
        ("n\nn = count(i for i in stock)", True),
        ("mean(close[t, i] else 0 for i in stock)", True),
        ('place[t, "B"]\nplace[t, i in stock] = rank(i by (close[t, i] else 0))', True),
        ('(| 1 if "A" in stock | 0 otherwise)', True),
        ('one[t, "A"] else 0\none[t, i in stock] = 1', True),
        ('r["B"]\nr[i in stock] = repeat w[i] from 1 next w["A"] else 5 until false at most 1 times', True),
        ("n[last r]\nschedule r = last day of each month\nn[t] on r = count(i for i in stock)", True),
        ("n[next r after t]\nschedule r = last day of each month\nn[t] on r = count(i for i in stock)", True),
        ("n[t]\nn[start - 5] = count(i for i in stock)\nn[t] = n[t-1]", True),
        ('close[t, "A"] else 0', False),
        ("sum(close[t, i] else 0 for i in stock)", False),
        ("count(close[t, i] is not missing for i in stock)", False),
        ('place[t, "B"]\nplace[t, i in stock] = rank(i by (close[t, i] else 0) descending)', False),
    ],
)
def test_a_member_that_is_listed_later_changes_nothing_or_the_run_says_so(formula, warns):
    data = {"prices": closes(A=[None, None, 5], B=[1, 2, 3])}
    warnings = run_text(HEAD, STOCKS, "end with close", f"level[t] = {formula}", data=data, end="2024-01-02").warnings
    assert [one.code for one in warnings] == ["later-member"] * warns


def test_a_later_member_is_found_on_the_rare_days_of_a_long_run():
    prices = {f"S{at}": [1.0] * 900 for at in range(40)} | {"Z": [None] * 899 + [1.0]}
    rules = "schedule review = first day of July\nlevel[t] = | count(i for i in stock) if t in review | 1 otherwise"
    warnings = run_text(HEAD, STOCKS, "end with close", rules, data={"prices": closes(**prices)}).warnings
    assert [one.code for one in warnings] == ["later-member"]


@pytest.mark.parametrize(
    ("start", "formula"),
    [
        ("1996-12-24", "(| 1 if t in tokyo | 0 otherwise)"),
        ("1997-01-07", "(| 1 if t - 20 weekdays in tokyo | 0 otherwise) else 0"),
        ("1997-01-07", "(t - 1996-06-03 days of tokyo) else 0"),
        ("1997-01-07", "count(d for d in days of tokyo after t - 1 months through t) else 0"),
        ("1997-01-07", "act(t - 20 days of tokyo, t)"),
        ("2040-12-20", "act(t, t + 20 days of tokyo) else 0"),
    ],
)
def test_a_day_outside_an_exchanges_record_is_an_error_that_names_it(start, formula):
    rules = f'start {start}\npublish level to 0 decimals\nschedule tokyo = exchange "XTKS"\nlevel[t] = {formula}'
    found = refusal(run_text, rules, end=start)
    assert found.code == "calendar" and "XTKS from 1997-01-01" in found.message


def test_days_are_counted_as_far_as_the_rules_name_a_date():
    rules = "schedule maturity = 2034-01-02\nlevel[t] = act(t, next maturity after t) else 0"
    assert run_text(HEAD, rules, end="2024-01-01").levels.iloc[0] == 3654


@pytest.mark.parametrize(
    ("formula", "warns"),
    [("(level[t-1] else 0) + 1", True), ("| 0 if t in review | (level[t-1] else 0) + 1 otherwise", False)],
)
def test_a_recurrence_whose_value_shows_an_arbitrary_beginning_is_reported(formula, warns):
    result = run_text(HEAD, f"schedule review = each Friday\nlevel[t] = {formula}", end="2024-01-02")
    assert [one.code for one in result.warnings] == ["no-base-case"] * warns


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("mean(rate[d] for d in last 3 months)", True),
        ("t - 2023-12-01", True),
        ("count(d for d in days after t through 2024-01-31)", True),
        ("act(t, t + 3) else 0", True),
        ("act(last opening, t)\nschedule opening = first day of each month", True),
        ("count(d for d in days from 2024-01-03 through t)", False),
        ("| t - 2023-12-01 if t > 2025-01-01 | 0 otherwise", False),
    ],
)
def test_a_count_that_reaches_beyond_the_rows_is_reported(formula, warns):
    data = {"rates": frame("date,rate\n2024-01-03,1\n2024-01-04,1\n2024-01-05,1")}
    warnings = run_text(RATES, f"start 2024-01-04\nlevel[t] = {formula}", data=data).warnings
    assert [one.code for one in warnings] == ["unsettled-schedule"] * warns


def test_a_stop_for_a_member_that_is_listed_later_is_reported():
    rules = 'level[t] = 1\nstop "No price" for i in stock when t > start and close[t, i] is missing'
    result = run_text(HEAD, STOCKS, rules, data={"prices": closes(A=[None, None, 5], B=[1, 2, 3])})
    assert [one.code for one in result.warnings] == ["later-member"]


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("act(t, (next expiry after t) - 2)", True),
        ("act(t, last q on or before (next expiry after t))", True),
        ("mean(act(t, d) for d in last 3 days through t + 7 calendar days)", True),
        ("act(t - 14 calendar days + 1, t)", True),
        ("count(d in q for d in calendar days after t through t + 7 calendar days)", True),
        ("count(d in q for d in last 10 weekdays)", True),
        ("(| 1 if t + 1 weekdays in shut | 0 otherwise)\nschedule shut = weekdays except q", True),
        ("act(t, next shut after t)\nschedule shut = weekdays except q", True),
        ("act(last shut, t)\nschedule shut = weekdays except q", True),
        ("act(last q on or before (t - 1), t) + count(d in q for d in last 3 weekdays)", False),
        ("mean(rate[d] for d in last 3 days through t-2) + act(t - 3 + 1, t)", False),
    ],
)
def test_a_formula_that_consults_a_schedule_beyond_its_rows_is_reported(formula, warns):
    rules = "start 2024-03-04\nschedule q = dates of rate\nschedule expiry = third Friday of each month"
    data = {"rates": closes("2024-02-26", A=[1] * 10).rename(columns={"close": "rate"})}
    found = run_text(RATES, rules, f"level[t] = {formula}", data=data).warnings
    assert [one.code for one in found] == ["unsettled-schedule"] * warns


def test_a_later_member_that_turns_a_missing_value_into_a_failure_is_reported():
    rules = 'level[t] = 1\nx[t] = sum(1 / (close[t, i] else 0) for i in stock) + close[t - 5, "B"]'
    data = {"prices": closes(A=[None, None, 5], B=[1, 2, 3])}
    warnings = run_text(HEAD, STOCKS, "end with close", rules, data=data, show=["x"]).warnings
    assert [one.code for one in warnings] == ["later-member"]
