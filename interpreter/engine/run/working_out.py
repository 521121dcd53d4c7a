"""Works one stage out into the run's state: a constant, a definition on many days at once, or a loop."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ...model.core import EVERY_DAY
from ...model.graph import Definition
from ...operations.types import CONDITION
from ...operations.values import Array, from_flags
from ..compile.compiler import Compiler
from ..plan.stages import Stage
from .execute import AtOnce, compile_steps, new_store
from .loops import step_through, work_out_loop
from .schedules import Schedule
from .state import State
from .timeline import Store

Reach = Callable[[Definition], tuple[float, float]]
"""The first and last day on which a definition is worked out."""


def work_out_constant(state: State, definition: Definition) -> None:
    if definition.body is None:
        cells = np.array([[state.symbols.code(cell) for cell in definition.cells]], float)
        state.stores[definition.name] = Store(from_flags(cells) if definition.type == CONDITION else cells)
        return
    compiler, store = Compiler(state), new_store(state, definition, None, 0)
    compiler.code.line(
        f"return {compiler.emit(definition.body, compiler.heading(definition.members), definition.type)}"
    )
    store.values[0] = compiler.code.function()()
    state.stores[definition.name] = store


def work_out_at_once(state: State, definition: Definition, reach: Reach) -> None:
    days = _make_room(state, definition, reach)
    if definition.kind == "schedule":
        AtOnce(state, definition).fill(days, tests := np.empty(len(days), np.int8))
        state.schedules[definition.name].fill(days, tests)
    else:
        AtOnce(state, definition).fill(days, state.stores[definition.name].values[1:])


def work_out_by_steps(
    state: State,
    stage: Stage,
    reach: Reach,
    plainly: bool,
    spent: dict[str, float] | None,
    report: Callable[[float], None],
) -> None:
    """`plainly` takes no shortcut."""
    ordered = sorted(stage.definitions, key=lambda one: one.kind != "schedule")
    days = {definition.name: _make_room(state, definition, reach, stage.names) for definition in ordered}
    if plainly:
        step_through(compile_steps(state, stage.definitions, spent), days.values(), report)
    else:
        work_out_loop(state, stage.definitions, days, spent, report)


def _make_room(state: State, definition: Definition, reach: Reach, in_loop: Iterable[str] = ()) -> Array:
    """Gives the days on which the definition may exist."""
    all_days: Array = state.timeline.days[state.timeline.between(*reach(definition))]
    if definition.kind == "schedule":
        state.schedules[definition.name] = Schedule(state.timeline, reach(definition)[0])
        return all_days
    name = definition.schedule or EVERY_DAY
    settled = name in state.model.known_ahead and name not in in_loop
    rows = state.schedules[name].rows_between(*reach(definition)) if settled else state.schedules[name].rows
    days = all_days if name in in_loop else rows.days
    # A computed schedule can gain the last day when that day is worked out again on other prices.
    state.stores[definition.name] = new_store(state, definition, rows, len(days) + (not settled))
    return days
