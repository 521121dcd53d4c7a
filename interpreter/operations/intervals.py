"""Interval arithmetic over the real numbers, which also knows when zero itself is left out."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple


class Interval(NamedTuple):
    low: float = -math.inf
    high: float = math.inf
    skips_zero: bool = False

    @property
    def empty(self) -> bool:
        """True of a formula that never has a value."""
        return self.low > self.high

    @property
    def nonzero(self) -> bool:
        return self.skips_zero or self.low > 0 or self.high < 0 or self.empty

    @property
    def positive(self) -> bool:
        return self.low >= 0 and self.nonzero

    @property
    def negative(self) -> bool:
        return self.high <= 0 and self.nonzero

    @property
    def point(self) -> float | None:
        return self.low if self.low == self.high else None

    def join(self, other: Interval) -> Interval:
        return Interval(min(self.low, other.low), max(self.high, other.high), self.nonzero and other.nonzero)

    def meet(self, other: Interval) -> Interval:
        return Interval(max(self.low, other.low), min(self.high, other.high), self.nonzero or other.nonzero)

    def satisfies(self, relation: str) -> bool:
        """Whether every value stands in this relation to zero."""
        tests = {">": self.positive, "<": self.negative, ">=": self.low >= 0, "<=": self.high <= 0}
        return self.empty or (tests | {"!=": self.nonzero, "=": self.point == 0})[relation]


ANY, NONE = Interval(), Interval(math.inf, -math.inf)
POSITIVE, NOT_NEGATIVE = Interval(0, math.inf, True), Interval(0, math.inf)


def exactly(value: float) -> Interval:
    return Interval(value, value)


def related(relation: str, other: Interval) -> Interval:
    """The values that can stand in this relation to one of `other`."""
    if relation in (">", ">="):
        return Interval(other.low, math.inf, other.low >= 0 and (relation == ">" or other.nonzero))
    if relation in ("<", "<="):
        return negate(related(relation.replace("<", ">"), negate(other)))
    return other if relation == "=" else Interval(skips_zero=other.point == 0)


def negate(a: Interval) -> Interval:
    return Interval(-a.high, -a.low, a.skips_zero)


def add(a: Interval, b: Interval) -> Interval:
    one_sided = min(a.low, b.low) >= 0 or max(a.high, b.high) <= 0
    low, high = a.low + b.low, a.high + b.high
    return ANY if math.isnan(low) or math.isnan(high) else Interval(low, high, one_sided and (a.nonzero or b.nonzero))


def multiply(a: Interval, b: Interval) -> Interval:
    corners = [x * y if x and y else 0.0 for x in a[:2] for y in b[:2]]
    return Interval(min(corners), max(corners), a.nonzero and b.nonzero)


def divide(a: Interval, b: Interval) -> Interval:
    if a.point is not None and b.point:
        return exactly(a.point / b.point)
    if b.low < 0 < b.high:
        return Interval(skips_zero=a.nonzero)
    if b.low < 0:
        return negate(divide(a, negate(b)))
    if not b.high:
        return NONE
    corners = [x / y if y else x and x * math.inf for x in a[:2] for y in b[:2] if math.isfinite(x) or math.isfinite(y)]
    return Interval(min(corners, default=-math.inf), max(corners, default=math.inf), a.nonzero)


def absolute(a: Interval) -> Interval:
    return Interval(max(a.low, -a.high, 0), max(-a.low, a.high), a.nonzero)


def power(a: Interval, b: Interval) -> Interval:
    exponent = b.point
    if exponent is None:
        return POSITIVE if a.positive else ANY
    if exponent == 0:
        return exactly(1)
    if exponent < 0:
        return divide(exactly(1), power(a, negate(b)))
    base = absolute(a) if exponent % 2 == 0 else a if exponent % 2 == 1 else a.meet(NOT_NEGATIVE)
    return rising(lambda x: math.copysign(abs(x) ** exponent, x), base, base.nonzero)


def rising(function: Callable[[float], float], a: Interval, skips_zero: bool = False) -> Interval:
    def value(x: float) -> float:
        try:
            return float(function(x)) if math.isfinite(x) or function is math.exp else x
        except (OverflowError, ValueError):
            return math.inf if x > 0 else -math.inf

    return NONE if a.empty else Interval(value(a.low), value(a.high), skips_zero)


def _extreme(pick: Callable[[float, float], float], a: Interval, b: Interval) -> Interval:
    beyond = (a.positive or b.positive) if pick is max else (a.negative or b.negative)
    return Interval(pick(a.low, b.low), pick(a.high, b.high), beyond or (a.nonzero and b.nonzero))


def least(a: Interval, b: Interval) -> Interval:
    return _extreme(min, a, b)


def greatest(a: Interval, b: Interval) -> Interval:
    return _extreme(max, a, b)
