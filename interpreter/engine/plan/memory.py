"""Orders the stages so that values are let go soon."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from itertools import islice

from .stages import Stage

_LITTLE = 1 / 6
"""Of the largest definition's size."""
_LOOKED_AHEAD = 400


def in_order_of_release(
    stages: list[Stage], sizes: Mapping[str, int], kept: Set[str]
) -> Iterator[tuple[Stage, list[str]]]:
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
        ready = (
            at
            for at, stage in enumerate(islice(waiting, _LOOKED_AHEAD))
            if unknown.isdisjoint(stage.needs) and frugal(stage)
        )
        stage = waiting.pop(next(ready, 0))
        yield stage, spent(stage)
        unknown.difference_update(stage.names)
        readers.subtract(stage.needs)
