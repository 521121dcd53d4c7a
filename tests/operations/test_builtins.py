"""Each declaration is held against an example from outside it, and its parts against one another."""

import itertools
import math
import statistics
from fractions import Fraction

import numpy as np
import pytest
import sympy

from indexrules.operations.builtins import FUNCTIONS, OPERATIONS, REDUCTIONS, function_table, reduction_table
from indexrules.operations.intervals import Interval, exactly
from indexrules.operations.types import NUMBER, ORDERED
from indexrules.operations.values import FAILED, MISSING, has_failed
from support import ROOT, run_text

FUNCTION_EXAMPLES = {
    "abs": ("abs(-2.5)", 2.5),
    "min": ("min(3, 1, 2)", 1),
    "max": ("max(3, 1, 4)", 4),
    "clamp": ("clamp(7, 0, 5)", 5),
    "sqrt": ("sqrt(6.25)", 2.5),
    "ln": ("ln(10)", math.log(10)),
    "exp": ("exp(2)", math.exp(2)),
    "normal_cdf": ("normal_cdf(1)", statistics.NormalDist().cdf(1)),
    "floor": ("floor(-1.5)", -2),
    "ceil": ("ceil(-1.5)", -1),
    "mod": ("mod(-1, 20)", 19),
    "round": ("round(2.675, 2)", 2.68),
    "act": ("act(2024-02-01, 2024-03-01)", 29),
    "act360": ("act360(2024-01-01, 2024-03-31)", 0.25),
    "act365": ("act365(2024-01-01, 2024-03-14)", 0.2),
    "year": ("year(2023-12-31)", 2023),
    "month": ("month(2023-12-31)", 12),
    "day_of_month": ("day_of_month(2024-02-29)", 29),
    "day_of_week": ("day_of_week(2024-03-10)", 7),
    "at": ("clock_minutes(at(t, 9:30), at(t + 1, 9:00))", 1410),
    "just_before": ("(| 1 if at(t, 9:29:59) < just_before(at(t, 9:30)) < at(t, 9:30) | 0 otherwise)", 1),
    "clock_minutes": ("clock_minutes(at(2024-03-09, 12:00), at(2024-03-10, 12:00))", 1440),
    "elapsed_minutes": ("elapsed_minutes(at(2024-03-09, 12:00), at(2024-03-10, 12:00))", 1380),
}
REDUCTION_EXAMPLES = {
    "sum": ("sum(k for k in 1..4)", 10),
    "product": ("product(k for k in 1..4)", 24),
    "count": ("count(k > 1 for k in 1..4)", 3),
    "any": ("(| 1 if any(k > 3 for k in 1..4) | 0 otherwise)", 1),
    "all": ("(| 1 if all(k > 1 for k in 1..4) | 0 otherwise)", 0),
    "mean": ("mean(k for k in 1..4)", 2.5),
    "stdev": ("stdev(k for k in 1..4)", statistics.stdev([1, 2, 3, 4])),
    "min": ("min(k for k in 2..4)", 2),
    "max": ("max(k for k in 2..4)", 4),
    "argmin": ("argmin(abs(k - 2.5) for k in 1..4)", 2),
    "argmax": ("argmax(abs(k - 2.5) for k in 1..4)", 1),
    "median": ("median(k ^ 2 for k in 1..4)", 6.5),
    "percentile": ("percentile(80%, k ^ 2 for k in 1..4)", np.percentile([1, 4, 9, 16], 80)),
    "spline": ("spline(2.5, k, 3 * k for k in 1..4)", 7.5),
}
NUMERIC = [one for one in OPERATIONS.values() if set(one.takes.values()) <= {NUMBER, ORDERED}]
SAMPLES = (-2.0, -0.75, 0.0, 0.3, 1.0, 2.0, 3.5)


def points(function):
    """Each with the kernel's value."""
    with np.errstate(all="ignore"):
        for operands in itertools.product(SAMPLES, repeat=len(function.takes)):
            yield operands, float(function.kernel(*operands))


def test_every_built_in_has_an_example():
    assert (FUNCTION_EXAMPLES.keys(), REDUCTION_EXAMPLES.keys()) == (FUNCTIONS.keys(), REDUCTIONS.keys())


@pytest.mark.parametrize(("formula", "expected"), [*FUNCTION_EXAMPLES.values(), *REDUCTION_EXAMPLES.values()])
def test_a_built_in_has_its_textbook_value(formula, expected):
    rules = f'start 2024-01-02\ntimezone "America/New_York"\npublish level to 2 decimals\nlevel[t] = {formula}'
    found = run_text(rules, end="2024-01-02", show=["level"]).table["level unrounded"].iloc[0]
    assert found == pytest.approx(expected, rel=1e-14)


def test_the_manual_lists_the_declarations():
    manual = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    for table in (function_table(), reduction_table()):
        assert f"\n{table}\n\n" in manual, f"docs/language.md should have:\n{table}"


@pytest.mark.parametrize("function", NUMERIC, ids=repr)
def test_arrays_inline_code_and_scalars_give_the_same_bits(function):
    operands, values = zip(*points(function), strict=True)
    with np.errstate(all="ignore"):
        assert np.array_equal(function.kernel(*np.array(operands).T), values, equal_nan=True)
    if function.inline:
        code = function.inline.code.format("given[0]", "given[1]", failed="failed")
        inline = [eval(code, {"given": given, "failed": FAILED}) for given in operands]
        assert np.array_equal(inline, values, equal_nan=True)


@pytest.mark.parametrize("function", NUMERIC, ids=repr)
def test_a_missing_value_and_a_failure_spread(function):
    for position, (absent, fails) in itertools.product(range(len(function.takes)), ((MISSING, False), (FAILED, True))):
        operands = [absent if at == position else 1.0 for at in range(len(function.takes))]
        with np.errstate(all="ignore"):
            found = float(function.kernel(*operands))
        assert math.isnan(found) and has_failed(found) == fails


@pytest.mark.parametrize("function", NUMERIC, ids=repr)
def test_the_domain_and_the_range_are_true_of_the_kernel(function):
    for operands, value in points(function):
        needed = function.domain and function.domain(*map(exactly, operands))
        if needed and not exactly(operands[needed.position]).satisfies(needed.relation):
            assert has_failed(value)
        elif not math.isnan(value):
            for width in (0, 0.25):
                found = function.range(*(Interval(one - width, one + width) for one in operands))
                assert found.low - 1e-12 <= value <= found.high + 1e-12 and (value or not found.skips_zero)


@pytest.mark.parametrize("function", NUMERIC, ids=repr)
def test_the_checker_and_the_solvers_work_with_the_same_function(function):
    for operands, value in (one for one in points(function) if not math.isnan(one[1])):
        fractions = [Fraction(repr(one)) for one in operands]
        if function.exact:
            assert float(function.exact(*fractions)) == pytest.approx(value, abs=1e-12)
        if function.algebra:
            assert float(function.algebra(sympy, *map(sympy.Rational, fractions))) == pytest.approx(value, abs=1e-12)
        if function.smooth and min(operands) > 0 and len(set(operands)) == len(operands):
            given, steps = np.array(operands), 1e-6 * np.eye(len(operands))
            slopes = [(function.kernel(*(given + step)) - function.kernel(*(given - step))) / 2e-6 for step in steps]
            assert function.smooth.value(*given) == pytest.approx(value)
            assert np.array(function.smooth.slopes(*given, value), float) == pytest.approx(slopes, rel=1e-6, abs=1e-8)
