"""Compiles an optimisation. What depends on the unknown builds the day's problem; the rest is ordinary arithmetic."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, assert_never

from ...diagnostics import error
from ...model import core
from ...model.core import TODAY, Expr, const
from ...operations import cases
from ...operations.types import CONDITION
from ..solvers import forms
from ..solvers.solver import Solver
from .aggregates import bind_domains
from .bindings import Binding, Env, axes
from .reads import across, gather, locate

if TYPE_CHECKING:
    from .compiler import Compiler


def optimise(compiler: Compiler, formula: core.Optimise, env: Env) -> str:
    code, state, dimension = compiler.code, compiler.state, formula.member.dimension
    options = (formula.step or const(0), *(formula.relaxation or (const(0), const(0))))
    stated = (*formula.goals, *formula.constraints)
    inner, _, outer = across(compiler, formula, formula.member, (formula.among, *options, *stated), env)
    if outer:
        remedy = "Give the optimisation a definition of its own, with the day and one dimension."
        raise error("optimisation", "One problem is solved a day, and this would be many.", remedy, formula.span)
    solver = state.solvers.setdefault(formula.key, Solver(formula, state.member_names(dimension), state.release))
    day = env[TODAY].value if TODAY in formula.free else "None"
    given = [compiler.test(formula.among, inner), *(compiler.emit(option, env) for option in options)]
    function, weights, relaxed = code.name(), code.name(), code.name()
    with code.block(f"def {function}({weights}, {relaxed}):", repeats=True):
        inner[formula.unknown] = Binding(weights, (), code.level, symbolic=True)
        inner[formula.limit] = Binding(relaxed, (), code.level)
        goals = [compiler.emit(goal, inner) for goal in formula.goals]
        code.line(f"return [{', '.join(goals + [compiler.test(rule, inner) for rule in formula.constraints])}]")
    return gather(compiler, code.call(solver.solve, function, day, *given), 0, formula.at, dimension, formula, env)


def symbolic(compiler: Compiler, formula: Expr, env: Env) -> str:
    """A part that holds the unknown."""
    code = compiler.code
    match formula:
        case core.Named():
            return compiler.emit(formula.body, env)
        case core.State(var, member) if member:
            return code.call(forms.gather, env[var].value, 0, locate(compiler, member, var.dimension, env).value)
        case core.Pick():
            inner, axis, _ = across(compiler, formula, formula.member, [formula.value], env)
            place = locate(compiler, formula.at, formula.member.dimension, env).value
            return code.call(forms.gather, compiler.emit(formula.value, inner), axis, place)
        case core.Reduce():
            ranging = bind_domains(compiler, formula, env, may_compact=False)
            name, term = code.constant(formula.reduction.name), compiler.emit(formula.terms[0], ranging.env)
            return code.call(forms.reduce, name, ranging.lengths, ranging.depth, ranging.keep, term)
        case core.Cases():
            tests = [compiler.test(test, env) for test in formula.tests]
            case = code.call(cases.only_case, formula.otherwise is not None, *tests)
            return code.call(forms.choose, case, *(compiler.emit(value, env) for _, value in formula.branches))
        case core.Call():
            operands = [compiler.emit(operand, env) for operand in formula.operands]
            return code.call(forms.apply, code.constant(formula.function.name), *operands)
        case core.Logic():
            sides = (compiler.emit(side, env, CONDITION) for side in (formula.left, formula.right))
            return code.call(forms.together, *sides)
        case core.Compare():
            return _constraint(compiler, formula, env)
        case (
            core.Const() | core.Missing() | core.Fail() | core.Variable() | core.State() | core.Read() | core.Not()
            | core.IsMissing() | core.Else() | core.Shift() | core.Latest() | core.InSchedule() | core.Between()
            | core.OnExchange() | core.NotAfter() | core.Rank() | core.Repeat() | core.Root() | core.Optimise()
        ):  # fmt: skip
            raise AssertionError("checks/structure/optimisations.py refuses the unknown in this form")
        case _:
            assert_never(formula)


def _constraint(compiler: Compiler, formula: core.Compare, env: Env) -> str:
    code, sides = compiler.code, (compiler.emit(formula.left, env), compiler.emit(formula.right, env))
    members = [one for one in formula.free if env[one].axis is not None and len(axes(env, formula)) == 1]
    names = compiler.state.member_names(members[0].dimension) if members else []
    relation, words = code.constant(formula.relation), code.constant(_words(formula))
    return code.call(forms.constrain, relation, *sides, words, code.constant(names))


def _words(comparison: core.Compare) -> str:
    """Of a chain such as `0 <= w[j] <= cap`, just this link, where both its sides are written in it."""
    whole, left, right = comparison.span, comparison.left.span, comparison.right.span
    inside = left.source == right.source == whole.source and whole.start <= left.start < right.end <= whole.end
    return replace(whole, start=left.start, end=right.end).words if inside else whole.words
