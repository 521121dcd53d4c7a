"""Walks a formula while keeping track of what is known at each part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from .. import limits
from .core import OPPOSITE, Expr, Var, condition


@dataclass(frozen=True)
class Context:
    facts: tuple[Expr, ...] = ()
    """Conditions that hold wherever this part's value matters."""
    domains: Mapping[Var, Expr] = field(default_factory=dict)
    """What each bound variable ranges over."""
    guarded: bool = False
    """Whether `else` or `is missing` would catch a missing value here."""

    def assuming(self, test: Expr, holds: bool = True) -> Context:
        return replace(self, facts=self.facts + _facts(test, holds))


def _facts(test: Expr, holds: bool) -> tuple[Expr, ...]:
    test = test.bare
    if test.is_call("not"):
        return _facts(test.args[0], not holds)
    if test.is_call("and" if holds else "or"):
        return tuple(fact for part in test.args for fact in _facts(part, holds))
    if holds:
        return (test,)
    return (condition(OPPOSITE[test.attr], *test.args) if test.is_call(*OPPOSITE) else condition("not", test),)


def operands(formula: Expr, context: Context) -> list[tuple[Expr, Context]]:
    """Each operand, with what is known there."""
    args = formula.args
    if formula.op == "cases":
        found, rest = [], context
        for test, value in formula.branches:
            found += [(test, context), (value, context.assuming(test))] if test else [(value, rest)]
            rest = rest.assuming(test, False) if test else rest
        return found
    if formula.is_call("and", "or"):
        return [(args[0], context), (args[1], context.assuming(args[0], formula.attr == "and"))]
    if formula.is_call("else", "is_missing"):
        return [(args[0], replace(context, guarded=True)), *((arg, context) for arg in args[1:])]
    if formula.op == "reduce":
        domains, keep, values = formula.reduction
        inner = replace(context, domains={**context.domains, **dict(zip(formula.bound, domains, strict=True))})
        return [*((part, inner) for part in (*domains, keep)), *((value, inner.assuming(keep)) for value in values)]
    if formula.op == "rank":
        return [(arg, context if position < 3 else context.assuming(args[2])) for position, arg in enumerate(args)]
    if formula.op == "root":
        inner = replace(context, domains={**context.domains, formula.bound[0]: Expr("range", None, args[:2])})
        return [(args[0], context), (args[1], context), (args[2], inner)]
    return [(arg, context) for arg in args]


def visits(formula: Expr, context: Context | None = None) -> Iterator[tuple[Expr, Context]]:
    """Every part in every context that it is reached in. A part reached in very many is taken with no facts."""
    seen: set[tuple[object, ...]] = set()
    waiting = [(formula, context or Context())]
    while waiting:
        part, known = waiting.pop()
        if len(seen) > limits.FORMULA_TERMS:
            known = replace(known, facts=())
        mark = (id(part), known.guarded, *(fact.key for fact in known.facts))
        if mark not in seen:
            seen.add(mark)
            yield part, known
            waiting.extend(reversed(operands(part, known)))
