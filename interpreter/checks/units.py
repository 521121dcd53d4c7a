"""`unit-mismatch`: two things added or compared whose units differ. Where either has no unit, nothing is said."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ..diagnostics import Diagnostic, Span
from ..model.core import COMPARISONS, CONDITION, NUMBER, Expr
from ..model.graph import Definition, Model
from ..model.tables import unit_from

Powers = dict[str, Fraction]
Found = Powers | float | None
"""A unit; or a plain number, which takes the unit of what it is added to; or nothing known."""

_LIKE_OPERANDS = ("+", "-", "min", "max", "else", "mod", *COMPARISONS)
_LIKE_FIRST = ("neg", "abs", "round", "floor", "ceil")
_LIKE_TERMS = ("sum", "mean", "median", "percentile", "stdev", "min", "max")
_PERIODS_A_YEAR = (2, 4, 12, 52, 250, 252, 260, 360, 365, 365.25, 366)


def words(unit: Powers) -> str:
    def named(name: str, power: Fraction) -> str:
        return name if abs(power) == 1 else f"{name}^{abs(power)}"

    above = " ".join(named(name, power) for name, power in sorted(unit.items()) if power > 0)
    below = " ".join(f"per {named(name, power)}" for name, power in sorted(unit.items()) if power < 0)
    return f"in {above} {below}".strip() if above else below or "a pure number"


def unit_mismatches(model: Model) -> Iterator[Diagnostic]:
    units = _Units(model)
    # The second round sees the units that the first found for recurrences.
    for _ in range(2):
        units.found.clear()
        units.parts.clear()
        for definition in model.definitions.values():
            units.work_out(definition)
    yield from units.found.values()


class _Units:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.names: dict[str, Found] = {}
        self.parts: dict[int, Found] = {}
        self.found: dict[Span, Diagnostic] = {}

    def named(self, name: str) -> Found:
        if name not in self.names and name in self.model.definitions:
            self.work_out(self.model.definitions[name])
        return self.names.get(name)

    def work_out(self, definition: Definition) -> None:
        declared = None if definition.unit is None else {name: Fraction(power) for name, power in definition.unit}
        self.names.setdefault(definition.name, declared)
        inferred = self.of(definition.body) if definition.body else None
        if declared is None:
            self.names[definition.name] = inferred if isinstance(inferred, dict) else None
        elif isinstance(inferred, dict) and inferred != declared:
            self._mismatch(
                f"`{definition.label}` is declared {words(declared)}, and its formula is {words(inferred)}.",
                declared,
                inferred,
                definition.span,
            )

    def _mismatch(self, message: str, first: Powers, second: Powers, span: Span) -> None:
        yearly = first.get("year") != second.get("year")
        remedy = (
            "Multiply a yearly rate by a year fraction, such as `act360(t-1, t)`."
            if yearly
            else "Convert one of them, or correct the declared unit."
        )
        self.found.setdefault(span, Diagnostic("unit-mismatch", message, remedy, span))

    def of(self, part: Expr) -> Found:
        if id(part) not in self.parts:
            self.parts[id(part)] = self._of(part, [self.of(arg) for arg in part.args])
        return self.parts[id(part)]

    def _of(self, part: Expr, args: list[Found]) -> Found:
        if part.op == "const":
            return part.attr if part.type == NUMBER else None
        if part.op == "read":
            return self.named(part.attr)
        if part.op in ("apply", "pick"):
            return args[-1]
        if part.op == "cases":
            values = [
                (arg, unit)
                for arg, unit in zip(part.args, args, strict=True)
                if arg.type != CONDITION and arg.op not in ("missing", "fail")
            ]
            return self._alike(values, part) if values else None
        if part.op == "reduce":
            term = args[len(part.bound) + 1 + (part.attr == "spline")]
            return (
                term
                if isinstance(term, dict)
                and (part.attr in (*_LIKE_TERMS, "spline") or (part.attr == "product" and not term))
                else None
            )
        return self._of_call(part, args) if part.op == "call" else None

    def _alike(self, operands: list[tuple[Expr, Found]], whole: Expr) -> Found:
        known = [(part, unit) for part, unit in operands if isinstance(unit, dict)]
        # The 1 of `1 + rate` is a pure number.
        if whole.is_call("+", "-") and known and "year" in known[0][1]:
            known += [(part, {}) for part, unit in operands if unit == 1]
        for part, unit in known[1:]:
            if unit != known[0][1]:
                said = f"`{known[0][0].span.words}` is {words(known[0][1])}, and `{part.span.words}` is {words(unit)}."
                self._mismatch(said, known[0][1], unit, whole.span)
                return None
        return known[0][1] if known else None

    def _of_call(self, part: Expr, args: list[Found]) -> Found:
        first, last = args[0], args[-1]
        if part.attr == "per":
            return {
                name: Fraction(power) for name, power in unit_from(["number", *(arg.attr for arg in part.args[1:])])
            }
        if part.is_call(*_LIKE_OPERANDS):
            alike = self._alike(list(zip(part.args, args, strict=True)), part)
            return None if part.type == CONDITION else alike
        if part.is_call(*_LIKE_FIRST):
            return first if isinstance(first, dict) else None
        if part.is_call("act360", "act365"):
            return {"year": Fraction(1)}
        if part.is_call("ln", "exp", "normal_cdf"):
            if isinstance(first, dict) and "year" in first:
                self._mismatch(
                    f"`{part.attr}` takes a pure number, and `{part.args[0].span.words}` is {words(first)}.",
                    first,
                    {},
                    part.span,
                )
            return {}
        if part.is_call("sqrt", "^"):
            exponent = 0.5 if part.attr == "sqrt" else last
            if not isinstance(first, dict) or (first and not isinstance(exponent, float)):
                return None
            return {
                name: power * Fraction(exponent).limit_denominator(1000)
                for name, power in first.items()
                if isinstance(exponent, float) and exponent
            }
        return self._of_product(part, first, last) if part.is_call("*", "/") else None

    @staticmethod
    def _of_product(part: Expr, first: Found, last: Found) -> Found:
        sign = 1 if part.attr == "*" else -1
        if sign < 0 and part.args[0].op == part.args[1].op == "read" and part.args[0].attr == part.args[1].attr:
            return {}
        if first is None or last is None:
            return None
        if isinstance(first, dict) and isinstance(last, dict):
            return {
                name: power
                for name in {*first, *last}
                if (power := first.get(name, Fraction()) + sign * last.get(name, Fraction()))
            }
        unit = first if isinstance(first, dict) else last
        if not isinstance(unit, dict) or (sign < 0 and unit is last and unit):
            return None
        # A bare number beside a time may itself be a rate, or the number of periods in a year.
        converts = unit.get("year", 0) > 0 or ("year" in unit and sign < 0 and last in _PERIODS_A_YEAR)
        return None if converts else unit
