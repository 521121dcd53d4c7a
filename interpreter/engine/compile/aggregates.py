"""Compiles reductions and ranks."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, assert_never

from ...model import core
from ...model.core import Compare, Domain, Expr, Reduce, Var, every, joined_by
from ...operations import order_statistics, reductions, shortcuts, values
from ...operations.types import CONDITION, TEXT, UNKNOWN
from ...operations.values import TRUE
from ..run import timeline
from .bindings import Binding, Env, axes, level_of, next_axis
from .reads import across, gather, with_failures_of

if TYPE_CHECKING:
    from .compiler import Compiler

_FEW_GROUPS = 50
_FEW_CELLS = 1000


@dataclass
class Ranging:
    """A reduction's variables, bound: how many entries each has, and the condition under which an entry counts."""

    env: Env
    lengths: str
    depth: int
    keep: str
    ends: list[str]
    """Of the domains that depend on nothing inside the reduction."""


def bind_domains(compiler: Compiler, formula: Reduce, env: Env, may_compact: bool = True) -> Ranging:
    code, domains, sizes = compiler.code, formula.domains, axes(env, formula)
    depth, env, lengths, tests, ends = next_axis(sizes), dict(env), [], [], []
    conjuncts = [part for part in joined_by("and", formula.keep) if part.key != core.TRUE.key]
    for position, (variable, domain) in enumerate(zip(formula.variables, domains, strict=True)):
        axis = depth + len(domains) - 1 - position
        env[variable], counts, own_ends = _bind(compiler, domain, axis, env)
        ends += own_ends * domain.free.isdisjoint(formula.variables)
        if may_compact and isinstance(domain, core.Members) and len(domains) == 1 and not _slight(formula, env):
            narrowing = _narrowing(conjuncts, formula, env)
            if narrowing:
                env[variable], counts = _compacted(compiler, every(*narrowing), variable, axis, env)
                conjuncts = [part for part in conjuncts if part not in narrowing]
        lengths.append(dict(env[variable].sizes)[axis])
        tests += [counts] * (counts != str(TRUE))
    if not _few([*sizes.values(), *lengths]):
        code.line(code.call_text(compiler.state.reserve, " * ".join([*sizes.values(), *lengths])))
    tests += [compiler.test(every(*conjuncts), env)] if conjuncts else []
    counting = tests[0] if tests else str(TRUE)
    for test in tests[1:]:
        counting = code.call(values.both, counting, test)
    return Ranging(env, f"({', '.join(lengths)},)", depth, counting, ends)


def _few(lengths: Collection[str]) -> bool:
    """Whether axes of these lengths are known to hold so few values that only the number of operations counts."""
    return all(map(str.isdigit, lengths)) and math.prod(map(int, lengths)) <= _FEW_CELLS


def _slight(formula: Reduce, env: Env) -> bool:
    """Whether a reduction costs less than it would to set its members aside."""
    inner = (part for arg in formula.args for part in arg.walk())
    return _few(axes(env, *formula.args).values()) and not any(part.bound for part in inner)


def _bind(compiler: Compiler, domain: Domain, axis: int, env: Env) -> tuple[Binding, str, list[str]]:
    """The variable, whether each of its entries counts, and the domain's ends."""
    if isinstance(domain, core.Members):
        return compiler.whole(domain.dimension, axis), str(TRUE), []
    code, state, level = compiler.code, compiler.state, level_of(env, domain)
    lay_out: Callable[..., timeline.Entries]
    with code.hoisted(level):
        match domain:
            case core.Range():
                lay_out, ends = timeline.whole_numbers, [compiler.emit(end, env) for end in (domain.low, domain.high)]
            case core.Keys():
                lay_out, ends = state.keys_of(domain.name, domain.position), [compiler.emit(domain.day, env)]
            case core.Window() | core.Period():
                lay_out, ends = state.schedules[domain.schedule].span, _day_numbers(compiler, domain, env)
            case _:
                assert_never(domain)
        value, counts, length = code.unpack(3, lay_out, *ends, axis)
    return Binding(value, (*axes(env, domain).items(), (axis, length)), level), counts, ends


def _day_numbers(compiler: Compiler, domain: core.Window | core.Period, env: Env) -> list[str]:
    """Along the schedule: the number of the day before the first, and that of the last."""
    schedule = compiler.state.schedules[domain.schedule]
    method, first = (
        (schedule.window, domain.length) if isinstance(domain, core.Window) else (schedule.period, domain.after)
    )
    return compiler.code.unpack(2, method, compiler.emit(first, env), compiler.emit(domain.through, env))


def _equation(test: Expr) -> tuple[Expr, ...]:
    whole = test.bare
    return (
        (whole.left, whole.right)
        if isinstance(whole, Compare)
        and whole.relation == "="
        and whole.left.type != CONDITION
        and whole.right.type != CONDITION
        else ()
    )


def _narrowing(conjuncts: list[Expr], formula: Reduce, env: Env) -> list[Expr]:
    """The filters that save work when applied first: those that form groups, or have fewer axes than the terms."""
    variable = formula.variables[0]
    tests = [test for test in conjuncts if variable in test.free]
    grouping = [
        test for test in tests if any(variable not in side.free and axes(env, side) for side in _equation(test))
    ]
    groups = [size for size in axes(env, *grouping, without=formula.variables).values() if size.isdigit()]
    if any(int(size) > _FEW_GROUPS for size in groups):
        return grouping  # On its own it seldom changes from day to day, so its large mask is built once.
    work = axes(env, formula.keep, *formula.terms).keys()
    for test in sorted(tests, key=lambda test: len(axes(env, test))):
        if test not in grouping and axes(env, *grouping, test).keys() < work:
            grouping.append(test)
    return grouping


def _compacted(compiler: Compiler, test: Expr, variable: Var, axis: int, env: Env) -> tuple[Binding, str]:
    code, members, level = compiler.code, compiler.state.members(variable.dimension).values, level_of(env, test)
    method: Callable[..., object]
    sides = sorted(_equation(test), key=lambda side: variable not in side.free)
    if sides and axes(env, sides[0]).keys() == {axis} and variable not in sides[1].free:
        method, given = shortcuts.grouped, [compiler.emit(side, env) for side in sides]
    else:
        method, given = shortcuts.compact, [compiler.test(test, env)]
    with code.hoisted(level):
        places, counts, length = code.unpack(3, method, *given, len(members), axis)
        value = code.assign(f"{code.constant(members)}[{places}]")
    return Binding(value, (*axes(env, test, without=(variable,)).items(), (axis, length)), level, places), counts


def reduction(compiler: Compiler, formula: Reduce, env: Env) -> str:
    code, domain = compiler.code, formula.domains[0]
    if (
        formula.reduction is reductions.COUNT
        and len(formula.domains) == 1
        and isinstance(domain, core.Window | core.Period)
    ):
        sliding = axes(env, domain).keys()
        if sliding and not sliding & axes(env, formula.keep, *formula.terms, without=formula.variables).keys():
            return _with_gaps_of_ends(compiler, formula, *_sliding_count(compiler, formula, domain, env), env)
    ranging = bind_domains(compiler, formula, env)
    tested = CONDITION if formula.reduction in reductions.OF_CONDITIONS else UNKNOWN
    operands = [compiler.emit(term, ranging.env, tested) for term in formula.terms]
    operands += [compiler.emit(setting, env) for setting in formula.settings]
    kind = code.constant(formula.reduction)
    found = code.call_text(reductions.reduce, kind, ranging.lengths, ranging.depth, ranging.keep, *operands)
    found = code.assign(found if ranging.depth else f"{'int' if formula.type == CONDITION else 'float'}({found})")
    return _with_gaps_of_ends(compiler, formula, found, ranging.ends, env)


def _with_gaps_of_ends(compiler: Compiler, formula: Reduce, found: str, ends: list[str], env: Env) -> str:
    """A domain with an end that has no value gives the reduction none, whatever its terms."""
    code = compiler.code
    for end in ends:
        spoilt = code.call_text(values.spread_from, end, found, formula.type == CONDITION)
        found = code.assign(spoilt if axes(env, formula) else f"{found} if {end} == {end} else {spoilt}")
    outer = (domain for domain in formula.domains if domain.free.isdisjoint(formula.variables))
    return with_failures_of(compiler, (end for domain in outer for end in domain.formulas), found, formula, env)


def _sliding_count(
    compiler: Compiler, formula: Reduce, domain: core.Window | core.Period, env: Env
) -> tuple[str, list[str]]:
    code, axis, ends = compiler.code, next_axis(axes(env, formula)), _day_numbers(compiler, domain, env)
    days, length, first, last = code.unpack(4, compiler.state.schedules[domain.schedule].cover, *ends, axis)
    code.line(code.call_text(compiler.state.slide, length))
    inner = {**env, formula.variables[0]: Binding(days, ((axis, length),), code.level)}
    tests = compiler.test(every(formula.keep, *formula.terms), inner)
    return code.call(shortcuts.running_count, tests, length, axis, first, last), ends


def rank(compiler: Compiler, formula: core.Rank, env: Env) -> str:
    code, dimension = compiler.code, formula.member.dimension
    inner, axis, _ = across(compiler, formula, formula.member, (formula.among, formula.within, *formula.keys), env)
    columns = []
    for key, descending in zip(formula.keys, formula.descending, strict=True):
        column = compiler.emit(key, inner)
        column = code.call(compiler.state.alphabetical, column) if key.type == TEXT else column
        columns.append(code.assign(f"-{column}") if descending else column)
    length, among = len(compiler.state.members(dimension).values), compiler.test(formula.among, inner)
    ranks = code.call(order_statistics.rank, length, axis, among, compiler.emit(formula.within, inner), *columns)
    return gather(compiler, ranks, axis, formula.at, dimension, formula, env)
