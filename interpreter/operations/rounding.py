"""Rounding and remainders."""

from __future__ import annotations

import math
import operator
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import numpy as np

from . import intervals
from .declaration import Function, Requirement, Units
from .intervals import ANY, Interval
from .types import NUMBER
from .values import FAILED, Value, checked

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_NEAR_HALF = 2e-14

FLOOR = Function(
    name="floor",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="The nearest whole number at or below `x`",
    kernel=np.floor,
    inline=None,
    domain=None,
    range=lambda x: intervals.rising(math.floor, x),
    units=Units.FIRST,
    smooth=None,
    algebra=None,
    exact=math.floor,
    typeset="call",
)

CEIL = Function(
    name="ceil",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="The nearest whole number at or above `x`",
    kernel=np.ceil,
    inline=None,
    domain=None,
    range=lambda x: intervals.rising(math.ceil, x, x.positive),
    units=Units.FIRST,
    smooth=None,
    algebra=None,
    exact=math.ceil,
    typeset="call",
)

MOD = Function(
    name="mod",
    takes={"x": NUMBER, "n": NUMBER},
    gives=NUMBER,
    help="The remainder, with the sign of `n`",
    kernel=checked(np.mod),
    inline=None,
    domain=lambda x, n: Requirement(1, "!="),
    range=lambda x, n: Interval(0, n.high) if n.low >= 0 else ANY,
    units=Units.ALIKE,
    smooth=None,
    algebra=None,
    exact=operator.mod,
    typeset="call",
)


def _decimal_value(value: float, places: int) -> Decimal:
    """Half away from zero, on the first 15 digits: 2.675 gives 2.68, though its float lies just below it."""
    digits = f"{value:.15g}" if abs(value) < 10.0 ** (13 - places) else repr(value)
    return _WIDE.plus(_WIDE.quantize(Decimal(digits), Decimal(1).scaleb(-places)))


def _round_one(value: float, places: float) -> float:
    if value != value or places != places:
        return value + places
    if places % 1 or abs(places) > 20 or value - value != 0:
        return FAILED
    scaled = value * 10.0**places
    if places >= 0 and abs(scaled) < 1e14 and abs(abs(scaled) % 1 - 0.5) > _NEAR_HALF * abs(scaled):
        return float(round(scaled) / 10.0**places)
    return float(_decimal_value(float(value), int(places)))


_POWERS_OF_TEN = np.array([10.0**places for places in range(21)])


def rounded(values: Value, places: Value) -> Value:
    if isinstance(values, float) and isinstance(places, float):
        return _round_one(values, places)
    values, places = np.broadcast_arrays(np.asarray(values, float), np.asarray(places, float))
    usual = (places >= 0) & (places <= 20) & (places % 1 == 0)
    scale = _POWERS_OF_TEN[np.where(usual, places, 0).astype(np.intp)]
    scaled = values * scale
    result = np.asarray(np.rint(scaled) / scale + 0.0)
    clear = usual & (np.abs(scaled) < 1e14) & (np.abs(np.abs(scaled) % 1 - 0.5) > _NEAR_HALF * np.abs(scaled))
    hard = ~clear & ~np.isnan(values)
    result[hard] = [_round_one(*pair) for pair in zip(values[hard].tolist(), places[hard].tolist(), strict=True)]
    return result[()]


def _rounded_range(x: Interval, places: Interval) -> Interval:
    half = 0.5 * 10 ** -max(places.low, -300)
    low, high = x.low - half, x.high + half
    return Interval(max(low, 0) if x.low >= 0 else low, min(high, 0) if x.high <= 0 else high)


def _rounded_exactly(value: Fraction, places: Fraction) -> Fraction:
    scale = Fraction(10) ** max(min(int(places), 30), -30)
    return math.floor(abs(Fraction(value)) * scale + Fraction(1, 2)) / scale * (1 if value > 0 else -1)


ROUND = Function(
    name="round",
    takes={"x": NUMBER, "decimals": NUMBER},
    gives=NUMBER,
    help="Half away from zero, on the first 15 significant digits, to a whole number of decimals from -20 to 20",
    kernel=rounded,
    inline=None,
    domain=None,
    range=_rounded_range,
    units=Units.FIRST,
    smooth=None,
    algebra=None,
    exact=_rounded_exactly,
    typeset="call",
)
