"""Compiles each node of the core, with common parts shared and what a loop does not change hoisted out of it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import assert_never

import numpy as np

from ...model import core
from ...model.core import Expr, Var
from ...operations import values
from ...operations.types import CONDITION, UNKNOWN, Type
from ...operations.values import FAILED, FAILED_TEST, FALSE, MISSING, MISSING_TEST, TRUE
from ..run.state import State
from ..run.timeline import along
from . import aggregates, calls, conditions, days, iteration, reads
from .bindings import Binding, Env, level_of
from .code import Code


class Compiler:
    def __init__(self, state: State) -> None:
        self.state, self.code = state, Code()
        self.stand_ins: Mapping[bytes, Expr] = {}
        """Reads of the parts that are already worked out."""

    def emit(self, formula: Expr, env: Env, type: Type = UNKNOWN) -> str:
        """The name that holds the formula's value. `missing` and `fail` take the `type` of their place."""
        formula = self.stand_ins.get(formula.key, formula)
        if formula.type == UNKNOWN and type == CONDITION:
            if isinstance(formula, core.Missing | core.Fail):
                return str(FAILED_TEST if isinstance(formula, core.Fail) else MISSING_TEST)
            return self.as_condition(self.emit(formula, env))
        bindings = [env[variable] for variable in sorted(formula.free, key=lambda variable: variable.number)]
        symbolic = any(binding.symbolic for binding in bindings)
        with self.code.hoisted(level_of(env, formula)):
            return self.code.once(
                (formula.key, *bindings),
                lambda: self._with_unknown(formula, env) if symbolic else self._translate(formula, env),
            )

    def test(self, formula: Expr, env: Env) -> str:
        return self.emit(formula, env, CONDITION)

    def as_condition(self, numbers: str) -> str:
        return self.code.assign(f"{self.code.call_text(values.from_flags, self.code.call(np.asarray, numbers))}[()]")

    def whole(self, dimension: str, axis: int) -> Binding:
        """A variable that runs through a dimension."""
        members = self.state.members(dimension).values
        value = self.code.constant(along(axis, members), ("members", dimension, axis))
        place = self.code.constant(along(axis, np.arange(len(members))), ("places", len(members), axis))
        return Binding(value, ((axis, str(len(members))),), 0, place, axis)

    def heading(self, members: tuple[Var, ...] | list[Var]) -> dict[Var, Binding]:
        """The members of a definition, with the last of them on the last axis."""
        return {member: self.whole(member.dimension, axis) for axis, member in enumerate(reversed(members))}

    def _with_unknown(self, formula: Expr, env: Env) -> str:
        from .optimisation import symbolic

        return symbolic(self, formula, env)

    def _translate(self, formula: Expr, env: Env) -> str:
        match formula:
            case core.Read():
                return reads.read(self, formula, env)
            case core.Variable():
                return env[formula.var].value
            case core.Const() if formula.type == CONDITION:
                return str(TRUE if formula.value else FALSE)
            case core.Const():
                return self.code.constant(self.state.symbols.code(formula.value))
            case core.Missing():
                return self.code.constant(MISSING)
            case core.Fail():
                return self.code.constant(FAILED)
            case core.Named():
                return self.emit(formula.body, env)
            case core.Call():
                return calls.call(self, formula, env)
            case core.Compare():
                return conditions.comparison(self, formula, env)
            case core.Logic():
                return conditions.logic(self, formula, env)
            case core.Not():
                return conditions.negation(self, formula, env)
            case core.IsMissing():
                return conditions.is_missing(self, formula.operand, env)
            case core.Else():
                return conditions.fallback(self, formula, env)
            case core.Cases():
                return conditions.chosen_case(self, formula, env)
            case core.Shift() | core.Latest() | core.Between() | core.InSchedule():
                return days.along_schedule(self, formula, env)
            case core.OnExchange():
                return days.on_exchange(self, formula, env)
            case core.NotAfter():
                return days.not_after(self, formula, env)
            case core.State():
                return reads.state(self, formula, env)
            case core.Pick():
                return reads.pick(self, formula, env)
            case core.Reduce():
                return aggregates.reduction(self, formula, env)
            case core.Rank():
                return aggregates.rank(self, formula, env)
            case core.Repeat():
                return iteration.repeat(self, formula, env)
            case core.Root():
                return iteration.root(self, formula, env)
            case core.Optimise():
                from .optimisation import optimise  # Most runs need no solver.

                return optimise(self, formula, env)
            case _:
                assert_never(formula)
