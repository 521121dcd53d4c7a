import pytest

from support import HEAD, check_text, closes, codes, refusal, run_text

BASE = "input close[t] from prices\nlevel[t] = close[t]"
DATA = {"prices": closes("2023-12-25", A=[100, 900, None, 1, 1, 100, 100, 100, None, 100])}


def levels(changes, base=BASE):
    amendment = 'amend from 2024-01-03 "A change"\n' + "".join(f"    {line}\n" for line in changes)
    planned, stepped = (run_text(HEAD, base, amendment, data=DATA, stepwise=way).levels for way in (False, True))
    assert planned.equals(stepped)
    return planned.tolist()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["x[t] = (x[t-1] else 0) + 1"], [1, 2, 3]),
        (["x[t] = before[t] + 1", "before[t] = | 0 if x[t-1] is missing | x[t-1] otherwise"], [1, 2, 3]),
        (["x[t] = max(close[t] else 0, x[t-1] else 0)"], [100, 100, 100]),
        (["x[2024-01-02] = 10", "x[t] = x[t-1] + 1"], [11, 12, 13]),
        (["x[start] = 10", "x[t] = (x[t-1] else 0) + 1"], [12, 13, 14]),
        (["x[t] = y[t] + y[t-1]", "y[t] = close[t] else y[t-1]"], [200, 200, 200]),
        (["x[t] = y[t-1] + 1", "y[t] = level[t] else 0"], [101, 102, 103]),
    ],
)
def test_a_recurrence_begins_with_its_amendment_or_its_base_case(changes, expected):
    assert levels([*changes, "level[t] = x[t]"]) == [100, 100, *expected]


def test_a_base_case_sets_one_day_of_a_definition_that_exists():
    base = "input close[t] from prices\nlevel[start] = 1\nlevel[t] = level[t-1] + 1\nend with close"
    assert levels(["level[2024-01-04] = 50"], base) == [1, 2, 3, 50, 51]
    for early in ("2024-01-02", "start"):
        assert refusal(levels, [f"level[{early}] = 50"], base).code == "amendment"


def test_two_amendments_of_one_date_cannot_change_one_thing():
    twice = 'param a = 1\nlevel[t] = a\namend from 2024-02-01 "x"\n    param a = 2\n'
    twice += 'amend from 2024-02-01 "y"\n    param a = 3'
    assert codes(check_text(HEAD, twice)) == {"duplicate"}


def test_an_alert_shows_the_values_in_force_on_its_day():
    base = (
        'param a = 1\nlevel[t] = a\nnotice "It is {a}." when t = 2024-01-04\namend from 2024-01-03 "x"\n    param a = 2'
    )
    assert [str(one) for one in run_text(HEAD, base, end="2024-01-05").notices] == ["2024-01-04 It is 2."]


def test_an_input_that_an_amendment_adds_moves_no_first_day():
    base = "input close[t] from prices\nlevel[t] = n[t]\nn[t] = (n[t-1] else 0) + 1 + 0 * (close[t] else 0)"
    added = 'amend from 2024-01-04 "x"\n    input rate[t] from rates\n    level[t] = n[t] + y[t-8]\n    y[t] = rate[t]'
    data = {"prices": closes(A=[1] * 5), "rates": closes("2023-12-18", A=[100] * 15).rename(columns={"close": "rate"})}
    for stepwise in (False, True):
        assert run_text(HEAD, base, added, data=data, stepwise=stepwise).levels.tolist() == [1, 2, 3, 104, 105]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("act(t, next review after t)", [4, 3, 2, 5, 4]), ("(| 1 if t in selection | 0 otherwise)", [0, 0, 1, 0, 1])],
)
def test_days_before_an_amendment_see_the_schedule_as_it_stood(formula, expected):
    rules = f"schedule review = each Friday\nschedule selection = 2 days before review\nlevel[t] = {formula}"
    amendment = 'amend from 2024-01-04 "x"\n    schedule review = each Tuesday'
    assert run_text(HEAD, rules, amendment, end="2024-01-05").levels.tolist() == expected
