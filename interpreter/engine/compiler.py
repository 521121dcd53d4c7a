"""Compiles core formulas to NumPy code.

Each variable is either a scalar or lies along an axis, counted from the last; an inner variable takes the axis before
those it depends on, so outer values broadcast into it. The day is an axis when many days are worked out at once, and
a scalar when they are stepped. A part with no axis is compiled to plain Python arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..data.calendars import zone_of
from ..model.core import CONDITION, EVERY_DAY, UNKNOWN, Expr, Var
from ..model.period import clock_of
from . import arithmetic, cases, values
from .code import Code
from .state import State
from .timeline import along
from .values import AS_NUMBER, FAILED, FAILED_TEST, FALSE, MISSING, MISSING_TEST, TRUE

_RELATIONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
    "!=": np.not_equal,
}
_SPREADING = ("+", "-", "*", "/")
_INLINE = {
    "+": "{0} + {1}",
    "-": "{0} - {1}",
    "*": "{0} * {1}",
    "neg": "-{0}",
    "act": "{1} - {0}",
    "act360": "({1} - {0}) / 360",
    "act365": "({1} - {0}) / 365",
    "clock_minutes": "({1} - {0}) / 60",
}
_INLINE_SCALAR = {
    "/": "{0} / {1} if {1} else {failed}",
    "min": "{0} if {0} <= {1} else {1} if {1} < {0} else {0} + {1}",
    "max": "{0} if {0} >= {1} else {1} if {1} > {0} else {0} + {1}",
    "not_after": "{failed} if {0} > {1} else {0}",
}


@dataclass(frozen=True)
class Binding:
    """A variable in the generated code."""

    value: str
    sizes: tuple[tuple[int, str], ...] = ()
    """Each axis that it varies along, with that axis's length."""
    level: int = 0
    place: str | None = None
    """Its position in its dimension, when that needs no look-up."""
    axis: int | None = None
    """The axis along which it runs through its whole dimension in order; for a state, its members' axis."""
    symbolic: bool = False
    """Whether it is the unknown of an optimisation."""


Env = Mapping[Var, Binding]
Emitter = Callable[["Compiler", Expr, Env], str]
EMITTERS: dict[str, Emitter] = {}


def emits(*ops: str) -> Callable[[Emitter], Emitter]:
    def register(emitter: Emitter) -> Emitter:
        EMITTERS.update(dict.fromkeys(ops, emitter))
        return emitter

    return register


def axes(env: Env, *formulas: Expr, without: tuple[Var, ...] = ()) -> dict[int, str]:
    """The axes that these formulas vary along, each with its length."""
    return dict(
        size
        for formula in formulas
        for variable in formula.free
        if variable not in without
        for size in env[variable].sizes
    )


def next_axis(used: Mapping[int, str]) -> int:
    return max(used, default=-1) + 1


def level_of(env: Env, *formulas: Expr) -> int:
    return max((env[variable].level for formula in formulas for variable in formula.free), default=0)


def blank(type: str) -> float:
    return MISSING_TEST if type == CONDITION else MISSING


class Compiler:
    def __init__(self, state: State) -> None:
        self.state, self.code = state, Code()
        self.stand_ins: Mapping[bytes, Expr] = {}
        """Reads of the parts that are already worked out."""

    def emit(self, formula: Expr, env: Env, type: str = "") -> str:
        """The name that holds the formula's value. `missing` and `fail` take the `type` of their place."""
        formula = self.stand_ins.get(formula.key, formula)
        if formula.type == UNKNOWN and type == CONDITION:
            return self.code.assign(
                f"{self.code.call_text(values.from_flags, self.code.call(np.asarray, self.emit(formula, env)))}[()]"
            )
        free = sorted(formula.free, key=lambda variable: variable.number)
        emitter = EMITTERS["symbolic" if any(env[variable].symbolic for variable in free) else formula.op]
        with self.code.hoisted(level_of(env, formula)):
            key = (formula.key, *(env[variable] for variable in free))
            return self.code.once(key, lambda: emitter(self, formula, env))  # type: ignore[no-any-return]

    def test(self, formula: Expr, env: Env) -> str:
        return self.emit(formula, env, CONDITION)

    def whole(self, dimension: str, axis: int) -> Binding:
        """A variable that runs through a dimension."""
        members = self.state.members(dimension).values
        value = self.code.constant(along(axis, members), ("members", dimension, axis))
        place = self.code.constant(along(axis, np.arange(len(members))), ("places", len(members), axis))
        return Binding(value, ((axis, str(len(members))),), 0, place, axis)

    def locate(self, member: Expr, dimension: str, env: Env) -> Binding:
        """Where a member is in a dimension, as `value`. Its `place` is None if it may be none of the members."""
        members = self.state.members(dimension)
        named = member.args[0] if member.is_call("named") else member
        known = env[named.attr] if named.op == "var" and named.attr.dimension else None
        if known and known.place and np.array_equal(self.state.members(named.attr.dimension).values, members.values):
            return replace(known, value=known.place)
        value, sizes = self.emit(member, env), axes(env, member)
        with self.code.hoisted(level_of(env, member)):
            place = self.code.call(members.places, value) if sizes else self.code.call(members.place.get, value, -1)
        return Binding(place, tuple(sizes.items()))

    def gather(self, held: str, axis: int, member: Expr, dimension: str, env: Env, type: str) -> str:
        at = self.locate(member, dimension, env)
        if at.axis == axis:
            return held
        return self.code.call(
            values.gather, held, axis, at.value, None if at.place else self.code.constant(blank(type))
        )


@emits("const")
def _const(compiler: Compiler, formula: Expr, env: Env) -> str:
    if formula.type == CONDITION:
        return str(TRUE if formula.attr else FALSE)
    return compiler.code.constant(compiler.state.symbols.code(formula.attr))


@emits("missing", "fail")
def _absent(compiler: Compiler, formula: Expr, env: Env) -> str:
    return compiler.code.constant(MISSING if formula.op == "missing" else FAILED)


@emits("var")
def _var(compiler: Compiler, formula: Expr, env: Env) -> str:
    return env[formula.attr].value


@emits("apply")
def _apply(compiler: Compiler, formula: Expr, env: Env) -> str:
    return compiler.emit(formula.args[0], env)


@emits("call")
def _call(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, name, scalar = compiler.code, formula.attr, not axes(env, formula)
    if name in ("per", "named"):
        return compiler.emit(formula.args[0], env)
    if name in ("and", "or", "else"):
        return _short_circuit(compiler, formula, env)
    if name in _SPREADING and not scalar and formula.key in compiler.state.model.tested_for_missing:
        result, operands = _unchecked(compiler, formula, env)
        return code.call(values.failed_with, result, *dict.fromkeys(one for one in operands if one != result))
    args = [compiler.emit(arg, env, CONDITION if name in ("not", "same", "differ") else "") for arg in formula.args]
    if name in _RELATIONS:
        if not scalar:
            return code.call(values.compare, code.constant(_RELATIONS[name]), *args)
        left, right = args
        answer = f"{TRUE} if {left} {'==' if name == '=' else name} {right} else {FALSE}"
        unsure = f"min({code.call_text(values.unsure, left)}, {code.call_text(values.unsure, right)})"
        return code.assign(f"({answer}) if {left} == {left} and {right} == {right} else {unsure}")
    if name == "not":
        return (
            code.assign(f"{code.constant(values.NEGATION)}[{args[0]}]") if scalar else code.call(values.negate, *args)
        )
    if name in ("same", "differ"):
        same = code.call(values.same_truth, *args)
        return same if name == "same" else code.call(values.negate, same)
    if name == "is_missing":
        return _is_missing(code, args[0], formula.args[0].type, scalar)
    if name == "elapsed_minutes":
        return code.call(arithmetic.elapsed_minutes, code.constant(zone_of(clock_of(compiler.state.model, ""))), *args)
    if template := _INLINE.get(name) or (scalar and _INLINE_SCALAR.get(name)):
        result = code.assign(template.format(*args, failed=code.constant(FAILED)))
    else:
        called = code.call_text(arithmetic.FUNCTIONS[name], *args)
        result = code.assign(f"float({called})" if scalar else called)
    if formula.key not in compiler.state.model.tested_for_missing:
        return result
    exact = code.call_text(values.failed_with, result, *args)
    return code.assign(f"{result} if {result} == {result} else float({exact})" if scalar else exact)


def _unchecked(compiler: Compiler, formula: Expr, env: Env) -> tuple[str, list[str]]:
    """A run of arithmetic, and the values in which a failure can enter it, so that one look for failures serves all."""
    code, args, sources = compiler.code, [], []
    for arg in (compiler.stand_ins.get(arg.key, arg).bare for arg in formula.args):
        alike = axes(env, arg) == axes(env, formula) and level_of(env, arg) == level_of(env, formula)
        if arg.is_call(*_SPREADING) and alike and arg.key not in compiler.stand_ins:
            value, entries = _unchecked(compiler, arg, env)
        else:
            value = compiler.emit(arg, env)
            entries = [value] * (arg.op != "const")
        args.append(value)
        sources += entries
    if formula.attr != "/":
        return code.assign(_INLINE[formula.attr].format(*args)), sources
    quotient = code.call(arithmetic.divide, *args)
    return quotient, [*sources, quotient]


def _is_missing(code: Code, value: str, type: str, scalar: bool) -> str:
    if type == CONDITION:
        return code.call(values.test_is_missing, value)
    if not scalar:
        return code.call(values.is_missing, value)
    return code.assign(
        f"{FALSE} if {value} == {value} else {FAILED_TEST} if {code.call_text(values.has_failed, value)} else {TRUE}"
    )


def _short_circuit(compiler: Compiler, formula: Expr, env: Env) -> str:
    """`and`, `or` and `else`: the right side is worked out only if the left leaves something open."""
    code, (first, second), name = compiler.code, formula.args, formula.attr
    left, result, scalar = compiler.emit(first, env, formula.type), code.name(), not axes(env, first)
    code.line(f"{result} = {left}")
    if name == "else":
        absent = _is_missing(code, left, formula.type, scalar)
        needed = f"{absent} == {TRUE}" if scalar else f"{TRUE} in {code.call_text(values.states, absent)}"
    else:
        settled = FALSE if name == "and" else TRUE
        needed = f"{left} != {settled}" if scalar else f"{code.call_text(values.uniform, left)} != {settled}"
    with code.block(f"if {needed}:"):
        right = compiler.emit(second, env, formula.type)
        if name == "else":
            filled = code.call_text(values.select_present, absent, right, left, formula.type == CONDITION)
            joined = right if scalar else filled
        elif axes(env, formula):
            joined = code.call_text(values.both if name == "and" else values.either, left, right)
        else:
            joined = f"{left} if {left} {'<' if name == 'and' else '>'} {right} else {right}"
        code.line(f"{result} = {joined}")
    return result


@emits("cases")
def _cases(compiler: Compiler, formula: Expr, env: Env) -> str:
    """Only the cases that hold somewhere are worked out."""
    code, result, is_condition = compiler.code, compiler.code.name(), formula.type == CONDITION
    conditions = [test for test, _ in formula.branches if test]
    tests, scalar = [compiler.test(test, env) for test in conditions], not axes(env, *conditions)
    otherwise = len(formula.branches) > len(tests)
    if otherwise and len(tests) == 1 and not scalar:
        return _two_cases(compiler, formula, env, tests[0])
    if otherwise and len(tests) == 1:
        case, numbers = tests[0], [TRUE, FALSE]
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


def _two_cases(compiler: Compiler, formula: Expr, env: Env, test: str) -> str:
    code, result = compiler.code, compiler.code.name()
    found, sides = code.call(values.states, test), [code.name(), code.name()]
    for side, state, (_, value) in zip(sides, (TRUE, FALSE), formula.branches, strict=True):
        code.line(f"{side} = 0")
        with code.block(f"if {state} in {found}:"):
            code.line(f"{side} = {compiler.emit(value, env, formula.type)}")
    mixed = code.call_text(values.select, test, *sides, formula.type == CONDITION)
    sure = f"{FAILED_TEST} not in {found} and {MISSING_TEST} not in {found}"
    only = f"{sides[0]} if {FALSE} not in {found} else {sides[1]}"
    code.line(f"{result} = ({only}) if ({FALSE} not in {found} or {TRUE} not in {found}) and {sure} else {mixed}")
    return result


@emits("shift", "latest", "between")
def _count_days(compiler: Compiler, formula: Expr, env: Env) -> str:
    args = [compiler.emit(arg, env) for arg in formula.args]
    if formula.attr == EVERY_DAY and formula.op == "shift" and formula.args[1].op == "const":
        return compiler.code.assign(f"{args[0]} + {args[1]}")
    method = formula.op + "_one" * (not axes(env, formula) and formula.attr != EVERY_DAY)
    return compiler.code.call(getattr(compiler.state.schedules[formula.attr], method), *args)


@emits("in")
def _in_schedule(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, schedule, day = compiler.code, compiler.state.schedules[formula.attr], compiler.emit(formula.args[0], env)
    if axes(env, formula):
        return code.call(schedule.includes, day)
    return code.assign(
        f"{TRUE} if {day} in {code.constant(schedule.rows.by_day)} else {FALSE} if {day} == {day} else {MISSING_TEST}"
    )


@emits("exchange")
def _exchange(compiler: Compiler, formula: Expr, env: Env) -> str:
    code, state = compiler.code, compiler.state
    at = code.call(state.timeline.index, compiler.emit(formula.args[0], env))
    return code.assign(f"{code.constant(state.exchange_days(*formula.attr))}[{at}]")
