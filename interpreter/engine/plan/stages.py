"""The order of work, from the graph's strongly connected components."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from ...model.analysis.lags import Lags
from ...model.core import Optimise
from ...model.graph import Definition, Model, components


@dataclass(frozen=True)
class Stage:
    """One definition that is worked out for all its days at once, or several that are stepped day by day, in order."""

    definitions: tuple[Definition, ...]
    stepped: bool

    @cached_property
    def names(self) -> list[str]:
        return [definition.name for definition in self.definitions]

    @cached_property
    def needs(self) -> set[str]:
        return {name for definition in self.definitions for name in definition.needs} - set(self.names)


def within_a_day(model: Model, names: Collection[str]) -> tuple[Definition, ...]:
    if len(names) == 1:
        return tuple(model.definitions[name] for name in names)
    lags = Lags(model)
    order = components({name: lags.same_day(model.definitions[name]) for name in names})
    return tuple(model.definitions[name] for group in order for name in group)


def plan(model: Model, wanted: Iterable[str], stepwise: bool = False) -> list[Stage]:
    """What is known ahead comes first, and the other inputs next. `stepwise` makes one loop of all the rest."""
    stages = []
    for group in components({name: model.definitions[name].needs for name in model.needed_by(wanted)}):
        first = model.definitions[group[0]]
        if len(group) > 1 or first.name in first.needs:
            stages.append(Stage(within_a_day(model, group), True))
        else:
            solves = any(isinstance(part, Optimise) for part in first.parts)
            stages.append(Stage((first,), first.dated and first.body is not None and (solves or stepwise)))
    ahead = [stage for stage in stages if stage.names[0] in model.known_ahead]
    inputs = [stage for stage in stages if stage.names[0] not in model.known_ahead and stage.definitions[0].input]
    rest = [stage for stage in stages if stage.names[0] not in model.known_ahead and not stage.definitions[0].input]
    if stepwise and rest:
        rest = [Stage(within_a_day(model, [name for stage in rest for name in stage.names]), True)]
    return ahead + inputs + rest
