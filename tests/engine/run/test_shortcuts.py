"""Each way of saving work is held against stepping, or against the plain calculation."""

import itertools

import numpy as np
import pandas as pd
import pytest

from indexrules.engine.run import invariants
from indexrules.operations import shortcuts, values
from indexrules.operations.cases import FIRST, only_case, only_case_scalar
from support import HEAD, closes, refusal, run_text

STOCKS = """
    calendar weekdays
    dimension stock from prices.asset
    input close[t, asset in stock] from prices
"""
# Rows and columns: false, failed, missing, true.
TRUTH_OF_OR = np.array([[0, 1, 2, 3], [1, 1, 1, 3], [2, 1, 2, 3], [3, 3, 3, 3]])
STATES = (values.FALSE, values.FAILED_TEST, values.MISSING_TEST, values.TRUE)


def prices(days=90, stocks=5):
    luck = np.random.default_rng(1)
    table = luck.integers(1, 9, (days, stocks)).astype(float)
    table[1:-1][luck.random((days - 2, stocks)) < 0.1] = np.nan
    table[20:60, 0] = np.nan
    return {"prices": closes(**{f"S{at:03}": table[:, at] for at in range(stocks)})}


def both_ways(rules, data, *shown):
    planned, stepped = (run_text(HEAD, STOCKS, rules, data=data, show=shown, stepwise=way) for way in (False, True))
    pd.testing.assert_frame_equal(planned.table, stepped.table, check_exact=True)
    return planned.table


def test_a_part_that_a_loop_does_not_change_is_set_apart_and_gives_the_same_bits(monkeypatch):
    stored, release = [], invariants.Invariants.release
    monkeypatch.setattr(invariants.Invariants, "release", lambda self: (stored.extend(self.reads), release(self)))
    rules = """
        level[start] = 100
        level[t] = level[t-1] * (mean(close[t, i] / close[t-1, i] for i in stock) else 1) + held[t-1, "S001"]
        held[t, i in stock] =
            | level[t] * ((close[t, i] + 1) / (close[t, i] * 1000) else 0)   if level[t] > 50
            | 0                                                              otherwise
    """
    both_ways(rules, prices(), "level", "held")
    assert len(stored) == 2


def test_a_part_too_large_to_work_out_does_no_harm_in_a_case_that_never_holds():
    rules = """
        level[start] = 1
        level[t] =
            | sum(k for k in 1..(1e12 * (close[t, "S001"] else 1)))   if level[t-1] < 0
            | level[t-1] + 1                                          otherwise
    """
    assert both_ways(rules, prices()).level.iloc[-1] == 90


def test_sweeps_carry_a_value_over_short_gaps_and_long_ones():
    data = prices()
    table = both_ways(
        "level[t] = 1\nlast_close[t, i in stock] = close[t, i] else last_close[t-1, i]", data, "last_close"
    )
    expected = data["prices"].pivot(index="date", columns="asset", values="close").ffill()
    assert np.array_equal(table.iloc[:, 1:].to_numpy(float), expected.to_numpy())


def test_dimensions_keep_their_order_whichever_is_the_longest():
    rules = "dimension k = 1..2\nlevel[t] = 1\nscaled[t, i in stock, n in k] = (close[t, i] else 0) * n"
    table = both_ways(rules, prices(), "scaled")
    assert table["scaled[S003, 2]"].equals(2 * table["scaled[S003, 1]"]) and table["scaled[S003, 1]"].any()


def test_a_failure_prevails_over_a_missing_value_anywhere_in_a_run_of_arithmetic():
    rules = """
        part[t, i in stock] = (close[t-200, i] * close[t, i] + close[t, i] / (0 * close[t, i]) - close[t, i]) else 7
        level[t] = part[t, "S001"]
    """
    assert "zero" in refusal(run_text, HEAD, STOCKS, rules, data=prices()).message


def test_a_sum_within_groups_agrees_with_pandas():
    data = prices(days=70, stocks=120)
    groups = pd.Series([f"G{at * at % 37}" for at in range(120)], sorted(set(data["prices"].asset)))
    data["securities"] = groups.rename("company").rename_axis("asset").reset_index()
    rules = """
        input company[asset in stock] as text from securities
        level[t] = 1
        together[t, i in stock] = sum(close[t, j] else 0 for j in stock if company[j] = company[i])
    """
    wide = data["prices"].pivot(index="date", columns="asset", values="close").fillna(0)
    expected = wide.T.groupby(groups).transform("sum").T
    assert np.array_equal(both_ways(rules, data, "together").iloc[:, 1:].to_numpy(float), expected.to_numpy())


@pytest.mark.parametrize("shape", [(0, 3), (9,), (40, 5), (70_000, 3), (6, 2, 3)])
def test_running_totals_that_share_a_word_do_not_spill_over(shape):
    marks = np.random.default_rng(0).random(shape) < 0.99
    assert np.array_equal(shortcuts._running_totals(marks)[1:], marks.cumsum(axis=0))


def test_and_is_the_least_state_in_every_shape_and_or_follows_by_negation():
    for left, right in itertools.product(itertools.combinations(STATES, 2), repeat=2):
        column, row = np.array(left, np.int8)[:, None], np.array(right, np.int8)
        assert np.array_equal(values.both(column, row), np.minimum(column, row))
        assert np.array_equal(values.either(column, row), TRUTH_OF_OR[column, row])
        assert np.array_equal(values.both(left[0], row), np.minimum(left[0], row))


@pytest.mark.parametrize("otherwise", [False, True])
def test_a_case_is_chosen_for_an_array_as_for_each_of_its_values(otherwise):
    rows = list(itertools.product(STATES, repeat=3))
    chosen = only_case(otherwise, *np.array(rows, np.int8).T)
    assert chosen.tolist() == [only_case_scalar(otherwise, *row) for row in rows]
    assert only_case(otherwise, *(np.eye(130, dtype=np.int8) * values.TRUE)).tolist() == [*range(FIRST, FIRST + 130)]


def test_a_run_that_ends_decades_before_its_data_is_refused_plainly():
    rules = "level[t] = sum(close[t, i] else 0 for i in stock)"
    assert refusal(run_text, HEAD, STOCKS, rules, data=prices(), end="1950-01-02").code == "start"
