"""Compiles `repeat` and roots."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...model import core
from ...operations import iteration, values
from ...operations.values import FALSE
from .bindings import Binding, Env, axes
from .reads import across, gather

if TYPE_CHECKING:
    from .compiler import Compiler


def repeat(compiler: Compiler, formula: core.Repeat, env: Env) -> str:
    code, parts = compiler.code, (formula.first, formula.following, formula.until, formula.limit)
    inner, axis, outer = across(compiler, formula, formula.member, parts, env)
    held, done, step = code.name(), code.name(), code.name()
    most = compiler.emit(formula.limit, inner)
    code.line(f"{held} = {code.call_text(values.spread_from, most, compiler.emit(formula.first, inner), False)}")
    code.line(f"{done} = {FALSE}")
    with code.block(f"for {step} in {code.call_text(compiler.state.steps, most, code.constant(formula.span))}:", True):
        inner[formula.state] = Binding(held, tuple(outer.items()), code.level, axis=axis)
        inner[formula.counter] = Binding(step, (), code.level)
        ended = compiler.test(formula.until, inner)
        if axes(env, formula.limit):
            spent = code.call(np.logical_not, code.call(np.less_equal, step, most))
            ended = code.call(values.either, ended, code.call(values.truth, spent))
        code.line(f"{done} = {code.call_text(iteration.settle, done, ended)}")
        with code.block(f"if {FALSE} not in {code.call_text(values.states, done)}:"):
            code.line("break")
        code.line(f"{held} = {code.call_text(iteration.advance, done, held, compiler.emit(formula.following, inner))}")
    result = code.call(iteration.finish, done, held)
    if formula.member and formula.at:
        return gather(compiler, result, axis, formula.at, formula.member.dimension, formula, env)
    return result


def root(compiler: Compiler, formula: core.Root, env: Env) -> str:
    code, function, unknown = compiler.code, compiler.code.name(), compiler.code.name()
    ends = compiler.emit(formula.low, env), compiler.emit(formula.high, env)
    with code.block(f"def {function}({unknown}):", repeats=True):
        inner = {**env, formula.unknown: Binding(unknown, tuple(axes(env, formula).items()), code.level)}
        code.line(f"return {compiler.emit(formula.residual, inner)}")
    return code.call(iteration.find_root, function, *ends)
