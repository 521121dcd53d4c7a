"""Totals, counts and moments. Each takes its terms along the first axis, with a condition for those that count.

Sums run strictly in order. So the last bit of a result does not depend on how many days are worked out at once, nor on
members that take no part, such as a stock that only later data brings.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from . import intervals
from .declaration import Reduction
from .elementary import exact_root
from .intervals import ANY, NOT_NEGATIVE, POSITIVE, Interval, exactly
from .types import CONDITION, NUMBER, UNKNOWN
from .values import (
    AS_NUMBER,
    FAILED_TEST,
    FALSE,
    MISSING_TEST,
    TRUE,
    Array,
    Value,
    both,
    either,
    failed_if_any_has,
    failed_with,
    gather,
    negate,
    select,
    states,
    uniform,
)

_WORTH_A_ROW = 4


class Terms:
    """Lays values out with one first axis over all the terms, and `depth` axes after it."""

    __slots__ = ("lengths", "depth")

    def __init__(self, lengths: tuple[int, ...], depth: int) -> None:
        self.lengths, self.depth = lengths, depth

    def __call__(self, given: Value) -> Array:
        values, count = np.asarray(given), len(self.lengths)
        if count == 1 and values.ndim == self.depth + 1 and len(values) == self.lengths[0]:
            return values
        if values.ndim == self.depth + count and values.shape[:count] == self.lengths:
            return values.reshape(math.prod(self.lengths), *values.shape[count:])
        rest = ((1,) * self.depth + values.shape)[-self.depth :] if self.depth else ()
        return np.broadcast_to(values, self.lengths + rest).reshape(math.prod(self.lengths), *rest)


def reduce(reduction: Reduction, lengths: tuple[int, ...], depth: int, keep: Value, *operands: Value) -> Value:
    """With no terms at all, it is given one that does not count."""
    if reduction is SUM and keep is TRUE and not depth and np.shape(operands[0]) == lengths and len(lengths) == 1:
        total = np.add.accumulate(operands[0])[-1] if lengths[0] else 0.0
        if total == total:
            return total  # The commonest work of a step, without the general layout.
    if 0 in lengths:
        settings = operands[len(operands) - len(reduction.settings) :]
        blank = FALSE if reduction in OF_CONDITIONS else 0.0
        lengths, keep, operands = (1,), np.int8(FALSE), (*(blank,) * (len(operands) - len(settings)), *settings)
    return reduction.kernel(Terms(lengths, depth), keep, *operands)


def _in_order(operation: np.ufunc, terms: Array) -> Value:
    if terms.size < _WORTH_A_ROW * len(terms):
        return operation.accumulate(terms)[-1]
    return operation.reduce(np.ascontiguousarray(terms))


def kept(lay: Terms, keep: Value, values: Value, neutral: float) -> Array:
    if keep is TRUE:
        return lay(values)
    state = uniform(keep)
    return lay(values if state == TRUE else select(keep, values, neutral))


def _total(lay: Terms, keep: Value, values: Value) -> Value:
    terms = kept(lay, keep, values, 0.0)
    return failed_if_any_has(terms, _in_order(np.add, terms))


def _total_range(each: Interval, terms: int | None) -> Interval:
    if terms and not each.empty:
        return intervals.multiply(each, exactly(terms))._replace(skips_zero=each.positive or each.negative)
    return Interval(0 if each.low >= 0 else -math.inf, 0 if each.high <= 0 else math.inf)


SUM = Reduction(
    name="sum",
    settings=(),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="The total",
    when_empty="0",
    kernel=_total,
    range=_total_range,
    units="of the last term",
    in_optimisation=True,
    exact=sum,
    symbol="∑",
)


def _product(lay: Terms, keep: Value, values: Value) -> Value:
    terms = kept(lay, keep, values, 1.0)
    return failed_if_any_has(terms, _in_order(np.multiply, terms))


PRODUCT = Reduction(
    name="product",
    settings=(),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="The product",
    when_empty="1",
    kernel=_product,
    range=lambda each, terms: POSITIVE if each.positive else NOT_NEGATIVE if each.low >= 0 else ANY,
    units="if pure",
    in_optimisation=False,
    exact=math.prod,
    symbol="∏",
)


def count(lay: Terms, keep: Value, tests: Value) -> Value:
    if type(keep) is type(tests) is int and keep == tests == TRUE:
        return float(math.prod(lay.lengths))
    terms = lay(both(keep, tests))
    found, result = states(terms), np.add.reduce(terms == TRUE, dtype=np.int32) + 0.0
    for state in (MISSING_TEST, FAILED_TEST):
        if state in found:
            result = np.where((terms == state).any(axis=0), AS_NUMBER[state], result)[()]
    return result


COUNT = Reduction(
    name="count",
    settings=(),
    terms={"x": UNKNOWN},
    gives=NUMBER,
    help="The number of conditions that hold, or else of terms",
    when_empty="0",
    kernel=count,
    range=lambda each, terms: NOT_NEGATIVE,
    units="unstated",
    in_optimisation=False,
    exact=sum,
    symbol=None,
)


def _any(lay: Terms, keep: Value, tests: Value) -> Value:
    terms = lay(both(keep, tests))
    found = terms.max(axis=0)
    if FAILED_TEST in states(terms):
        return either(found, (terms == FAILED_TEST).any(axis=0).astype(np.int8))
    return found


ANY_OF = Reduction(
    name="any",
    settings=(),
    terms={"x": CONDITION},
    gives=CONDITION,
    help="Whether one holds",
    when_empty="false",
    kernel=_any,
    range=lambda each, terms: ANY,
    units="unstated",
    in_optimisation=False,
    exact=any,
    symbol=None,
)

ALL_OF = Reduction(
    name="all",
    settings=(),
    terms={"x": CONDITION},
    gives=CONDITION,
    help="Whether each holds",
    when_empty="true",
    kernel=lambda lay, keep, tests: lay(either(negate(keep), tests)).min(axis=0),
    range=lambda each, terms: ANY,
    units="unstated",
    in_optimisation=True,
    exact=all,
    symbol=None,
)
OF_CONDITIONS = (COUNT, ANY_OF, ALL_OF)


def among_terms(each: Interval, terms: int | None) -> Interval:
    """The range of a result that lies between the least and the greatest term."""
    return each._replace(skips_zero=each.positive or each.negative)


def _mean(lay: Terms, keep: Value, values: Value) -> Value:
    total = _total(lay, keep, values)
    return failed_with(total / count(lay, keep, TRUE), total)


MEAN = Reduction(
    name="mean",
    settings=(),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="The average",
    when_empty="missing",
    kernel=_mean,
    range=among_terms,
    units="of the last term",
    in_optimisation=True,
    exact=lambda terms: sum(terms) / Fraction(len(terms)),
    symbol=None,
)


def _stdev(lay: Terms, keep: Value, values: Value) -> Value:
    """From deviations about the mean. Equal values give exactly zero."""
    number, weights = np.float64(0) + count(lay, keep, TRUE), lay(keep == TRUE)
    given = np.where(weights, lay(values), 0.0)
    terms = given - gather(given, lay.depth, weights.argmax(axis=0))
    factors = weights.astype(float)
    terms *= factors
    terms = terms - _in_order(np.add, terms) / number
    terms *= factors
    terms *= terms
    spread = np.sqrt(_in_order(np.add, terms) / np.maximum(number - 1, 0)) + 0 / number
    return failed_with(failed_if_any_has(given, spread), number)


def _exact_stdev(terms: list[Fraction]) -> Fraction | float:
    mean = sum(map(Fraction, terms)) / Fraction(len(terms))
    return exact_root(sum((Fraction(term) - mean) ** 2 for term in terms) / Fraction(len(terms) - 1))


STDEV = Reduction(
    name="stdev",
    settings=(),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="The sample standard deviation, of two terms or more",
    when_empty="missing",
    kernel=_stdev,
    range=lambda each, terms: NOT_NEGATIVE,
    units="of the last term",
    in_optimisation=False,
    exact=_exact_stdev,
    symbol=None,
)
