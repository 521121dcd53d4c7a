"""Compiles comparisons, logic, `else` and cases. A part is worked out only if something leaves it open."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...model import core
from ...operations import cases, values
from ...operations.types import CONDITION
from ...operations.values import AS_NUMBER, FAILED_TEST, FALSE, MISSING_TEST, TRUE
from .bindings import Env, axes

if TYPE_CHECKING:
    from .compiler import Compiler

_RELATIONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
    "!=": np.not_equal,
}
_ONE_OR_OTHER = tuple(tuple(int(values.either(left, right)) for right in range(4)) for left in range(4))


def comparison(compiler: Compiler, formula: core.Compare, env: Env) -> str:
    code, relation = compiler.code, formula.relation
    if CONDITION in (formula.left.type, formula.right.type):
        same = code.call(values.same_truth, compiler.test(formula.left, env), compiler.test(formula.right, env))
        return same if relation == "=" else code.call(values.negate, same)
    left, right = compiler.emit(formula.left, env), compiler.emit(formula.right, env)
    if axes(env, formula):
        return code.call(values.compare, code.constant(_RELATIONS[relation]), left, right)
    answer = f"{TRUE} if {left} {'==' if relation == '=' else relation} {right} else {FALSE}"
    unsure = f"min({code.call_text(values.unsure, left)}, {code.call_text(values.unsure, right)})"
    return code.assign(f"({answer}) if {left} == {left} and {right} == {right} else {unsure}")


def negation(compiler: Compiler, formula: core.Not, env: Env) -> str:
    code, test = compiler.code, compiler.test(formula.operand, env)
    return (
        code.call(values.negate, test)
        if axes(env, formula)
        else code.assign(f"{code.constant(values.NEGATION)}[{test}]")
    )


def is_missing(compiler: Compiler, operand: core.Expr, env: Env) -> str:
    code, value = compiler.code, compiler.emit(operand, env)
    if operand.type == CONDITION:
        return code.call(values.test_is_missing, value)
    if axes(env, operand):
        return code.call(values.is_missing, value)
    failed = code.call_text(values.has_failed, value)
    return code.assign(f"{FALSE} if {value} == {value} else {FAILED_TEST} if {failed} else {TRUE}")


def logic(compiler: Compiler, formula: core.Logic, env: Env) -> str:
    code, left, result = compiler.code, compiler.test(formula.left, env), compiler.code.name()
    code.line(f"{result} = {left}")
    everywhere = code.call_text(values.uniform, left) if axes(env, formula.left) else left
    with code.block(f"if {everywhere} != {FALSE if formula.word == 'and' else TRUE}:"):
        right = compiler.test(formula.right, env)
        if axes(env, formula):
            joined = code.call_text(values.both if formula.word == "and" else values.either, left, right)
        elif formula.word == "and":
            joined = f"{left} if {left} < {right} else {right}"
        else:
            joined = f"{code.constant(_ONE_OR_OTHER)}[{left}][{right}]"
        code.line(f"{result} = {joined}")
    return result


def fallback(compiler: Compiler, formula: core.Else, env: Env) -> str:
    code, scalar = compiler.code, not axes(env, formula.value)
    value, absent, result = (
        compiler.emit(formula.value, env, formula.type),
        is_missing(compiler, formula.value, env),
        code.name(),
    )
    code.line(f"{result} = {value}")
    with code.block(f"if {absent} == {TRUE}:" if scalar else f"if {TRUE} in {code.call_text(values.states, absent)}:"):
        other = compiler.emit(formula.fallback, env, formula.type)
        filled = code.call_text(values.select_present, absent, other, value, formula.type == CONDITION)
        code.line(f"{result} = {other if scalar else filled}")
    return result


def chosen_case(compiler: Compiler, formula: core.Cases, env: Env) -> str:
    code, result, is_condition = compiler.code, compiler.code.name(), formula.type == CONDITION
    tests, scalar = [compiler.test(test, env) for test in formula.tests], not axes(env, *formula.tests)
    otherwise = formula.otherwise is not None
    if otherwise and len(tests) == 1 and not scalar:
        return _two_cases(compiler, formula, env, tests[0])
    if otherwise and len(tests) == 1:
        case, numbers = tests[0], [TRUE, FALSE]
    else:
        if scalar and len(tests) <= 3:
            outcome = " + ".join(f"{test} * {4**position}" for position, test in enumerate(reversed(tests)))
            case = code.assign(f"{code.constant(cases.by_outcome(otherwise, len(tests)))}[{outcome}]")
        else:
            case = code.call(cases.only_case_scalar if scalar else cases.only_case, otherwise, *tests)
        numbers = list(range(cases.FIRST, cases.FIRST + len(formula.branches)))
    if not scalar:
        code.line(f"{result} = {code.call_text(cases.no_case, case, is_condition)}")
    for position, (number, (_, value)) in enumerate(zip(numbers, formula.branches, strict=True)):
        holds = f"{case} == {number}" if scalar else code.call_text(cases.occurs, case, number)
        with code.block(f"{'elif' if position and scalar else 'if'} {holds}:"):
            found = compiler.emit(value, env, formula.type)
            joined = found if scalar else code.call_text(cases.with_case, case, number, found, result, is_condition)
            code.line(f"{result} = {joined}")
    if scalar:
        with code.block("else:"):
            code.line(f"{result} = {case if is_condition else f'{code.constant(AS_NUMBER)}.item({case})'}")
    return result


def _two_cases(compiler: Compiler, formula: core.Cases, env: Env, test: str) -> str:
    code, result = compiler.code, compiler.code.name()
    found, sides = code.call(values.states, test), [code.name(), code.name()]
    for side, state, (_, value) in zip(sides, (TRUE, FALSE), formula.branches, strict=True):
        code.line(f"{side} = {'0' if formula.type == CONDITION else '0.0'}")
        with code.block(f"if {state} in {found}:"):
            code.line(f"{side} = {compiler.emit(value, env, formula.type)}")
    mixed = code.call_text(values.select, test, *sides, formula.type == CONDITION)
    sure = f"{FAILED_TEST} not in {found} and {MISSING_TEST} not in {found}"
    only = f"{sides[0]} if {FALSE} not in {found} else {sides[1]}"
    code.line(f"{result} = ({only}) if ({FALSE} not in {found} or {TRUE} not in {found}) and {sure} else {mixed}")
    return result
