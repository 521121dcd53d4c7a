"""Turns claims into assertions, so that one which the checker left undecided is still tested by every run.

A run does not prove, so it tests all of a user's claims. Those of the shipped files are proved by the test suite.
"""

from __future__ import annotations

from dataclasses import replace

from ...catalog import is_shipped
from ...model import core
from ...model.core import TODAY, Expr, call, compare, const
from ...model.graph import Claim, Definition, Message, Model
from ...operations.arithmetic import ABS, MAX, MULTIPLY, SUBTRACT
from ...operations.reductions import ALL_OF, ANY_OF
from ...operations.types import CONDITION, NUMBER

_ROUND_OFF = 1e-9


def can_be_tested(claim: Claim) -> bool:
    known = {TODAY, *(member for member in claim.dimensions if member.dimension)}
    return known.issuperset(claim.dimensions) and all(part.free <= known for part in (claim.statement, *claim.givens))


def _with_slack(test: Expr, holds: bool = True) -> Expr:
    """An equality of real numbers holds of floats only up to round-off. A claim that two differ gets no such slack."""
    match test := test.bare:
        case core.Logic():
            return replace(test, left=_with_slack(test.left, holds), right=_with_slack(test.right, holds))
        case core.Not():
            return replace(test, operand=_with_slack(test.operand, not holds))
        case core.Reduce() if test.reduction in (ALL_OF, ANY_OF):
            return replace(test, terms=(_with_slack(test.terms[0], holds),))
        case core.Compare(relation, left, right) if left.type == NUMBER and (relation in ("=", "<=", ">=")) == holds:
            size = call(MAX, call(MAX, call(ABS, left), call(ABS, right)), const(1e-3))
            gap = call(ABS, call(SUBTRACT, left, right))
            close = core.or_else(compare("<", gap, call(MULTIPLY, size, const(_ROUND_OFF))), core.FALSE)
            return core.either(test, close) if holds else core.every(test, core.negation(close))
    return test


def with_claim_tests(model: Model) -> Model:
    definitions = dict(model.definitions)
    for number, claim in enumerate(model.claims):
        if can_be_tested(claim) and not is_shipped(claim.span.source.path):
            broken = core.every(*claim.givens, core.negation(_with_slack(claim.statement)))
            said, days = Message("claim", f"The claim “{claim.title}” is false."), model.indices[claim.index].calendar
            name = f"{claim.index}prove #{number}"
            definitions[name] = Definition(
                name, "alert", CONDITION, claim.span, days, claim.dimensions, broken, message=said, index=claim.index
            )
    return replace(model, definitions=definitions) if len(definitions) > len(model.definitions) else model
