"""Problems that are not convex, through SciPy's SLSQP, with exact derivatives and fixed starts.

The best answer wins.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from ...operations.values import Array
from .evaluation import with_gradient
from .program import Curved, Program, spread_evenly

_SETTINGS = {"ftol": 1e-16, "maxiter": 500}
_CONVERGED, _NO_FURTHER_DESCENT = 0, 8
_STATIONARY = 1e-5
_AT_AN_EDGE = 1e-7
_SPARE_STARTS = 6


def _starts(program: Program) -> Iterator[Array]:
    """The middle of the bounds, then points around it in mirrored pairs; each is moved onto the equations."""
    lower, upper, several = program.bounds
    low = np.where(np.isfinite(lower), lower, np.minimum(upper - 1, -1))
    high = np.where(np.isfinite(upper), upper, np.maximum(low, 0) + 1)
    scatter = (spread_evenly(program.size, turn) for turn in range(1, _SPARE_STARTS // 2 + 2))
    equations = program.rows[several & program.equal]
    for shares in chain([np.full(program.size, 0.5)], (side for one in scatter for side in (one, 1 - one))):
        point = low + (0.05 + 0.9 * shares) * (high - low)
        room = point - low
        if len(equations):
            point = point - room * (np.linalg.pinv(equations[:, :-1] * room) @ (equations @ np.append(point, 1)))
        yield np.clip(point, lower, upper)


def _same_point(one: Array, other: Array) -> bool:
    return np.allclose(one, other, rtol=0, atol=1e-4)


def local_optimum(program: Program, look_further: bool = False) -> tuple[Array | None, bool]:
    """The answer, and whether there are others. Two starts that reach the same point settle it; or else the best.

    `look_further` tries the remaining starts even then, only to say whether there are others.
    """
    descents = (answer for start in _starts(program) if (answer := _descend(program, start)) is not None)
    answers = list(islice(descents, 2))
    if len(answers) == 2 and not _same_point(*answers):
        return min([*answers, *descents], key=program.goal_at), True
    best = min(answers, key=program.goal_at, default=None)
    return best, look_further and any(not _same_point(answers[0], other) for other in descents)


class _Goal:
    """Scaled to a slope of one at the start. The gradient comes with the value, and is kept until it is asked for."""

    def __init__(self, program: Program, start: Array) -> None:
        self._form, self._point, self._scale = program.goals[0], np.append(start, 1), 1.0
        self._at, self._slopes = b"", np.zeros(program.size + 1)
        steepest = float(np.abs(self.gradient(start)).max())
        self._scale = 1 / steepest if 0 < steepest < np.inf else 1.0

    def value(self, weights: Array) -> float:
        self._point[:-1], self._at = weights, weights.tobytes()
        value, slopes = with_gradient(self._form, self._point)
        if slopes is not None:
            self._slopes = slopes.reshape(-1)
        return float(value.item()) * self._scale

    def gradient(self, weights: Array) -> Array:
        if weights.tobytes() != self._at:
            self.value(weights)
        return self._slopes[:-1] * self._scale


def _descend(program: Program, start: Array) -> Array | None:
    from scipy.optimize import minimize

    goal = _Goal(program, start)
    lower, upper, several = program.bounds
    constraints = [
        _linear(program.rows[several & (program.equal == equal)], equal)
        for equal in (True, False)
        if (several & (program.equal == equal)).any()
    ]
    constraints += [_curved(program, rule, start) for rule in program.curved]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = minimize(
            goal.value,
            start,
            method="SLSQP",
            jac=goal.gradient,
            bounds=np.column_stack([lower, upper]),
            constraints=constraints,
            options=_SETTINGS,
        )
    answer = program.accepted(found.x)
    if answer is None or found.get("status", _CONVERGED) not in (_CONVERGED, _NO_FURTHER_DESCENT):
        return None
    return answer if _stationary(program, answer, goal.gradient(answer)) else None


def _linear(rows: Array, equal: bool) -> dict[str, Any]:
    slopes, offsets = -rows[:, :-1], -rows[:, -1]
    return {
        "type": "eq" if equal else "ineq",
        "fun": lambda weights: slopes.dot(weights) + offsets,
        "jac": lambda weights: slopes,
    }


def _curved(program: Program, rule: Curved, start: Array) -> dict[str, Any]:
    lengths = np.linalg.norm(program.curved_at(rule, np.append(start, 1))[1], axis=1)
    scales = -1 / np.where((lengths > 1e-12) & np.isfinite(lengths), lengths, 1)
    return {
        "type": "eq" if rule.relation == "=" else "ineq",
        "fun": lambda weights: scales * program.curved_at(rule, np.append(weights, 1))[0],
        "jac": lambda weights: scales[:, None] * program.curved_at(rule, np.append(weights, 1))[1],
    }


def _stationary(program: Program, weights: Array, gradient: Array) -> bool:
    """Whether the constraints that bind account for the whole slope, which the solver's own word does not show."""
    from scipy.optimize import nnls

    point = np.append(weights, 1)
    binding = program.rows @ point > -_AT_AN_EDGE
    normals = [np.zeros((1, program.size)), program.rows[binding, :-1], -program.rows[program.equal, :-1]]
    for rule in program.curved:
        value, slopes = program.curved_at(rule, point)
        slopes = slopes[value > -_AT_AN_EDGE * np.linalg.norm(slopes, axis=1)]
        normals += [slopes, -slopes] if rule.relation == "=" else [slopes]
    matrix = np.vstack(normals).T
    return bool(np.isfinite(gradient).all() and np.isfinite(matrix).all() and nnls(matrix, -gradient)[1] < _STATIONARY)
