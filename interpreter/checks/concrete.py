"""Works a formula out on made-up values, in exact fractions where it can, to confirm a counterexample."""

from __future__ import annotations

import math
import operator
import statistics
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any

from ..model.core import CONDITION, NUMBER, TODAY, Expr, Var
from ..model.graph import Definition, Model
from ..model.intervals import ANY, Interval
from ..model.ranges import Ranges, declared_range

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


def _rounded(value: Any, places: Any) -> Fraction:
    scale = Fraction(10) ** max(min(int(places), 30), -30)
    return math.floor(abs(Fraction(value)) * scale + Fraction(1, 2)) / scale * (1 if value > 0 else -1)


def _power(base: Any, exponent: Any) -> Any:
    return base**exponent if exponent % 1 == 0 and abs(exponent) <= 64 else math.pow(base, exponent)


def _root(value: Any) -> Any:
    root = Fraction(math.sqrt(value)).limit_denominator(10**6)
    return root if root * root == value else math.sqrt(value)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "^": _power,
        "neg": operator.neg,
    },
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "!=": operator.ne},
    **{
        "not": operator.not_,
        "same": operator.eq,
        "differ": operator.ne,
        "min": min,
        "max": max,
        "abs": abs,
        "mod": operator.mod,
    },
    **{
        "sqrt": _root,
        "round": _rounded,
        "floor": math.floor,
        "ceil": math.ceil,
        "normal_cdf": statistics.NormalDist().cdf,
    },
    "ln": lambda value: Fraction(0) if value == 1 else math.log(value),
    "exp": lambda value: Fraction(1) if value == 0 else math.exp(value),
    "act": lambda start, end: end - start,
    "act360": lambda start, end: (end - start) / 360,
    "act365": lambda start, end: (end - start) / 365,
    **dict.fromkeys(("per", "named"), lambda value, *_: value),
}
_REDUCTIONS: dict[str, Callable[[list[Any]], Any]] = {
    **{
        "sum": sum,
        "count": sum,
        "product": math.prod,
        "min": min,
        "max": max,
        "any": any,
        "all": all,
        "median": statistics.median,
    },
    "mean": lambda terms: sum(terms) / Fraction(len(terms)),
    "stdev": lambda terms: _root(statistics.variance(map(Fraction, terms))),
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
        args = formula.args
        match formula.op:
            case "const":
                return bool(formula.attr) if formula.type == CONDITION else exact(formula.attr)
            case "var":
                return point[formula.attr]
            case "missing" | "fail":
                raise NoValue
            case "apply":
                return self.value(args[0], point)
            case "pick":
                return self.value(args[2], {**point, formula.bound[0]: self.value(args[1], point)})
            case "call":
                return self._call(formula, point)
            case "cases":
                holding = [value for test, value in formula.branches if test and self.value(test, point)]
                holding = holding or [value for test, value in formula.branches if not test]
                if len(holding) != 1:
                    raise NoValue
                return self.value(holding[0], point)
            case "read" if formula.attr in self.model.definitions:
                return self._read(self.model.definitions[formula.attr], tuple(self.value(arg, point) for arg in args))
            case "shift" | "between" if self._daily(formula.attr):
                left, right = (self.value(arg, point) for arg in args)
                return left + right if formula.op == "shift" else right - left
            case "in" if self.recurrences == "free" and not any(
                key[0] == "in" and key[1] != formula.attr for key in self.leaves
            ):
                return self.leaf(
                    ("in", formula.attr, self.value(args[0], point)), lambda: Leaf(CONDITION, options=(False, True))
                )
            case "reduce" if formula.attr in _REDUCTIONS:
                _, keep, operands = formula.reduction
                terms = [
                    self.value(operands[0], inner) for inner in self.points(formula, point) if self.value(keep, inner)
                ]
                return self._guarded(_REDUCTIONS[formula.attr], terms)
        raise Opaque

    def _daily(self, schedule: str) -> bool:
        return schedule.rpartition(".")[2] in ("calendar", "every_day", "weekdays")

    def points(self, formula: Expr, point: Point) -> Iterator[Point]:
        domains = formula.reduction[0]
        if any(domain.free & set(formula.bound) for domain in domains):
            raise Opaque
        for values in product(*(self.domain(domain, point) for domain in domains)):
            yield {**point, **dict(zip(formula.bound, values, strict=True))}

    def domain(self, domain: Expr, point: Point) -> list[Any]:
        if domain.op == "dimension":
            dimension = self.model.dimensions[domain.attr]
            if dimension.members is None and dimension.type != "text":
                raise Opaque
            return [exact(member) for member in dimension.members or (*dimension.always, *_MADE_UP_MEMBERS)]
        if domain.op == "keys" or (domain.op != "range" and not self._daily(domain.attr)):
            raise Opaque
        first, last = (self.value(arg, point) for arg in domain.args)
        first = {"range": first, "window": last - first + 1, "period": first + 1}[domain.op]
        if last - first > self.steps:
            raise Opaque
        return list(map(Fraction, range(math.ceil(first), math.floor(last) + 1)))

    def _call(self, formula: Expr, point: Point) -> Any:
        if formula.is_call("and", "or"):
            return (all if formula.attr == "and" else any)(self.value(arg, point) for arg in formula.args)
        if formula.is_call("else", "is_missing"):
            try:
                found = self.value(formula.args[0], point)
            except NoValue:
                raise Opaque from None  # It may be a failure, which neither would catch.
            return found if formula.attr == "else" else False
        if formula.attr not in _FUNCTIONS:
            raise Opaque
        return self._guarded(_FUNCTIONS[formula.attr], *(self.value(arg, point) for arg in formula.args))

    @staticmethod
    def _guarded(function: Callable[..., Any], *args: Any) -> Any:
        try:
            found = function(*args)
            if (
                isinstance(found, Fraction)
                and found.numerator.bit_length() + found.denominator.bit_length() > _LARGEST_BITS
            ):
                found = float(found)
        except (ArithmeticError, ValueError):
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
