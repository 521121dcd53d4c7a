"""Carries the ranges declared on inputs and parameters through the formulas."""

from __future__ import annotations

import math
from functools import reduce

from . import intervals
from .context import Context, operands
from .core import COMPARISONS, CONDITION, MIRRORED, TEXT, Expr
from .graph import Definition, Model, components
from .intervals import ANY, NONE, NOT_NEGATIVE, POSITIVE, Interval, exactly, related

_WITHIN_OPERANDS = ("mean", "median", "percentile", "min", "max")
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
        for group in components({name: one.needs for name, one in self.model.definitions.items()}):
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
        if name not in self.known:
            self.known[name] = ANY
            if name in self.model.definitions:
                self.known[name] = self._of_definition(self.model.definitions[name])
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
        mark = (formula.key, *(fact.key for fact in context.facts), *(one.key for one in context.domains.values()))
        if mark not in self._memo:
            self._memo[mark] = ANY
            self._memo[mark] = self._narrowed(formula, self._structural(formula, context), context)
        return self._memo[mark]

    def _narrowed(self, formula: Expr, found: Interval, context: Context) -> Interval:
        for fact in context.facts:
            if fact.is_call(*COMPARISONS) and fact.args[0].type != TEXT:
                for (left, right), relation in ((fact.args, fact.attr), (fact.args[::-1], MIRRORED[fact.attr])):
                    if left.bare.key == formula.bare.key:
                        found = found.meet(related(relation, self.of(right, Context(domains=context.domains))))
                    elif formula.is_call("-") and [arg.bare.key for arg in formula.args] == [
                        left.bare.key,
                        right.bare.key,
                    ]:
                        found = found.meet(related(relation, exactly(0)))
        return found

    def _structural(self, formula: Expr, context: Context) -> Interval:
        if formula.type in (TEXT, CONDITION):
            return ANY
        inner = operands(formula, context)
        match formula.op:
            case "const":
                return exactly(formula.attr)
            case "missing" | "fail":
                return NONE
            case "read":
                return self.named(formula.attr)
            case "var":
                return self._of_variable(formula, context)
            case "apply" | "pick":
                return self.of(*inner[-1])
            case "cases":
                return hull([self.of(*part) for part in inner if part[0].type != CONDITION])
            case "rank":
                return Interval(1)
            case "root":
                return Interval(self.of(*inner[0]).low, self.of(*inner[1]).high)
            case "reduce":
                return self._of_reduction(formula, self.of(*inner[len(formula.bound) + 1]))
            case "call":
                return self._of_call(formula, [self.of(*part) for part in inner])
        return ANY

    def _of_variable(self, formula: Expr, context: Context) -> Interval:
        domain = context.domains.get(formula.attr)
        if domain is not None and domain.op == "range":
            outer = Context(domains=context.domains)
            return Interval(self.of(domain.args[0], outer).low, self.of(domain.args[1], outer).high)
        dimension = self.model.dimensions.get(formula.attr.dimension)
        if dimension is None or dimension.members is None:
            return ANY
        return hull([exactly(member) for member in dimension.members if isinstance(member, float)])

    def _of_call(self, formula: Expr, args: list[Interval]) -> Interval:
        if formula.is_call("per", "named", "not_after"):
            return args[0]
        if formula.attr == "else":
            return hull(args)
        if formula.is_call("act", "act360", "act365"):
            earlier, later = (arg.bare for arg in formula.args)
            back = earlier.op == "shift" and earlier.args[0].key == later.key and self.of(earlier.args[1]).negative
            return POSITIVE if back else ANY
        if formula.attr not in intervals.OPERATIONS:
            return ANY
        if any(arg.empty for arg in args):
            return NONE
        if formula.attr == "*" and formula.args[0].key == formula.args[1].key:
            return intervals.power(args[0], exactly(2))
        return intervals.OPERATIONS[formula.attr](*args)

    def _of_reduction(self, formula: Expr, each: Interval) -> Interval:
        domains, keep, _ = formula.reduction
        if formula.attr in _WITHIN_OPERANDS:
            one_sided = each.positive or each.negative or formula.attr in ("min", "max")
            return each._replace(skips_zero=each.nonzero and one_sided)
        if formula.attr in ("count", "stdev"):
            return NOT_NEGATIVE
        if formula.attr == "product":
            return POSITIVE if each.positive else NOT_NEGATIVE if each.low >= 0 else ANY
        if formula.attr != "sum":
            return ANY
        listed = [self.model.dimensions[one.attr].members if one.op == "dimension" else None for one in domains]
        if all(listed) and keep.op == "const" and keep.attr and not each.empty:
            total = intervals.multiply(each, exactly(math.prod(len(members or ()) for members in listed)))
            return total._replace(skips_zero=each.positive or each.negative)
        return Interval(0 if each.low >= 0 else -math.inf, 0 if each.high <= 0 else math.inf)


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
