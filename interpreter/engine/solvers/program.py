"""One day's problem in standard form: bounds, linear rows and the other constraints, each with its words."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...operations.values import FALSE, TRUE, Array, Value
from .evaluation import incomplete, values_at, with_gradient
from .forms import Constraint, Form, Polynomial, numbered, stretched

TOLERANCE = 1e-7
"""How far an answer may lie outside a constraint, measured in the unknown's own units."""

ROUND_OFF = 1e-12


def spread_evenly(size: int, turn: int = 1) -> Array:
    """Fixed numbers between 0 and 1 with no pattern that a problem could share: multiples of the golden ratio."""
    return (np.arange(1, size + 1) * 0.6180339887498949 * turn) % 1


class MissingInput(Exception):
    """The problem cannot be stated, which is not the same as having no answer."""


@dataclass
class Curved:
    """Elements of a constraint that is not linear."""

    form: Form
    elements: Array
    relation: str
    labels: list[str]


@dataclass
class Program:
    size: int
    goals: list[Form]
    """All to be minimised; the later ones break ties."""
    rows: Array
    """Each row . z is at most zero, or zero where `equal`. Scaled so that its largest coefficient of w is one."""
    equal: Array
    strict: Array
    labels: list[str]
    curved: list[Curved] = field(default_factory=list)

    @classmethod
    def of(cls, size: int, goals: list[Form], rules: list[Constraint | Value]) -> Program:
        rows, relations, labels, curved = [np.empty((0, size + 1))], list[str](), list[str](), []
        for rule in rules:
            if not isinstance(rule, Constraint):
                rule = Constraint(
                    np.asarray(np.take([1, np.nan, np.nan, 0], rule)), "<=", "a condition without the unknown", []
                )
            shape = np.broadcast_shapes(rule.excess.shape, np.shape(rule.applies))
            applies = stretched(rule.applies, shape).reshape(-1)
            elements = stretched(numbered(rule.excess), shape).reshape(-1)[applies != FALSE]
            if (applies[applies != FALSE] != TRUE).any() or incomplete(rule.excess).reshape(-1)[elements].any():
                raise MissingInput
            named = len(rule.members) == len(applies)
            words = [f"{rule.words} for {rule.members[at]}" if named else rule.words for at in np.flatnonzero(applies)]
            if isinstance(rule.excess, np.ndarray):
                rows.append(np.column_stack([np.zeros((len(elements), size)), rule.excess.reshape(-1)[elements]]))
            elif isinstance(rule.excess, Polynomial) and not rule.excess.quadratic:
                rows.append(rule.excess.linear.reshape(-1, size + 1)[elements])
            else:
                curved += [Curved(rule.excess, elements, rule.relation, words)] * bool(len(elements))
                continue
            relations += [rule.relation] * len(elements)
            labels += words
        if any(incomplete(goal).any() for goal in goals):
            raise MissingInput
        matrix = np.concatenate(rows)
        scales = np.abs(matrix[:, :-1]).max(axis=1, initial=0)
        kinds = np.array(relations, str)
        return cls(
            size, goals, matrix / np.where(scales, scales, 1)[:, None], kinds == "=", kinds == "<", labels, curved
        )

    @cached_property
    def bounds(self) -> tuple[Array, Array, Array]:
        """The lower and upper bound of each unknown, and which rows involve several."""
        lower, upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        involved = np.count_nonzero(self.rows[:, :-1], axis=1)
        rows, equal = self.rows[involved == 1], self.equal[involved == 1]
        which, at = np.nonzero(rows[:, :-1])
        slopes = rows[which, at]
        edges = -rows[:, -1] / slopes
        np.minimum.at(upper, at, np.where((slopes > 0) | equal, edges, np.inf))
        np.maximum.at(lower, at, np.where((slopes < 0) | equal, edges, -np.inf))
        return lower + 0.0, upper + 0.0, involved > 1

    def plainly_infeasible(self) -> bool:
        lower, upper, _ = self.bounds
        constant = ~self.rows[:, :-1].any(axis=1)
        excess = np.where(self.equal, np.abs(self.rows[:, -1]), self.rows[:, -1] + 2 * ROUND_OFF * self.strict)
        return bool((lower > upper + ROUND_OFF).any() or (excess[constant] > ROUND_OFF).any())

    def excesses(self, weights: Array) -> list[tuple[str, float]]:
        """For each constraint, about how far outside it the point lies; below zero, how far inside."""
        point = np.append(weights, 1)
        linear = self.rows @ point
        found = list(zip(self.labels, np.where(self.equal, np.abs(linear), linear).tolist(), strict=True))
        for rule in self.curved:
            value, slopes = self.curved_at(rule, point)
            distances = value / np.maximum(np.linalg.norm(slopes, axis=1), 1e-4)
            found += zip(rule.labels, (np.abs(distances) if rule.relation == "=" else distances).tolist(), strict=True)
        return found

    def curved_at(self, rule: Curved, point: Array) -> tuple[Array, Array]:
        value, gradient = with_gradient(rule.form, point)
        slopes = stretched(0.0 if gradient is None else gradient, (*rule.form.shape, len(point)))
        values = stretched(value[..., 0], rule.form.shape)
        return values.reshape(-1)[rule.elements], slopes.reshape(-1, len(point))[rule.elements, :-1]

    def accepted(self, weights: Array) -> Array | None:
        """The point, put exactly on the bounds that it touches, if it meets every constraint."""
        lower, upper, _ = self.bounds
        for edge in (lower, upper):
            weights = np.where(np.abs(weights - edge) < TOLERANCE / 100, edge, weights)
        goal = with_gradient(self.goals[0], np.append(weights, 1))[0].item()
        inside = math.isfinite(goal) and all(excess <= TOLERANCE for _, excess in self.excesses(weights))
        return np.clip(weights, lower, upper) if inside else None

    def goal_at(self, weights: Array) -> float:
        return float(values_at(self.goals[0], np.append(weights, 1)[:, None]).item())
