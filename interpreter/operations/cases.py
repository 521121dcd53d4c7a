"""Which case of a brace holds: its number, counted from 4; or, below 4, the condition that stands for none."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from .values import (
    AS_NUMBER,
    FAILED,
    FAILED_TEST,
    FALSE,
    MISSING,
    MISSING_TEST,
    TRUE,
    Value,
    choose,
    either,
    some,
    uniform,
)

FIRST = 4
_COUNTED_IN_A_BYTE = 100


def only_case(has_otherwise: bool, *tests: Value) -> Value:
    everywhere = [state for test in tests if (state := uniform(test)) is not None]
    if len(everywhere) == len(tests):
        return only_case_scalar(has_otherwise, *everywhere)
    whole = np.int8 if len(tests) < _COUNTED_IN_A_BYTE else np.int32
    holding: Value = whole(0)
    number: Value = whole(0)
    doubt: Value = FALSE
    for position, test in enumerate(tests):
        holds = np.asarray(test == TRUE).view(np.int8)
        holding, number, doubt = holding + holds, number + holds * whole(FIRST + position), either(doubt, test)
    if some(none := holding == 0):
        rest = whole(FIRST + len(tests) if has_otherwise else FAILED_TEST)
        number = number + none.view(np.int8) * (doubt + np.asarray(doubt == FALSE).view(np.int8) * rest)
    return np.where(several, whole(FAILED_TEST), number) if some(several := holding > 1) else number


def only_case_scalar(has_otherwise: bool, *tests: int) -> int:
    holding = tests.count(TRUE)
    if holding:
        return FIRST + tests.index(TRUE) if holding == 1 else FAILED_TEST
    if FAILED_TEST in tests:
        return FAILED_TEST
    return int(max(tests)) or (FIRST + len(tests) if has_otherwise else FAILED_TEST)


@cache
def by_outcome(has_otherwise: bool, count: int) -> tuple[int, ...]:
    """The case for each outcome of so many tests, read as the digits of a number in base 4."""
    return tuple(only_case_scalar(has_otherwise, *tests) for tests in product(range(4), repeat=count))


def occurs(case: Value, number: int) -> bool:
    return case == number if type(case) is int else some(case == number)


def no_case(case: Value, condition: bool) -> Value:
    """What stands where no single case holds; None if one does everywhere."""
    if type(case) is int:
        return min(case, MISSING_TEST) if condition else FAILED if case == FAILED_TEST else MISSING
    if not some(case < FIRST):
        return None
    if not some(case == FAILED_TEST):
        return MISSING_TEST if condition else MISSING
    return np.minimum(case, MISSING_TEST).astype(np.int8) if condition else AS_NUMBER[np.minimum(case, MISSING_TEST)]


def with_case(case: Value, number: int, chosen: Value, others: Value, condition: bool) -> Value:
    return chosen if type(case) is int or others is None else choose(case == number, chosen, others, condition)
