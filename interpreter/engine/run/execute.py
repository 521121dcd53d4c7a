"""The two ways to work a definition out: many days at once, or one day after another."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from contextlib import nullcontext
from itertools import groupby

import numpy as np

from ... import limits
from ...data.inputs.grid import refuse_oversize
from ...model.core import TODAY, Expr
from ...model.graph import Definition
from ...operations.types import CONDITION
from ...operations.values import Array, blank
from ..compile.bindings import Binding
from ..compile.compiler import Compiler
from .state import State
from .timeline import RowMap, Store, TooLarge, along

# Values in one operation: few enough to stay in the processor's cache, enough to hide Python's overhead.
COMFORTABLE_CELLS = 60_000
_LONG_BATCH = 250


def new_store(state: State, definition: Definition, rows: RowMap | None, count: int) -> Store:
    shape = (count + 1, *state.shape(definition))
    refuse_oversize(math.prod(shape), definition)
    values = np.empty(shape, np.int8 if definition.type == CONDITION else float)
    values[0] = blank(definition.type)
    return Store(values, rows)


class AtOnce:
    """Batches of days are sized by the largest operation so far, so days x window x members is never held."""

    def __init__(self, state: State, definition: Definition) -> None:
        assert definition.body
        compiler, self._axis = Compiler(state), len(definition.members)
        # NumPy's inner loop runs along the last axis, so the longest dimension goes there.
        shape = state.shape(definition)
        order = sorted(range(len(shape)), key=shape.__getitem__)
        self._layout = (0, *(at + 1 for at in order))
        env = compiler.heading([definition.members[at] for at in order])
        env[TODAY] = Binding("days", ((self._axis, "len(days)"),))
        compiler.code.line(f"return {compiler.emit(definition.body, env, definition.type)}")
        self._state, self._formula = state, compiler.code.function("days")
        self._most = self._batch = max(1, COMFORTABLE_CELLS // max(1, math.prod(shape)))

    def work_on(self, day: float) -> float:
        """The values in the largest reduction that one day needs."""
        self._state.peak = 0
        self._formula(along(self._axis, np.array([day])))
        return self._state.peak

    def fill(self, days: Array, into: Array) -> None:
        state, done, into = self._state, 0, into.transpose(self._layout)
        while done < len(days):
            batch = min(self._batch, len(days) - done)
            state.room = 4 * COMFORTABLE_CELLS if batch > 1 else limits.ARRAY_CELLS
            state.peak, state.covered = 1, 0
            try:
                into[done : done + batch] = self._formula(along(self._axis, days[done : done + batch]))
                done += batch
                # A count goes over its window's earlier days again for each batch, which a longer batch makes up for.
                most = max(self._most, min(_LONG_BATCH, (state.covered - batch) // 2))
                self._batch = max(1, min(most, int(batch * COMFORTABLE_CELLS / state.peak)))
            except TooLarge as excess:
                if batch == 1:
                    raise
                self._batch = max(1, int(batch * min(0.5, COMFORTABLE_CELLS / excess.cells)))
            finally:
                state.room = limits.ARRAY_CELLS


def compile_steps(
    state: State,
    definitions: Iterable[Definition],
    spent: MutableMapping[str, float] | None = None,
    stand_ins: Mapping[tuple[RowMap | None, bytes], Expr] | None = None,
) -> Callable[[list[float]], None]:
    """One function that works all the definitions out on each of the days it is given. `spent` collects their times."""
    compiler = Compiler(state)
    code = compiler.code
    with code.block("for day in days:", repeats=True):
        today = {TODAY: Binding("day", (), code.level)}

        def step(definition: Definition, row: str) -> None:
            assert definition.body
            if spent is not None:
                code.line(f"began = {code.call_text(time.perf_counter)}")
            env = compiler.heading(definition.members) | today
            value = compiler.emit(definition.body, env, definition.type)
            if definition.kind == "schedule":
                code.line(code.call_text(state.schedules[definition.name].decide, "day", value))
            else:
                code.line(f"{code.constant(state.stores[definition.name].values)}[{row}] = {value}")
            if spent is not None:
                code.line(
                    f"{code.constant(spent)}[{code.constant(definition.name)}] += "
                    f"{code.call_text(time.perf_counter)} - began"
                )

        for rows, together in groupby(
            definitions, lambda one: None if one.kind == "schedule" else state.stores[one.name].rows
        ):
            compiler.stand_ins = {key: read for (on, key), read in (stand_ins or {}).items() if on is rows}
            row = code.call(rows.by_day.get, "day", 0) if rows else "0"
            with code.block(f"if {row}:") if rows else nullcontext():
                for definition in together:
                    step(definition, row)
    return code.function("days")
