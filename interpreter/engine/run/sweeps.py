"""A recurrence that soon forgets its past, such as a close carried over a weekend, need not be stepped.

A block of days is filled with a guess, and all of them are worked out at once from it; then those whose day before has
changed, and so on until nothing changes. Time runs one way, so that fixed point is exactly what stepping gives. If the
changes do not die out, as for a level, the rest is stepped.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...model.core import Iterating, Read, T, shift
from ...model.graph import Definition
from ...operations.values import Array
from .execute import COMFORTABLE_CELLS, AtOnce
from .state import State

_FULL_SWEEPS = 2.9
"""The work that a block is allowed."""
_LONGEST_BLOCK = 1500
_FEW_DAYS = 12


def can_be_swept(definition: Definition) -> bool:
    """Whether it reads itself only on the day before, and is cheap enough to be worked out a few times over."""
    days = {
        part.places[0].bare.key for part in definition.parts if isinstance(part, Read) and part.name == definition.name
    }
    iterates = any(isinstance(part, Iterating) for part in definition.parts)
    return definition.kind == "definition" and days == {shift(definition.schedule or "", T, -1).key} and not iterates


def sweep(state: State, definition: Definition, days: Array, steps: Callable[[list[float]], None]) -> None:
    values, formula = state.stores[definition.name].values[1:], AtOnce(state, definition)
    size = min(_LONGEST_BLOCK, max(4 * _FEW_DAYS, 2 * COMFORTABLE_CELLS // max(1, math.prod(values.shape[1:]))))
    formula.fill(days[:1], values[:1])
    done, patience = min(1, len(days)), 1
    while done < len(days):
        block = np.arange(done, min(done + size, len(days)))
        values[done : block[-1] + 1] = values[done - 1]
        unsettled = _settle(formula, days, values, block)
        done = block[-1] + 1
        if len(unsettled):
            # Each block that does not settle doubles the days stepped before the next try.
            done, patience = done + (patience - 1) * size, 2 * patience
            steps(days[unsettled[0] : done].tolist())
        else:
            patience = 1


def _settle(formula: AtOnce, days: Array, values: Array, block: Array) -> Array:
    """The rows that are still in doubt once sweeping stops paying."""
    doubtful, bits, swept = block, np.int8 if values.itemsize == 1 else np.int64, 0
    for _ in range(_FEW_DAYS):
        if not len(doubtful) or (swept := swept + len(doubtful)) > _FULL_SWEEPS * len(block):
            break
        rows = slice(doubtful[0], doubtful[-1] + 1) if doubtful[-1] - doubtful[0] < len(doubtful) else doubtful
        found = np.empty((len(doubtful), *values.shape[1:]), values.dtype)
        formula.fill(days[rows], found)
        changed = doubtful[(found.view(bits) != values[rows].view(bits)).reshape(len(found), -1).any(axis=1)]
        values[rows] = found
        doubtful = changed[changed < block[-1]] + 1
    return doubtful
