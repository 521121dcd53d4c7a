"""Reductions and ranks. Each takes its terms along the first axis, with a condition that says which of them count.

Sums run strictly in order. So the last bit of a result does not depend on how many days are worked out at once, nor on
members that take no part, such as a stock that only later data brings.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .values import (
    AS_NUMBER,
    FAILED_TEST,
    FALSE,
    MISSING,
    MISSING_TEST,
    TRUE,
    Array,
    Value,
    both,
    compare,
    either,
    failed_if_any_has,
    gather,
    negate,
    select,
    some,
    states,
    truth,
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


def _in_order(operation: np.ufunc, terms: Array) -> Value:
    if terms.size < _WORTH_A_ROW * len(terms):
        return operation.accumulate(terms)[-1]
    return operation.reduce(np.ascontiguousarray(terms))


def _kept(lay: Terms, keep: Value, values: Value, neutral: float) -> Array:
    if keep is TRUE:
        return lay(values)
    state = uniform(keep)
    return lay(values if state == TRUE else select(keep, values, neutral))


def total(lay: Terms, keep: Value, values: Value) -> Value:
    terms = _kept(lay, keep, values, 0.0)
    return failed_if_any_has(terms, _in_order(np.add, terms))


def _product(lay: Terms, keep: Value, values: Value) -> Value:
    terms = _kept(lay, keep, values, 1.0)
    return failed_if_any_has(terms, _in_order(np.multiply, terms))


def _count(lay: Terms, keep: Value, tests: Value) -> Value:
    if type(keep) is type(tests) is int and keep == tests == TRUE:
        return float(math.prod(lay.lengths))
    terms = lay(both(keep, tests))
    found, result = states(terms), np.add.reduce(terms == TRUE, dtype=np.int32) + 0.0
    for state in (MISSING_TEST, FAILED_TEST):
        if state in found:
            result = np.where((terms == state).any(axis=0), AS_NUMBER[state], result)[()]
    return result


def _mean(lay: Terms, keep: Value, values: Value) -> Value:
    return total(lay, keep, values) / _count(lay, keep, TRUE)


def _stdev(lay: Terms, keep: Value, values: Value) -> Value:
    """The sample standard deviation, from deviations about the mean. Equal values give exactly zero."""
    count, weights = _count(lay, keep, TRUE), lay(keep == TRUE)
    given = np.where(weights, lay(values), 0.0)
    terms = given - gather(given, lay.depth, weights.argmax(axis=0))
    factors = weights.astype(float)
    terms *= factors
    terms = terms - _in_order(np.add, terms) / count
    terms *= factors
    terms *= terms
    spread = np.sqrt(_in_order(np.add, terms) / np.maximum(count - 1, 0)) + 0 / count
    return failed_if_any_has(given, spread)


def _extreme(pick: np.ufunc, neutral: float) -> Callable[[Terms, Value, Value], Value]:
    def extreme(lay: Terms, keep: Value, values: Value) -> Value:
        terms = _kept(lay, keep, values, neutral)
        result = pick.reduce(terms)
        if 0 in np.isfinite(result).tobytes():
            return failed_if_any_has(terms, np.where(np.isnan(result) | (result == neutral), MISSING, result)[()])
        return result

    return extreme


def _place_of(sign: int) -> Callable[[Terms, Value, Value, Value], Value]:
    def place(lay: Terms, keep: Value, values: Value, members: Value) -> Value:
        terms = _kept(lay, keep, sign * values, np.inf)
        return gather(lay(members), lay.depth, terms.argmin(axis=0)) + 0 * _extreme(np.minimum, np.inf)(
            lay, TRUE, terms
        )

    return place


def _percentile(lay: Terms, keep: Value, values: Value, share: Value) -> Value:
    """Linear between ranks."""
    terms, count = _kept(lay, keep, values, np.inf), _count(lay, keep, TRUE)
    spread = 0 * total(lay, keep, values)
    rank = np.where((share >= 0) & (share <= 1) & (count > 0), share * (count - 1), np.nan)
    below, above = (np.nan_to_num(edge(rank)).astype(np.intp) for edge in (np.floor, np.ceil))
    ordered = np.sort(terms, axis=0)
    low, high = gather(ordered, lay.depth, below), gather(ordered, lay.depth, above)
    return np.where(np.isnan(spread), spread, low + (rank - below) * (high - low))[()]


def _spline(lay: Terms, keep: Value, xs: Value, ys: Value, at: Value) -> Value:
    """A natural cubic spline, continued as a straight line beyond its ends."""
    spread = 0 * (total(lay, keep, xs + ys) + at)
    columns = [
        np.moveaxis(np.broadcast_to(lay(part), (math.prod(lay.lengths), *np.shape(spread))), 0, -1)
        for part in (keep, xs, ys)
    ]
    result, at = np.array(spread), np.broadcast_to(at, np.shape(spread))
    for cell in map(tuple, np.argwhere(np.isfinite(result))):
        used = columns[0][cell] == TRUE
        order = np.argsort(columns[1][cell][used])
        result[cell] = _natural_spline(columns[1][cell][used][order], columns[2][cell][used][order], at[cell])
    return result[()]


def _natural_spline(xs: Array, ys: Array, at: float) -> float:
    widths = np.diff(xs)
    if len(xs) < 2 or not widths.all():
        return MISSING
    slopes, bends = np.diff(ys) / widths, np.zeros(len(xs))
    if len(xs) > 2:
        system = np.diag(2 * (widths[:-1] + widths[1:])) + np.diag(widths[1:-1], 1) + np.diag(widths[1:-1], -1)
        bends[1:-1] = np.linalg.solve(system, 6 * np.diff(slopes))
    inside = min(max(at, xs[0]), xs[-1])
    piece = min(int(np.searchsorted(xs, inside, "right")) - 1, len(widths) - 1)
    step, jerk = inside - xs[piece], (bends[piece + 1] - bends[piece]) / widths[piece]
    slope = slopes[piece] - widths[piece] * (2 * bends[piece] + bends[piece + 1]) / 6
    value = ys[piece] + step * (slope + step * (bends[piece] / 2 + step * jerk / 6))
    return float(value + (at - inside) * (slope + step * (bends[piece] + step * jerk / 2)))


_REDUCTIONS: dict[str, Callable[..., Value]] = {
    "sum": total,
    "product": _product,
    "count": _count,
    "mean": _mean,
    "stdev": _stdev,
    "min": _extreme(np.minimum, np.inf),
    "max": _extreme(np.maximum, -np.inf),
    "argmin": _place_of(1),
    "argmax": _place_of(-1),
    "any": lambda lay, keep, tests: lay(both(keep, tests)).max(axis=0),
    "all": lambda lay, keep, tests: lay(either(negate(keep), tests)).min(axis=0),
    "median": lambda lay, keep, values: _percentile(lay, keep, values, 0.5),
    "percentile": _percentile,
    "spline": _spline,
}


def reduce(name: str, lengths: tuple[int, ...], depth: int, keep: Value, *operands: Value) -> Value:
    if 0 in lengths:
        lengths, keep, operands = (
            (1,),
            np.int8(FALSE),
            (FALSE if name in ("count", "any", "all") else 0.0,) * len(operands),
        )
    return _REDUCTIONS[name](Terms(lengths, depth), keep, *operands)


def running_count(tests: Value, length: int, axis: int, first: Value, last: Value) -> Value:
    """How many of the tests from `first` to before `last` hold. Running totals make a window's length irrelevant."""
    terms = Terms((length,), axis)(tests)

    def counted(state: int) -> Value:
        totals = _running_totals(terms == state)
        return gather(totals, axis, last) - gather(totals, axis, first)

    result, found = counted(TRUE) + 0.0, states(terms)
    for state in (MISSING_TEST, FAILED_TEST):
        if state in found:
            result = np.where(counted(state) > 0, AS_NUMBER[state], result)
    return np.asarray(result)[()]


def _running_totals(marks: Array) -> Array:
    """From zero, along the first axis. NumPy runs down one column at a time, so several share a machine word."""
    counter = np.dtype(np.uint16 if len(marks) < 2**16 else np.uint32)
    width, abreast = math.prod(marks.shape[1:]), 8 // counter.itemsize
    totals = np.zeros((len(marks) + 1, -(-width // abreast) * abreast), counter)
    totals[1:, :width] = marks.reshape(len(marks), width)
    words = totals.view(np.uint64)
    np.cumsum(words, axis=0, out=words)
    return totals[:, :width].reshape(len(totals), *marks.shape[1:])


def compact(keep: Value, length: int, axis: int) -> tuple[Array, Array, int]:
    """The places of the members that may count, moved to the front; whether each does count; and how many there are."""
    keep = Terms((length,), axis)(np.asarray(keep, np.int8))
    excluded = keep == FALSE
    longest = min(length, max(1, length - int(excluded.sum(axis=0).min(initial=length))))
    places = np.argsort(excluded, axis=0, kind="stable")[:longest]
    return places, np.take_along_axis(keep, places, 0), longest


def grouped(keys: Value, wanted: Value, length: int, axis: int) -> tuple[Array, Array, int]:
    """`compact` for the members whose key is the one wanted. Sorting spares comparing every pair."""
    if not length or some(np.isnan(keys)) or some(np.isnan(wanted)):
        return compact(compare(np.equal, keys, wanted), length, axis)
    keys = Terms((length,), axis)(keys).reshape(-1)
    order = np.argsort(keys, kind="stable")
    first, end = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    longest = int(np.max(end - first, initial=1))
    at = first + np.arange(longest).reshape(-1, *(1,) * axis)
    return order.take(at, mode="clip"), truth(at < end), longest


def rank(length: int, axis: int, among: Value, within: Value, *keys: Value) -> Value:
    """From 1 within each group. A tie goes to the earlier member, and one that takes no part ranks at infinity."""
    lay = Terms((length,), axis)
    if not length:
        return lay(MISSING)
    laid: Any = np.broadcast_arrays(*(lay(part) for part in (among, within, *keys)))
    among, within, *columns = laid
    spread = 0 * total(lay, among, np.minimum(sum(np.abs(column) for column in columns), 1) + within)
    order = np.lexsort([*reversed(columns), within, among != TRUE], axis=0)
    groups, steps = np.take_along_axis(within, order, 0), np.arange(length).reshape(-1, *(1,) * axis)
    opens = np.concatenate([np.ones_like(groups[:1], bool), groups[1:] != groups[:-1]])
    ranks = np.empty(order.shape)
    np.put_along_axis(ranks, order, steps - np.maximum.accumulate(np.where(opens, steps, 0)) + 1, 0)
    return select(among, ranks + spread, np.inf)


def settle(done: Value, test: Value) -> Value:
    """Where a `repeat` has ended, it stays ended."""
    return np.asarray(np.where(np.equal(done, FALSE), test, done), np.int8)


def advance(done: Value, state: Value, following: Value) -> Value:
    return np.asarray(np.where(done == FALSE, following, state))[()]


def finish(done: Value, state: Value) -> Value:
    return (
        select(either(done, truth(np.equal(done, FALSE))), state, state)[()]
        if some(np.not_equal(done, TRUE))
        else state
    )
