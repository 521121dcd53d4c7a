"""Compiles a call of a built-in, from its declaration."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...data.calendars import zone_of
from ...model.core import Call, Const, Expr
from ...operations import values
from ...operations.arithmetic import ADD, DIVIDE, MULTIPLY, SUBTRACT
from ...operations.dates import READING_CLOCKS
from ...operations.values import FAILED
from .bindings import Env, axes, level_of

if TYPE_CHECKING:
    from .compiler import Compiler

_SPREADING = (ADD, SUBTRACT, MULTIPLY, DIVIDE)


def call(compiler: Compiler, formula: Call, env: Env) -> str:
    """Of two NaNs the processor keeps either, so where it matters a failure is made to prevail afterwards."""
    code, scalar = compiler.code, not axes(env, formula)
    matters = formula.key in compiler.state.model.tested_for_missing
    if matters and not scalar and formula.function in _SPREADING:
        result, sources = _unchecked(compiler, formula, env)
        return code.call(values.failed_with, result, *dict.fromkeys(one for one in sources if one != result))
    operands = [_operand(compiler, formula, operand, env) for operand in formula.operands]
    result = _applied(compiler, formula, operands, scalar)
    if not matters:
        return result
    sources = [name for name, part in zip(operands, formula.operands, strict=True) if not isinstance(part, Const)]
    exact = code.call_text(values.failed_with, result, *sources)
    return code.assign(f"{result} if {result} == {result} else float({exact})" if scalar else exact)


def _operand(compiler: Compiler, formula: Call, operand: Expr, env: Env) -> str:
    if formula.function in READING_CLOCKS and isinstance(operand, Const) and isinstance(operand.value, str):
        return compiler.code.constant(zone_of(operand.value))
    return compiler.emit(operand, env)


def _applied(compiler: Compiler, formula: Call, operands: list[str], scalar: bool) -> str:
    code, inline = compiler.code, formula.function.inline
    if inline and (scalar or not inline.scalars_only):
        return code.assign(inline.code.format(*operands, failed=code.constant(FAILED)))
    called = code.call_text(formula.function.kernel, *operands)
    return code.assign(f"float({called})" if scalar else called)


def _unchecked(compiler: Compiler, formula: Call, env: Env) -> tuple[str, list[str]]:
    """A run of arithmetic, and the values in which a failure can enter it, so that one look for failures serves all."""
    operands, sources = [], []
    for part in (compiler.stand_ins.get(operand.key, operand).bare for operand in formula.operands):
        alike = axes(env, part) == axes(env, formula) and level_of(env, part) == level_of(env, formula)
        if isinstance(part, Call) and part.function in _SPREADING and alike and part.key not in compiler.stand_ins:
            value, entries = _unchecked(compiler, part, env)
        else:
            value = compiler.emit(part, env)
            entries = [value] * (not isinstance(part, Const))
        operands.append(value)
        sources += entries
    result = _applied(compiler, formula, operands, False)
    return result, sources + [result] * (formula.function is DIVIDE)
