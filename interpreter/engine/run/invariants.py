"""The parts of a loop's formulas that read nothing of the loop. They are worked out for all days before it is stepped.

Only a part with few values a day is set apart, since they are all kept; and one that a case may pass over, only if it
is cheap on every day.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Set
from dataclasses import replace

from ...model import core
from ...model.core import TODAY, Domain, Iterating, Part, T, names_in, var
from ...model.graph import Definition
from ...operations.types import UNKNOWN
from ...operations.values import Array
from .execute import AtOnce, new_store
from .state import State
from .timeline import RowMap, TooLarge

_FEW_DAYS = 30
_FEW_VALUES = 256


class Invariants:
    def __init__(self, state: State, loop: Set[str]) -> None:
        self._state, self._loop = state, loop
        self.reads: dict[tuple[RowMap | None, bytes], core.Read] = {}
        """For a part on these days, the read that stands in for it."""

    def set_apart(self, definition: Definition, days: Array) -> None:
        if definition.body and definition.kind != "schedule" and definition.schedule not in self._loop:
            seen: set[bytes] = set()
            waiting: list[tuple[Part, bool]] = [(definition.body, True)] * (len(days) > _FEW_DAYS)
            while waiting:
                part, always = waiting.pop()
                if part.key not in seen and TODAY in part.free and not self._stored(definition, part, always, days):
                    waiting += _operands(part, always)
                seen.add(part.key)

    def release(self) -> None:
        for read in self.reads.values():
            del self._state.stores[read.name], self._state.parts[read.name]

    def _stored(self, owner: Definition, part: Part, always: bool, days: Array) -> bool:
        state, members = self._state, tuple(sorted(part.free - {TODAY}, key=lambda member: member.number))
        if (rows := state.stores[owner.name].rows, part.key) in self.reads:
            return True
        if isinstance(part, Domain) or part.type == UNKNOWN or not all(member.dimension for member in members):
            return False
        own = replace(owner, name=f"{owner.name}#part{len(self.reads)}", type=part.type, members=members, body=part)
        if math.prod(state.shape(own)) > _FEW_VALUES or names_in(part) & self._loop or not _worth_it(own):
            return False
        formula = AtOnce(state, own)
        try:
            if not always and formula.work_on(days[-1]) > _FEW_VALUES:
                return False
            store = new_store(state, own, rows, len(days))
            formula.fill(days, store.values[1:])
        except TooLarge:
            return False
        state.parts[own.name], state.stores[own.name] = own, store
        self.reads[rows, part.key] = core.Read(own.name, T, tuple(map(var, members)), type=part.type)
        return True


def _worth_it(part: Definition) -> bool:
    """Arithmetic on single numbers is as fast when stepped."""
    if any(isinstance(one, Iterating) for one in part.parts):
        return False
    working = core.Call | core.Compare | core.Logic | core.Not | core.IsMissing | core.Else | core.Cases
    on_arrays = [one for one in part.parts if isinstance(one, working) and {TODAY} < one.free]
    return len(on_arrays) > 1 or any(isinstance(one, core.Reduce | core.Rank) for one in part.parts)


def _operands(part: Part, always: bool) -> Iterator[tuple[Part, bool]]:
    """Each with whether it is needed on every day."""
    if isinstance(part, core.Cases) and part.origin == "recurrence":
        yield part.values[-1], always
    elif not isinstance(part, Iterating):
        lazy = isinstance(part, core.Cases | core.Logic | core.Else)
        yield from ((arg, always and not (lazy and position)) for position, arg in enumerate(part.args))
