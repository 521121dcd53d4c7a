"""What a stage's values rest on that its author may not have meant. It is looked for while the values are at hand."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...days import iso
from ...diagnostics import Diagnostic, counted
from ...model.core import Cases, Optimise, Read, number_of
from ...model.graph import Definition
from ...operations.types import CONDITION
from ...operations.values import blank
from ..plan.stages import Stage
from .execute import compile_steps
from .later_members import later_members
from .loading import Loader
from .short_data import counts_past_the_data
from .state import State

_TRIAL_DAYS = 400
_OUTCOMES = {
    "infeasible": ("is infeasible", "Loosen a constraint, unless the rules mean to go on without weights."),
    "unconverged": ("is unbounded or did not converge", "Bound the weights, or simplify the objective."),
    "several-optima": (
        "has several optima, of which a local one is used,",
        "Another solver may find another. Make the objective convex, or search a grid with `in steps of`.",
    ),
}


def cautions_about(
    stage: Stage, behind_results: set[str], state: State, loader: Loader, first: int, last: int
) -> Iterator[Diagnostic]:
    for definition in (one for one in stage.definitions if one.body and one.name in behind_results):
        yield from later_members(definition, state, loader, first, last)
        yield from counts_past_the_data(definition, state, loader, last)
    for definition in stage.definitions:
        yield from _solver_outcomes(definition, state, last)
        yield from _base_cases_on_no_day(definition, state, first, last)
    if stage.names[0] in state.model.known_ahead and stage.names[0] in state.model.looped:
        yield from _arbitrary_beginning(stage, state, first, last)


def _solver_outcomes(definition: Definition, state: State, last: int) -> Iterator[Diagnostic]:
    """From the last day on or before the start, or the amendment that needs it, whose weights that day may take."""
    for problem in (part for part in definition.parts if isinstance(part, Optimise) and part.key in state.solvers):
        needed = state.model.needed_since(definition.index).get(definition.name, -np.inf)
        since = state.first_that_counts(definition, needed)
        for code, (what, remedy) in _OUTCOMES.items():
            met = [day for day, outcome in state.solvers[problem.key].outcomes.items() if outcome == code]
            days = sorted(day for day in met if day is not None and since <= day <= last)
            if days or None in met:
                more = f", and on {counted(len(days) - 1, 'more day')} up to {iso(days[-1])}" if days[1:] else ""
                when = f" on {iso(days[0])}{more}" if days else " on every day"
                yield Diagnostic(
                    code, f"The optimisation in `{definition.label}` {what}{when}.", remedy, problem.span, "warning"
                )


def _base_cases_on_no_day(definition: Definition, state: State, first: int, last: int) -> Iterator[Diagnostic]:
    """`start` is left out: libraries give it a base case whether or not it is on their schedule."""
    if not definition.schedule or definition.kind != "definition":
        return
    days = state.schedules[definition.schedule].rows.days
    for cases in (part for part in definition.parts if isinstance(part, Cases) and part.origin == "recurrence"):
        for given in (test.formulas[1].bare for test in cases.tests[:-1]):
            named = isinstance(given, Read) and given.name in state.stores and not given.name.endswith("start")
            day = state.constant(given.name) if isinstance(given, Read) and named else number_of(given)
            if day is not None and first <= day <= last and day not in days:
                said = f"{iso(day)} is not a day of `{definition.schedule}`, so this base case is never used."
                yield Diagnostic("off-schedule", said, "Give it on one of those days.", given.span, "warning")


def _arbitrary_beginning(stage: Stage, state: State, first: int, last: int) -> Iterator[Diagnostic]:
    """A recurrence that is known ahead and has no base case is begun again later, to see whether that matters."""
    loop = stage.definitions
    if any(one.has_base_case or one.kind == "schedule" for one in loop) or all(one.type == CONDITION for one in loop):
        return
    days = np.arange(first - _TRIAL_DAYS, min(last, first + _TRIAL_DAYS) + 1.0)
    stores = [state.stores[one.name] for one in loop]
    before = [store.values.copy() for store in stores]
    for one, store in zip(loop, stores, strict=True):
        store.values[:] = blank(one.type)
    compile_steps(state, loop)(days.tolist())
    for one, store, values in zip(loop, stores, before, strict=True):
        rows = store.rows.of(days[days >= first]) if store.rows else 0
        same = np.array_equal(store.values[rows], values[rows], equal_nan=True)
        store.values[:] = values
        if not same and one.type != CONDITION:
            said = f"`{one.label}` has no base case, so it begins years before the data, and its values show it."
            remedy = f"Say where it begins, as in `{one.label}[start{', ...' * bool(one.members)}] = ...`."
            yield Diagnostic("no-base-case", said, remedy, one.span, "warning")
