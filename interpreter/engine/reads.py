"""Compiles the reading of a definition or an input, on a day and for members."""

from __future__ import annotations

import numpy as np

from ..model.core import CONDITION, Expr
from . import values
from .compiler import Compiler, Env, axes, blank, emits
from .values import Array, Value


def _can_fail(place: Expr) -> bool:
    place = place.bare
    counted = place.op == "latest" or (place.op == "shift" and place.args[1].op == "const")
    return _can_fail(place.args[0]) if counted else place.op not in ("var", "const")


@emits("read")
def _read(compiler: Compiler, formula: Expr, env: Env) -> str:
    """A place with no value spreads: it must not find a default, nor turn a failure into something `else` can catch."""
    code, found = compiler.code, _look_up(compiler, formula, env)
    known = compiler.state.model.definitions.get(formula.attr)
    spread = values.spread_from if known and known.input else values.spread_failures
    for place in (compiler.emit(arg, env) for arg in formula.args if _can_fail(arg)):
        spoilt = code.call_text(spread, place, found, formula.type == CONDITION)
        found = code.assign(spoilt if axes(env, formula) else f"{found} if {place} == {place} else {spoilt}")
    return found


def _look_up(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, state = compiler.code, compiler.state
    if formula.attr in state.timed:
        found = code.call(state.timed[formula.attr].read, *(compiler.emit(arg, env) for arg in formula.args))
        return (
            code.assign(f"{code.call_text(values.from_flags, code.call(np.asarray, found))}[()]")
            if formula.type == CONDITION
            else found
        )
    definition = state.parts.get(formula.attr) or state.model.definitions[formula.attr]
    store = state.stores[formula.attr]
    if not formula.args:
        return code.constant(store.values.item(0))
    held, row, day_axes = code.constant(store.values), "0", {}
    if store.rows and len(store.values) > 1:
        day, day_axes = compiler.emit(formula.args[0], env), axes(env, formula.args[0])
        row = code.call(store.rows.of, day) if day_axes else code.call(store.rows.by_day.get, day, 0)
    members = zip(formula.args[definition.dated :], definition.dimensions, strict=True)
    places = [compiler.locate(member, dimension, env) for member, dimension in members]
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
