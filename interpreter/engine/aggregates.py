"""Compiles the forms that bind a variable: reductions, ranks, `repeat` and roots."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from ..model.core import CONDITION, TEXT, Expr, Var, condition, every, joined_by
from . import arithmetic, reductions, timeline, values
from .compiler import Binding, Compiler, Env, axes, emits, level_of, next_axis
from .values import FALSE, TRUE

_FEW_GROUPS = 50
_FEW_CELLS = 1000


@dataclass
class Ranging:
    """A reduction's variables, bound: how many entries each has, and the condition under which an entry counts."""

    env: Env
    lengths: str
    depth: int
    keep: str


def bind_domains(compiler: Compiler, formula: Expr, env: Env, may_compact: bool = True) -> Ranging:
    code, (domains, keep, _) = compiler.code, formula.reduction
    sizes = axes(env, formula)
    depth, env, lengths, tests = next_axis(sizes), dict(env), [], []
    conjuncts = [part for part in joined_by("and", keep) if not (part.op == "const" and part.attr)]
    for position, (variable, domain) in enumerate(zip(formula.bound, domains, strict=True)):
        axis = depth + len(domains) - 1 - position
        env[variable], counts = _bind(compiler, domain, axis, env)
        if may_compact and domain.op == "dimension" and len(domains) == 1 and not _slight(formula, env):
            narrowing = _narrowing(conjuncts, formula, env)
            if narrowing:
                env[variable], counts = _compacted(compiler, domain.attr, every(*narrowing), variable, axis, env)
                conjuncts = [part for part in conjuncts if part not in narrowing]
        lengths.append(dict(env[variable].sizes)[axis])
        tests += [counts] * (counts != str(TRUE))
    if not _few([*sizes.values(), *lengths]):
        code.line(code.call_text(compiler.state.reserve, " * ".join([*sizes.values(), *lengths])))
    tests += [compiler.test(every(*conjuncts), env)] if conjuncts else []
    counting = tests[0] if tests else str(TRUE)
    for test in tests[1:]:
        counting = code.call(values.both, counting, test)
    return Ranging(env, f"({', '.join(lengths)},)", depth, counting)


def _few(lengths: Collection[str]) -> bool:
    """Whether axes of these lengths are known to hold so few values that only the number of operations counts."""
    return all(map(str.isdigit, lengths)) and math.prod(map(int, lengths)) <= _FEW_CELLS


def _slight(formula: Expr, env: Env) -> bool:
    """Whether a reduction costs less than it would to set its members aside."""
    inner = (part for arg in formula.args for part in arg.walk())
    return _few(axes(env, *formula.args).values()) and not any(part.bound for part in inner)


def _bind(compiler: Compiler, domain: Expr, axis: int, env: Env) -> tuple[Binding, str]:
    if domain.op == "dimension":
        return compiler.whole(domain.attr, axis), str(TRUE)
    code, state, level = compiler.code, compiler.state, level_of(env, domain)
    args = [compiler.emit(arg, env) for arg in domain.args]
    with code.hoisted(level):
        if domain.op == "range":
            value, counts, length = code.unpack(3, timeline.whole_numbers, *args, axis)
        elif domain.op == "keys":
            listed = code.constant(state.timed[domain.attr[0]].listed[domain.attr[1]])
            value, counts, length = code.unpack(3, timeline.listed_keys, listed, *args, axis)
        else:
            schedule = state.schedules[domain.attr]
            value, counts, length = code.unpack(
                3, schedule.span, "*" + code.call(getattr(schedule, domain.op), *args), axis
            )
    return Binding(value, (*axes(env, domain).items(), (axis, length)), level), counts


def _narrowing(conjuncts: list[Expr], formula: Expr, env: Env) -> list[Expr]:
    """The filters that save work when applied first: those that form groups, or have fewer axes than the terms."""
    variable = formula.bound[0]
    tests = [test for test in conjuncts if variable in test.free]
    grouping = [
        test
        for test in tests
        if test.bare.is_call("=") and any(variable not in side.free and axes(env, side) for side in test.bare.args)
    ]
    groups = [size for size in axes(env, *grouping, without=formula.bound).values() if size.isdigit()]
    if any(int(size) > _FEW_GROUPS for size in groups):
        return grouping  # On its own it seldom changes from day to day, so its large mask is built once.
    work = axes(env, *formula.args[1:]).keys()
    for test in sorted(tests, key=lambda test: len(axes(env, test))):
        if test not in grouping and axes(env, *grouping, test).keys() < work:
            grouping.append(test)
    return grouping


def _compacted(
    compiler: Compiler, dimension: str, test: Expr, variable: Var, axis: int, env: Env
) -> tuple[Binding, str]:
    code, members, level = compiler.code, compiler.state.members(dimension).values, level_of(env, test)
    method: Callable[..., object]
    sides = sorted(test.bare.args, key=lambda side: variable not in side.free) if test.bare.is_call("=") else []
    if sides and axes(env, sides[0]).keys() == {axis} and variable not in sides[1].free:
        method, given = reductions.grouped, [compiler.emit(side, env) for side in sides]
    else:
        method, given = reductions.compact, [compiler.test(test, env)]
    with code.hoisted(level):
        places, counts, length = code.unpack(3, method, *given, len(members), axis)
        value = code.assign(f"{code.constant(members)}[{places}]")
    return Binding(value, (*axes(env, test, without=(variable,)).items(), (axis, length)), level, places), counts


@emits("reduce")
def _reduce(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, (domains, keep, operands) = compiler.code, formula.reduction
    slides = len(domains) == 1 and domains[0].op in ("window", "period") and bool(axes(env, domains[0]))
    if (
        formula.attr == "count"
        and slides
        and not axes(env, domains[0]).keys() & axes(env, keep, *operands, without=formula.bound).keys()
    ):
        return _sliding_count(compiler, formula, env)
    ranging = bind_domains(compiler, formula, env)
    tested = CONDITION if formula.attr in ("count", "any", "all") else ""
    terms = [compiler.emit(operand, ranging.env, tested) for operand in operands]
    found = code.call_text(
        reductions.reduce, code.constant(formula.attr), ranging.lengths, ranging.depth, ranging.keep, *terms
    )
    return code.assign(found if ranging.depth else f"{'int' if formula.type == CONDITION else 'float'}({found})")


def _sliding_count(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, ((domain,), keep, (test,)) = compiler.code, formula.reduction
    schedule, axis = compiler.state.schedules[domain.attr], next_axis(axes(env, formula))
    before, end = code.unpack(2, getattr(schedule, domain.op), *(compiler.emit(arg, env) for arg in domain.args))
    days, length, first, last = code.unpack(4, schedule.cover, before, end, axis)
    code.line(code.call_text(compiler.state.slide, length))
    inner = {**env, formula.bound[0]: Binding(days, ((axis, length),), code.level)}
    counted = code.call(
        reductions.running_count, compiler.test(condition("and", keep, test), inner), length, axis, first, last
    )
    return code.assign(f"{counted} + 0 * ({before} + {end})")


def across(compiler: Compiler, formula: Expr, member: Var, env: Env) -> tuple[dict[Var, Binding], int, dict[int, str]]:
    """Binds a form's member to its whole dimension, on the axis before all else that the form depends on."""
    outer = axes(env, *formula.args[2:], without=formula.bound)
    axis = next_axis(outer)
    binding = compiler.whole(member.dimension, axis) if member.dimension else Binding("None")
    return {**env, member: binding}, axis, outer


@emits("pick")
def _pick(compiler: Compiler, formula: Expr, env: Env) -> str:
    inner, axis, _ = across(compiler, formula, formula.bound[0], env)
    return compiler.gather(
        compiler.emit(formula.args[2], inner), axis, formula.args[1], formula.args[0].attr, env, formula.type
    )


@emits("rank")
def _rank(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, (dimension, at, among, within, *keys) = compiler.code, formula.args
    inner, axis, _ = across(compiler, formula, formula.bound[0], env)
    columns = []
    for key, direction in zip(keys, formula.attr, strict=True):
        column = compiler.emit(key, inner)
        column = code.call(compiler.state.alphabetical, column) if key.type == TEXT else column
        columns.append(code.assign(f"-{column}") if direction < 0 else column)
    length = len(compiler.state.members(dimension.attr).values)
    ranks = code.call(
        reductions.rank, length, axis, compiler.test(among, inner), compiler.emit(within, inner), *columns
    )
    return compiler.gather(ranks, axis, at, dimension.attr, env, formula.type)


@emits("state")
def _state(compiler: Compiler, formula: Expr, env: Env) -> str:
    held = env[formula.attr]
    if not formula.args:
        return held.value
    return compiler.gather(held.value, held.axis or 0, formula.args[0], formula.attr.dimension, env, formula.type)


@emits("repeat")
def _repeat(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, (dimension, at, first, following, until, limit) = compiler.code, formula.args
    state, member, counter = formula.bound
    inner, axis, outer = across(compiler, formula, member, env)
    held, done, step = code.name(), code.name(), code.name()
    most = compiler.emit(limit, inner)
    code.line(f"{held} = {compiler.emit(first, inner)} + 0 * {most}")
    code.line(f"{done} = {FALSE}")
    with code.block(
        f"for {step} in {code.call_text(compiler.state.steps, most, code.constant(formula.span))}:", repeats=True
    ):
        inner |= {
            state: Binding(held, tuple(outer.items()), code.level, axis=axis),
            counter: Binding(step, (), code.level),
        }
        ended = compiler.test(until, inner)
        if axes(env, limit):
            ended = code.call(values.either, ended, code.call(values.truth, code.call(np.greater, step, most)))
        code.line(f"{done} = {code.call_text(reductions.settle, done, ended)}")
        with code.block(f"if {FALSE} not in {code.call_text(values.states, done)}:"):
            code.line("break")
        code.line(f"{held} = {code.call_text(reductions.advance, done, held, compiler.emit(following, inner))}")
    result = code.call(reductions.finish, done, held)
    return compiler.gather(result, axis, at, dimension.attr, env, formula.type) if member.dimension else result


@emits("root")
def _root(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, (low, high, residual) = compiler.code, formula.args
    function, unknown = code.name(), code.name()
    ends = compiler.emit(low, env), compiler.emit(high, env)
    with code.block(f"def {function}({unknown}):", repeats=True):
        inner = {**env, formula.bound[0]: Binding(unknown, tuple(axes(env, formula).items()), code.level)}
        code.line(f"return {compiler.emit(residual, inner)}")
    return code.call(arithmetic.find_root, function, *ends)
