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
    needs: frozenset[str]
    """What must be worked out before it."""

    @cached_property
    def names(self) -> list[str]:
        return [definition.name for definition in self.definitions]


def within_a_day(model: Model, names: Collection[str]) -> tuple[Definition, ...]:
    if len(names) == 1:
        return tuple(model.definitions[name] for name in names)
    lags = Lags(model)
    order = components({name: lags.same_day(model.definitions[name]) for name in names})
    return tuple(model.definitions[name] for group in order for name in group)


def plan(model: Model, wanted: Iterable[str], stepwise: bool = False) -> list[Stage]:
    """What is known ahead comes first, and the other inputs next. `stepwise` makes one loop of all the rest."""

    def needs(name: str) -> frozenset[str]:
        """An alert speaks from the start on, and one about a schedule or an input comes after that."""
        one = model.definitions[name]
        return (
            one.needs | ({model.indices[one.index].start, one.label} - {name} & model.definitions.keys())
            if one.message
            else one.needs
        )

    def stage(names: list[str], stepped: bool) -> Stage:
        return Stage(within_a_day(model, names), stepped, frozenset().union(*map(needs, names)).difference(names))

    ahead, inputs, rest = list[Stage](), list[Stage](), list[Stage]()
    starts = [index.start for index in model.indices.values()]
    for group in components({name: needs(name) for name in model.needed_by([*wanted, *starts])}):
        first = model.definitions[group[0]]
        solves = any(isinstance(part, Optimise) for part in first.parts)
        stepped = first.name in model.looped or (first.dated and first.body is not None and (solves or stepwise))
        (ahead if first.name in model.known_ahead else inputs if first.input else rest).append(stage(group, stepped))
    if stepwise and rest:
        rest = [stage([name for one in rest for name in one.names], True)]
    return ahead + inputs + rest
