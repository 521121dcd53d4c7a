import pytest

import indexrules
from support import HEAD, closes, refusal, rule_file, run_text

STOCKS = "dimension stock from prices.asset\ninput close[t, asset in stock] from prices"
DATA = {"prices": closes(A=[10, 10, 10, 10, 10], B=[2, 2, 2, 2, 2])}
WEIGHTS = "w[t, i in stock] = x[i] that {} subject to sum(x[j] for j in stock) = 1 and {} for j in stock"
CAUGHT = 'level[t] = w[t, "A"] else 0.5'


def said(*rules, **options):
    return {one.code: one.message for one in run_text(HEAD, STOCKS, *rules, data=DATA, **options).warnings}


@pytest.mark.parametrize("stepwise", [False, True])
@pytest.mark.parametrize(
    ("goal", "limits", "code"),
    [
        ("maximises sum(x[j] * close[t, j] for j in stock)", "0 <= x[j] <= 30%", "infeasible"),
        ("maximises sum(x[j] * close[t, j] for j in stock)", "0 * x[j] <= 1", "unconverged"),
        ("maximises sum(x[j] ^ 2 * (1 + close[t, j] / 1000) for j in stock)", "0 <= x[j] <= 1", "several-optima"),
        ("minimises sum(x[j] ^ 2 * close[t, j] for j in stock)", "0 <= x[j] <= 1", None),
    ],
)
def test_an_optimisation_without_one_clear_answer_is_reported_with_its_days(goal, limits, code, stepwise):
    found = said(WEIGHTS.format(goal, limits), CAUGHT, stepwise=stepwise)
    assert list(found) == [code] * bool(code)
    assert all("2024-01-01, and on 4 more days up to 2024-01-05" in message for message in found.values())


@pytest.mark.parametrize(
    "rules",
    [
        'level[t] = close[t, "AA"] else 7',
        'param anchor = "AA"\nlevel[t] = close[t, anchor] else 7',
        'function of(t, name) = close[t, name]\nlevel[t] = of(t, "AA") else 7',
        'level[t] = sum(close[t, i] for i in stock if i != "AA")',
        "table held | share\n  A | 1\n  AA | 1\nlevel[t] = sum(share[h] * (close[t, stock(h)] else 0) for h in held)",
        'dimension held from "A", "AA"\ninput own[t, asset in held] from prices.close\n'
        "level[t] = sum(own[t, h] else 0 for h in held)",
        'dimension barred from "AA"\nlevel[t] = sum(close[t, i] for i in stock if i not in barred)',
        'input own[t] from prices.close where asset = "AA"\nlevel[t] = own[t] else close[t, "A"]',
    ],
)
def test_a_named_member_that_the_data_lacks_is_reported(rules):
    assert "AA" in said(rules)["unknown-member"]
    assert not said(rules.replace("AA", "B"))


def test_a_run_that_ends_before_it_was_asked_to_says_so():
    level = 'level[t] = close[t, "A"]'
    assert "2024-01-08, and ends on 2024-01-05" in said(level, end="2024-01-08")["ends-early"]
    assert not said(level, end="2024-01-07")


@pytest.mark.parametrize(("decimals", "warns"), [(10, False), (11, True), (15, True)])
def test_more_digits_than_the_arithmetic_holds(decimals, warns):
    rules = f"start 2024-01-01\nlevel[t] = 100 + 1 / 3\npublish level to {decimals} decimals"
    assert [one.code for one in run_text(rules, end="2024-01-01").warnings] == ["precision"] * warns


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("level[t] > 0", False),
        ("level[t] != 0", False),
        ("not level[t] <= 0", False),
        ("all(level[t] * close[t, i] > 0 for i in stock)", False),
        ("level[t] >= 0", True),
        ("level[t] + 0.1 + 0.2 = 0.3", True),
        ("not level[t] + 0.1 + 0.2 > 0.3", True),
    ],
)
def test_a_strict_claim_is_tested_strictly(claim, holds):
    rules = ('level[t] = max(0, close[t, "B"] - 5)', f'prove "it": {claim}')
    assert not said(*rules) if holds else refusal(said, *rules).code == "assertion"


@pytest.mark.parametrize(
    ("formula", "line"),
    [
        ("max(k for k in 1..20 if x(k) > 0)", "k = 17: its condition is missing"),
        ("sum(x(k) for k in 1..20)", "k = 17: the term is missing"),
        ("count(x(k) > 0 for k in 1..20)", "k = 17: the term is missing"),
    ],
)
def test_explain_shows_the_term_that_made_a_reduction_missing(formula, line):
    with rule_file(HEAD, f"function x(k) = | missing if k = 17 | k otherwise\nlevel[t] = {formula} else 0") as path:
        assert line in str(indexrules.explain(path, "level", "2024-01-01"))
