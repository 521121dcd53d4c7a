"""Works a formula out on made-up values, in exact fractions where it can, to confirm a counterexample."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any, assert_never

from ...model import core
from ...model.analysis.ranges import Ranges, declared_range
from ...model.core import TODAY, Domain, Expr, Var
from ...model.graph import Definition, Model
from ...operations.intervals import ANY, Interval
from ...operations.types import CONDITION, NUMBER

Point = Mapping[Var, Any]
LeafKey = tuple[object, ...]
_LARGEST_BITS = 400
_MADE_UP_MEMBERS = ("A", "B")


class Opaque(Exception):
    """The formula has a part that only a run on data can work out."""


class NoValue(Exception):
    """On these values the formula is missing or fails."""


@dataclass
class Leaf:
    """Something that the data, or the user, is free to choose."""

    type: str
    range: Interval = ANY
    options: tuple[Any, ...] = ()
    """Its usual value first, then others worth trying; for a member, all that it can be."""


def exact(value: float | str) -> Any:
    return value if isinstance(value, str) else Fraction(repr(float(value)))


_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


@dataclass
class Concrete:
    """Index days are taken to follow each other with no gap, as they do from Monday to Friday.

    `recurrences` says what to do with a definition in a feedback loop: take it as `free` within its range, `replay` it
    from its base case, or give up on it as `opaque`.
    """

    model: Model
    ranges: Ranges
    recurrences: str
    steps: int
    chosen: dict[LeafKey, Any] = field(default_factory=dict)
    leaves: dict[LeafKey, Leaf] = field(default_factory=dict)
    used: dict[LeafKey, Any] = field(default_factory=dict)
    _open: set[LeafKey] = field(default_factory=set)

    def leaf(self, key: LeafKey, describe: Callable[[], Leaf]) -> Any:
        if key not in self.leaves:
            self.leaves[key] = describe()
        self.used[key] = self.chosen.get(key, self.leaves[key].options[0])
        return self.used[key]

    def value(self, formula: Expr, point: Point) -> Any:
        self.steps -= 1
        if self.steps < 0:
            raise Opaque
        match formula:
            case core.Const():
                return bool(formula.value) if formula.type == CONDITION else exact(formula.value)
            case core.Variable():
                return point[formula.var]
            case core.Missing() | core.Fail():
                raise NoValue
            case core.Named():
                return self.value(formula.body, point)
            case core.Pick():
                return self.value(formula.value, {**point, formula.member: self.value(formula.at, point)})
            case core.Call() if formula.function.exact:
                return self._guarded(formula.function.exact, *(self.value(one, point) for one in formula.operands))
            case core.Compare():
                return _RELATIONS[formula.relation](self.value(formula.left, point), self.value(formula.right, point))
            case core.Logic():
                return (all if formula.word == "and" else any)(self.value(side, point) for side in formula.formulas)
            case core.Not():
                return not self.value(formula.operand, point)
            case core.Else(value=operand) | core.IsMissing(operand=operand):
                try:
                    found = self.value(operand, point)
                except NoValue:
                    raise Opaque from None  # It may be a failure, which neither would catch.
                return found if isinstance(formula, core.Else) else False
            case core.Cases():
                holding = [value for test, value in formula.branches if test and self.value(test, point)]
                holding = holding or [value for test, value in formula.branches if not test]
                if len(holding) != 1:
                    raise NoValue
                return self.value(holding[0], point)
            case core.Read() if formula.name in self.model.definitions:
                places = tuple(self.value(place, point) for place in formula.places)
                return self._read(self.model.definitions[formula.name], places)
            case core.Shift() if self._daily(formula.schedule):
                return self.value(formula.day, point) + self.value(formula.steps, point)
            case core.Between() if self._daily(formula.schedule):
                return -self.value(formula.after, point) + self.value(formula.through, point)
            case core.InSchedule(schedule, day) if self._may_choose_days_of(schedule):
                return self.leaf(
                    ("in", schedule, self.value(day, point)), lambda: Leaf(CONDITION, options=(False, True))
                )
            case core.Reduce() if formula.reduction.exact:
                kept = (inner for inner in self.points(formula, point) if self.value(formula.keep, inner))
                return self._guarded(formula.reduction.exact, [self.value(formula.terms[0], inner) for inner in kept])
            case (
                core.Call() | core.Read() | core.Shift() | core.Between() | core.InSchedule() | core.Reduce()
                | core.Latest() | core.OnExchange() | core.NotAfter() | core.State() | core.Rank() | core.Repeat()
                | core.Root() | core.Optimise()
            ):  # fmt: skip
                raise Opaque
            case _:
                assert_never(formula)

    def _may_choose_days_of(self, schedule: str) -> bool:
        declared = schedule in self.model.definitions
        return (
            declared
            and self.recurrences == "free"
            and not any(key[0] == "in" and key[1] != schedule for key in self.leaves)
        )

    def _daily(self, schedule: str) -> bool:
        return schedule.rpartition(".")[2] in ("calendar", "every_day", "weekdays")

    def points(self, formula: core.Reduce, point: Point) -> Iterator[Point]:
        if any(domain.free & set(formula.variables) for domain in formula.domains):
            raise Opaque
        for values in product(*(self.domain(domain, point) for domain in formula.domains)):
            yield {**point, **dict(zip(formula.variables, values, strict=True))}

    def domain(self, domain: Domain, point: Point) -> list[Any]:
        if isinstance(domain, core.Members):
            dimension = self.model.dimensions[domain.dimension]
            if dimension.members is None and dimension.type != "text":
                raise Opaque
            return [exact(member) for member in dimension.members or (*dimension.always, *_MADE_UP_MEMBERS)]
        if isinstance(domain, core.Keys) or not (isinstance(domain, core.Range) or self._daily(domain.schedule)):
            raise Opaque
        first, last = (self.value(end, point) for end in domain.formulas)
        first = last - first + 1 if isinstance(domain, core.Window) else first + isinstance(domain, core.Period)
        if last - first > self.steps:
            raise Opaque
        return list(map(Fraction, range(math.ceil(first), math.floor(last) + 1)))

    @staticmethod
    def _guarded(function: Callable[..., Any], *args: Any) -> Any:
        try:
            found = function(*args)
            if (
                isinstance(found, Fraction)
                and found.numerator.bit_length() + found.denominator.bit_length() > _LARGEST_BITS
            ):
                found = float(found)
        except (ArithmeticError, ValueError, IndexError):
            raise NoValue from None
        if isinstance(found, float) and not math.isfinite(found):
            raise NoValue
        return Fraction(found) if type(found) is int else found

    def _read(self, definition: Definition, places: tuple[Any, ...]) -> Any:
        key = (definition.name, *places)
        members = [self.model.dimensions[name].members if name else None for name in definition.dimensions]
        if any(
            listed and place not in map(exact, listed)
            for listed, place in zip(members, places[definition.dated :], strict=True)
        ):
            raise NoValue
        if definition.cells:
            cell = definition.cells[list(map(exact, members[0] or ())).index(places[0])]
            if cell is None:
                raise NoValue
            return bool(cell) if definition.type == CONDITION else exact(cell)
        if definition.input or (definition.kind == "param" and self.ranges.is_free(definition)):
            return self.leaf(key, lambda: self._described(definition, declared_range(definition)))
        if definition.name in self.model.looped and self.recurrences == "free" and definition.type == NUMBER:
            return self.leaf(key, lambda: self._described(definition, self.ranges.named(definition.name)))
        if (
            definition.body is None
            or key in self._open
            or (definition.name in self.model.looped and self.recurrences != "replay")
        ):
            raise Opaque
        if len(self._open) > 100:
            raise Opaque
        self._open.add(key)
        try:
            return self.value(
                definition.body, dict(zip((TODAY,) * definition.dated + definition.members, places, strict=True))
            )
        finally:
            self._open.remove(key)

    def _described(self, definition: Definition, within: Interval) -> Leaf:
        if definition.type == CONDITION:
            return Leaf(CONDITION, options=(False, True))
        usual = [self.value(definition.body, {})] if definition.kind == "param" and definition.body else []
        if definition.type == "text":
            return Leaf("text", options=(*usual, "A", "B"))
        leaf = Leaf(definition.type, within)
        ends = [exact(end) for end in within[:2] if math.isfinite(end)]
        tries = [
            *usual,
            Fraction(1),
            *([sum(ends) / 2] if ends else []),
            *(end + step for end in ends for step in (1, -1)),
            *ends,
        ]
        leaf.options = tuple(dict.fromkeys(value for value in tries if allows(leaf, value)))
        if not leaf.options:
            raise Opaque
        return leaf


def allows(leaf: Leaf, value: Any) -> bool:
    within = leaf.range
    whole = leaf.type == NUMBER or value % 1 == 0
    return (
        whole
        and abs(value) < 1e100
        and within.low <= float(value) <= within.high
        and not (value == 0 and within.skips_zero)
    )
