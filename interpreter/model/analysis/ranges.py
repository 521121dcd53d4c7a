"""Carries the ranges declared on inputs and parameters through the formulas."""

from __future__ import annotations

import math
from functools import reduce
from typing import assert_never

from ...operations import intervals
from ...operations.arithmetic import MULTIPLY, SUBTRACT
from ...operations.dates import DAY_COUNTS
from ...operations.intervals import ANY, NONE, POSITIVE, Interval, exactly, related
from ...operations.types import CONDITION, TEXT
from .. import core
from ..core import Call, Expr, Var
from ..graph import Definition, Model
from .context import Context, branches, inside

_ROUNDS_BEFORE_WIDENING = 2


class Ranges:
    """The parameters in `free` take their whole declared range, and the others the value they have in this run."""

    def __init__(self, model: Model, free: frozenset[str] = frozenset()) -> None:
        self.model, self.free = model, free
        self.known: dict[str, Interval] = {}
        self._memo: dict[tuple[object, ...], Interval] = {}

    def is_free(self, definition: Definition) -> bool:
        return definition.name in self.free

    def settle(self) -> Ranges:
        """Works out every definition's range, a feedback loop's by induction over the days."""
        for group in self.model.groups:
            self.known |= dict.fromkeys(group, NONE)
            rounds = 0
            while self._grow(group, widen=rounds > _ROUNDS_BEFORE_WIDENING + len(group) // 4):
                rounds += 1
            for name in group:
                self.known[name] = self._of_definition(self.model.definitions[name])
        return self

    def _grow(self, group: list[str], widen: bool) -> bool:
        before = [self.known[name] for name in group]
        for name in group:
            self._memo.clear()
            old = self.known[name]
            new = old.join(self._of_definition(self.model.definitions[name]))
            if widen and not old.empty:
                low = new.low if new.low == old.low else 0 if new.low >= 0 else -math.inf
                high = new.high if new.high == old.high else 0 if new.high <= 0 else math.inf
                new = Interval(low, high, new.nonzero)
            self.known[name] = new
        self._memo.clear()
        return before != [self.known[name] for name in group]

    def named(self, name: str) -> Interval:
        """What it reads is worked out first, from a list, since a chain of definitions may be long."""
        waiting = [(name, False)]
        while waiting:
            other, ready = waiting.pop()
            definition = self.model.definitions.get(other)
            if ready and definition:
                self.known[other] = self._of_definition(definition)
            elif other not in self.known:
                self.known[other] = ANY
                if definition and definition.type not in (TEXT, CONDITION):
                    waiting += [(other, True), *((read, False) for read in sorted(definition.needs))]
        return self.known[name]

    def _of_definition(self, definition: Definition) -> Interval:
        if definition.type in (TEXT, CONDITION):
            return ANY
        declared = declared_range(definition)
        if definition.input and isinstance(default := definition.input.default, float):
            return summed_range(definition).join(exactly(default))
        if definition.cells:
            return hull([exactly(cell) for cell in definition.cells if isinstance(cell, float)])
        if definition.body is None or self.is_free(definition):
            return summed_range(definition) if definition.input else declared
        return self.of(definition.body)

    def of(self, formula: Expr, context: Context | None = None) -> Interval:
        context = context or Context()
        if (mark := (formula.key, context.key)) not in self._memo:
            self._memo[mark] = ANY
            self._memo[mark] = self._narrowed(formula.bare, self._structural(formula, context), context)
        return self._memo[mark]

    def _narrowed(self, formula: Expr, found: Interval, context: Context) -> Interval:
        difference = [side.bare.key for side in formula.args] if core.calls(formula, SUBTRACT) else None
        for left, relation, right in context.comparisons:
            if left.key == formula.key:
                found = found.meet(related(relation, self.of(right, Context(domains=context.domains))))
            elif difference == [left.key, right.key]:
                found = found.meet(related(relation, exactly(0)))
        return found

    def _structural(self, formula: Expr, context: Context) -> Interval:
        if formula.type in (TEXT, CONDITION):
            return ANY
        match formula:
            case core.Const():
                return exactly(float(formula.value))
            case core.Missing() | core.Fail():
                return NONE
            case core.Read():
                return self.named(formula.name)
            case core.Variable():
                return self._of_variable(formula.var, context)
            case core.Named(body=value) | core.Pick(value=value) | core.NotAfter(day=value):
                return self.of(value, context)
            case core.Else():
                return self.of(formula.value, context).join(self.of(formula.fallback, context))
            case core.Cases():
                return hull([self.of(*branch) for branch in branches(formula, context)])
            case core.Rank():
                return Interval(1)
            case core.Root():
                return Interval(self.of(formula.low, context).low, self.of(formula.high, context).high)
            case core.Reduce():
                return formula.reduction.range(self.of(formula.terms[0], inside(formula, context)), self.size(formula))
            case Call():
                return self._of_call(formula, [self.of(operand, context) for operand in formula.operands])
            case core.State() | core.Repeat() | core.Optimise() | core.Shift() | core.Latest() | core.Between():
                return ANY
            case core.Compare() | core.Logic() | core.Not() | core.IsMissing() | core.InSchedule() | core.OnExchange():
                return ANY
            case _:
                assert_never(formula)

    def _of_variable(self, variable: Var, context: Context) -> Interval:
        if isinstance(domain := context.domains.get(variable), core.Range):
            outer = Context(domains=context.domains)
            return Interval(self.of(domain.low, outer).low, self.of(domain.high, outer).high)
        dimension = self.model.dimensions.get(variable.dimension)
        if dimension is None or dimension.members is None:
            return ANY
        return hull([exactly(member) for member in dimension.members if isinstance(member, float)])

    def _of_call(self, formula: Call, operands: list[Interval]) -> Interval:
        first, last = formula.operands[0].bare, formula.operands[-1].bare
        if formula.function in DAY_COUNTS:
            back = isinstance(first, core.Shift) and first.day.key == last.key and self.of(first.steps).negative
            return POSITIVE if back else ANY
        if any(operand.empty for operand in operands):
            return NONE
        if formula.function is MULTIPLY and first.key == last.key:
            return intervals.power(operands[0], exactly(2))
        return formula.function.range(*operands)

    def size(self, formula: core.Reduce) -> int | None:
        """How many terms it has, if the rule file fixes that."""
        listed = [
            self.model.dimensions[one.dimension].members if isinstance(one, core.Members) else None
            for one in formula.domains
        ]
        fixed = all(listed) and formula.keep.key == core.TRUE.key
        return math.prod(len(members or ()) for members in listed) if fixed else None


def hull(parts: list[Interval]) -> Interval:
    return reduce(Interval.join, parts, NONE)


def declared_range(definition: Definition) -> Interval:
    return reduce(Interval.meet, (related(bound.relation, exactly(bound.value)) for bound in definition.bounds), ANY)


def summed_range(definition: Definition) -> Interval:
    """The bounds hold for each row, and the rows of a `summed` input can add up beyond them."""
    declared = declared_range(definition)
    if not (definition.input and definition.input.summed):
        return declared
    return Interval(
        declared.low if declared.low >= 0 else -math.inf,
        declared.high if declared.high <= 0 else math.inf,
        declared.positive,
    )
