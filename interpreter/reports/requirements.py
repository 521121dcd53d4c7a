"""What a rule file needs: tables, columns, units, history and parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..api import Name, Parameters, load
from ..model import core
from ..model.analysis.context import Context
from ..model.analysis.lags import Lags
from ..model.core import EVERY_DAY, WEEKDAYS, Expr, Unit
from ..model.graph import Definition, Model
from ..operations.dates import ADD_MONTHS
from ..operations.types import NUMBER

_INDEX_DAYS_IN = {EVERY_DAY: 252 / 365, WEEKDAYS: 252 / 261}
_INDEX_DAYS_A_MONTH = 21


@dataclass(frozen=True)
class Need:
    """One column of a table. `history` is about how many index days before the start it must reach."""

    table: str
    keys: tuple[str, ...]
    column: str | None
    kind: str
    optional: bool
    history: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Parameter:
    name: str
    default: str | None
    bounds: tuple[str, ...]


@dataclass(frozen=True)
class Requirements:
    title: str
    columns: tuple[Need, ...]
    parameters: tuple[Parameter, ...]


def inputs(name: Name, parameters: Parameters | None = None) -> Requirements:
    """The tables and parameters of a shipped methodology or a rule file."""
    model = load(name, parameters)
    history = _History(model).depths()
    needs: dict[tuple[str, str | None, tuple[str, ...]], Need] = {}
    for need in sorted(
        (_need(one, history.get(one.name, 0)) for one in model.of_kind("input") if one.visible),
        key=lambda need: need.history,
    ):
        needs[need.table, need.column, need.keys] = need
    ordered = sorted(
        needs.values(),
        key=lambda need: (
            all(one.optional for one in needs.values() if one.table == need.table),
            need.table,
            need.optional,
        ),
    )
    return Requirements(model.main.title, tuple(ordered), parameters_of(model))


def parameters_of(model: Model) -> tuple[Parameter, ...]:
    def default(parameter: Definition) -> str | None:
        value = parameter.body
        if value is None or value.span.text:
            return value.span.words if value else None
        return model.settings.get(parameter.name)

    listed = [one for one in model.of_kind("param") if one.visible]
    return tuple(Parameter(one.name, default(one), tuple(bound.words for bound in one.bounds)) for one in listed)


def unit_words(unit: Unit | None) -> str:
    above = [name for name, power in unit or () for _ in range(power)]
    return " ".join([*above, *(f"per {name}" for name, power in unit or () for _ in range(-power))])


def _need(definition: Definition, history: float) -> Need:
    spec = definition.input
    assert spec
    keys = (*filter(None, [spec.date_column]), *(key.column for key in spec.keys), *(spec.spanning or ()))
    keys += tuple(column for column in (spec.only or ())[:1] if column not in keys)
    unit = " ".join(["percent"] * spec.percent + [unit_words(definition.unit)]).strip()
    kind = (
        "a row marks the day"
        if spec.column is None
        else unit
        if definition.type == NUMBER and unit
        else definition.type
    )
    notes = (
        [bound.words for bound in definition.bounds]
        + ["carried forward"] * spec.carried
        + ["rows of a day add up"] * spec.summed
    )
    return Need(
        spec.table, keys, spec.column, kind, spec.optional, 0 if spec.optional else math.ceil(history), tuple(notes)
    )


class _History:
    """Adds up the lags and windows on each path from the level. A recurrence is taken to need one step."""

    def __init__(self, model: Model) -> None:
        self.model, self.lags = model, Lags(model)

    def depths(self) -> dict[str, float]:
        found: dict[str, float] = {}

        def visit(name: str, depth: float, path: frozenset[str]) -> None:
            if name not in path and depth > found.get(name, -math.inf):
                found[name], definition = depth, self.model.definitions[name]
                # Nothing that has a base case is needed before it.
                depth = min(depth, 0) if definition.has_base_case else depth
                for edge in self.lags.edges(definition):
                    if isinstance(edge.part, core.Read) and edge.day:
                        visit(edge.target, depth + self._back(edge.day, edge.context), path | {name})

        for name in self.model.published_names:
            if name in self.model.definitions and self.model.definitions[name].kind == "definition":
                visit(name, 0, frozenset())
        return found

    def _most(self, count: Expr, context: Context, sign: int = 1) -> float:
        span = self.lags.ranges.of(count, context)
        most = span.high if sign > 0 else -span.low
        return most if math.isfinite(most) else 0

    def _back(self, day: Expr, context: Context) -> float:
        match day := day.bare:
            case core.Shift(schedule, origin, steps):
                return self._back(origin, context) + self._most(steps, context, -1) * _INDEX_DAYS_IN.get(schedule, 1)
            case core.Call(function, (origin, months)) if function is ADD_MONTHS:
                return self._back(origin, context) + self._most(months, context, -1) * _INDEX_DAYS_A_MONTH
            case core.Latest() | core.NotAfter():
                return self._back(day.day, context)
            case core.Variable(var) if isinstance(over := context.domains.get(var), core.Window):
                earlier = self._most(over.length, context) - 1
                return self._back(over.through, context) + earlier * _INDEX_DAYS_IN.get(over.schedule, 1)
            case core.Variable(var) if isinstance(over := context.domains.get(var), core.Period):
                return self._back(over.after, context) - 1
        return 0
