"""Formulas that are valid, and almost never what a rulebook means."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.ranges import Ranges, declared_range
from ...model.core import Call, Const, Expr, Part, Read, Reduce, calls, number_of
from ...model.graph import FILL, Definition, Model
from ...operations.arithmetic import ADD, DIVIDE, MAX, MIN, MULTIPLY, SUBTRACT
from ...operations.dates import DAY_COUNTS
from ...operations.types import NUMBER

_HUNDREDS = {100 * periods for periods in (1, 252, 360, 365)}


def doubtful_formulas(model: Model, definitions: Iterable[Definition]) -> Iterator[Diagnostic]:
    ranges = Ranges(model)
    for definition in definitions:
        if declared_range(definition).empty:
            said = f"No value of `{definition.label}` is {' and '.join(one.words for one in definition.bounds)}."
            yield Diagnostic("swapped", said, "Swap the bounds.", definition.span, "warning")
        for part in (part for part in definition.parts if part.span.source.path):
            if isinstance(part, Call):
                yield from _percent_twice(part, model)
                yield from _crossed_limits(part, ranges)
            elif isinstance(part, Reduce):
                yield from _unused_variables(part)
            elif isinstance(part, Const) and isinstance(part.value, str) and FILL.search(part.value):
                said = f"{part.span.words} is taken as it stands: braces are filled only in messages."
                yield Diagnostic("braces", said, "Look the name up in a table or an input.", part.span, "warning")


def _percent_twice(step: Call, model: Model) -> Iterator[Diagnostic]:
    scaled = None
    if step.function is DIVIDE and number_of(step.operands[1].bare) in _HUNDREDS:
        scaled = step.operands[0]
    elif step.function is MULTIPLY:
        pairs = (step.operands, step.operands[::-1])
        scaled = next((other for one, other in pairs if number_of(one) == 0.01 and "%" not in one.span.text), None)
    if scaled and (found := _percentage_in(scaled, model, set())):
        said = f"`{found.span.words}` is a percentage, so it is divided by 100 already."
        yield Diagnostic("percent", said, "Leave out the factor of 100: 5% is 0.05.", step.span, "warning")


def _percentage_in(formula: Expr, model: Model, seen: set[str]) -> Expr | None:
    """Of a product only the last factor counts, day counts aside: `coupon * price / 100` has a price per 100."""
    parts: tuple[Expr, ...] = ()
    match formula := formula.bare:
        case Const():
            return formula if formula.span.text.partition(" ")[0].endswith("%") else None
        case Read() if formula.name not in seen and (read := model.definitions.get(formula.name)):
            seen.add(formula.name)
            in_percent = read.input.percent if read.input else read.body and _percentage_in(read.body, model, seen)
            return formula if in_percent else None
        case core.Else():
            parts = (formula.value,)
        case core.Cases(origin="amendments"):
            parts = tuple(value for _, value in formula.branches)
        case Call() if formula.function in (ADD, SUBTRACT):
            parts = formula.operands
        case Call() if formula.function is MULTIPLY:
            parts = tuple(one for one in formula.operands if not _counts_days(one.bare))[-1:]
        case Call() if formula.function is DIVIDE and number_of(formula.operands[1].bare) in (252, 360, 365):
            parts = formula.operands[:1]
    return next(filter(None, (_percentage_in(part, model, seen) for part in parts)), None)


def _counts_days(part: Part) -> bool:
    return isinstance(part, core.Between) or calls(part, *DAY_COUNTS)


def _crossed_limits(outer: Call, ranges: Ranges) -> Iterator[Diagnostic]:
    """A floor above a cap, as `clamp` or as one of `min` and `max` inside the other."""
    if outer.function not in (MIN, MAX) or outer.type != NUMBER:
        return
    for inner, limit in (outer.operands, outer.operands[::-1]):
        if calls(inner.bare, MAX if outer.function is MIN else MIN) and not limit.free:
            for other in (one for one in inner.bare.formulas if not one.free and inner.free):
                floor, cap = (other, limit) if outer.function is MIN else (limit, other)
                if ranges.of(floor).low > ranges.of(cap).high:
                    said = f"`{outer.span.words}` is always `{limit.span.words}`: its floor is above its cap."
                    remedy = "Swap them, as in `clamp(x, floor, cap)`, which is `min(max(x, floor), cap)`."
                    yield Diagnostic("swapped", said, remedy, outer.span, "warning")


def _unused_variables(whole: Reduce) -> Iterator[Diagnostic]:
    """A constant term is plainly meant, as in `sum(1 for ...)`; so is one that the variable's condition only counts."""
    term = whole.terms[0]
    in_terms = {one for part in (*whole.terms[: len(whole.reduction.terms)], *whole.domains) for one in part.free}
    for variable in (one for one in whole.variables if one not in in_terms):
        alike = [one.name for one in term.free if (one.type, one.dimension) == (variable.type, variable.dimension)]
        if term.free and (alike or variable not in whole.keep.free):
            said = f"`{term.span.words}` does not depend on `{variable.name}`, so it is the same for each."
            remedy = f"Write `{variable.name}` in place of `{min(alike)}`." if alike else "Use it, or remove its `for`."
            yield Diagnostic("unused-variable", said, remedy, whole.span, "warning")
