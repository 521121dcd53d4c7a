import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indexrules
from indexrules.api import load
from indexrules.demo import demo_parameters
from indexrules.engine.run.dataset import Dataset
from indexrules.engine.run.evaluation import Evaluation
from indexrules.engine.run.options import Options
from indexrules.engine.solvers.conic import ConicForm
from indexrules.engine.solvers.solver import Solver
from support import HEAD, frame, refusal, rule_file, run_text

ASSETS = """
    table asset | mu  | sigma
          A     | 3   | 0.1
          B     | 2   | 0.2
          C     | 1   | 0.4
    function variance(w) = sum((w[j] * sigma[j]) ^ 2 for j in asset)
"""
WHOLE = "sum(w[j] for j in asset) = 1"
SIGMA, MU = np.array([0.1, 0.2, 0.4]), np.array([3, 2, 1])


def solved(problem, assets=ASSETS, end="2024-01-01"):
    with rule_file(HEAD, assets, f"level[t] = 1\nweight[t, i in asset] = w[i] {problem}") as path:
        state = Evaluation(load(path), Dataset(()), ["weight"], Options(indexrules.api.optional_day(end))).state
    (solver,) = state.solvers.values()
    return state.stores["weight"].values[1:], solver


@pytest.mark.parametrize(
    ("problem", "expected", "method"),
    [
        (f"that minimises variance(w) subject to {WHOLE}", SIGMA**-2 / sum(SIGMA**-2), "Clarabel"),
        (f'that minimises 1e-9 * sqrt(variance(w)) subject to {WHOLE} and w["A"] <= 50%', [0.5, 0.4, 0.1], "Clarabel"),
        (
            "that maximises sum(w[j] * mu[j] for j in asset) subject to sqrt(variance(w)) <= 1",
            MU / SIGMA**2 / np.linalg.norm(MU / SIGMA),
            "Clarabel",
        ),
        (
            f"that minimises max(abs(w[j]) * mu[j] for j in asset) subject to {WHOLE}",
            (1 / MU) / sum(1 / MU),
            "Clarabel",
        ),
        (
            (
                "that minimises sum(((w[j] * sigma[j]) ^ 2 - (w[k] * sigma[k]) ^ 2) ^ 2 for j in asset, "
                f"k in asset) subject to {WHOLE} and w[j] >= 0 for j in asset"
            ),
            (1 / SIGMA) / sum(1 / SIGMA),
            "SLSQP",
        ),
        (
            f"that maximises sum(mu[j] * ln(w[j]) for j in asset) subject to {WHOLE} and w[j] >= 0.01 for j in asset",
            MU / 6,
            "SLSQP",
        ),
        (
            (
                f'that maximises w["A"] subject to {WHOLE} and sqrt(sum((w[j] - 1 / 3) ^ 2 for j in asset)) <= '
                "sqrt(6) / 30"
            ),
            [0.4, 0.3, 0.3],
            "Clarabel",
        ),
        (f"that maximises variance(w) subject to {WHOLE} and 0 <= w[j] <= 1 for j in asset", [0, 0, 1], "SLSQP"),
    ],
)
def test_the_method_follows_from_the_form_and_finds_the_known_optimum(problem, expected, method):
    weights, solver = solved(problem)
    np.testing.assert_allclose(weights[0], expected, rtol=1e-6, atol=1e-6)
    assert method in solver.method


def test_members_can_change_from_day_to_day_and_each_structure_is_compiled_once():
    weights, solver = solved(
        f"among mu[i] > mod(t - start, 2) that minimises variance(w) subject to {WHOLE}", end="2024-01-12"
    )
    np.testing.assert_allclose(weights[-2:], [SIGMA**-2 / sum(SIGMA**-2), [0.8, 0.2, 0]], atol=1e-7)
    assert len(solver._convex._compiled) == 2


@pytest.mark.parametrize("limit", [1e-6, 1e-4, 1, 1e4, 1e8])
@pytest.mark.parametrize("tilt", [0, 3, 20])
def test_a_limit_on_a_sum_of_squares_is_met_exactly_at_any_scale(limit, tilt):
    goal = f"sum(w[j] * (mu[j] + {tilt} * sigma[j]) for j in asset)"
    weights, solver = solved(f"that maximises {goal} subject to sum((w[j] - 2) ^ 2 for j in asset) <= {limit}")
    slopes = MU + tilt * SIGMA
    np.testing.assert_allclose(weights[0] - 2, limit**0.5 * slopes / np.linalg.norm(slopes), rtol=1e-5)
    assert "Clarabel" in solver.method


def test_a_flat_optimum_is_found_to_a_millionth():
    for seed in range(40):
        sigma = np.random.default_rng(seed).uniform(0.017, 0.023, 8).round(6)
        assets = "table asset | sigma\n" + "".join(f"    {at} | {value}\n" for at, value in enumerate(sigma))
        goal = "sqrt(sum((w[j] * sigma[j]) ^ 2 for j in asset) + 0.01 ^ 2)"
        weights, _ = solved(f"that minimises {goal} subject to {WHOLE} and 5% <= w[j] <= 20% for j in asset", assets)
        np.testing.assert_allclose(weights[0], sigma**-2 / sum(sigma**-2), rtol=0, atol=1e-6)


def test_a_square_that_cannot_be_completed_is_still_a_limit():
    weights, _ = solved('among mu[i] > 1 that maximises w["A"] - w["B"] subject to w["A"] ^ 2 <= w["B"]')
    np.testing.assert_allclose(weights[0], [0.5, 0.25, 0], atol=1e-6)


RELAXING = f"""that maximises w["A"] subject to {WHOLE} and sum(w[j] ^ 2 for j in asset) <= limit
    relaxing limit from {{}} by {{}}"""
BEST_AT_HALF = [2 / 3, 1 / 6, 1 / 6]


def test_a_convex_limit_is_relaxed_until_it_can_be_met():
    weights, solver = solved(RELAXING.format(-0.2, 0.35))
    np.testing.assert_allclose(weights[0], BEST_AT_HALF, atol=1e-6)
    assert solver.limit == 0.5


def test_when_clarabel_stalls_the_smooth_method_takes_over(monkeypatch):
    monkeypatch.setattr(ConicForm, "solve", lambda *_: None)
    weights, solver = solved(RELAXING.format(0.5, 0.1))
    np.testing.assert_allclose(weights[0], BEST_AT_HALF, atol=1e-6)
    assert "SLSQP" in solver.method and solver.limit == 0.5


def test_a_limit_that_can_be_met_is_not_relaxed_because_the_search_failed(monkeypatch):
    search = Solver._search
    monkeypatch.setattr(Solver, "_search", lambda self, program: None if self.limit == 0.5 else search(self, program))
    for first in (0.5, 0.3):
        weights, solver = solved(RELAXING.format(first, 0.2))
        assert np.isnan(weights).all() and solver.limit == 0.5 and solver.conflict() == []


def test_an_optimisation_over_no_members_has_no_weights():
    rules = """
        dimension fund from funds.name
        weight[t, i in fund] = w[i] that minimises sum(w[j] ^ 2 for j in fund)
        level[t] = 1 + sum(weight[t, i] for i in fund)
    """
    assert run_text(HEAD, rules, data={"funds": frame("name")}, end="2024-01-01").levels.tolist() == [1]


INFEASIBLE = f"""
    weight[t, i in asset] = w[i] that minimises variance(w)
        subject to {WHOLE} and w["C"] >= -5 and w[j] <= 1 / day_of_month(t) for j in asset
"""


def test_an_infeasible_problem_is_a_value_that_a_rule_can_test():
    result = run_text(HEAD, ASSETS, INFEASIBLE, 'level[t] = weight[t, "A"] else -1', end="2024-01-04")
    assert result.levels.tolist() == [0.76, 0.5, 0.33, -1]


def test_untested_it_names_the_day_and_the_conflicting_constraints():
    found = refusal(run_text, HEAD, ASSETS, INFEASIBLE, 'level[t] = weight[t, "A"]', end="2024-01-04")
    assert found.code == "infeasible" and "2024-01-04" in found.message
    assert found.details[:2] == (WHOLE, "w[j] <= 1 / day_of_month(t)")


def test_an_unbounded_problem_and_a_missing_input_are_told_from_an_infeasible_one():
    rules = (
        'input x[t] from values, optional\nlevel[t] = weight[t, "A"] {}\nweight[t, i in asset] = w[i] that maximises {}'
    )
    assert refusal(run_text, HEAD, ASSETS, rules.format("", 'w["A"]'), end="2024-01-01").code == "unconverged"
    assert (
        refusal(run_text, HEAD, ASSETS, rules.format("else 0", 'w["A"] * x[t]'), end="2024-01-01").code
        == "missing-table"
    )


def test_a_grid_too_large_is_refused_with_its_size():
    problem = f"in steps of 1% that maximises w[1] subject to {WHOLE} and w[j] >= 0 for j in asset"
    assert "26,075,972,546 points" in refusal(solved, problem, "dimension asset = 1..8").message


@given(st.integers(0, 10**6))
@settings(max_examples=60)
def test_the_grid_search_agrees_with_brute_force(seed):
    luck = np.random.default_rng(seed)
    size, steps = int(luck.integers(2, 6)), int(luck.choice([4, 5, 10]))
    mu, risk, load = luck.integers(0, 4, size), luck.integers(1, 5, size), luck.integers(-1, 3, size)
    low, high, group, first_limit = (
        luck.integers(-1, 2, size),
        luck.integers(1, steps + 1, size),
        int(luck.integers(0, steps + 3)),
        int(luck.integers(1, 5)),
    )
    rows = zip(range(size), mu, risk, load, low / steps, high / steps, strict=True)
    assets = "table asset | mu | risk | load | low | high\n" + "".join(
        f"    {' | '.join(map(str, row))}\n" for row in rows
    )
    variance = "sum((w[j] * risk[j]) ^ 2 for j in asset)"
    problem = f"""in steps of {1 / steps} that maximises sum(w[j] * mu[j] for j in asset) then minimises {variance}
        subject to {WHOLE} and low[j] <= w[j] <= high[j] for j in asset
        and sum(w[j] * load[j] for j in asset) <= {group / steps}
        and {variance} <= limit relaxing limit from {first_limit} by 1"""
    points = [
        np.array(point)
        for point in itertools.product(*map(range, low, high + 1))
        if sum(point) == steps and load @ point <= group
    ]
    expected = np.full(size, np.nan)
    for limit in range(first_limit, 200):
        if feasible := [point for point in points if sum((point * risk) ** 2) <= limit * steps**2]:
            expected = min(feasible, key=lambda point: (-mu @ point, sum((point * risk) ** 2), tuple(point))) / steps
            break
    np.testing.assert_allclose(solved(problem, assets)[0][0], expected, atol=1e-12)


def test_core_bond_has_599_281_eligible_portfolios(market):
    model = load("core-bond", demo_parameters("core-bond"))
    options = Options(indexrules.api.optional_day("2020-06-22"), keep_all=True)
    state = Evaluation(model, Dataset(market), ["published"], options).state
    assert [solver._grid._listed[1].shape[1] for solver in state.solvers.values()] == [599_281]


def test_two_runs_give_identical_bits(market):
    options = {"parameters": demo_parameters("global-trends"), "end": "2020-08-31", "show": ["weight"]}
    assert indexrules.run("global-trends", market, **options).table.equals(
        indexrules.run("global-trends", market, **options).table
    )
