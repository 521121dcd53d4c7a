"""Finds a convex problem's structure, which is compiled once; a day only brings new numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ...operations.values import Array
from .evaluation import with_gradient
from .forms import Fold, Form, Operation, Polynomial
from .program import ROUND_OFF, Program, spread_evenly

if TYPE_CHECKING:
    from .conic import ConicForm

# Clarabel's default tolerances leave errors of 3e-4 in portfolio weights, and its default step of 0.99 up to 1e-5 even
# at tight ones. Each further round, a tolerance and a step, runs only if those before it stall.
_ROUNDS = ((1e-11, 0.7), (1e-10, 0.7), (1e-11, 0.9), (1e-10, 0.5), (1e-11, 0.99), (1e-9, 0.7), (1e-9, 0.99))
_EARLIER_ROUNDS = {"0.1.0": ((1e-13, 0.99), (1e-11, 0.99), (1e-9, 0.99))}
"""By release, so that the levels which it published can still be verified."""
_NEGATIVE_EIGENVALUE = 1e-10
_FLAT = 1e-7
"""The root of an eigenvalue that is only round-off, against that of the largest."""


class NotConvex(Exception):
    pass


class Stalled(Exception):
    """The solver neither found an answer nor showed that there is none."""


@dataclass
class Convex:
    """linear . z, plus the absolute values, norms, sums of squares and maxima that cvxpy knows to be convex."""

    linear: Array
    absolutes: list[Array] = field(default_factory=list)
    norms: list[Array] = field(default_factory=list)
    squares: list[Array] = field(default_factory=list)
    maxima: list[list[Convex]] = field(default_factory=list)

    def structure(self) -> tuple[Any, ...]:
        return (
            len(self.absolutes),
            len(self.norms),
            len(self.squares),
            tuple(tuple(one.structure() for one in group) for group in self.maxima),
        )

    def rows(self) -> Iterator[Array]:
        yield from (self.linear[None], *(row[None] for row in self.absolutes), *self.norms, *self.squares)
        for group in self.maxima:
            for one in group:
                yield from one.rows()

    def add(self, form: Form, element: int, scale: float) -> Convex:
        """Adds `scale` times one element of the form.

        A scale is moved inside, so the problem stays linear in its numbers.
        """
        if isinstance(form, np.ndarray):
            self.linear[-1] += scale * form.reshape(-1)[element]
        elif isinstance(form, Polynomial):
            self._add_polynomial(form, element, scale)
        elif scale and isinstance(form, Fold):
            listed, used = (part.reshape(len(part), -1)[:, element] for part in (form.index, form.used))
            self._combine(form.name, [(form.inner, int(at)) for at in listed[used]], scale)
        elif scale and isinstance(form, Operation):
            self._add_operation(form.name, [(arg, _element(arg, form.shape, element)) for arg in form.args], scale)
        return self

    def _add_polynomial(self, form: Polynomial, element: int, scale: float) -> None:
        matrix = scale * _matrix(form, element)
        self.linear += np.append(2 * matrix[-1, :-1], matrix[-1, -1])
        matrix[-1], matrix[:, -1] = 0, 0
        if form.quadratic:
            self.squares.append(_factor(matrix))

    def _combine(self, name: str, parts: list[tuple[Form, int]], scale: float) -> None:
        if name in ("sum", "+") or len(parts) == 1:
            for part in parts:
                self.add(*part, scale)
        elif parts and (name == "max") == (scale > 0):
            self.maxima.append([Convex(np.zeros_like(self.linear)).add(*part, scale) for part in parts])
        else:
            raise NotConvex

    def _add_operation(self, name: str, parts: list[tuple[Form, int]], scale: float) -> None:
        (first, at), (last, last_at) = parts[0], parts[-1]
        if name in ("+", "max", "min"):
            self._combine(name, parts, scale)
        elif name == "*" and isinstance(last, np.ndarray):
            self.add(first, at, scale * last.reshape(-1)[last_at])
        elif scale > 0 and isinstance(first, Polynomial) and name == "sqrt":
            self.norms.append(scale * _factor(_matrix(first, at)))
        elif scale > 0 and isinstance(first, Polynomial) and name == "abs" and not first.quadratic:
            self.absolutes.append(scale * first.linear.reshape(-1, len(self.linear))[at])
        else:
            raise NotConvex


def _element(form: Form, shape: tuple[int, ...], element: int) -> int:
    place = np.unravel_index(element, shape)[len(shape) - len(form.shape) :]
    return int(np.ravel_multi_index(place, form.shape, mode="clip")) if form.shape else 0


def _matrix(form: Polynomial, element: int) -> Array:
    """M, with the whole polynomial as z' M z."""
    size = form.linear.shape[-1]
    matrix, half = form.square.reshape(-1, size, size)[element].copy(), form.linear.reshape(-1, size)[element] / 2
    matrix[-1] += half
    matrix[:, -1] += half
    return matrix  # type: ignore[no-any-return]


def _factor(matrix: Array) -> Array:
    """F, with F' F equal to the matrix."""
    scales, directions = np.linalg.eigh(matrix)
    if scales[0] < -_NEGATIVE_EIGENVALUE * np.abs(scales).max():
        raise NotConvex
    return np.sqrt(np.maximum(scales, 0))[:, None] * directions.T  # type: ignore[no-any-return]


def _normalised(form: Form, element: int, size: int) -> Convex:
    """Scaled to a slope of about one, whatever units the rule file works in."""
    # Uneven points, since a cone's tip, where the slope means nothing, is often at equal weights.
    scatter = spread_evenly(size)
    probes = [
        np.append(weights / weights.sum(), 1) if size > 1 else np.append(weights, 1)
        for weights in (scatter, 1 - scatter)
    ]
    gradients = [with_gradient(form, point)[1] for point in probes]
    slopes = [
        np.abs(np.broadcast_to(one, (*form.shape, size + 1)).reshape(-1, size + 1)[element, :-1]).max()
        for one in gradients
        if one is not None
    ]
    steepest = max((float(slope) for slope in slopes if ROUND_OFF**2 < slope < np.inf), default=1.0)
    return Convex(np.zeros(size + 1)).add(form, element, 1 / steepest)


def _as_a_norm(limit: Convex) -> Convex:
    """Clarabel often stalls on a limit on a sum of squares. Completing the square makes it a limit on a norm."""
    if not limit.squares or limit.absolutes or limit.norms or limit.maxima:
        return limit
    slopes, size = limit.linear[:-1], len(limit.linear) - 1
    _, scales, directions = np.linalg.svd(np.vstack(limit.squares)[:, :-1], full_matrices=False)
    curved = scales > _FLAT * scales[0]
    along = directions @ slopes
    if not scales[0] or np.abs(along[~curved]).max(initial=0) > ROUND_OFF * np.abs(along).max():
        return limit
    centre = np.divide(along, 2 * scales, out=np.zeros(size), where=curved)
    room = centre @ centre - limit.linear[-1]
    radius = np.sqrt(max(room, 0)) if room > -ROUND_OFF * (centre @ centre) else -np.sqrt(-room)
    rows = np.vstack([np.column_stack([scales[:, None] * directions, centre]), np.zeros(size + 1)])
    return Convex(np.append(np.zeros(size), -radius / scales[0]), norms=[rows / scales[0]])


class ConvexSolver:
    def __init__(self, release: str) -> None:
        self._rounds = _EARLIER_ROUNDS.get(release, _ROUNDS)
        self._compiled: dict[object, ConicForm] = {}

    def solve(self, program: Program) -> Array | None:
        """Raises NotConvex, before cvxpy is imported, if the problem is not of this kind."""
        if any(rule.relation == "=" for rule in program.curved):
            raise NotConvex
        size = program.size
        functions = [_normalised(program.goals[0], 0, size)]
        functions += [
            _as_a_norm(_normalised(rule.form, int(at), size)) for rule in program.curved for at in rule.elements
        ]
        # An interior-point method needs room, so an unknown pinned by its two bounds becomes an equation.
        lower, upper, several = program.bounds
        pinned, unit = upper - lower <= ROUND_OFF, np.eye(size)
        equations = np.vstack([program.rows[several & program.equal], np.column_stack([unit, -upper])[pinned]])
        edges = np.vstack([np.column_stack([unit, -upper])[~pinned], np.column_stack([-unit, lower])[~pinned]])
        inequalities = np.vstack([program.rows[several & ~program.equal], edges[np.isfinite(edges[:, -1])]])
        structure = (size, len(equations), len(inequalities), tuple(function.structure() for function in functions))
        numbers = np.vstack([equations, inequalities, *(rows for function in functions for rows in function.rows())])
        from .conic import ConicForm, NoOptimum

        if structure not in self._compiled:
            self._compiled[structure] = ConicForm(len(numbers), *structure)
        with suppress(NoOptimum):
            for tolerance, step in self._rounds:
                found = self._compiled[structure].solve(numbers, tolerance, step)
                if found is not None and (answer := program.accepted(found)) is not None:
                    return answer
            raise Stalled
        return None
