"""`unit-mismatch`: two things added or compared whose units differ. Where either has no unit, nothing is said."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import assert_never

from ...diagnostics import Diagnostic, Severity, Span
from ...model import core
from ...model.core import Expr, Unit
from ...model.graph import Definition, Model
from ...operations.arithmetic import ADD, SUBTRACT
from ...operations.declaration import Units
from ...operations.types import NUMBER

Powers = dict[str, Fraction]
Found = Powers | float | None
"""A unit; or a plain number, which takes the unit of what it is added to; or nothing known."""

_PERIODS_A_YEAR = (2, 4, 12, 52, 250, 252, 260, 360, 365, 365.25, 366)
_DAYS = "counted days"
"""No name that a file can declare. It matters only beside a yearly rate, which needs a year fraction instead."""


def _telling(unit: Found) -> Found:
    return None if isinstance(unit, dict) and _DAYS in unit and not unit[_DAYS] > 0 > unit.get("year", 0) else unit


def words(unit: Powers) -> str:
    def named(name: str, power: Fraction) -> str:
        return name if abs(power) == 1 else f"{name}^{abs(power)}"

    above = " ".join(named(name, power) for name, power in sorted(unit.items()) if power > 0)
    below = " ".join(f"per {named(name, power)}" for name, power in sorted(unit.items()) if power < 0)
    return f"in {above} {below}".strip() if above else below or "a pure number"


def _powers(unit: Unit | None) -> Powers | None:
    return None if unit is None else {name: Fraction(power) for name, power in unit}


def unit_mismatches(model: Model) -> Iterator[Diagnostic]:
    units = _Units(model)
    # The second round sees the units that the first found for recurrences.
    for _ in range(2):
        units.found.clear()
        units.parts.clear()
        for name in (name for group in model.groups for name in group):
            units.work_out(model.definitions[name])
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
        self.names.setdefault(definition.name, declared := _powers(definition.unit))
        inferred = self.of(definition.body) if definition.body else None
        if declared is None:
            self.names[definition.name] = inferred if isinstance(inferred, dict) else None
        elif isinstance(inferred := _telling(inferred), dict) and inferred != declared:
            said = f"`{definition.label}` is declared {words(declared)}, and its formula is {words(inferred)}."
            self._mismatch(said, declared, inferred, definition.span)

    def _mismatch(self, message: str, first: Powers, second: Powers, span: Span) -> None:
        remedy = (
            "Multiply a yearly rate by a year fraction, such as `act360(t-1, t)`."
            if first.get("year") != second.get("year")
            else "Convert one of them, or correct the declared unit."
        )
        severity: Severity = "warning" if _DAYS in first | second else "error"
        self.found.setdefault(span, Diagnostic("unit-mismatch", message, remedy, span, severity))

    def of(self, part: Expr) -> Found:
        if id(part) not in self.parts:
            for inner in (
                one for arg in part.args for one in (arg.formulas if isinstance(arg, core.Domain) else [arg])
            ):
                self.of(inner)
            self.parts[id(part)] = self._of(part)
        return self.parts[id(part)]

    def _of(self, part: Expr) -> Found:
        match part:
            case core.Const():
                return (
                    _powers(part.unit)
                    if part.unit is not None
                    else core.number_of(part)
                    if part.type == NUMBER
                    else None
                )
            case core.Read():
                return self.named(part.name)
            case core.Named(body=value) | core.Pick(value=value):
                return self.of(value)
            case core.Cases():
                return self._alike([value for _, value in part.branches], part)
            case core.Else():
                return self._alike((part.value, part.fallback), part)
            case core.Compare():
                self._alike((part.left, part.right), part)
                return None
            case core.Reduce():
                term, rule = self.of(part.terms[-1]), part.reduction.units
                return (
                    term
                    if isinstance(term, dict) and (rule == "of the last term" or (rule == "if pure" and not term))
                    else None
                )
            case core.Call():
                return self._of_call(part)
            case core.Between():
                return {_DAYS: Fraction(1)}
            case (
                core.Missing() | core.Fail() | core.Variable() | core.State() | core.Logic() | core.Not()
                | core.IsMissing() | core.Shift() | core.Latest() | core.InSchedule()
                | core.OnExchange() | core.NotAfter() | core.Rank() | core.Repeat() | core.Root() | core.Optimise()
            ):  # fmt: skip
                return None
            case _:
                assert_never(part)

    def _alike(self, operands: Sequence[Expr], whole: Expr) -> Found:
        known = [(part, unit) for part in operands if isinstance(unit := _telling(self.of(part)), dict)]
        # The 1 of `1 + rate` is a pure number.
        if core.calls(whole, ADD, SUBTRACT) and known and "year" in known[0][1]:
            known += [(part, {}) for part in operands if self.of(part) == 1]
        for part, unit in known[1:]:
            if unit != known[0][1]:
                said = f"`{known[0][0].span.words}` is {words(known[0][1])}, and `{part.span.words}` is {words(unit)}."
                self._mismatch(said, known[0][1], unit, whole.span)
                return None
        return known[0][1] if known else None

    def _of_call(self, part: core.Call) -> Found:
        first, last = self.of(part.operands[0]), self.of(part.operands[-1])
        match rule := part.function.units:
            case Units.ALIKE:
                return self._alike(part.operands, part)
            case Units.FIRST:
                return first if isinstance(first, dict) else None
            case Units.DAYS:
                return {_DAYS: Fraction(1)}
            case Units.YEARS:
                return {"year": Fraction(1)}
            case Units.PURE:
                if isinstance(first := _telling(first), dict) and "year" in first:
                    given = part.operands[0].span.words
                    said = f"`{part.function.name}` takes a pure number, and `{given}` is {words(first)}."
                    self._mismatch(said, first, {}, part.span)
                return {}
            case Units.ROOT:
                return _power(first, 0.5)
            case Units.POWER:
                # Compounding: `1 + rate` is a year's growth, and the exponent says for how many years.
                growth = core.calls(base := part.operands[0].bare, ADD, SUBTRACT) and 1 in map(self.of, base.formulas)
                if growth and last != {_DAYS: Fraction(1)}:
                    self.found.pop(base.span, None)
                return _power(first, last)
            case Units.PRODUCT | Units.QUOTIENT:
                names = {one.name if isinstance(one, core.Read) else id(one) for one in part.operands}
                return (
                    {}
                    if rule is Units.QUOTIENT and len(names) == 1
                    else _product(first, last, 1 if rule is Units.PRODUCT else -1)
                )
            case Units.UNSTATED:
                return None
            case _:
                assert_never(rule)


def _power(base: Found, exponent: Found) -> Found:
    if not isinstance(base, dict) or not isinstance(exponent, float):
        return {} if base == {} else None
    return {name: power * Fraction(exponent).limit_denominator(1000) for name, power in base.items() if exponent}


def _product(first: Found, last: Found, sign: int) -> Found:
    if first is None or last is None:
        return None
    if isinstance(first, dict) and isinstance(last, dict):
        powers = {name: first.get(name, Fraction()) + sign * last.get(name, Fraction()) for name in {*first, *last}}
        return {name: power for name, power in powers.items() if power}
    unit = first if isinstance(first, dict) else last
    if not isinstance(unit, dict) or (sign < 0 and unit is last and unit):
        return None
    # A bare number beside a time may itself be a rate, or the number of periods in a year.
    converts = _DAYS in unit or unit.get("year", 0) > 0 or ("year" in unit and sign < 0 and last in _PERIODS_A_YEAR)
    return None if converts else unit
