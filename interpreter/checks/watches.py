"""Turns claims into assertions, so that one which the checker left undecided is still watched by every run.

A run does not prove, so it watches all of a user's claims. Those of the shipped files are proved by the test suite.
"""

from __future__ import annotations

from pathlib import Path

from ..catalog import SHIPPED
from ..model.core import COMPARISONS, CONDITION, NUMBER, TODAY, Expr, call, condition, const, every
from ..model.graph import Claim, Definition, Message, Model

_ROUND_OFF = 1e-9


def can_be_watched(claim: Claim) -> bool:
    return all(part.free <= {TODAY, *claim.dimensions} for part in (claim.statement, *claim.givens)) and all(
        member.dimension for member in claim.dimensions
    )


def _with_slack(test: Expr) -> Expr:
    """What holds of real numbers holds of floats only up to round-off."""
    test = test.bare
    if test.is_call("and", "or"):
        return test.rebuilt(tuple(map(_with_slack, test.args)))
    if test.op == "reduce":
        return test.rebuilt((*test.args[:-1], _with_slack(test.args[-1])))
    if not test.is_call(*COMPARISONS) or test.args[0].type != NUMBER:
        return test
    size = call("max", call("max", *(call("abs", side) for side in test.args)), const(1e-3))
    return condition(
        "or", test, condition("<=", call("abs", call("-", *test.args)), call("*", size, const(_ROUND_OFF)))
    )


def add_watches(model: Model) -> None:
    for number, claim in enumerate(model.claims):
        if can_be_watched(claim) and not Path(claim.span.source.path).resolve().is_relative_to(SHIPPED.resolve()):
            broken = every(*claim.givens, condition("not", _with_slack(claim.statement)))
            said, days = Message("claim", f"The claim “{claim.title}” is false."), model.indices[claim.index].calendar
            name = f"{claim.index}prove #{number}"
            model.definitions[name] = Definition(
                name, "alert", CONDITION, claim.span, days, claim.dimensions, broken, message=said, index=claim.index
            )
