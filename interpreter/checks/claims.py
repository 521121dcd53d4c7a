"""`false-claim`: a `prove` statement is shown by ranges or by sympy, or refuted with values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..diagnostics import Diagnostic
from ..model.context import Context
from ..model.core import COMPARISONS, MIRRORED, NUMBER, SCHEDULE_OPS, Expr, call, condition, joined_by, names_in
from ..model.graph import Claim
from .concrete import NoValue, Opaque
from .prover import Outcome, Prover, undecided, worst_by_place
from .watches import can_be_watched

_DEPTHS = (0, 1, 2, 3, 5)
_SPLITS = 6


def claims(prover: Prover) -> list[Outcome]:
    return worst_by_place((claim.span, _outcome(prover, claim)) for claim in prover.model.claims)


def _outcome(prover: Prover, claim: Claim) -> Outcome:
    if not prover.ordering(None).possible(claim.givens):
        if claim.amended:
            return None
        return Diagnostic(
            "false-claim", f"What “{claim.title}” assumes can never hold.", "Correct its `given`.", claim.span
        )
    goals = [part.bare for part in joined_by("and", claim.statement)]
    for goal in (goal for goal in goals if not _proved(prover, goal, claim.givens)):
        sides = goal.args if goal.is_call(*COMPARISONS) else ()
        if values := prover.search("replay", claim.index).witness([*claim.givens, condition("not", goal)], {}, sides):
            return Diagnostic(
                "false-claim",
                f"“{claim.title}” is false when {values}.",
                "Correct the formula, or the claim.",
                claim.span,
            )
        watched = (
            "A run fails on a day when it is false."
            if can_be_watched(claim)
            else "It speaks of all numbers, so no run can test it."
        )
        return undecided(
            "false-claim",
            f"“{claim.title}” is neither shown nor refuted. {watched}",
            "Split it into simpler claims, or assume more.",
            claim.span,
        )
    return None


def _proved(prover: Prover, goal: Expr, givens: tuple[Expr, ...]) -> bool:
    if goal.op == "reduce" and goal.attr == "all" and all(domain.op == "dimension" for domain in goal.reduction[0]):
        return all(_proved(prover, part.bare, (*givens, goal.reduction[1])) for part in joined_by("and", goal.args[-1]))
    if prover.ordering(None).decides(goal, givens) or _true_as_it_stands(prover, goal):
        return True
    if not goal.is_call(*COMPARISONS) or goal.args[0].type != NUMBER:
        return False
    if prover.ranges.of(call("-", *goal.args), Context().assuming(condition("and", *givens))).satisfies(goal.attr):
        return True
    from .algebra import TooHard, bounded_work

    with suppress(TooHard, RecursionError), bounded_work():
        return any(_shown(prover, goal, givens, depth, splits) for splits in (0, _SPLITS) for depth in _DEPTHS)
    return False


def _true_as_it_stands(prover: Prover, goal: Expr) -> bool:
    """A claim about the file's own constants, such as a table's total."""
    model, world = prover.model, prover.search("opaque").world
    parts = [
        *goal.walk(),
        *(part for name in model.needed_by(names_in(goal)) for part in model.definitions[name].parts),
    ]
    from_data = any(
        part.op == "dimension" and part.attr and model.dimensions[part.attr].members is None for part in parts
    )
    if goal.free or from_data or any(part.op in SCHEDULE_OPS for part in parts):
        return False
    with suppress(NoValue, Opaque):
        return bool(world.value(goal, {})) and not world.leaves
    return False


def _shown(prover: Prover, goal: Expr, facts: tuple[Expr, ...], depth: int, splits: int) -> bool:
    from .algebra import Algebra, Split, tidy

    algebra = Algebra(prover.model, prover.ranges, facts, depth, splits > 0)
    try:
        gap = tidy(algebra.of(goal.args[0]) - algebra.of(goal.args[1]))
        return gap == 0 if goal.attr == "=" else any(_has_sign(form, goal.attr) for form in _forms(gap, algebra))
    except Split as split:
        branches = [(*facts, test) for test in (split.test, condition("not", split.test))]
        return all(_shown(prover, goal, branch, depth, splits - 1) for branch in branches)


def _forms(gap: Any, algebra: Any) -> Iterator[Any]:
    """The difference of the sides, and the same with each assumed `x > y` used as `x = y + something positive`."""
    import sympy

    from .algebra import tidy

    yield from (gap, sympy.factor(gap))
    for fact in (fact for fact in algebra.facts if fact.is_call("<", "<=", ">", ">=") and fact.args[0].type == NUMBER):
        for (name, other), relation in ((fact.args, fact.attr), (fact.args[::-1], MIRRORED[fact.attr])):
            symbol, bound = algebra.of(name), algebra.of(other)
            if name.bare.op in ("var", "read") and not symbol.is_number and not bound.has(symbol):
                room = sympy.Dummy(**{"nonnegative" if "=" in relation else "positive": True})
                moved = tidy(gap.xreplace({symbol: bound + (room if ">" in relation else -room)}))
                yield from (moved, sympy.factor(moved))


def _has_sign(gap: Any, relation: str) -> bool:
    signs = {">": "is_positive", ">=": "is_nonnegative", "<": "is_negative", "<=": "is_nonpositive", "!=": "is_nonzero"}
    return getattr(gap, signs[relation]) is True
