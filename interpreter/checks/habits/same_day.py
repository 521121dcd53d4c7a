"""`same-day`: a position that follows from today's close, and earns the return up to that same close."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model import core
from ...model.core import Call, Expr, Read, T, calls
from ...model.graph import Model
from ...operations.arithmetic import ADD, DIVIDE, MULTIPLY, SUBTRACT
from ...operations.elementary import LN


def same_day_signals(model: Model) -> Iterator[Diagnostic]:
    today = _Today(model)
    levels = {one.prefix + one.publication.level for one in model.indices.values() if one.publication}
    for definition in (model.definitions[name] for name in sorted(model.needed_by(levels))):
        for product in (part for part in definition.parts if isinstance(part, Call) and part.function is MULTIPLY):
            factors = _factors(product)
            earned = frozenset[str]().union(*map(today.returns, factors))
            for signal in (one for one in factors if _is_today(one) and not today.returns(one)):
                for name in sorted(today.inputs(signal) & earned)[:1]:
                    said = f"`{signal.span.words}` follows from today's `{name}`, and earns today's return on it."
                    remedy = "A position can earn a return only once it is held: read it on `t-1`."
                    yield Diagnostic("same-day", said, remedy, signal.span, "note")


def _factors(formula: Expr) -> list[Expr]:
    return [one for part in formula.formulas for one in _factors(part.bare)] if calls(formula, MULTIPLY) else [formula]


def _is_today(part: core.Part) -> bool:
    return isinstance(part, Read) and part.day is not None and part.day.bare.key == T.key


class _Today:
    """For each definition: the inputs whose value of `t` it takes, and those whose return to `t` it is."""

    def __init__(self, model: Model) -> None:
        self._inputs: dict[str, frozenset[str]] = {}
        self._returns: dict[str, frozenset[str]] = {}
        for one in (model.definitions[name] for group in model.groups for name in group):
            if one.input and one.name not in model.known_ahead:
                self._inputs[one.name] = frozenset([one.name])
            elif one.body:
                self._inputs[one.name], self._returns[one.name] = self.inputs(one.body), self.returns(one.body)

    def inputs(self, formula: Expr) -> frozenset[str]:
        read = (part.name for part in formula.walk() if isinstance(part, Read) and _is_today(part))
        return frozenset[str]().union(*(self._inputs.get(name, ()) for name in read))

    def returns(self, formula: Expr) -> frozenset[str]:
        match formula := formula.bare:
            case Read() if _is_today(formula):
                return self._returns.get(formula.name, frozenset())
            case core.Else():
                return self.returns(formula.value)
            case Call() if formula.function in (ADD, SUBTRACT, DIVIDE, LN):
                new, old = formula.operands[0].bare, formula.operands[-1].bare
                if isinstance(new, Read) and isinstance(old, Read) and new.name == old.name and not _is_today(old):
                    return self.inputs(new)
                return self.returns(new)
        return frozenset()
