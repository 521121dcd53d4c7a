"""Walks a formula while keeping track of what is known at each part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ... import limits
from ...operations.types import CONDITION, TEXT
from .. import core
from ..core import OPPOSITE, Compare, Domain, Expr, Logic, Not, Part, Var


@dataclass(frozen=True)
class Context:
    facts: tuple[Expr, ...] = ()
    """Conditions that hold wherever this part's value matters."""
    domains: Mapping[Var, Domain] = field(default_factory=dict)
    """What each bound variable ranges over."""
    guarded: bool = False
    """Whether `else` or `is missing` would catch a missing value here."""

    def assuming(self, test: Expr, holds: bool = True) -> Context:
        return Context(self.facts + _facts(test, holds), self.domains, self.guarded)

    def ranging(self, domains: Mapping[Var, Domain]) -> Context:
        return Context(self.facts, {**self.domains, **domains}, self.guarded)

    @cached_property
    def key(self) -> tuple[object, ...]:
        return *(fact.key for fact in self.facts), *((one.number, over.key) for one, over in self.domains.items())

    @cached_property
    def comparisons(self) -> list[tuple[Expr, str, Expr]]:
        """Each known comparison of numbers, dates or times, both ways round."""
        known = [fact for fact in self.facts if isinstance(fact, Compare) and ordered(fact)]
        mirrored = [(fact.right.bare, core.MIRRORED[fact.relation], fact.left.bare) for fact in known]
        return [(fact.left.bare, fact.relation, fact.right.bare) for fact in known] + mirrored


def ordered(test: Compare) -> bool:
    return {test.left.type, test.right.type}.isdisjoint((CONDITION, TEXT))


def _facts(test: Expr, holds: bool) -> tuple[Expr, ...]:
    test = test.bare
    if isinstance(test, Not):
        return _facts(test.operand, not holds)
    if isinstance(test, Logic) and test.word == ("and" if holds else "or"):
        return _facts(test.left, holds) + _facts(test.right, holds)
    if holds:
        return (test,)
    return (
        core.compare(OPPOSITE[test.relation], test.left, test.right)
        if isinstance(test, Compare)
        else core.negation(test),
    )


def branches(cases: core.Cases, context: Context) -> list[tuple[Expr, Context]]:
    """Each case's value, with what is known where it is chosen."""
    found, rest = [], context
    for test, value in cases.branches:
        found.append((value, context.assuming(test) if test else rest))
        rest = rest.assuming(test, False) if test and cases.otherwise else rest
    return found


def inside(formula: core.Reduce, context: Context) -> Context:
    """What is known of each term."""
    return context.ranging(dict(zip(formula.variables, formula.domains, strict=True))).assuming(formula.keep)


def operands(formula: Part, context: Context) -> list[tuple[Part, Context]]:
    """Each operand, with what is known there. Where a form adds nothing, that is what is known around it."""
    match formula:
        case core.Cases():
            return [*((test, context) for test in formula.tests), *branches(formula, context)]
        case Logic():
            return [(formula.left, context), (formula.right, context.assuming(formula.left, formula.word == "and"))]
        case core.Else():
            return [(formula.value, replace(context, guarded=True)), (formula.fallback, context)]
        case core.IsMissing():
            return [(formula.operand, replace(context, guarded=True))]
        case core.Reduce():
            ranged, kept = (
                context.ranging(dict(zip(formula.variables, formula.domains, strict=True))),
                inside(formula, context),
            )
            return [
                *((part, ranged) for part in (*formula.domains, formula.keep)),
                *((term, kept) for term in formula.terms),
                *((setting, context) for setting in formula.settings),
            ]
        case core.Rank():
            among = context.assuming(formula.among)
            return [
                (formula.at, context),
                (formula.among, context),
                *((one, among) for one in (formula.within, *formula.keys)),
            ]
        case core.Root():
            between = context.ranging({formula.unknown: core.Range(formula.low, formula.high)})
            return [(formula.low, context), (formula.high, context), (formula.residual, between)]
    return [(arg, context) for arg in formula.args]


def visits(formula: Expr, context: Context | None = None) -> Iterator[tuple[Part, Context]]:
    """Every part in every context that it is reached in. A part reached in very many is taken with no facts."""
    seen: set[tuple[object, ...]] = set()
    waiting: list[tuple[Part, Context]] = [(formula, context or Context())]
    while waiting:
        part, known = waiting.pop()
        if len(seen) > limits.FORMULA_TERMS:
            known = replace(known, facts=())
        if (mark := (id(part), known.guarded, known.key)) not in seen:
            seen.add(mark)
            yield part, known
            waiting.extend(reversed(operands(part, known)))
