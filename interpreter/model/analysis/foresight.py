"""The one place that keeps a run from seeing later days.

Whatever consults something that is not known ahead does so on a day. Unless that day is `t`, or plainly a count back
from it, it is wrapped in `NotAfter`, which tests the day that it comes to. So the guarantee does not rest on the
analysis of lags, whose job is to refuse early and to order the work within a day.
"""

from __future__ import annotations

from dataclasses import replace

from ...days import SECONDS_A_DAY
from ...operations.arithmetic import ADD
from ...operations.dates import ADD_MONTHS, AT, JUST_BEFORE, ON_OTHER_CLOCK
from ...operations.types import DATE, TIME
from .. import core
from ..core import TODAY, Expr, NotAfter, Part, Shift, T, Var, call, const, number_of
from ..graph import Model

_END_OF_TODAY = call(JUST_BEFORE, call(AT, T, const(SECONDS_A_DAY, TIME)))
_NEVER = const(1e6)


def with_guarded_reads(model: Model) -> Model:
    def guarded(formula: Expr, parts: tuple[Part, ...]) -> Expr:
        guards = _Guards(model, parts)
        return formula.rewrite(guards.around) if any(map(guards.needed, parts)) else formula

    definitions = dict(model.definitions)
    for name, one in model.definitions.items():
        if one.body and one.dated and name not in model.known_ahead:
            body, said = guarded(one.body, one.parts), one.message
            said = said and replace(said, fills=tuple(guarded(fill, tuple(fill.walk())) for fill in said.fills))
            if body is not one.body or said != one.message:
                definitions[name] = replace(one, body=body, message=said)
    return replace(model, definitions=definitions)


def days_consulted(part: Part) -> dict[str, Expr]:
    """By field, the days on which a part looks at the definition or schedule that it names."""
    match part:
        case core.Read(day=None):
            return {}
        case core.Read(day=day) | core.Keys(day=day) | Shift(day=day) | core.Latest(day=day) | core.InSchedule(day=day):
            assert day
            return {"day": day}
        case core.Between() | core.Period():
            return {"after": part.after, "through": part.through}
        case core.Window():
            return {"through": part.through}
    return {}


class _Guards:
    def __init__(self, model: Model, parts: tuple[Part, ...]) -> None:
        self._ahead = model.known_ahead
        self._ends: dict[Var, Expr] = {
            variable: domain.through
            for part in parts
            if isinstance(part, core.Reduce)
            for variable, domain in zip(part.variables, part.domains, strict=True)
            if isinstance(domain, core.Window | core.Period)
        }

    def _plainly_past(self, day: Expr) -> bool:
        match day := day.bare:
            case core.Variable():
                return day.var == TODAY or (day.var in self._ends and self._plainly_past(self._ends[day.var]))
            case Shift(day=origin, steps=steps):
                return _backward(steps) and self._plainly_past(origin)
            case core.Call(function=function, operands=(origin, steps)) if function is ADD_MONTHS:
                return _backward(steps) and self._plainly_past(origin)
            case core.Latest():
                return self._plainly_past(day.day)
        return False

    def needed(self, part: Part) -> bool:
        if (name := core.name_read_by(part)) is None or name in self._ahead:
            return False
        forward = isinstance(part, Shift) and not _backward(part.steps)
        return forward or not all(map(self._plainly_past, days_consulted(part).values()))

    def around(self, old: Part, new: Part) -> Part:
        if not self.needed(old):
            return new
        doubtful = [name for name, day in days_consulted(old).items() if not self._plainly_past(day)]
        guarded = replace(new, **{name: _not_after(days_consulted(new)[name]) for name in doubtful})  # type: ignore[arg-type]
        if not isinstance(guarded, Shift) or _backward(guarded.steps):
            return guarded
        # A count forward that finds no day has not found it yet, so it would come to a later one.
        beyond = core.only_if(core.compare(">", guarded.steps, const(0)), call(ADD, guarded.day, _NEVER, type=DATE))
        return _not_after(core.or_else(guarded, beyond, guarded.span))


def _backward(steps: Expr) -> bool:
    return (number := number_of(steps.bare)) is not None and number <= 0


def _not_after(day: Expr) -> NotAfter:
    """A time that another index's input is read at must be today's on both clocks."""
    if isinstance(day, core.Call) and day.function is ON_OTHER_CLOCK:
        day = replace(day, operands=(_not_after(day.operands[0]), *day.operands[1:]))
    return NotAfter(day, _END_OF_TODAY if day.type == TIME else T, type=day.type, span=day.span)
