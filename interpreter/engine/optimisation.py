"""Compiles an optimisation. What depends on the unknown builds the day's problem; the rest is ordinary arithmetic."""

from __future__ import annotations

from dataclasses import replace

from ..diagnostics import error
from ..model.core import Expr
from . import cases
from .aggregates import across, bind_domains
from .compiler import Binding, Compiler, Env, axes, emits
from .solvers import forms
from .solvers.solver import Solver


@emits("optimise")
def _optimise(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, (dimension, at, among, *rest) = compiler.code, formula.args
    unknown, member, limit = formula.bound
    inner, _, outer = across(compiler, formula, member, env)
    if outer:
        remedy = "Give the optimisation a definition of its own, with the day and one dimension."
        raise error("optimisation", "One problem is solved a day, and this would be many.", remedy, formula.span)
    names = compiler.state.member_names(dimension.attr)
    solver = compiler.state.solvers.setdefault(formula.key, Solver(formula, names, compiler.state.release))
    options = [compiler.test(among, inner), *(compiler.emit(option, env) for option in rest[:3])]
    function, weights, relaxed = code.name(), code.name(), code.name()
    with code.block(f"def {function}({weights}, {relaxed}):", repeats=True):
        inner |= {unknown: Binding(weights, (), code.level, symbolic=True), limit: Binding(relaxed, (), code.level)}
        code.line(f"return [{', '.join(compiler.emit(part, inner) for part in rest[3:])}]")
    return compiler.gather(code.call(solver.solve, function, *options), 0, at, dimension.attr, env, formula.type)


@emits("symbolic")
def _symbolic(compiler: Compiler, formula: Expr, env: Env) -> str:
    """checks/optimisations.py has refused every form that is not handled here."""
    code = compiler.code
    if formula.op == "apply":
        return compiler.emit(formula.args[0], env)
    if formula.op == "state":
        return code.call(
            forms.gather,
            env[formula.attr].value,
            0,
            compiler.locate(formula.args[0], formula.attr.dimension, env).value,
        )
    if formula.op == "pick":
        inner, axis, _ = across(compiler, formula, formula.bound[0], env)
        place = compiler.locate(formula.args[1], formula.args[0].attr, env).value
        return code.call(forms.gather, compiler.emit(formula.args[2], inner), axis, place)
    if formula.op == "reduce":
        ranging = bind_domains(compiler, formula, env, may_compact=False)
        term = compiler.emit(formula.reduction[2][0], ranging.env)
        return code.call(forms.reduce, code.constant(formula.attr), ranging.lengths, ranging.depth, ranging.keep, term)
    if formula.op == "cases":
        tests = [compiler.test(test, env) for test, _ in formula.branches if test]
        case = code.call(cases.only_case, len(tests) < len(formula.branches), *tests)
        return code.call(forms.choose, case, *(compiler.emit(value, env) for _, value in formula.branches))
    args = [compiler.emit(arg, env) for arg in formula.args]
    if formula.attr in forms.RELATIONS:
        runs_over = next(
            (variable for variable in formula.free if env[variable].axis is not None and len(axes(env, formula)) == 1),
            None,
        )
        names = compiler.state.member_names(runs_over.dimension) if runs_over else []
        return code.call(
            forms.constrain, code.constant(formula.attr), *args, code.constant(_words(formula)), code.constant(names)
        )
    return code.call(forms.apply, code.constant(formula.attr), *args)


def _words(comparison: Expr) -> str:
    """Of a chain such as `0 <= w[j] <= cap`, just this link, where both its sides are written in it."""
    whole, (left, right) = comparison.span, (side.span for side in comparison.args)
    inside = left.source == right.source == whole.source and whole.start <= left.start < right.end <= whole.end
    return replace(whole, start=left.start, end=right.end).words if inside else whole.words
