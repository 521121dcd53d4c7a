"""What counts is the day that a read comes to."""

import pytest

from support import HEAD, closes, refusal, run_text

RULES = """
    input close[t] from prices
    schedule review = each Friday
    schedule fall = days where (close[t] < close[t-1]) else false
    param lag = 1
"""
PRICES = [9, 9, 9, 8, 8, 8, 8, 7, 7, 7, 7, 7, 6, 6, 6]


def run(formula, days, stepwise):
    data = {"prices": closes("2023-12-25", A=PRICES[:days])}
    return run_text(HEAD, RULES, f"level[t] = {formula}", data=data, stepwise=stepwise)


@pytest.mark.parametrize("stepwise", [False, True])
@pytest.mark.parametrize("days", [7, 15])
@pytest.mark.parametrize(
    "formula",
    [
        "close[next review after (last review before t)] else 0",
        "close[(t - 1 days of review) + 1 days of review] else 0",
        "close[ahead - 1] else 0 where ahead = t + (lag + 1)",
        "close[t - 1 months + 32 calendar days] else 0",
        "close[max(d for d in days after t-1 through t + 1)] else 0",
        "close[2024-01-09] else 0",
        "close[t - 0 * close[t] + lag] else 0",
        "sum(close[d] else 0 for d in last 2 days through next review after t)",
        "act(t, next fall after (t - 1)) else 0",
        "act(t, last fall on or before (next review after t)) else 0",
        "(| 1 if (next review after t) in fall | 0 otherwise) else 0",
        "((next review after t) - t days of fall) else 0",
        "count(d for d in days of fall after t through next review after t) else 0",
        "(| 1 if t in exit | 0 otherwise)\nschedule exit = 2 days before fall",
        "(| 1 if t in exit | 0 otherwise)\nschedule exit = lag weekdays before (fall or review)",
        "(| 1 if t in exit | 0 otherwise)\nschedule exit = fall rolled back to open\nschedule open = each Monday",
        "(| 1 if t in exit | 0 otherwise)\nschedule exit = days where next fall after t > t",
    ],
)
def test_a_later_day_is_refused_whether_or_not_the_data_has_it(formula, days, stepwise):
    assert refusal(run, formula, days, stepwise).code == "look-ahead"


@pytest.mark.parametrize("stepwise", [False, True])
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("close[min(t, next review after (last review before t))]", [8, 8, 7, 7]),
        ("close[next fall after 2023-12-26]", [8, 8, 8, 8]),
        ("(| 1 if t in later | 0 otherwise)\nschedule later = 2 days after fall", [1, 0, 0, 0]),
        ("(| 1 if t in later | 0 otherwise)\nschedule later = 1 days after fall", [0, 0, 0, 1]),
    ],
)
def test_a_computed_day_that_has_come_is_read(formula, expected, stepwise):
    assert run(formula, 9, stepwise).levels.tolist() == expected


@pytest.mark.parametrize(
    "days", ["fall", "(fall except review)", "(review and fall)", "(fall or (days where close[t] > 8))"]
)
def test_rolling_computed_days_back_to_those_they_are_picked_from_changes_nothing(days):
    formula = "(| 1 if t in chosen | 0 otherwise)\nschedule chosen = " + days
    assert run(formula + " rolled back", 15, False).levels.tolist() == run(formula, 15, False).levels.tolist()
