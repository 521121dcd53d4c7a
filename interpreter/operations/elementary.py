"""Roots, logarithms, exponentials and the normal distribution."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from . import intervals
from .declaration import Function, Requirement, Smooth, Units
from .intervals import NOT_NEGATIVE, Interval, exactly
from .types import NUMBER
from .values import Value, checked, some


def exact_root(value: Fraction) -> Fraction | float:
    root = Fraction(math.sqrt(value)).limit_denominator(10**6)
    return root if root * root == value else math.sqrt(value)


SQRT = Function(
    name="sqrt",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="The square root",
    kernel=checked(np.sqrt),
    inline=None,
    domain=lambda x: Requirement(0, ">="),
    range=lambda x: intervals.power(x, exactly(0.5)),
    units=Units.ROOT,
    # Round-off can take a variance just below zero.
    smooth=Smooth(
        lambda x: np.sqrt(np.where(x > -1e-12, np.maximum(x, 0), x)),
        lambda x, value: (np.where(value > 0, 0.5 / value, 0),),
    ),
    algebra=lambda sympy, x: sympy.sqrt(x),
    exact=exact_root,
    typeset="radical",
)

LN = Function(
    name="ln",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="The natural logarithm",
    kernel=checked(np.log),
    inline=None,
    domain=lambda x: Requirement(0, ">"),
    range=lambda x: intervals.rising(math.log, x.meet(NOT_NEGATIVE)),
    units=Units.PURE,
    smooth=Smooth(np.log, lambda x, value: (1 / x,)),
    algebra=lambda sympy, x: sympy.log(x),
    exact=lambda x: Fraction(0) if x == 1 else math.log(x),
    typeset="call",
)

EXP = Function(
    name="exp",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="e to the power of `x`",
    kernel=checked(np.exp),
    inline=None,
    domain=None,
    range=lambda x: intervals.rising(math.exp, x, True),
    units=Units.PURE,
    smooth=Smooth(np.exp, lambda x, value: (value,)),
    algebra=lambda sympy, x: sympy.exp(x),
    exact=lambda x: Fraction(1) if x == 0 else math.exp(x),
    typeset="call",
)


def _normal_cdf(values: Value) -> Value:
    if not some(~np.isnan(values)):
        return values
    from scipy.special import ndtr

    return np.where(np.isnan(values), values, ndtr(values))[()]


NORMAL_CDF = Function(
    name="normal_cdf",
    takes={"x": NUMBER},
    gives=NUMBER,
    help="The chance that a standard normal variable is at most `x`",
    kernel=_normal_cdf,
    inline=None,
    domain=None,
    range=lambda x: Interval(0, 1, True),
    units=Units.PURE,
    smooth=Smooth(_normal_cdf, lambda x, value: (np.exp(-x * x / 2) / math.sqrt(2 * math.pi),)),
    algebra=lambda sympy, x: sympy.Rational(1, 2) + sympy.erf(x / sympy.sqrt(2)) / 2,
    exact=lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    typeset="call",
)
