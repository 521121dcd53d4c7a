"""Moving a day on or back."""

from __future__ import annotations

from dataclasses import replace

from ...diagnostics import Span, error
from ...operations.arithmetic import NEGATE
from ...operations.dates import ADD_MONTHS, ON_OTHER_CLOCK
from ...operations.types import TEXT, TIME
from ...syntax import tree
from .. import core
from ..core import Const, Expr, call, const, number_of
from .scope import Scope


def negated(formula: Expr, span: Span) -> Expr:
    if isinstance(formula, Const) and isinstance(formula.value, float):
        return replace(formula, value=-formula.value, span=span)
    return call(NEGATE, formula, span=span)


def moved(day: Expr, steps: Expr, step: tree.Step | None, scope: Scope, span: Span) -> Expr:
    if (number_of(steps) or 0) % 1:
        raise error("type", "A day moves by a whole number of steps.", "Use a whole number.", span)
    if step and step.unit == "months":
        return call(ADD_MONTHS, day, steps, span=span)
    return core.shift(scope.along(step), day, steps, span)


def on_clock(value: Expr, source: str, target: str) -> Expr:
    """A time that passes from one index to another."""
    if value.type != TIME or source == target or not source or not target:
        return value
    return call(ON_OTHER_CLOCK, value, const(source, TEXT), const(target, TEXT), span=value.span)
