"""Exact search over weights in fixed steps.

1. List the points that meet the linear constraints. Partial points with the same running totals share their future,
   so the grid is counted, and refused if too large, before any of it is listed. The list is kept from day to day.
2. Score every point, and take the best feasible one of a sample as a bar.
3. Test the other constraints only on the points that reach the bar.
4. Break ties by the later goals, and then by the smallest weights in the members' order.
"""

from __future__ import annotations

import math

import numpy as np

from ... import limits
from ...diagnostics import Span, error
from ...operations.values import Array
from .evaluation import values_at
from .forms import Form
from .program import ROUND_OFF, Program

_BLOCK = 4096
_SAMPLE_STRIDE = 101
_SLACK = 1e-9
_MOST_TOTALS = 500_000


class GridSolver:
    def __init__(self, span: Span) -> None:
        self.span = span
        self._listed: tuple[bytes, Array] | None = None

    def solve(self, program: Program, step: float) -> Array | None:
        key = program.rows.tobytes() + program.equal.tobytes() + program.strict.tobytes() + repr(step).encode()
        if self._listed is None or self._listed[0] != key:
            self._listed = key, self._points(program, step)
        points = self._listed[1]
        scores = _scores(program.goals[0], points)
        sample = np.arange(0, len(scores), _SAMPLE_STRIDE)
        bar = scores[_feasible(program, points, sample)].min(initial=np.inf)
        best = _feasible(program, points, np.flatnonzero(np.isfinite(scores) & (scores <= _with_ties(bar))))
        for position, goal in enumerate(program.goals):
            found = _scores(goal, points[:, best]) if position else scores[best]
            best = best[found <= _with_ties(found.min(initial=np.inf))]
        return points[:-1, best[0]].copy() if len(best) else None

    def _points(self, program: Program, step: float) -> Array:
        """One column z a point, in the order of their weights."""
        lower, upper, _ = program.bounds
        rows = np.vstack([program.rows, -program.rows[program.equal]])
        margins = np.append(np.where(program.strict, -_SLACK, _SLACK), np.full(program.equal.sum(), _SLACK))
        slopes, room = rows[:, :-1], -rows[:, -1] / step + margins
        low, high = _tightened(slopes, room, np.ceil(lower / step - _SLACK), np.floor(upper / step + _SLACK))
        if (low > high).any():
            return np.empty((program.size + 1, 0))
        if not np.isfinite(high - low).all():
            raise error(
                "optimisation", "This grid has no end.", "Give every weight a lower and an upper bound.", self.span
            )
        moves = self._moves(slopes, room, low, high)
        totals, columns = np.zeros(1, np.intp), list[Array]()
        for move in moves:
            before, choice = np.nonzero(move[totals] >= 0)
            totals = move[totals[before], choice]
            columns = [*(column[before] for column in columns), choice.astype(np.min_scalar_type(move.shape[1]))]
        points = np.ones((program.size + 1, len(totals)))
        for at, column in enumerate(columns):
            points[at] = np.round((low[at] + np.arange(high[at] - low[at] + 1)) * step, 15)[column]
        return points

    def _moves(self, slopes: Array, room: Array, low: Array, high: Array) -> list[Array]:
        """For each weight, a table from the totals so far and its choice to the next totals; -1 is a dead end."""
        least, most = np.minimum(slopes * low, slopes * high), np.maximum(slopes * low, slopes * high)
        totals, moves = np.zeros((1, len(room))), list[Array]()
        ways: Array = np.ones(1)
        for at in range(len(low)):
            if len(totals) * (high[at] - low[at] + 1) > _MOST_TOTALS:
                self._refuse(f"up to {math.prod(int(size) for size in high - low + 1):,}")
            choices = np.arange(low[at], high[at] + 1)
            reached = (totals[:, None] + choices[:, None] * slopes[:, at]).reshape(
                len(totals) * len(choices), len(room)
            )
            open_ended = (reached + least[:, at + 1 :].sum(axis=1) <= room).all(axis=1)
            reached[reached + most[:, at + 1 :].sum(axis=1) <= room] = -np.inf
            totals, following = np.unique(np.round(reached[open_ended], 11), axis=0, return_inverse=True)
            move = np.full(len(reached), -1)
            move[open_ended] = following.reshape(-1)
            ways = np.bincount(move[open_ended], np.repeat(ways, len(choices))[open_ended], len(totals))
            moves.append(move.reshape(-1, len(choices)))
        if ways.sum() > min(limits.GRID_POINTS, limits.ARRAY_CELLS / len(low)):
            self._refuse(f"{ways.sum():,.0f}" if ways.sum() < 1e15 else f"about {ways.sum():.2e}")
        for earlier, later in zip(moves[-2::-1], moves[:0:-1], strict=True):
            earlier[~np.append((later >= 0).any(axis=1), False)[earlier]] = -1
        return moves

    def _refuse(self, size: str) -> None:
        said = (
            f"This grid has {size} points, too many to search; the limit is {limits.GRID_POINTS:,}, "
            "or fewer with over ten weights."
        )
        raise error("limit", said, "Take larger steps, tighten the bounds, or leave out `in steps of`.", self.span)


def _tightened(slopes: Array, room: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Bounds that the constraints imply, such as 100% on weights that are not negative and sum to 100%."""
    low, high = low.copy(), high.copy()
    for row, limit in [*zip(slopes, room, strict=True)] * 2:
        least = np.where(row > 0, row * low, np.where(row < 0, row * high, 0))
        if not row.any() and limit < 0:
            return low * 0 + 1, np.zeros(len(low))
        for at in np.flatnonzero(row):
            edge = (limit - np.delete(least, at).sum()) / row[at]
            low[at], high[at] = (
                (low[at], np.fmin(high[at], np.floor(edge)))
                if row[at] > 0
                else (np.fmax(low[at], np.ceil(edge)), high[at])
            )
    return low, high


def _with_ties(score: float) -> float:
    """Sums taken in another order differ by round-off, which must not decide a tie."""
    return score + ROUND_OFF * abs(score) + ROUND_OFF / 1000


def _scores(goal: Form, points: Array) -> Array:
    blocks = [points[:, at : at + 8 * _BLOCK] for at in range(0, points.shape[1], 8 * _BLOCK)]
    found = np.concatenate(
        [np.empty(0), *(np.broadcast_to(values_at(goal, block).reshape(-1), block.shape[1]) for block in blocks)]
    )
    found[np.isnan(found)] = np.inf
    return found


def _feasible(program: Program, points: Array, chosen: Array) -> Array:
    kept = [chosen[:0]]
    for at in range(0, len(chosen), _BLOCK):
        block = chosen[at : at + _BLOCK]
        for rule in program.curved:
            excess = np.broadcast_to(values_at(rule.form, points.take(block, axis=1)), (*rule.form.shape, len(block)))
            excess = excess.reshape(math.prod(rule.form.shape), len(block))[rule.elements]
            met = (
                np.abs(excess) <= ROUND_OFF
                if rule.relation == "="
                else excess <= (ROUND_OFF if rule.relation == "<=" else -ROUND_OFF)
            )
            block = block[met.all(axis=0)]
        kept.append(block)
    return np.concatenate(kept)
