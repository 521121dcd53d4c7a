"""`calendar`: an exchange that has no calendar, or none as it was scheduled."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...data.calendars.exchanges import usual_years_of
from ...diagnostics import Diagnostic, RulesError
from ...model.core import OnExchange
from ...model.graph import Model


def unknown_exchanges(model: Model) -> Iterator[Diagnostic]:
    for part in (part for one in model.definitions.values() for part in one.parts if isinstance(part, OnExchange)):
        try:
            usual_years_of(part.code).days_for(part.aspect)
        except RulesError as failure:
            yield from (replace(found, span=part.span) for found in failure.diagnostics)
