"""The operators, and the functions that only compare."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from . import intervals
from .declaration import Function, Inline, Requirement, Shorthand, Smooth, Units
from .intervals import Interval
from .types import NUMBER, ORDERED, UNKNOWN
from .values import FAILED, Value, blank_out, finite_or_failed, some

_ZERO = np.array(0.0)
_TWO_NUMBERS = {"a": NUMBER, "b": NUMBER}
_LARGEST_EXPONENT = 12
_LARGEST_BITS = 2000

ADD = Function(
    name="+",
    takes=_TWO_NUMBERS,
    gives=NUMBER,
    help=None,
    kernel=operator.add,
    inline=Inline("{0} + {1}"),
    domain=None,
    range=intervals.add,
    units=Units.ALIKE,
    smooth=Smooth(np.add, lambda a, b, value: (1, 1)),
    algebra=lambda sympy, a, b: a + b,
    exact=operator.add,
    typeset="operator",
)

SUBTRACT = Function(
    name="-",
    takes=_TWO_NUMBERS,
    gives=NUMBER,
    help=None,
    kernel=operator.sub,
    inline=Inline("{0} - {1}"),
    domain=None,
    range=lambda a, b: intervals.add(a, intervals.negate(b)),
    units=Units.ALIKE,
    smooth=Smooth(np.subtract, lambda a, b, value: (1, -1)),
    algebra=lambda sympy, a, b: a - b,
    exact=operator.sub,
    typeset="operator",
)

NEGATE = Function(
    name="neg",
    takes={"x": NUMBER},
    gives=NUMBER,
    help=None,
    kernel=operator.neg,
    inline=Inline("-{0}"),
    domain=None,
    range=intervals.negate,
    units=Units.FIRST,
    smooth=Smooth(np.negative, lambda x, value: (-1,)),
    algebra=lambda sympy, x: -x,
    exact=operator.neg,
    typeset="operator",
)

MULTIPLY = Function(
    name="*",
    takes=_TWO_NUMBERS,
    gives=NUMBER,
    help=None,
    kernel=operator.mul,
    inline=Inline("{0} * {1}"),
    domain=None,
    range=intervals.multiply,
    units=Units.PRODUCT,
    smooth=Smooth(np.multiply, lambda a, b, value: (b, a)),
    algebra=lambda sympy, a, b: a * b,
    exact=operator.mul,
    typeset="operator",
)


def _divide(top: Value, bottom: Value) -> Value:
    result = np.divide(top, bottom)
    return result if type(bottom) is float and bottom else blank_out(result, bottom == _ZERO, FAILED)


DIVIDE = Function(
    name="/",
    takes=_TWO_NUMBERS,
    gives=NUMBER,
    help=None,
    kernel=_divide,
    inline=Inline("{0} / {1} if {1} else {failed}", scalars_only=True),
    domain=lambda a, b: Requirement(1, "!="),
    range=intervals.divide,
    units=Units.QUOTIENT,
    smooth=Smooth(np.divide, lambda a, b, value: (1 / b, -value / b)),
    algebra=lambda sympy, a, b: a / b if b != 0 else None,
    exact=operator.truediv,
    typeset="operator",
)


def _power(base: Value, exponent: Value) -> Value:
    """NumPy has shortcuts for a scalar exponent, and other code for strided arrays, which differ in the last bit."""
    if isinstance(exponent, float) and exponent == 2:
        return base * base
    shape = np.broadcast_shapes(np.shape(base), np.shape(exponent))
    bases, exponents = (np.full(shape, part, float).reshape(-1) for part in (base, exponent))
    # pow(1, NaN) and pow(NaN, 0) are 1, and a missing value must spread.
    powers = np.where(np.isnan(bases) | np.isnan(exponents), bases + exponents, np.power(bases, exponents))
    powers = np.where(exponents == 0.5, np.sqrt(bases), np.where(exponents == -1, 1 / bases, powers))
    return np.where(exponents == 2, bases * bases, finite_or_failed(powers, bases, exponents)).reshape(shape)[()]


def _power_domain(base: Interval, exponent: Interval) -> Requirement | None:
    if exponent.point is not None and exponent.point % 1 == 0:
        return None if exponent.point >= 0 else Requirement(0, "!=")
    return Requirement(0, ">=" if exponent.low >= 0 else ">")


def _small_power(sympy: Any, base: Any, exponent: Any) -> Any:
    """sympy works a power of numbers out in one call, however long that takes."""
    bits = (abs(number.p).bit_length() + number.q.bit_length() for number in base.atoms(sympy.Rational))
    small = not exponent.is_number or abs(exponent) <= _LARGEST_EXPONENT
    return base**exponent if small and max(bits, default=0) < _LARGEST_BITS else None


def _exact_power(base: Fraction, exponent: Fraction) -> Fraction | float:
    return base**exponent if exponent % 1 == 0 and abs(exponent) <= 64 else math.pow(base, exponent)


POWER = Function(
    name="^",
    takes=_TWO_NUMBERS,
    gives=NUMBER,
    help=None,
    kernel=_power,
    inline=None,
    domain=_power_domain,
    range=intervals.power,
    units=Units.POWER,
    smooth=Smooth(np.power, lambda a, b, value: (b * a ** (b - 1), value * np.log(a))),
    algebra=_small_power,
    exact=_exact_power,
    typeset="operator",
)

SAME_NAME = Function(
    name="the member of the same name",
    takes={"member": UNKNOWN},
    gives=UNKNOWN,
    help=None,
    kernel=lambda member: member,
    inline=Inline("{0}"),
    domain=None,
    range=lambda member: member,
    units=Units.UNSTATED,
    smooth=None,
    algebra=None,
    exact=lambda member: member,
    typeset="call",
)

ABS = Function(
    name="abs",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="Its size, without the sign",
    kernel=abs,
    inline=None,
    domain=None,
    range=intervals.absolute,
    units=Units.FIRST,
    smooth=Smooth(np.abs, lambda x, value: (np.sign(x),)),
    algebra=lambda sympy, x: sympy.Abs(x),
    exact=abs,
    typeset="bars",
)


def _extreme(pick: np.ufunc) -> Callable[[Value, Value], Value]:
    def extreme(left: Value, right: Value) -> Value:
        result = pick(left, right)
        return np.where(absent, left + right, result) if some(absent := np.isnan(result)) else result

    return extreme


MIN = Function(
    name="min",
    takes={"a": ORDERED, "b": ORDERED},
    gives=ORDERED,
    help="The least of two or more numbers, dates or times",
    kernel=_extreme(np.minimum),
    inline=Inline("{0} if {0} <= {1} else {1} if {1} < {0} else {0} + {1}", scalars_only=True),
    domain=None,
    range=intervals.least,
    units=Units.ALIKE,
    smooth=Smooth(np.minimum, lambda a, b, value: (a <= b, a > b)),
    algebra=None,
    exact=min,
    typeset="call",
)

MAX = Function(
    name="max",
    takes={"a": ORDERED, "b": ORDERED},
    gives=ORDERED,
    help="The greatest of two or more",
    kernel=_extreme(np.maximum),
    inline=Inline("{0} if {0} >= {1} else {1} if {1} > {0} else {0} + {1}", scalars_only=True),
    domain=None,
    range=intervals.greatest,
    units=Units.ALIKE,
    smooth=Smooth(np.maximum, lambda a, b, value: (a >= b, a < b)),
    algebra=None,
    exact=max,
    typeset="call",
)

CLAMP = Shorthand(
    name="clamp",
    takes={"x": NUMBER, "low": NUMBER, "high": NUMBER},
    help="`min(max(x, low), high)`",
    expand=lambda call, x, low, high: call(MIN, call(MAX, x, low), high),
)
