"""`look-ahead`: a formula that reads a later day. Only calendars and inputs declared `known ahead` may be read so."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model.analysis.lags import Edge, Lags, Reach
from ...model.core import Const, Keys, Read, Shift, Variable
from ...model.graph import Model


def _timely_edges(model: Model, lags: Lags) -> Iterator[tuple[str, Edge]]:
    for name, definition in model.definitions.items():
        yield from (
            (name, edge) for edge in lags.edges(definition) if edge.day and edge.target not in model.known_ahead
        )


def look_ahead(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    for name, edge in _timely_edges(model, lags):
        definition, target = model.definitions[name], model.definitions[edge.target].label
        span = edge.part.span if edge.part.span.source.path else definition.span
        if not definition.dated:
            said = f"`{definition.label}` has no day, so it would know `{target}` before the day that it reads."
            yield Diagnostic("look-ahead", said, "Give it a day, as in `x[start] = ...` and `x[t] = x[t-1]`.", span)
        elif edge.reach == Reach.LATER and isinstance(edge.part, Read | Keys):
            said = f"`{span.words}` reads a day after `t`, which is not yet known."
            yield Diagnostic(
                "look-ahead", said, "Read `t` or an earlier day; delay the formula that uses this one instead.", span
            )
        elif edge.reach == Reach.LATER:
            said = f"This needs later days of `{target}`, which depend on values not yet known."
            yield Diagnostic(
                "look-ahead",
                said,
                "Count along an exchange's days, or declare the input that these come from `known ahead`.",
                span,
            )
    for definition in model.of_kind("input"):
        if definition.schedule and definition.schedule not in model.known_ahead:
            said = f"An input exists on days that are known ahead, and `{definition.schedule}` is not."
            yield Diagnostic("look-ahead", said, "Put it on the exchange's days.", definition.span)


def computed_days(model: Model, lags: Lags) -> Iterator[Diagnostic | None]:
    """For each read of a computed day: None if it is shown not to lie ahead, and otherwise a note."""
    for name, edge in _timely_edges(model, lags):
        assert edge.day
        plain = isinstance(edge.day, Variable) or (isinstance(edge.day, Shift) and isinstance(edge.day.steps, Const))
        if edge.reach == Reach.UNDECIDED and model.definitions[name].dated:
            said = (
                f"Undecided: `{edge.day.span.words or edge.part.span.words}` is not shown to be `t` or earlier. "
                "A run fails if it is later."
            )
            span = edge.part.span if edge.part.span.source.path else model.definitions[name].span
            yield Diagnostic(
                "look-ahead",
                said,
                "Declare a range for the lag, or read it only in a case that compares it with `t`.",
                span,
                "note",
            )
        elif edge.reach <= Reach.TODAY and not plain:
            yield None
