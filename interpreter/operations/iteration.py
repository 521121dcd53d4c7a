"""The steps of a `repeat`, and the search for a root."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .values import FALSE, MISSING, TRUE, Value, failed_with, select, some

_BISECTIONS = 2200
"""Enough to close in on any float, zero too."""


def settle(done: Value, test: Value) -> Value:
    """Where a `repeat` has ended, it stays ended."""
    return np.asarray(np.where(np.equal(done, FALSE), test, done), np.int8)


def advance(done: Value, state: Value, following: Value) -> Value:
    return np.asarray(np.where(done == FALSE, following, state))[()]


def finish(done: Value, state: Value) -> Value:
    """Where `until` had no value, neither has the result."""
    return failed_with(select(done, state, state)[()], state) if some(np.not_equal(done, TRUE)) else state


def find_root(residual: Callable[[Value], Value], low: Value, high: Value) -> Value:
    """Bisection to the last bit. Missing where the residual has the same sign at both ends."""
    at_low, at_high = residual(low), residual(high)
    carried = failed_with(0 * (at_low + at_high + low + high), at_low, at_high, low, high)
    bracketed = (np.sign(at_low) * np.sign(at_high) <= 0) & (low <= high)
    rising = np.less(at_low, at_high)
    low = np.where(np.isnan(carried), carried, np.where((at_high == 0) & (at_low != 0), high, low))
    high = np.where(at_low == 0, low, high)
    for _ in range(_BISECTIONS):
        middle = ((low + high) / 2)[()]
        if not some(moving := bracketed & (middle > low) & (middle < high)):
            break
        found = residual(middle)
        beyond = (found > 0) == rising
        spoilt = np.where(moving, 0 * found, 0)
        low = np.where(moving & (~beyond | (found == 0)), middle, low) + spoilt
        high = np.where(moving & (beyond | (found == 0)), middle, high)
    # A jump across zero, as at a pole, is not a root.
    exact = np.abs(residual(low[()])) <= 1e-6 * (np.abs(at_low) + np.abs(at_high))
    return np.where(np.isnan(low), low, np.where(bracketed & exact, low, MISSING))[()]
