"""`infeasible`: bounds on an optimisation's weights that no weights with the required total can meet."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.ranges import Ranges
from ...model.core import TRUE, Expr, Optimise, Reduce, Var, joined_by, var
from ...model.graph import Model
from ...operations.intervals import Interval, exactly
from ...operations.reductions import SUM
from .concrete import Concrete, NoValue, Opaque, exact

_SLACK = 1e-9


def impossible_constraints(model: Model) -> Iterator[Diagnostic]:
    ranges = Ranges(model)
    for problem in (
        part for definition in model.definitions.values() for part in definition.parts if isinstance(part, Optimise)
    ):
        members = model.dimensions[problem.unknown.dimension].members
        if members:
            yield from _Problem(problem, members, ranges, Concrete(model, ranges, "opaque", 200_000)).findings()


class _Problem:
    def __init__(self, problem: Optimise, members: tuple[float | str, ...], ranges: Ranges, world: Concrete) -> None:
        self.problem, self.members, self.ranges, self.world = problem, members, ranges, world
        self.unknown, self.among = problem.unknown, problem.among
        self.rules = [part.bare for rule in problem.constraints for part in joined_by("and", rule)]
        self.lower, self.upper = dict.fromkeys(members, -math.inf), dict.fromkeys(members, math.inf)

    def _constant(self, formula: Expr, variable: Var | None = None, member: float | str = 0) -> Interval:
        """Its value for this member if the file fixes it, and otherwise its range."""
        self.world.used.clear()
        with suppress(NoValue, Opaque):
            if formula.free <= {variable}:
                found = float(self.world.value(formula, {variable: exact(member)} if variable else {}))
                if not self.world.used:
                    return exactly(found)
        return self.ranges.of(formula)

    def _limits(self, test: Expr) -> Iterator[tuple[Expr, Expr, str]]:
        """Each `side <= limit` or `side >= limit` that a comparison makes, where only the side has the unknown."""
        if isinstance(test, core.Compare) and test.relation != "!=":
            for side, limit, below in (
                (test.left, test.right, "<" in test.relation),
                (test.right, test.left, ">" in test.relation),
            ):
                if self.unknown in side.free and self.unknown not in limit.free:
                    yield from (
                        (side.bare, limit, way) for way in ("<>" if test.relation == "=" else "<" if below else ">")
                    )

    def _covered(self, keep: Expr, variable: Var) -> list[float | str] | None:
        """The members that a filter admits. One that repeats `among` admits all that can have a weight."""
        if keep.key == core.substituted(self.among, {self.problem.member: var(variable)}).key:
            return list(self.members)
        truths = [self._constant(keep, variable, member).point for member in self.members]
        return None if None in truths else [member for member, holds in zip(self.members, truths, strict=True) if holds]

    def findings(self) -> Iterator[Diagnostic]:
        for each in (rule for rule in self.rules if isinstance(rule, Reduce)):
            for side, limit, way in (
                found for test in joined_by("and", each.terms[0]) for found in self._limits(test.bare)
            ):
                if self._is_weight(side, each):
                    for member in self._covered(each.keep, each.variables[0]) or ():
                        value = self._constant(limit, each.variables[0], member)
                        if way == "<":
                            self.upper[member] = min(self.upper[member], value.high)
                        else:
                            self.lower[member] = max(self.lower[member], value.low)
        remedy = "Loosen the bounds, or change the total."
        for member in (member for member in self.members if self.lower[member] > self.upper[member] + _SLACK):
            said = (
                f"The weight of {member} must be at least {self.lower[member]:.4%} and at most "
                f"{self.upper[member]:.4%}."
            )
            yield Diagnostic("infeasible", said, remedy, self.problem.span)
        if self.among.key != TRUE.key:
            self.lower = {member: min(value, 0) for member, value in self.lower.items()}
            self.upper = {member: max(value, 0) for member, value in self.upper.items()}
        for rule in self.rules:
            for side, limit, way in self._limits(rule):
                if isinstance(side, Reduce) and side.reduction is SUM and self._is_weight(side.terms[0].bare, side):
                    members, total = self._covered(side.keep, side.variables[0]), self._constant(limit)
                    reach = sum((self.upper if way == ">" else self.lower)[member] for member in members or ())
                    if members is not None and (
                        reach < total.low - _SLACK if way == ">" else reach > total.high + _SLACK
                    ):
                        said = (
                            f"The {'caps' if way == '>' else 'floors'} add up to {100 * reach:.6g}%, "
                            f"so `{rule.span.words}` can never hold."
                        )
                        yield Diagnostic("infeasible", said, remedy, rule.span)

    def _is_weight(self, side: Expr, over: Reduce) -> bool:
        """Whether this is the weight of the one member that the reduction ranges over."""
        alone = len(over.domains) == 1 and isinstance(over.domains[0], core.Members)
        return alone and side.key == core.State(self.unknown, var(over.variables[0])).key
