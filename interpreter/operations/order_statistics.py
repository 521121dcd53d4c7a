"""Reductions that pick among their terms or interpolate between them, and ranks."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .declaration import Reduction
from .intervals import ANY, Interval
from .reductions import Terms, among_terms, count, kept
from .types import NUMBER, ORDERED
from .values import FAILED, MISSING, TRUE, Array, Value, failed_if_any_has, failed_with, gather, select, spread_from


def _absent(lay: Terms, keep: Value, *terms: Value) -> Value:
    """Zero, or the missing value or failure that is among the terms which count."""
    marks = [kept(lay, keep, np.where(np.isnan(term), term, 0.0), 0.0) for term in terms]
    together = np.concatenate(np.broadcast_arrays(*marks))
    return failed_if_any_has(together, together.sum(axis=0))


def _extreme(pick: np.ufunc, neutral: float) -> Callable[[Terms, Value, Value], Value]:
    def extreme(lay: Terms, keep: Value, values: Value) -> Value:
        terms = kept(lay, keep, values, neutral)
        result = pick.reduce(terms)
        if 0 in np.isfinite(result).tobytes():
            none = np.isnan(result) | ~lay(np.equal(keep, TRUE)).any(axis=0)
            return failed_if_any_has(terms, np.where(none, MISSING, result)[()])
        return result

    return extreme


def _one_of_them(each: Interval, terms: int | None) -> Interval:
    return each._replace(skips_zero=each.nonzero)


_least = _extreme(np.minimum, np.inf)

LEAST = Reduction(
    name="min",
    settings=(),
    terms={"x": ORDERED},
    gives=ORDERED,
    help="The least",
    when_empty="missing",
    kernel=_least,
    range=_one_of_them,
    units="of the last term",
    in_optimisation=True,
    exact=min,
    symbol=None,
)

GREATEST = Reduction(
    name="max",
    settings=(),
    terms={"x": ORDERED},
    gives=ORDERED,
    help="The greatest",
    when_empty="missing",
    kernel=_extreme(np.maximum, -np.inf),
    range=_one_of_them,
    units="of the last term",
    in_optimisation=True,
    exact=max,
    symbol=None,
)


def _member_with(name: str, help: str, sign: int) -> Reduction:
    def kernel(lay: Terms, keep: Value, values: Value, members: Value) -> Value:
        least = _least(lay, keep, sign * values)
        first = (lay(np.equal(keep, TRUE)) & (lay(sign * values) == least)).argmax(axis=0)
        return spread_from(least, gather(lay(members), lay.depth, first), False)

    return Reduction(
        name=name,
        settings=(),
        terms={"x": ORDERED},
        gives="member",
        help=help,
        when_empty="missing",
        kernel=kernel,
        range=lambda each, terms: ANY,
        units="unstated",
        in_optimisation=False,
        exact=None,
        symbol=None,
    )


ARGMIN = _member_with("argmin", "The member with the least; the first on a tie", 1)
ARGMAX = _member_with("argmax", "The member with the greatest; the first on a tie", -1)


def _percentile(lay: Terms, keep: Value, values: Value, share: Value) -> Value:
    terms, number, absent = kept(lay, keep, values, np.inf), count(lay, keep, TRUE), _absent(lay, keep, values)
    rank = np.where((share >= 0) & (share <= 1) & (number > 0), share * (number - 1), np.nan)
    below, above = (np.nan_to_num(edge(rank)).astype(np.intp) for edge in (np.floor, np.ceil))
    ordered = np.sort(terms, axis=0)
    low, high = gather(ordered, lay.depth, below), gather(ordered, lay.depth, above)
    found = np.where((low == high) & ~np.isnan(rank), low, low + (rank - below) * (high - low))
    found = np.where(np.isnan(absent) | np.isnan(found), MISSING, found)
    return failed_with(np.where(np.less(share, 0) | np.greater(share, 1), FAILED, found)[()], absent, share)


MEDIAN = Reduction(
    name="median",
    settings=(),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="The middle term, or halfway between the middle two",
    when_empty="missing",
    kernel=lambda lay, keep, values: _percentile(lay, keep, values, 0.5),
    range=among_terms,
    units="of the last term",
    in_optimisation=False,
    exact=lambda terms: (sorted(terms)[(len(terms) - 1) // 2] + sorted(terms)[len(terms) // 2]) / 2,
    symbol=None,
)

PERCENTILE = Reduction(
    name="percentile",
    settings=("80%",),
    terms={"x": NUMBER},
    gives=NUMBER,
    help="Linear between ranks; a failure outside 0% to 100%",
    when_empty="missing",
    kernel=_percentile,
    range=among_terms,
    units="of the last term",
    in_optimisation=False,
    exact=None,
    symbol=None,
)


def _spline(lay: Terms, keep: Value, xs: Value, ys: Value, at: Value) -> Value:
    absent = _absent(lay, keep, xs, ys)
    spread = failed_with(absent + 0 * at, absent, at)
    columns = [
        np.moveaxis(np.broadcast_to(lay(part), (math.prod(lay.lengths), *_widened(spread, lay.depth))), 0, -1)
        for part in (keep, xs, ys)
    ]
    result = np.array(spread).reshape(_widened(spread, lay.depth))
    at = np.broadcast_to(at, result.shape)
    for cell in map(tuple, np.argwhere(np.isfinite(result))):
        used = columns[0][cell] == TRUE
        order = np.argsort(columns[1][cell][used])
        result[cell] = _natural_spline(columns[1][cell][used][order], columns[2][cell][used][order], at[cell])
    return result[()]


def _widened(values: Value, depth: int) -> tuple[int, ...]:
    return (1,) * (depth - np.ndim(values)) + np.shape(values)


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


SPLINE = Reduction(
    name="spline",
    settings=("at",),
    terms={"x": NUMBER, "y": NUMBER},
    gives=NUMBER,
    help="Natural cubic, straight beyond its ends; missing unless there are two points or more, each with its own `x`",
    when_empty="missing",
    kernel=_spline,
    range=lambda each, terms: ANY,
    units="of the last term",
    in_optimisation=False,
    exact=None,
    symbol=None,
)


def rank(length: int, axis: int, among: Value, within: Value, *keys: Value) -> Value:
    """From 1 within each group. A tie goes to the earlier member, and one that takes no part ranks at infinity."""
    lay = Terms((length,), axis)
    if not length:
        return lay(MISSING)
    laid: Any = np.broadcast_arrays(*(lay(part) for part in (among, within, *keys)))
    among, within, *columns = laid
    absent = _absent(lay, among, within, *columns)
    order = np.lexsort([*reversed(columns), within, among != TRUE], axis=0)
    groups, steps = np.take_along_axis(within, order, 0), np.arange(length).reshape(-1, *(1,) * axis)
    opens = np.concatenate([np.ones_like(groups[:1], bool), groups[1:] != groups[:-1]])
    ranks = np.empty(order.shape)
    np.put_along_axis(ranks, order, steps - np.maximum.accumulate(np.where(opens, steps, 0)) + 1, 0)
    return select(among, ranks + absent, np.inf)
