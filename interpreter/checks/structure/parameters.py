"""`out-of-range`: a parameter whose value breaks its own bounds."""

from __future__ import annotations

from collections.abc import Iterator

from ...days import iso
from ...diagnostics import Diagnostic
from ...model.analysis.lags import Lags
from ...model.graph import Model
from ...operations.intervals import exactly
from ...operations.types import DATE


def out_of_range(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    for parameter in model.of_kind("param"):
        value = lags.ranges.named(parameter.name).point
        for bound in parameter.bounds:
            if value is not None and not exactly(value - bound.value).satisfies(bound.relation):
                said = (
                    f"`{parameter.label}` is {iso(value) if parameter.type == DATE else f'{value:.10g}'}, "
                    f"and must be {bound.words}."
                )
                yield Diagnostic(
                    "out-of-range",
                    said,
                    "Give it a value in its range. A percentage needs its sign: 15%.",
                    parameter.span,
                )
