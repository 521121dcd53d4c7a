"""The order of work, from the graph's strongly connected components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b

from ..model.graph import Definition, Model, components
from ..model.lags import Lags

_LITTLE = 1 / 6
"""Of the largest definition's size."""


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
            solves = any(part.op == "optimise" for part in first.parts)
            stages.append(Stage((first,), first.dated and first.body is not None and (solves or stepwise)))
    ahead = [stage for stage in stages if stage.names[0] in model.known_ahead]
    inputs = [stage for stage in stages if stage.names[0] not in model.known_ahead and stage.definitions[0].input]
    rest = [stage for stage in stages if stage.names[0] not in model.known_ahead and not stage.definitions[0].input]
    if stepwise and rest:
        rest = [Stage(within_a_day(model, [name for stage in rest for name in stage.names]), True)]
    return ahead + inputs + rest


def thrifty_order(stages: list[Stage], sizes: Mapping[str, int], kept: Set[str]) -> Iterator[tuple[Stage, list[str]]]:
    """Each stage, with the values that nothing needs after it.

    A stage that adds little to the memory held goes as soon as it can, so that what it reads is let go sooner.
    """
    waiting, readers = list(stages), Counter(name for stage in stages for name in stage.needs)
    unknown, little = {name for stage in stages for name in stage.names}, max(sizes.values(), default=0) * _LITTLE

    def spent(stage: Stage) -> list[str]:
        last_read = (name for name in stage.needs if readers[name] == 1)
        return [name for name in (*last_read, *(name for name in stage.names if not readers[name])) if name not in kept]

    def frugal(stage: Stage) -> bool:
        return sum(sizes[name] for name in stage.names) - sum(sizes[name] for name in spent(stage)) <= little

    while waiting:
        ready = (at for at, stage in enumerate(waiting) if unknown.isdisjoint(stage.needs) and frugal(stage))
        stage = waiting.pop(next(ready, 0))
        yield stage, spent(stage)
        unknown.difference_update(stage.names)
        readers.subtract(stage.needs)


def fingerprints(model: Model, stages: list[Stage]) -> dict[str, bytes]:
    """Equal for two definitions, in any two models, only if they give the same values on the same data and days."""
    found: dict[str, bytes] = {}
    for stage in stages:
        parts: list[object] = [found[name] for name in sorted(stage.needs)]
        for one in stage.definitions:
            used = {part.attr for part in one.parts if part.op == "dimension"} | set(one.dimensions)
            members = [
                (known.members, known.sources, known.always)
                for name in sorted(used)
                if (known := model.dimensions.get(name))
            ]
            said = one.message and (one.message.kind, one.message.text, [fill.key for fill in one.message.fills])
            parts += [
                one.name,
                one.schedule,
                one.body and one.body.key,
                one.cells,
                one.input,
                one.bounds,
                members,
                said,
            ]
        found |= dict.fromkeys(stage.names, blake2b(repr(parts).encode(), digest_size=16).digest())
    return found
