"""`case-gap`, `case-overlap` and `unreachable-case`: exactly one case must hold, and each must be able to."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ...diagnostics import Diagnostic, Span
from ...model.analysis.context import Context
from ...model.core import Cases, Compare, Expr, Fail, names_in, negation
from ...model.graph import Definition
from .prover import Outcome, Prover, undecided, worst_by_place

_MOST_CASES = 40


def _written(prover: Prover) -> Iterator[tuple[Definition, Cases, Context, list[Expr]]]:
    for definition, part, context in prover.parts:
        if isinstance(part, Cases) and part.origin == "written":
            yield definition, part, context, list(part.tests)


def gaps_and_overlaps(prover: Prover) -> list[Outcome]:
    def outcomes() -> Iterator[tuple[object, Outcome]]:
        for definition, cases, context, tests in _written(prover):
            if cases.otherwise is None:
                none: list[Expr] = [negation(test) for test in tests]
                yield (
                    (cases.span, "gap"),
                    _outcome(prover, definition, context, none, "case-gap", "no case holds", cases.span),
                )
            if len(tests) > _MOST_CASES:
                yield (
                    cases.span,
                    undecided("case-overlap", "there are too many cases to compare.", "Use a table.", cases.span),
                )
                continue
            for (first, one), (second, other) in combinations(enumerate(tests, 1), 2):
                what = f"cases {first} and {second} both hold"
                yield (
                    (cases.span, first, second),
                    _outcome(prover, definition, context, [one, other], "case-overlap", what, other.span),
                )

    return worst_by_place(outcomes())


def _outcome(
    prover: Prover, definition: Definition, context: Context, tests: list[Expr], code: str, what: str, span: Span
) -> Outcome:
    if not prover.ordering(definition.schedule).possible([*context.facts, *tests]):
        return None
    remedy = (
        "Widen a condition, or add `otherwise`."
        if code == "case-gap"
        else "Narrow one of the conditions; cases have no order."
    )
    sides = [side for test in tests for part in test.walk() if isinstance(part, Compare) for side in part.formulas]
    if values := prover.search("free", definition.index).witness([*context.facts, *tests], context.domains, sides):
        return Diagnostic(code, f"In `{definition.label}`, {what} when {values}.", remedy, span)
    return undecided(code, f"it may be that {what} in `{definition.label}`. A run fails if so.", remedy, span)


def unreachable_cases(prover: Prover, own_files: set[str]) -> Iterator[Diagnostic]:
    """A parameter with no bounds may be set to anything, so a case that turns on one is taken to be reachable."""
    model = prover.model
    starts = {index.start_parameter for index in model.indices.values()}
    settable = model.dependents(
        one.name for one in model.of_kind("param") if not prover.ranges.is_free(one) and one.name not in starts
    )
    reachable: dict[tuple[Span, int], bool] = {}
    reasons: dict[tuple[Span, int], tuple[Span, str]] = {}
    for definition, cases, context, tests in _written(prover):
        for number, (test, value) in enumerate(cases.branches[:_MOST_CASES], 1):
            place, needed = (cases.span, number), [test] if test else [negation(other) for other in tests]
            if cases.span.source.path in own_files and not reachable.get(place):
                known = [*context.facts, *needed]
                open_ended = isinstance(value, Fail) or any(names_in(part) & settable for part in known)
                reachable[place] = open_ended or prover.ordering(definition.schedule).possible(known)
                why = (
                    f"`{test.span.words}` is false for every value in the declared ranges"
                    if test
                    else "the others leave nothing over"
                )
                reasons[place] = (test or value).span, f"Case {number} of `{definition.label}` can never hold: {why}."
    for place in (place for place in reachable if not reachable[place]):
        yield Diagnostic(
            "unreachable-case",
            reasons[place][1],
            "Correct the condition, or remove the case.",
            reasons[place][0],
            "warning",
        )
