"""Neither an amendment nor another index moves the day on which a definition begins."""

import pytest

import indexrules
from support import HEAD, closes, frame, run_text, write

DAYS_SO_FAR = "input close[t] from prices\nn[t] = (n[t-1] else 0) + 1 + 0 * (close[t] else 0)\nlevel[t] = n[t]\n"
CASH = "start 2023-12-01\npublish level to 2 decimals\ninput rate[t] from rates, carried forward\nlevel[t] = rate[t]"
DATA = {"prices": closes(A=[5, 6, 7]), "rates": frame("date,rate\n2023-12-01,10\n2024-01-10,10")}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'{DAYS_SO_FAR}use "cash" as cash', [1, 2, 3]),
        (f'{DAYS_SO_FAR}use "cash" as cash\namend from 2024-01-03 "x"\n    level[t] = cash.published[t]', [1, 2, 10]),
        ('use "days" as days\nuse "cash" as cash\nlevel[t] = days.published[t] + cash.published[t]', [11, 12, 13]),
    ],
)
def test_another_index_does_not_move_it(tmp_path, text, expected):
    write(tmp_path / "cash.rules", CASH)
    write(tmp_path / "days.rules", HEAD + DAYS_SO_FAR)
    assert indexrules.run(write(tmp_path / "x.rules", HEAD + text), DATA).levels.tolist() == expected


@pytest.mark.parametrize(
    ("rules", "change", "expected"),
    [
        ("cost[t] = 1\nlevel[t] = close[t] - (cost[t-1] else 0)", "cost[t] = close[t] / 5", [4, 5, 6]),
        (
            "schedule review = each Friday\nlevel[t] = close[t] + (t - (t - 10) days of review)",
            "schedule review = days where close[t] > 6",
            [7, 8, 9],
        ),
    ],
)
def test_what_was_known_ahead_keeps_its_past_when_an_amendment_computes_it(rules, change, expected):
    amendment = f'amend from 2024-06-03 "x"\n    {change}'
    assert run_text(HEAD, "input close[t] from prices", rules, amendment, data=DATA).levels.tolist() == expected


def test_the_input_of_an_amendment_to_come_does_not_lengthen_the_run():
    rules = """
        input close[t] from prices
        level[t] = close[t] else 0
        amend from 2024-06-03 "x"
            input rate[t] from rates
            level[t] = close[t] + rate[t]
    """
    assert run_text(HEAD, rules, data=DATA).levels.tolist() == [5, 6, 7]


def test_a_base_case_on_no_index_day_is_reported():
    rules = 'level[start] = 1\nlevel[t] = level[t-1] + 1\namend from 2024-01-03 "x"\n    level[2024-01-06] = 100'
    assert [one.code for one in run_text(HEAD, rules, end="2024-01-09").warnings] == ["off-schedule"]


def test_a_parameter_that_an_amendment_adds_can_be_set():
    rules = 'level[t] = 1\namend from 2024-01-02 "x"\n    param k = 2\n    level[t] = k'
    assert run_text(HEAD, rules, end="2024-01-02", parameters={"k": 5}).levels.tolist() == [1, 5]
