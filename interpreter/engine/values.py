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
_FAILED_BITS = 0x7FF8000000000001
FAILED: float = struct.unpack("<d", struct.pack("<Q", _FAILED_BITS))[0]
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


def uniform(test: Value) -> int | None:
    """The one value that a condition has everywhere, if it has but one."""
    found = states(test)
    present = [state for state in (FALSE, FAILED_TEST, MISSING_TEST, TRUE) if state in found]
    return present[0] if len(present) == 1 else None


def has_failed(value: float) -> bool:
    return value != value and bool(struct.pack("<d", value)[0] & 1)


def _holds_failure(values: Value) -> bool:
    """Of either sign, a failure has the highest bits that a float can have here."""
    held = np.asarray(values, float)
    return bool(held.view(np.int64).max() >= _FAILED_BITS or held.view(np.uint64).max() >= _FAILED_BITS + 2**63)


def _failures(values: Value) -> Value:
    return np.asarray(values, float).view(np.int64) & (2**63 - 1) == _FAILED_BITS


def failed_if_any_has(terms: Array, result: Value) -> Value:
    """Of two NaNs, the processor keeps either. This makes a failure among the terms prevail over a missing one."""
    if not some(np.isnan(result)) or not _holds_failure(terms):
        return result
    return np.where(_failures(terms).any(axis=0), FAILED, result)[()]


def failed_if_either_has(left: Value, right: Value, result: Value) -> Value:
    if not some(np.isnan(result)) or not (_holds_failure(left) or _holds_failure(right)):
        return result
    return np.where(_failures(left) | _failures(right), FAILED, result)[()]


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
    for side in (left, right):
        if (type(side) is not float or side != side) and some(absent := np.isnan(side)):
            result = _doubted(result, np.asarray(side, float), absent)
    return result


def _doubted(tests: Array, values: Array, absent: Array) -> Array:
    """The tests, with no answer where the values are absent. A failure stays one."""
    if _holds_failure(values):
        return np.where(absent & (tests != FAILED_TEST), _unsure(values), tests)
    mask = np.asarray(absent & (tests != FAILED_TEST)).view(np.int8)
    return np.asarray(tests + mask * (MISSING_TEST - tests))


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
    if some(absent) and _holds_failure(values):
        result[absent] = _IS_MISSING[_unsure(values[absent])]
    return result


def test_is_missing(test: Value) -> Value:
    return _IS_MISSING.take(test)


def select_present(absent: Value, others: Value, values: Value) -> Value:
    """`values else others`."""
    return np.where(absent == _TRUE, others, values)


def select(test: Value, chosen: Value, other: Value, condition: bool = False) -> Value:
    """Where the test is neither true nor false, neither is the result."""
    holds = np.asarray(test == _TRUE)
    # NumPy's `where` is slow on single bytes.
    result = (
        np.asarray(other + holds.view(np.int8) * np.subtract(chosen, other, dtype=np.int8))
        if condition
        else np.where(holds, chosen, other)
    )
    found = states(test)
    if FAILED_TEST in found or MISSING_TEST in found:
        result = np.where(
            (test == FAILED_TEST) | (test == MISSING_TEST), test if condition else AS_NUMBER[test], result
        )
    return np.asarray(result, np.int8 if condition else float)


def spread_from(source: Value, values: Value, condition: bool) -> Value:
    """The values, missing or failed wherever the source is."""
    source = np.asarray(source, float)
    if not some(absent := np.isnan(source)):
        return values
    return np.where(absent, _unsure(source) if condition else source, values)[()]


def only_case(has_otherwise: bool, *tests: Value) -> Value:
    """The number of the one case that holds, counted from 4; below 4, the condition that stands for none."""
    everywhere = [state for test in tests if (state := uniform(test)) is not None]
    if len(everywhere) == len(tests):
        return only_case_scalar(has_otherwise, *everywhere)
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


def occurs(case: Value, number: int) -> bool:
    return case == number if type(case) is int else some(case == number)


def with_case(case: Value, number: int, chosen: Value, others: Value) -> Value:
    return chosen if type(case) is int else np.where(case == number, chosen, others)


def no_case(case: Value, condition: bool) -> Value:
    """What stands where no single case holds."""
    if type(case) is int:
        return min(case, MISSING_TEST) if condition else FAILED if case == FAILED_TEST else MISSING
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
    elif values.shape[1] == 1 and np.ndim(places) == axis == values.ndim - 1 and np.size(places) == len(places):
        found = values[:, 0].take(places.reshape(-1), axis=0)
    else:
        others = (np.arange(size).reshape(-1, *(1,) * (axis - 1 - at)) for at, size in enumerate(values.shape[1:]))
        found = values[(places, *others)]
    return found[()] if blank is None else blank_out(found, np.less(places, 0), blank)


def blank_out(values: Value, mask: Value, blank: float) -> Value:
    values = np.asarray(values)
    return (np.where(mask, values.dtype.type(blank), values) if some(mask) else values)[()]
