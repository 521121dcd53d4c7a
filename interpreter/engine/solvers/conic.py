"""A convex problem in the standard form that cvxpy gives it, ready for Clarabel to solve on each day's numbers.

cvxpy takes longer to put new numbers into a compiled problem than Clarabel takes to solve it. But each entry of the
standard form is a constant plus a multiple of one of the numbers, so a few trials show, once, where they all go.
"""

from __future__ import annotations

import warnings
from typing import Any

import clarabel
import cvxpy
import numpy as np
from scipy import sparse

from ...operations.values import Array

# Where cvxpy has it, it compiles a matrix of parameters several times faster than the default.
_BACKEND = getattr(cvxpy.settings, "COO_CANON_BACKEND", None)
_SOLVED = ("Solved", "AlmostSolved")
_HOPELESS = ("PrimalInfeasible", "DualInfeasible")


class NoOptimum(Exception):
    """The problem is infeasible or unbounded."""


class ConicForm:
    def __init__(self, count: int, size: int, equations: int, inequalities: int, structures: tuple[Any, ...]) -> None:
        """For `count` rows of numbers: the equations, the inequalities, the goal, and the curved constraints."""
        problem, numbers = _stated(count, size, equations, inequalities, structures)

        def standard(values: Array) -> dict[str, Any]:
            numbers.value = values.reshape(numbers.shape)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                data, *_ = problem.get_problem_data(cvxpy.CLARABEL, enforce_dpp=True, canon_backend=_BACKEND)
            return dict(data)

        numbered = np.arange(numbers.size, dtype=float)
        blank, ones, counting, squares = map(standard, (0 * numbered, 0 * numbered + 1, numbered, numbered**2))
        self._matrix = sparse.csc_array(abs(blank["A"]) + abs(ones["A"]))
        rows, columns = self._matrix.nonzero()
        order = np.lexsort((rows, columns))

        def entries(data: dict[str, Any]) -> Array:
            return np.concatenate([data["c"], data["b"], data["A"].toarray()[rows[order], columns[order]]])

        self._constants = entries(blank)
        self._multiples = entries(ones) - self._constants
        places = (entries(counting) - self._constants) / np.where(self._multiples, self._multiples, 1)
        self._sources = np.rint(places).astype(np.intp)
        assert np.array_equal(self._entries(numbered**2), entries(squares))
        # The goal's linear row has a number for each weight, which shows the weights' places among the variables.
        variables, goal = len(blank["c"]), (equations + inequalities) * (size + 1)
        used = np.flatnonzero(self._multiples[:variables])
        self._weights = used[np.argsort(self._sources[used])]
        assert np.array_equal(self._sources[self._weights], goal + np.arange(size))
        self._quadratic = sparse.triu(blank.get("P", sparse.csc_array((variables, variables)))).tocsc()
        self._cones = _cones(blank["dims"])

    def _entries(self, numbers: Array) -> Array:
        return self._constants + self._multiples * numbers.reshape(-1)[self._sources]  # type: ignore[no-any-return]

    def solve(self, numbers: Array, tolerance: float, step: float) -> Array | None:
        """None if the solver stalls short of this tolerance. `step` is how far it goes towards a boundary."""
        rows, variables = self._matrix.shape
        # The zeros among the entries stay: without them Clarabel stalls far more often.
        goal, limits, self._matrix.data = np.split(self._entries(numbers), [variables, variables + rows])
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_step_fraction = False, step
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 100 * tolerance
        found = clarabel.DefaultSolver(self._quadratic, goal, self._matrix, limits, self._cones, settings).solve()
        if str(found.status) in _HOPELESS:
            raise NoOptimum
        return np.array(found.x)[self._weights] if str(found.status) in _SOLVED else None


def _cones(sizes: Any) -> list[Any]:
    flat = ((clarabel.ZeroConeT, sizes.zero), (clarabel.NonnegativeConeT, sizes.nonneg))
    return [cone(size) for cone, size in flat if size] + [clarabel.SecondOrderConeT(size) for size in sizes.soc]


def _stated(count: int, size: int, equations: int, inequalities: int, structures: tuple[Any, ...]) -> tuple[Any, Any]:
    weights, numbers = cvxpy.Variable(size), cvxpy.Parameter((count, size + 1))
    rows, taken = numbers[:, :-1] @ weights + numbers[:, -1], 0

    def take(number: int) -> Any:
        nonlocal taken
        taken += number
        return rows[taken - number : taken]

    def function(structure: tuple[Any, ...]) -> Any:
        absolutes, norms, squares, maxima = structure
        terms = [take(1)[0], *([cvxpy.norm1(take(absolutes))] if absolutes else [])]
        terms += [cvxpy.norm2(take(size + 1)) for _ in range(norms)]
        terms += [cvxpy.sum_squares(take(size + 1)) for _ in range(squares)]
        return sum(terms + [cvxpy.maximum(*map(function, group)) for group in maxima])

    constraints = [take(equations) == 0] if equations else []
    constraints += [take(inequalities) <= 0] if inequalities else []
    goal, *others = map(function, structures)
    return cvxpy.Problem(cvxpy.Minimize(goal), constraints + [other <= 0 for other in others]), numbers
