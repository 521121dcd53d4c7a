"""How values are held, and the logic of conditions.

Numbers, days, times and texts are 64-bit floats. A missing value is NaN. A failure, such as a division by zero, is a
NaN with its lowest bit set: arithmetic carries that bit along, and `else` and `is missing` do not catch it.
A condition is one of four small integers, ordered so that `and` is the minimum and `or` the maximum.
"""

from __future__ import annotations

import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Value = Any
"""A scalar or an array; which of the two is known when a formula is compiled."""

MISSING = math.nan
FAILED: float = struct.unpack("<d", struct.pack("<Q", 0x7FF8000000000001))[0]
FALSE, FAILED_TEST, MISSING_TEST, TRUE = 0, 1, 2, 3

NEGATION = (TRUE, FAILED_TEST, MISSING_TEST, FALSE)
AS_NUMBER = np.array([0.0, FAILED, MISSING, 1.0])
_NEGATION = np.array(NEGATION, np.int8)
_IS_MISSING = np.array([FALSE, FAILED_TEST, TRUE, FALSE], np.int8)
_TRUE = np.int8(TRUE)


def some(mask: Value) -> bool:
    """`mask.any()`, several times faster on the short arrays of a single day."""
    return b"\1" in mask.tobytes()


def states(test: Value) -> bytes:
    """A condition's values, to be searched with `in`."""
    return np.asarray(test, np.int8).tobytes()


def has_failed(value: float) -> bool:
    return value != value and bool(struct.pack("<d", value)[0] & 1)


def unsure(value: float) -> int:
    """The condition that a comparison with this NaN gives."""
    return FAILED_TEST if has_failed(value) else MISSING_TEST


def _unsure(values: Array) -> Array:
    return (MISSING_TEST - (values.view(np.int64) & 1)).astype(np.int8)


def truth(mask: Value) -> Value:
    return np.asarray(mask).view(np.int8) * _TRUE


def from_flags(values: Array) -> Array:
    """Numbers that are 1, 0 or NaN, as conditions."""
    return np.where(np.isnan(values), _unsure(values), truth(values != 0))


def compare(relation: np.ufunc, left: Value, right: Value) -> Value:
    result = np.asarray(truth(relation(left, right)))
    both = np.asarray(left if type(right) is float and right == right else np.abs(left) + np.abs(right), float)
    if some(absent := np.isnan(both)):
        result[absent] = _unsure(both[absent])
    return result


def negate(test: Value) -> Value:
    found = states(test)
    return _NEGATION.take(test) if FAILED_TEST in found or MISSING_TEST in found else _TRUE - test


def same_truth(left: Value, right: Value) -> Value:
    return compare(np.equal, AS_NUMBER[left], AS_NUMBER[right])[()]


def both(left: Value, right: Value) -> Value:
    return np.minimum(left, right, dtype=np.int8)


def either(left: Value, right: Value) -> Value:
    return np.maximum(left, right, dtype=np.int8)


def is_missing(values: Value) -> Value:
    values = np.asarray(values, float)
    absent = np.isnan(values)
    result = np.asarray(truth(absent))
    if some(absent):
        result[absent] = _IS_MISSING[_unsure(values[absent])]
    return result


def test_is_missing(test: Value) -> Value:
    return _IS_MISSING.take(test)


def select_present(absent: Value, others: Value, values: Value) -> Value:
    """`values else others`."""
    return np.where(absent == _TRUE, others, values)


def select(test: Value, chosen: Value, other: Value, condition: bool = False) -> Value:
    """Where the test is neither true nor false, neither is the result."""
    result = np.where(test == _TRUE, chosen, other)
    found = states(test)
    if FAILED_TEST in found or MISSING_TEST in found:
        result = np.where(
            (test == FAILED_TEST) | (test == MISSING_TEST), test if condition else AS_NUMBER[test], result
        )
    return result.astype(np.int8 if condition else float, copy=False)


def only_case(has_otherwise: bool, *tests: Value) -> Value:
    """The number of the one case that holds, counted from 4; below 4, the condition that stands for none."""
    holding, number, doubt = np.int8(0), np.int16(0), np.int8(FALSE)
    for position, test in enumerate(tests):
        holds = np.equal(test, TRUE)
        holding, number, doubt = holding + holds, number + holds * np.int16(4 + position), either(doubt, test)
    rest = np.where(doubt != FALSE, doubt, 4 + len(tests) if has_otherwise else FAILED_TEST)
    return np.where(holding == 1, number, np.where(holding > 1, FAILED_TEST, rest)).astype(np.int16)


def only_case_scalar(has_otherwise: bool, *tests: int) -> int:
    holding = tests.count(TRUE)
    if holding:
        return 4 + tests.index(TRUE) if holding == 1 else FAILED_TEST
    return int(max(tests)) or (4 + len(tests) if has_otherwise else FAILED_TEST)


def no_case(case: Value, condition: bool) -> Value:
    """What stands where no single case holds."""
    return np.minimum(case, MISSING_TEST).astype(np.int8) if condition else AS_NUMBER[np.minimum(case, MISSING_TEST)]


def gather(values: Value, axis: int, places: Value, blank: float | None = None) -> Value:
    """From values whose first axis, `axis` from the last, runs over members: those of the members at `places`.

    With `blank`, a place of -1 gives that value.
    """
    values = np.asarray(values)
    if values.ndim > axis and not len(values):
        return blank if blank is not None else MISSING
    if values.ndim <= axis:
        found = values
    elif len(values) == 1:
        found = values[0]
    elif values.size == len(values):
        found = values.reshape(-1)[places]
    else:
        others = (np.arange(size).reshape(-1, *(1,) * (axis - 1 - at)) for at, size in enumerate(values.shape[1:]))
        found = values[(places, *others)]
    return found[()] if blank is None else blank_out(found, np.less(places, 0), blank)


def blank_out(values: Value, mask: Value, blank: float) -> Value:
    values = np.asarray(values)
    return (np.where(mask, values.dtype.type(blank), values) if some(mask) else values)[()]
