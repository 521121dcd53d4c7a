"""`zero-divisor` and `domain`: a division, logarithm, root or power with an operand for which it has no value."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model.analysis.context import Context
from ...model.core import OPPOSITE, Call, Const, Expr, call, compare, const
from ...model.graph import Definition
from ...operations.arithmetic import POWER
from ...operations.rounding import FLOOR
from .prover import Outcome, Prover, undecided, worst_by_place

_FAULTS = {"!=": "zero", ">": "zero or less", ">=": "negative"}


def operands_out_of_domain(prover: Prover) -> list[Outcome]:
    def outcomes() -> Iterator[tuple[object, Outcome]]:
        for definition, part, context in prover.parts:
            if isinstance(part, Call) and part.function.domain and part.span.source.path:
                needed = part.function.domain(*(prover.ranges.of(operand, context) for operand in part.operands))
                operand = part.operands[needed.position] if needed else part
                if needed and not (isinstance(operand, Const) and prover.ranges.of(operand).satisfies(needed.relation)):
                    yield part.span, _outcome(prover, definition, part, context, operand, needed.relation)

    return worst_by_place(outcomes())


def _outcome(
    prover: Prover, definition: Definition, part: Call, context: Context, operand: Expr, relation: str
) -> Outcome:
    fault = compare(OPPOSITE[relation], operand, const(0))
    if prover.ranges.of(operand, context).satisfies(relation) or not prover.ordering(definition.schedule).possible(
        [*context.facts, fault]
    ):
        return None
    code, role = ("zero-divisor", "the divisor") if relation == "!=" else ("domain", "the operand")
    subject = f"{role} `{operand.span.words}`" if operand.span.words else f"{role} in `{part.span.words}`"
    remedy = "Declare a range that rules it out, such as `above 0` on an input, or give it a case of its own."
    # A negative base has a power if the exponent turns out whole.
    whole = (
        [compare("!=", part.operands[1], call(FLOOR, part.operands[1]))]
        if part.function is POWER and relation != "!="
        else []
    )
    if values := prover.search("opaque", definition.index).witness(
        [*context.facts, fault, *whole], context.domains, operand.formulas
    ):
        return Diagnostic(
            code, f"In `{definition.label}`, {subject} is {_FAULTS[relation]} when {values}.", remedy, part.span
        )
    return undecided(
        code, f"{subject} may be {_FAULTS[relation]}. A run fails if that reaches a level.", remedy, part.span
    )
