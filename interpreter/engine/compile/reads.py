"""Compiles the reading of a definition, an input or a value over members, on a day and for members."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...model import core
from ...model.core import EVERY_DAY, TODAY, Expr, Part, Var
from ...operations import values
from ...operations.arithmetic import SAME_NAME
from ...operations.types import CONDITION
from ...operations.values import Array, Value, blank
from .bindings import Binding, Env, axes, level_of, next_axis

if TYPE_CHECKING:
    from .compiler import Compiler


def _can_fail(compiler: Compiler, place: Expr) -> bool:
    match place := place.bare:
        case core.Shift(steps=core.Const()) | core.Latest():
            return compiler.state.schedules[place.schedule].has_unknown_days or _can_fail(compiler, place.day)
    return not isinstance(place, core.Variable | core.Const)


def _always_there(place: Expr) -> bool:
    match place := place.bare:
        case core.Variable(var):
            return var == TODAY or bool(var.dimension)
        case core.Shift(schedule, day, core.Const()):
            return schedule == EVERY_DAY and _always_there(day)
    return isinstance(place, core.Const)


def _spread(compiler: Compiler, spread: object, places: Iterable[Expr], found: str, whole: Part, env: Env) -> str:
    code = compiler.code
    for place in (compiler.emit(place, env) for place in places):
        spoilt = code.call_text(spread, place, found, whole.type == CONDITION)
        found = code.assign(spoilt if axes(env, whole) else f"{found} if {place} == {place} else {spoilt}")
    return found


def with_failures_of(compiler: Compiler, places: Iterable[Expr], found: str, whole: Part, env: Env) -> str:
    """For a value that is missing wherever a place has none: `else` must not catch a place's failure."""
    failing = (place for place in places if _can_fail(compiler, place))
    return _spread(compiler, values.spread_failures, failing, found, whole, env)


def with_gaps_of(compiler: Compiler, places: Iterable[Expr], found: str, whole: Part, env: Env) -> str:
    """Makes a value missing or failed wherever a place is."""
    return _spread(compiler, values.spread_from, (one for one in places if not _always_there(one)), found, whole, env)


def read(compiler: Compiler, formula: core.Read, env: Env) -> str:
    found, state = _look_up(compiler, formula, env), compiler.state
    spread = with_gaps_of if state.has_default(formula.name) else with_failures_of
    return spread(compiler, formula.places, found, formula, env)


def locate(compiler: Compiler, member: Expr, dimension: str, env: Env) -> Binding:
    """Where a member is in a dimension, as `value`. Its `place` is None if it may be none of the members."""
    code, members, named = compiler.code, compiler.state.members(dimension), member.bare
    if isinstance(named, core.Call) and named.function is SAME_NAME:
        named = named.operands[0].bare
    if isinstance(named, core.Variable) and named.var.dimension:
        known, own = env[named.var], compiler.state.members(named.var.dimension)
        if known.place and np.array_equal(own.values, members.values):
            return replace(known, value=known.place)
    value, sizes = compiler.emit(member, env), axes(env, member)
    with code.hoisted(level_of(env, member)):
        place = code.call(members.places, value) if sizes else code.call(members.place_of, value)
    return Binding(place, tuple(sizes.items()))


def gather(compiler: Compiler, held: str, axis: int, member: Expr, dimension: str, whole: Expr, env: Env) -> str:
    """From values whose members run along `axis`: those of `member`."""
    code, at = compiler.code, locate(compiler, member, dimension, env)
    if at.axis == axis:
        return held
    found = code.call(values.gather, held, axis, at.value, None if at.place else code.constant(blank(whole.type)))
    return with_failures_of(compiler, [member], found, whole, env)


def across(
    compiler: Compiler, formula: Expr, member: Var | None, parts: Iterable[Expr], env: Env
) -> tuple[dict[Var, Binding], int, dict[int, str]]:
    """Binds a form's member to its whole dimension, on the axis before all else that these parts depend on."""
    outer = axes(env, *parts, without=formula.bound)
    axis = next_axis(outer)
    return {**env, **({member: compiler.whole(member.dimension, axis)} if member else {})}, axis, outer


def pick(compiler: Compiler, formula: core.Pick, env: Env) -> str:
    inner, axis, _ = across(compiler, formula, formula.member, [formula.value], env)
    return gather(
        compiler, compiler.emit(formula.value, inner), axis, formula.at, formula.member.dimension, formula, env
    )


def state(compiler: Compiler, formula: core.State, env: Env) -> str:
    held = env[formula.var]
    if formula.member is None:
        return held.value
    return gather(compiler, held.value, held.axis or 0, formula.member, formula.var.dimension, formula, env)


def _look_up(compiler: Compiler, formula: core.Read, env: Env) -> str:
    code, state = compiler.code, compiler.state
    if formula.name in state.timed:
        found = code.call(state.timed[formula.name].read, *(compiler.emit(place, env) for place in formula.places))
        return compiler.as_condition(found) if formula.type == CONDITION else found
    store = state.stores[formula.name]
    if not formula.places:
        return code.constant(store.values.item(0))
    held, row, day_axes = code.constant(store.values), "0", {}
    if formula.day and store.rows and len(store.values) > 1:
        day, day_axes = compiler.emit(formula.day, env), axes(env, formula.day)
        row = code.call(store.rows.of, day) if day_axes else code.call(store.rows.by_day.get, day, 0)
    members = zip(formula.members, state.definition(formula.name).dimensions, strict=True)
    places = [locate(compiler, member, dimension, env) for member, dimension in members]
    index = ", ".join([row, *(place.value for place in places)])
    own = [place.axis for place in places if place.axis is not None]
    if doubtful := [place.value for place in places if place.place is None]:
        return code.call(_take_checked, held, f"({index},)", code.constant(blank(formula.type)), *doubtful)
    if (
        row == "0"
        and store.values.size
        and store.values.tobytes() == store.values.flat[:1].tobytes() * store.values.size
    ):
        return code.constant(store.values.item(0))  # An absent table, say: what depends on it alone is a scalar.
    if not day_axes and not any(place.sizes for place in places):
        return code.assign(f"{held}.item({index})")
    if len(set(own) - day_axes.keys()) < len(places) or not places:
        return code.assign(f"{held}[{index}]")
    if not day_axes:
        return code.assign(f"{code.constant(_turned(store.values, own), (id(store.values), *own))}[{row}]")
    return code.call(_take_rows, held, row, tuple(own))


def _turned(held: Array, member_axes: list[int]) -> Array:
    """A view in which each row has its dimensions on their variables' axes."""
    depth = max(member_axes) + 1
    spare = held.reshape(held.shape + (1,) * (depth - len(member_axes)))
    return np.moveaxis(spare, range(1, len(member_axes) + 1), [depth - axis for axis in member_axes])


def _take_checked(held: Array, index: tuple[Value, ...], absent: float, *doubtful: Value) -> Value:
    if not held.size:
        return absent
    outside = np.less(doubtful[0], 0)
    for place in doubtful[1:]:
        outside = outside | np.less(place, 0)
    return values.blank_out(held[index], outside, absent)


def _take_rows(held: Array, rows: Value, member_axes: tuple[int, ...]) -> Array:
    """Whole rows, with each dimension moved to its variable's axis. Consecutive rows are not copied."""
    rows = np.asarray(rows)
    depth = max(rows.ndim, max(member_axes) + 1)
    flat = rows.reshape(-1)
    if (
        len(flat)
        and flat[-1] - flat[0] == len(flat) - 1
        and (len(flat) < 3 or not values.some(flat[1:] - flat[:-1] != 1))
    ):
        taken = held[flat[0] : flat[-1] + 1]
    else:
        taken = held.take(flat, axis=0)
    taken = taken.reshape((1,) * (depth - rows.ndim) + rows.shape + held.shape[1:])
    for position, axis in enumerate(member_axes):
        taken = taken.swapaxes(depth - 1 - axis, depth + position)
    return taken.reshape(taken.shape[:depth])
