"""What the proving checks share, and their three outcomes: proved, refuted, undecided."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ...diagnostics import Diagnostic, Span
from ...model.analysis.context import Context, visits
from ...model.analysis.ranges import Ranges
from ...model.core import Call, Cases, names_in
from ...model.graph import Definition, Model
from .ordering import Ordering
from .witnesses import Search

Outcome = Diagnostic | None
"""None is proved, a note is undecided, and an error is refuted."""

_SEARCHES = 400


class Prover:
    def __init__(self, model: Model) -> None:
        self.model = model
        assumed = {name for claim in model.claims for given in claim.givens for name in names_in(given)}
        free = {
            one.name for one in model.of_kind("param") if one.bounds or one.name in assumed or one.type == "condition"
        }
        self.ranges = Ranges(
            model, frozenset(free - {index.start_parameter for index in model.indices.values()})
        ).settle()
        self._searches = _SEARCHES

    @cached_property
    def parts(self) -> list[tuple[Definition, Cases | Call, Context]]:
        """Every case and call of every formula, with what is known there. Doubts about inputs decide nothing."""
        rules = [
            one
            for one in self.model.definitions.values()
            if not one.message or one.message.kind not in ("implausible", "claim")
        ]
        return [
            (one, part, context)
            for one in rules
            if one.body
            for part, context in visits(one.body)
            if isinstance(part, Cases | Call)
        ]

    def ordering(self, days: str | None) -> Ordering:
        return Ordering(self.model, self.ranges, days)

    def search(self, recurrences: str, index: str = "") -> Search:
        """Each search is bounded, and so is their number; past it, a search finds nothing."""
        search = Search(self.model, self.ranges, recurrences, index)
        self._searches -= 1
        search.world.steps *= self._searches > 0
        return search


def undecided(code: str, what: str, remedy: str, span: Span) -> Diagnostic:
    return Diagnostic(code, f"Undecided: {what}", remedy, span, "note")


def worst_by_place(outcomes: Iterator[tuple[object, Outcome]]) -> list[Outcome]:
    """A function's formula is met once for each call. It is proved only if it is proved for all of them."""
    found: dict[object, Outcome] = {}
    for place, outcome in outcomes:
        known = found.setdefault(place, outcome)
        if outcome and (known is None or (known.severity == "note" and outcome.severity == "error")):
            found[place] = outcome
    return list(found.values())
