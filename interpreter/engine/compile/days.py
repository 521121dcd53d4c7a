"""Compiles counting along a schedule, and testing a day."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ...model import core
from ...model.core import EVERY_DAY, TODAY, Between, Expr, InSchedule, Latest, Shift
from ...operations.values import FAILED, MISSING, Value
from .bindings import Env, axes
from .reads import with_failures_of

if TYPE_CHECKING:
    from .compiler import Compiler


def along_schedule(compiler: Compiler, formula: Shift | Latest | Between | InSchedule, env: Env) -> str:
    code, schedule, scalar = compiler.code, compiler.state.schedules[formula.schedule], not axes(env, formula)
    method: Callable[..., Value]
    operands: tuple[Expr, ...]
    match formula:
        case Shift(along, _, core.Const()) if along == EVERY_DAY:
            return code.assign(f"{compiler.emit(formula.day, env)} + {compiler.emit(formula.steps, env)}")
        case Shift(along, core.Variable(day), core.Const(-1.0)) if (
            scalar and day == TODAY and env[day].level and _settled(compiler, along)
        ):
            return code.call(schedule.day_before.get, env[day].value, code.constant(MISSING))
        case Shift():
            method, operands = schedule.shift_one if scalar else schedule.shift, (formula.day, formula.steps)
        case Latest():
            method, operands = schedule.latest_one if scalar else schedule.latest, (formula.day,)
        case Between():
            method, operands = schedule.between_one if scalar else schedule.between, (formula.after, formula.through)
        case InSchedule():
            method, operands = schedule.includes_one if scalar else schedule.includes, (formula.day,)
    found = code.call(method, *(compiler.emit(operand, env) for operand in operands))
    return with_failures_of(compiler, operands, found, formula, env)


def _settled(compiler: Compiler, schedule: str) -> bool:
    model = compiler.state.model
    return schedule in model.known_ahead and schedule not in model.looped and not compiler.state.unrecorded


def on_exchange(compiler: Compiler, formula: core.OnExchange, env: Env) -> str:
    code, state = compiler.code, compiler.state
    at = code.call(state.timeline.index, compiler.emit(formula.day, env))
    return code.assign(f"{code.constant(state.exchange_days(formula.code, formula.aspect))}[{at}]")


def not_after(compiler: Compiler, formula: core.NotAfter, env: Env) -> str:
    code, day, limit = compiler.code, compiler.emit(formula.day, env), compiler.emit(formula.limit, env)
    if axes(env, formula):
        return code.call(_failed_if_later, day, limit)
    return code.assign(f"{code.constant(FAILED)} if {day} > {limit} else {day}")


def _failed_if_later(days: Value, limit: Value) -> Value:
    later = np.greater(days, limit)
    return np.where(later, FAILED, days)[()] if 1 in later.tobytes() else days
