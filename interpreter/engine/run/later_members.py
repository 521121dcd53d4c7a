"""Finds the values that a member changes before it has any row, so that later data has changed the past.

A formula that ranges over a dimension from the data is worked out again with only the members known by then. That is
done on every day where it is cheap, and otherwise on a sample that has days of each schedule which the formula names.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...days import iso
from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.lags import Lags, Reach
from ...model.core import TODAY, Expr, Part, Var
from ...model.graph import Definition, Model
from ...operations.types import CONDITION, DATE
from ...operations.values import AS_NUMBER, TRUE, Array, failures, some
from ..compile.bindings import Binding
from ..compile.compiler import Compiler
from .loading import Loader
from .state import State
from .timeline import Store

_KNOWN_BY = Var(-1, "known by", DATE)
_MEMBER_DAYS = 1500
_FEWEST_DAYS = 3


def later_members(definition: Definition, state: State, loader: Loader, first: int, last: int) -> Iterator[Diagnostic]:
    assert definition.body
    start = state.start_of(definition, first)
    if definition.message and definition.message.kind != "await" and definition.members:
        yield from _raised_for_one(definition, state, loader, start, last)
    ranged = sorted({dimension for part in definition.parts for _, dimension in _members_in(part, state)})
    listing = {name: days for name in ranged if (days := loader.first_days(name)).max(initial=-np.inf) > start}
    if not listing:
        return
    body = definition.body.rewrite(lambda _, part: _among_known(part, listing, state))
    value_on = _compiled(definition, body, state, listing)
    early = _read_ahead(definition, state.model)
    for day in _days_to_try(definition, state, listing, first, last, early).tolist():
        known_by = start if early else max(day, start)
        stored = state.numbers(definition, np.array([day]))[0]
        found = value_on(day, known_by)
        differs = (found != stored) & ~(np.isnan(found) & np.isnan(stored) & (failures(found) == failures(stored)))
        for axis, name in enumerate(reversed(definition.dimensions)):
            differs = differs & (loader.first_days(name) <= known_by).reshape(-1, *(1,) * axis)
        if differs.any():
            yield _finding(definition, state, listing, known_by)
            return


def _raised_for_one(alert: Definition, state: State, loader: Loader, start: float, last: int) -> Iterator[Diagnostic]:
    days, store = state.schedules[alert.schedule or ""].rows.days, state.stores[alert.name]
    for axis, name in enumerate(alert.dimensions, 1):
        listed = loader.first_days(name)
        before = days[(days >= start) & (days <= last) & (days < listed.max(initial=-np.inf))]
        raised = store.on(before) == TRUE
        if some(raised):
            where = np.unravel_index(np.flatnonzero(raised), raised.shape)
            for day in before[where[0]][before[where[0]] < listed[where[axis]]][:1]:
                yield _finding(alert, state, {name: listed}, day)


def _members_in(part: Part, state: State) -> list[tuple[Expr, str]]:
    """Those that a part ranges over or picks out, where it may matter that they are members, with their dimensions."""
    if isinstance(part, core.Reduce | core.Rank | core.Optimise):
        variables = part.variables if isinstance(part, core.Reduce) else (part.member,)
        return [(core.var(one), one.dimension) for one in variables if one.dimension]
    if isinstance(part, core.Read):
        source = state.model.definitions[part.name]
        without_rows = (
            source.input and source.name not in state.model.known_ahead and not state.has_default(source.name)
        )
        places = [] if without_rows else list(zip(part.members, source.dimensions, strict=True))
    elif isinstance(part, core.State):
        places = [(part.member, part.var.dimension)] if part.member else []
    else:
        places = [(part.at, part.member.dimension)] if isinstance(part, core.Pick) else []
    bound = [(one, name) for one, name in places if isinstance(one.bare, core.Variable)]
    return [(one, name) for one, name in places if name and (one, name) not in bound]


def _among_known(part: Part, listing: dict[str, Array], state: State) -> Part:
    firsts = (
        core.Read(f"{name}#first", None, (one,), type=DATE) for one, name in _members_in(part, state) if name in listing
    )
    if not (known := [core.compare("<=", first, core.var(_KNOWN_BY)) for first in firsts]):
        return part
    if isinstance(part, core.Reduce):
        return replace(part, keep=core.every(part.keep, *known))
    if isinstance(part, core.Rank | core.Optimise):
        return replace(part, among=core.every(part.among, *known))
    assert isinstance(part, core.Read | core.Pick | core.State)
    return core.only_if(core.every(*known), part)


def _compiled(
    definition: Definition, body: Expr, state: State, listing: dict[str, Array]
) -> Callable[[float, float], Array]:
    trial = replace(state, stores=dict(state.stores), parts=dict(state.parts), solvers={})
    for name, days in listing.items():
        member = Var(1, "member", state.model.dimensions[name].type, name)
        trial.parts[f"{name}#first"] = Definition(f"{name}#first", "column", DATE, members=(member,))
        trial.stores[f"{name}#first"] = Store(days[None])
    compiler = Compiler(trial)
    env = compiler.heading(definition.members) | {TODAY: Binding("day"), _KNOWN_BY: Binding("known")}
    compiler.code.line(f"return {compiler.emit(body, env, definition.type)}")
    function = compiler.code.function("day", "known")
    return (lambda *days: AS_NUMBER[function(*days)]) if definition.type == CONDITION else function


def _read_ahead(definition: Definition, model: Model) -> bool:
    """Whether its value of a later day may count as early as on the start."""
    if definition.name not in model.known_ahead or not definition.dated:
        return False
    lags, readers = Lags(model), model.dependents([definition.name])
    carriers = readers & model.known_ahead
    direct = (one for name in readers if (one := model.definitions[name]).dated and one.needs & carriers)
    return any(edge.target in carriers and edge.reach > Reach.TODAY for one in direct for edge in lags.edges(one))


def _days_to_try(
    definition: Definition, state: State, listing: dict[str, Array], first: int, last: int, read_ahead: bool
) -> Array:
    if not definition.schedule:
        return np.array([state.start_of(definition, first)])
    days = state.schedules[definition.schedule].rows.days
    if not read_ahead:
        days = days[(days <= last) & (days < max(one.max() for one in listing.values()))]
    if definition.name not in state.model.known_ahead:
        days = days[days >= first]
    solves = any(isinstance(part, core.Optimise) for part in definition.parts)
    most = max(_FEWEST_DAYS, _MEMBER_DAYS // max(map(len, listing.values())) // (50 if solves else 1))
    if len(days) <= most:
        return np.asarray(days)
    earlier = days[days < state.first_that_counts(definition)]
    days = days[len(earlier) :]
    named = (state.schedules[name].rows.of(days) > 0 for name in definition.needs if name in state.schedules)
    special = [day for on in named for day in (*days[on][:1], *days[on][-1:])]
    if definition.has_base_case:
        present = ~np.isnan(state.numbers(definition, earlier))
        special += [*earlier[present.any(axis=tuple(range(1, present.ndim)))][:1]]
    spread = days[np.linspace(0, len(days) - 1, min(most, len(days))).astype(int)]
    return np.unique([*spread, *days[: _FEWEST_DAYS * read_ahead], *special])


def _finding(definition: Definition, state: State, listing: dict[str, Array], day: float) -> Diagnostic:
    name, days = next((name, days) for name, days in listing.items() if days.max() > day)
    at = int(np.argmin(np.where(days > day, np.minimum(days, 1e9), np.inf)))
    subject = f"this `{definition.message.kind}`" if definition.message else f"`{definition.label}`"
    row = f"whose first row is on {iso(days[at])}" if np.isfinite(days[at]) else "which has no row"
    said = (
        f"On {iso(day)}, {subject} depends on members of `{name}` that have no row yet, such as "
        f"{state.member_names(name)[at]}, {row}. So later data changes the past."
    )
    remedy = (
        "Range only over the members that have data on the day, as in `for i in stock if close[t, i] is not missing`."
    )
    return Diagnostic("later-member", said, remedy, definition.span, "warning")
