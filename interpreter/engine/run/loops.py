"""Works out the definitions of a loop: by sweeps where those settle, and otherwise a day at a time."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

import numpy as np

from ...model.graph import Definition
from ...operations.values import Array
from .execute import compile_steps
from .invariants import Invariants
from .state import State
from .sweeps import can_be_swept, sweep

Steps = Callable[[list[float]], None]
_PROGRESS_STEPS = 20


def step_through(steps: Steps, days: Iterable[Array], report: Callable[[float], None]) -> None:
    for done, some_days in enumerate(np.array_split(np.unique(np.concatenate(list(days))), _PROGRESS_STEPS)):
        report(done / _PROGRESS_STEPS)
        steps(some_days.tolist())


def work_out_loop(
    state: State,
    definitions: Sequence[Definition],
    days: Mapping[str, Array],
    spent: dict[str, float] | None,
    report: Callable[[float], None],
) -> None:
    """`days` has those on which each definition may exist. `spent` collects their times."""
    invariants, first = Invariants(state, days.keys()), definitions[0]

    def prepared(clocks: dict[str, float] | None) -> Steps:
        for definition in definitions:
            began = time.perf_counter()
            invariants.set_apart(definition, days[definition.name])
            if clocks is not None:
                clocks[definition.name] += time.perf_counter() - began
        return compile_steps(state, definitions, clocks, invariants.reads)

    if len(definitions) == 1 and can_be_swept(first):
        began, steps = time.perf_counter(), cache(lambda: prepared(None))
        sweep(state, first, days[first.name], lambda some_days: steps()(some_days))
        if spent is not None:
            spent[first.name] += time.perf_counter() - began
    else:
        step_through(prepared(spent), days.values(), report)
    invariants.release()
