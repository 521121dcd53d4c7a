"""How values are held, and the logic of conditions.

Numbers, days, times and texts are 64-bit floats. A missing value is NaN. A failure, such as a division by zero, is a
NaN with its lowest bit set: arithmetic carries that bit along, and `else` and `is missing` do not catch it.
A condition is one of four small integers, ordered so that `and` is the minimum, and `or` the maximum unless a failure
meets a missing value.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .types import CONDITION, Type

Array = NDArray[Any]
Value = Any
"""A scalar or an array; which of the two is known when a formula is compiled."""

MISSING = math.nan
_FAILED_BITS = 0x7FF8000000000001
_MISSING_NEGATED = _FAILED_BITS - 1 + 2**63
FAILED: float = struct.unpack("<d", struct.pack("<Q", _FAILED_BITS))[0]
FALSE, FAILED_TEST, MISSING_TEST, TRUE = 0, 1, 2, 3

NEGATION = (TRUE, FAILED_TEST, MISSING_TEST, FALSE)
AS_NUMBER = np.array([0.0, FAILED, MISSING, 1.0])
_NEGATION = np.array(NEGATION, np.int8)
_IS_MISSING = np.array([FALSE, FAILED_TEST, TRUE, FALSE], np.int8)
# On a single day's short arrays, NumPy spends longer converting a scalar or a type than calculating.
_BYTE = np.dtype(np.int8)
_TRUE, _MISSING_TEST = np.array(TRUE, _BYTE), np.array(MISSING_TEST, _BYTE)


def blank(type: Type) -> float:
    """A missing value, as it is held for this type."""
    return MISSING_TEST if type == CONDITION else MISSING


def some(mask: Value) -> bool:
    """`mask.any()`, several times faster on the short arrays of a single day."""
    return 1 in mask.tobytes()


def states(test: Value) -> bytes:
    """A condition's values, to be searched with `in`."""
    return np.asarray(test, _BYTE).tobytes()


def uniform(test: Value) -> int | None:
    """The one value that a condition has everywhere, if it has but one."""
    found = states(test)
    if not found or (first := found[0]) != found[-1]:
        return None
    return None if first ^ 1 in found or first ^ 2 in found or first ^ 3 in found else first


def has_failed(value: float) -> bool:
    return value != value and bool(struct.pack("<d", value)[0] & 1)


def _holds_failure(values: Value) -> bool:
    """Of either sign, a failure has the highest bits that a float can have here."""
    flat = np.asarray(values, float).ravel("K")
    signed, unsigned = flat.view(np.int64), flat.view(np.uint64)
    if not flat.size:
        return False
    return bool(signed.item(signed.argmax()) >= _FAILED_BITS or unsigned.item(unsigned.argmax()) > _MISSING_NEGATED)


def failures(values: Value) -> Value:
    return np.asarray(values, float).view(np.int64) & (2**63 - 1) == _FAILED_BITS


def failed_if_any_has(terms: Array, result: Value) -> Value:
    """Of two NaNs, the processor keeps either. This makes a failure among the terms prevail over a missing one."""
    if (result == result if isinstance(result, float) else not some(np.isnan(result))) or not _holds_failure(terms):
        return result
    return np.where(failures(terms).any(axis=0), FAILED, result)[()]


def failed_with(result: Value, *operands: Value) -> Value:
    """The result of arithmetic, made a failure wherever one of its operands is."""
    if some(np.isnan(result)):
        for operand in filter(_holds_failure, operands):
            result = np.where(failures(operand), FAILED, result)[()]
    return result


def finite_or_failed(result: Value, *operands: Value) -> Value:
    """A result that is not finite, from operands that are all there, is a failure."""
    if isinstance(result, float):
        if result - result == 0:
            return result
    elif 0 not in np.isfinite(result).tobytes():
        return result
    carried = sum(np.abs(operand) for operand in operands)
    return np.where(np.isfinite(result), result, np.where(np.isnan(carried), carried, FAILED))[()]


def checked(function: np.ufunc) -> Callable[..., Value]:
    return lambda *operands: finite_or_failed(function(*operands), *operands)


def unsure(value: float) -> int:
    """The condition that a comparison with this NaN gives."""
    return FAILED_TEST if has_failed(value) else MISSING_TEST


def _unsure(values: Array) -> Array:
    return (MISSING_TEST - (values.view(np.int64) & 1)).astype(np.int8)


def truth(mask: Value) -> Value:
    return np.asarray(mask).view(_BYTE) * _TRUE


def from_flags(values: Array) -> Array:
    """Numbers that are 1, 0 or NaN, as conditions."""
    return np.where(np.isnan(values), _unsure(values), truth(values != 0))


def compare(relation: np.ufunc, left: Value, right: Value) -> Value:
    result = truth(relation(left, right))
    for side in (left, right):
        if (type(side) is not float or side != side) and some(absent := np.isnan(side)):
            result = _doubted(result, np.asarray(side, float), absent)
    return result


def _doubted(tests: Array, values: Array, absent: Array) -> Array:
    """The tests, with no answer where the values are absent. A failure stays one."""
    if _holds_failure(values):
        return np.where(absent & (tests != FAILED_TEST), _unsure(values), tests)
    return _either_test(absent & (tests != FAILED_TEST), _MISSING_TEST, tests)


def _either_test(holds: Value, chosen: Value, other: Value) -> Array:
    """`np.where`, which is slow on single bytes."""
    return np.asarray(other + np.asarray(holds).view(_BYTE) * np.subtract(chosen, other, dtype=_BYTE), _BYTE)


def negate(test: Value) -> Value:
    found = states(test)
    if FAILED_TEST in found:
        return _NEGATION.take(test)
    return _either_test(test == _MISSING_TEST, test, _TRUE - test)[()] if MISSING_TEST in found else _TRUE - test


def same_truth(left: Value, right: Value) -> Value:
    return compare(np.equal, AS_NUMBER[left], AS_NUMBER[right])[()]


def both(left: Value, right: Value) -> Value:
    return np.bitwise_and(left, right, dtype=_BYTE) if _bitwise(left, right) else np.minimum(left, right, dtype=_BYTE)


def either(left: Value, right: Value) -> Value:
    if FAILED_TEST not in states(left) and FAILED_TEST not in states(right):
        return np.bitwise_or(left, right, dtype=_BYTE)
    return negate(both(negate(left), negate(right)))


def _bitwise(left: Value, right: Value) -> bool:
    """Bits broadcast ten times faster than a minimum, and differ from it only where a failure meets a missing test."""
    if type(left) is type(right) is np.ndarray and left.shape == right.shape:
        return False
    return FAILED_TEST not in states(left) and FAILED_TEST not in states(right)


def is_missing(values: Value) -> Value:
    if not some(absent := np.isnan(values)):
        return FALSE
    result = np.asarray(truth(absent))
    if _holds_failure(values):
        result[absent] = _IS_MISSING[_unsure(np.asarray(values)[absent])]
    return result


def test_is_missing(test: Value) -> Value:
    found = states(test)
    if FAILED_TEST in found:
        return _IS_MISSING.take(test)
    return truth(test == _MISSING_TEST) if MISSING_TEST in found else FALSE


def choose(holds: Value, chosen: Value, other: Value, condition: bool) -> Value:
    return _either_test(holds, chosen, other) if condition else np.where(holds, chosen, other)


def select_present(absent: Value, others: Value, values: Value, condition: bool) -> Value:
    """`values else others`."""
    return choose(absent == _TRUE, others, values, condition)


def select(test: Value, chosen: Value, other: Value, condition: bool = False) -> Value:
    """Where the test is neither true nor false, neither is the result."""
    result, found = choose(test == _TRUE, chosen, other, condition), states(test)
    for state in (FAILED_TEST, MISSING_TEST):
        if state in found:
            result = choose(test == state, state if condition else AS_NUMBER[state], result, condition)
    return result if condition else np.asarray(result, float)


def spread_from(source: Value, values: Value, condition: bool) -> Value:
    """The values, missing or failed wherever the source is."""
    source = np.asarray(source, float)
    if not some(absent := np.isnan(source)):
        return values
    failed = values == FAILED_TEST if condition else failures(values)
    return np.where(absent & np.logical_not(failed), _unsure(source) if condition else source, values)[()]


def spread_failures(source: Value, values: Value, condition: bool) -> Value:
    """For values that are already missing wherever the source has none."""
    return spread_from(source, values, condition) if some(np.isnan(source)) and _holds_failure(source) else values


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
