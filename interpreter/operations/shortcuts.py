"""Ways to the same reductions with less work: running counts, and setting aside the members that do not count."""

from __future__ import annotations

import math

import numpy as np

from .reductions import Terms
from .values import (
    AS_NUMBER,
    FAILED_TEST,
    FALSE,
    MISSING_TEST,
    TRUE,
    Array,
    Value,
    compare,
    gather,
    some,
    states,
    truth,
)


def running_count(tests: Value, length: int, axis: int, first: Value, last: Value) -> Value:
    """How many of the tests from `first` to before `last` hold. Running totals make a window's length irrelevant."""
    terms = Terms((length,), axis)(tests)

    def counted(state: int) -> Value:
        totals = _running_totals(terms == state)
        return gather(totals, axis, last) - gather(totals, axis, first)

    result, found = counted(TRUE) + 0.0, states(terms)
    for state in (MISSING_TEST, FAILED_TEST):
        if state in found:
            result = np.where(counted(state) > 0, AS_NUMBER[state], result)
    return np.asarray(result)[()]


def _running_totals(marks: Array) -> Array:
    """From zero, along the first axis. NumPy runs down one column at a time, so several share a machine word."""
    counter = np.dtype(np.uint16 if len(marks) < 2**16 else np.uint32)
    width, abreast = math.prod(marks.shape[1:]), 8 // counter.itemsize
    totals = np.zeros((len(marks) + 1, -(-width // abreast) * abreast), counter)
    totals[1:, :width] = marks.reshape(len(marks), width)
    words = totals.view(np.uint64)
    np.cumsum(words, axis=0, out=words)
    return totals[:, :width].reshape(len(totals), *marks.shape[1:])


def compact(keep: Value, length: int, axis: int) -> tuple[Array, Array, int]:
    """The places of the members that may count, moved to the front; whether each does count; and how many there are."""
    keep = Terms((length,), axis)(np.asarray(keep, np.int8))
    excluded = keep == FALSE
    longest = min(length, max(1, length - int(excluded.sum(axis=0).min(initial=length))))
    places = np.argsort(excluded, axis=0, kind="stable")[:longest]
    return places, np.take_along_axis(keep, places, 0), longest


def grouped(keys: Value, wanted: Value, length: int, axis: int) -> tuple[Array, Array, int]:
    """`compact` for the members whose key is the one wanted. Sorting spares comparing every pair."""
    if not length or some(np.isnan(keys)) or some(np.isnan(wanted)):
        return compact(compare(np.equal, keys, wanted), length, axis)
    keys = Terms((length,), axis)(keys).reshape(-1)
    order = np.argsort(keys, kind="stable")
    first, end = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    longest = int(np.max(end - first, initial=1))
    at = first + np.arange(longest).reshape(-1, *(1,) * axis)
    return order.take(at, mode="clip"), truth(at < end), longest
