"""`zero-divisor` and `domain`: a division, logarithm, root or power with an operand for which it has no value."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic
from ..model.context import Context
from ..model.core import OPPOSITE, Expr, condition, const
from ..model.graph import Definition
from .prover import Outcome, Prover, undecided, worst_by_place

_FAULTS = {"!=": "zero", ">": "zero or less", ">=": "negative"}


def _requirement(prover: Prover, part: Expr, context: Context) -> tuple[Expr, str] | None:
    """The operand, and how it must compare with zero."""
    if part.is_call("/", "mod"):
        return part.args[1], "!="
    if part.is_call("ln", "sqrt"):
        return part.args[0], ">" if part.attr == "ln" else ">="
    if not part.is_call("^"):
        return None
    exponent = prover.ranges.of(part.args[1], context)
    if exponent.point is not None and exponent.point % 1 == 0:
        return None if exponent.point >= 0 else (part.args[0], "!=")
    return part.args[0], ">=" if exponent.low >= 0 else ">"


def operands_out_of_domain(prover: Prover) -> list[Outcome]:
    def outcomes() -> Iterator[tuple[object, Outcome]]:
        for definition, part, context in prover.parts:
            needed = _requirement(prover, part, context) if part.span.source.path else None
            if needed and not (needed[0].op == "const" and prover.ranges.of(needed[0]).satisfies(needed[1])):
                yield part.span, _outcome(prover, definition, part, context, *needed)

    return worst_by_place(outcomes())


def _outcome(
    prover: Prover, definition: Definition, part: Expr, context: Context, operand: Expr, relation: str
) -> Outcome:
    fault = condition(OPPOSITE[relation], operand, const(0))
    if prover.ranges.of(operand, context).satisfies(relation) or not prover.ordering(definition.schedule).possible(
        [*context.facts, fault]
    ):
        return None
    code, role = ("zero-divisor", "the divisor") if relation == "!=" else ("domain", "the operand")
    subject = f"{role} `{operand.span.words}`" if operand.span.words else f"{role} in `{part.span.words}`"
    remedy = "Declare a range that rules it out, such as `above 0` on an input, or give it a case of its own."
    # A negative base has a power if the exponent turns out whole.
    whole = (
        [condition("!=", part.args[1], Expr("call", "floor", (part.args[1],)))]
        if part.attr == "^" and relation != "!="
        else []
    )
    if values := prover.search("opaque", definition.index).witness(
        [*context.facts, fault, *whole], context.domains, operand.args
    ):
        return Diagnostic(
            code, f"In `{definition.label}`, {subject} is {_FAULTS[relation]} when {values}.", remedy, part.span
        )
    return undecided(
        code, f"{subject} may be {_FAULTS[relation]}. A run fails if that reaches a level.", remedy, part.span
    )
