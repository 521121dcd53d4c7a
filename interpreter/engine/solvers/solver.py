"""States a day's problem, picks the method from its form, and can say afterwards what bound or what conflicted."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...model.core import Optimise
from ...operations.values import FAILED, FALSE, MISSING, TRUE, Array, Value
from . import forms
from .convex import ConvexSolver, NotConvex, Stalled
from .grid import GridSolver
from .program import TOLERANCE, MissingInput, Program
from .smooth import local_optimum

Statement = Callable[[forms.Polynomial, float], list[Value]]
_RELAXATIONS = 1000


class Solver:
    def __init__(self, formula: Optimise, members: list[str], release: str) -> None:
        self.problem, self.members, self._on_grid = formula, members, formula.step is not None
        self.outcomes: dict[float | None, str] = {}
        """By day, where there is something to say: infeasible, unconverged or several-optima."""
        self._several, self._suspect = False, True
        """Every start is tried on the first problem, and on each after one that had several optima."""
        self.method, self.limit, self.step = "", MISSING, 0.0
        self.answer: Array | None = None
        self._release, self._span = release, formula.span
        self.forget()
        self._stated: tuple[int, list[forms.Form], list[Value]] = (0, [], [])

    def forget(self) -> None:
        """Lets go of what was compiled or listed for the sake of further days."""
        self._convex, self._grid = ConvexSolver(self._release), GridSolver(self._span)

    def solve(
        self, state: Statement, day: float | None, among: Value, step: float, limit: float, increment: float
    ) -> Array:
        """Missing if there is no answer, which a rule can test; a failure if an input is missing, which it cannot."""
        if not self.members:
            return np.empty(0)
        among = np.broadcast_to(among, len(self.members))
        taking_part, self.step, self.answer = among == TRUE, step, None
        if (
            (~taking_part & (among != FALSE)).any()
            or np.isnan(step + limit + increment)
            or (self._on_grid and step <= 0)
        ):
            return np.full(len(among), FAILED)

        def attempt(relaxations: int) -> Array | None:
            self.limit = round(limit + relaxations * increment, 15)
            parts, count = state(forms.unknown(taking_part), self.limit), len(self.problem.minimises)
            goals = [
                forms.as_form(goal) if minimises else forms.as_form(forms.operate("neg", forms.as_form(goal)))
                for minimises, goal in zip(self.problem.minimises, parts, strict=False)
            ]
            self._stated = (
                int(taking_part.sum()),
                goals,
                forms.together(*parts[count:]),
            )
            return self._search(Program.of(*self._stated))

        try:
            self.answer = attempt(0)
            if self.answer is None and self.problem.relaxation:
                self.answer = self._relaxed(attempt)
        except MissingInput:
            return np.full(len(among), FAILED)
        if self.answer is None:
            self.outcomes[day] = "unconverged" if self._can_be_met() else "infeasible"
            return np.full(len(among), MISSING)
        if self._several:
            self.outcomes[day] = "several-optima"
        result = np.zeros(len(among))
        result[taking_part] = self.answer
        return result

    def _relaxed(self, attempt: Callable[[int], Array | None]) -> Array | None:
        """The limit moves only while no weights meet it. It must not move because a method failed to find the best."""
        if self._can_be_met() or (attempt(_RELAXATIONS) is None and not self._can_be_met()):
            return None
        for count in range(1, _RELAXATIONS + 1):
            if (found := attempt(count)) is not None or self._can_be_met():
                return found
        return None

    def _can_be_met(self) -> bool:
        """Of the latest problem, which had no answer. The search of a grid is exact, so there it cannot."""
        return not self._on_grid and self._feasible(self._stated[2])

    def _feasible(self, rules: list[Value]) -> bool:
        program = Program.of(self._stated[0], [np.zeros(())], rules)
        try:
            return not program.plainly_infeasible() and (not program.size or self._convex.solve(program) is not None)
        except (NotConvex, Stalled):
            return local_optimum(program)[0] is not None

    def _search(self, program: Program) -> Array | None:
        self._several = False
        if program.plainly_infeasible():
            return None
        if not program.size:
            return program.accepted(np.empty(0))
        if self._on_grid:
            self.method = "exact search of the grid"
            found = self._grid.solve(program, self.step)
            return (
                found
                if found is not None and all(excess <= TOLERANCE for _, excess in program.excesses(found))
                else None
            )
        try:
            self.method = "convex optimisation (Clarabel)"
            return self._convex.solve(program)
        except (NotConvex, Stalled):
            self.method = "smooth optimisation (SLSQP)"
            answer, self._several = local_optimum(program, self._suspect)
            self._suspect = self._several or (self._suspect and answer is None)
            return answer

    def binding(self) -> list[str]:
        """The constraints that the latest answer lies on."""
        excesses = [] if self.answer is None else Program.of(*self._stated).excesses(self.answer)
        return list(dict.fromkeys(label for label, excess in excesses if excess > -10 * TOLERANCE))

    def conflict(self) -> list[str]:
        """Of the latest problem, constraints that cannot hold together though any fewer can. Empty if all can."""
        rules = self._stated[2]
        if self._feasible(rules):
            return [rule.words for rule in rules if isinstance(rule, forms.Constraint)] * self._on_grid
        needed = list(rules)
        for rule in rules:
            if not self._feasible(fewer := [other for other in needed if other is not rule]):
                needed = fewer
        return list(
            dict.fromkeys(
                rule.words if isinstance(rule, forms.Constraint) else "a condition without the unknown"
                for rule in needed
            )
        )
