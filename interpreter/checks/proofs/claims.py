"""`false-claim`: a `prove` statement is shown by ranges or by sympy, or refuted with values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.context import Context
from ...model.core import Compare, Expr, call, joined_by, names_in, negation
from ...model.graph import Claim
from ...operations.arithmetic import SUBTRACT
from ...operations.reductions import ALL_OF
from ...operations.types import NUMBER
from ..structure.claim_tests import can_be_tested
from .concrete import NoValue, Opaque
from .prover import Outcome, Prover, undecided, worst_by_place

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
        sides = goal.formulas if isinstance(goal, Compare) else []
        if values := prover.search("replay", claim.index).witness([*claim.givens, negation(goal)], {}, sides):
            return Diagnostic(
                "false-claim",
                f"“{claim.title}” is false when {values}.",
                "Correct the formula, or the claim.",
                claim.span,
            )
        tested = (
            "A run fails on a day when it is false."
            if can_be_tested(claim)
            else "It speaks of all numbers, so no run can test it."
        )
        return undecided(
            "false-claim",
            f"“{claim.title}” is neither shown nor refuted. {tested}",
            "Split it into simpler claims, or assume more.",
            claim.span,
        )
    return None


def _rests_on_infinity(prover: Prover, goal: Expr) -> bool:
    """Proofs are over the real numbers, and arithmetic on the rank of a member that is left out goes beyond them."""
    model = prover.model
    bodies = {name: body for name in model.needed_by(names_in(goal)) if (body := model.definitions[name].body)}
    parts = [part for body in (goal, *bodies.values()) for part in body.walk() if part.type == NUMBER]
    infinite = {part.key for part in parts if isinstance(part, core.Rank) and part.among.key != core.TRUE.key}

    def sources(part: core.Part) -> list[Expr]:
        return [bodies[part.name]] if isinstance(part, core.Read) and part.name in bodies else part.formulas

    while more := {part.key for part in parts if any(one.key in infinite for one in sources(part))} - infinite:
        infinite |= more
    return any(isinstance(part, core.Call) and part.key in infinite for part in parts)


def _proved(prover: Prover, goal: Expr, givens: tuple[Expr, ...]) -> bool:
    over_members = isinstance(goal, core.Reduce) and all(isinstance(one, core.Members) for one in goal.domains)
    if isinstance(goal, core.Reduce) and goal.reduction is ALL_OF and over_members:
        return all(_proved(prover, part.bare, (*givens, goal.keep)) for part in joined_by("and", goal.terms[0]))
    holds_in_the_limit = isinstance(goal, Compare) and goal.relation in ("=", "<=", ">=")
    if not holds_in_the_limit and _rests_on_infinity(prover, goal):
        return False
    if prover.ordering(None).decides(goal, givens) or _true_as_it_stands(prover, goal):
        return True
    if not isinstance(goal, Compare) or goal.left.type != NUMBER:
        return False
    if prover.ranges.of(call(SUBTRACT, goal.left, goal.right), Context().assuming(core.every(*givens))).satisfies(
        goal.relation
    ):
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
        isinstance(part, core.Members) and model.dimensions[part.dimension].members is None for part in parts
    )
    if goal.free or from_data or any(isinstance(part, core.AlongSchedule) for part in parts):
        return False
    with suppress(NoValue, Opaque):
        return bool(world.value(goal, {})) and not world.leaves
    return False


def _shown(prover: Prover, goal: Compare, facts: tuple[Expr, ...], depth: int, splits: int) -> bool:
    from .algebra import Algebra, Split, tidy

    algebra = Algebra(prover.model, prover.ranges, facts, depth, splits > 0)
    try:
        gap = tidy(algebra.of(goal.left) - algebra.of(goal.right))
        return (
            gap == 0 if goal.relation == "=" else any(_has_sign(form, goal.relation) for form in _forms(gap, algebra))
        )
    except Split as split:
        branches = [(*facts, test) for test in (split.test, negation(split.test))]
        return all(_shown(prover, goal, branch, depth, splits - 1) for branch in branches)


def _forms(gap: Any, algebra: Any) -> Iterator[Any]:
    """The difference of the sides, and the same with each assumed `x > y` used as `x = y + something positive`."""
    import sympy

    from .algebra import tidy

    yield from (gap, sympy.factor(gap))
    for name, relation, other in Context(algebra.facts).comparisons:
        if relation not in ("=", "!=") and name.type == NUMBER and isinstance(name, core.Variable | core.Read):
            symbol, bound = algebra.of(name), algebra.of(other)
            if not symbol.is_number and not bound.has(symbol):
                room = sympy.Dummy(**{"nonnegative" if "=" in relation else "positive": True})
                moved = tidy(gap.xreplace({symbol: bound + (room if ">" in relation else -room)}))
                yield from (moved, sympy.factor(moved))


def _has_sign(gap: Any, relation: str) -> bool:
    signs = {">": "is_positive", ">=": "is_nonnegative", "<": "is_negative", "<=": "is_nonpositive", "!=": "is_nonzero"}
    return getattr(gap, signs[relation]) is True
