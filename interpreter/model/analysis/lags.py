"""How far each read can reach in time, from which come the order within a day and the look-ahead check."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import assert_never

from ...days import SECONDS_A_DAY
from ...operations.arithmetic import ADD, MAX, MIN
from ...operations.dates import ADD_MONTHS, AT, JUST_BEFORE, ON_OTHER_CLOCK
from ...operations.types import DATE
from .. import core
from ..core import EVERY_DAY, TODAY, Call, Expr, Part, Shift, T, call
from ..graph import Definition, Model
from .context import Context, branches, inside, visits
from .foresight import days_consulted
from .ranges import Ranges


class Reach(IntEnum):
    """The latest that a day can be, against the day `t` being worked out."""

    EARLIER = 0
    TODAY = 1
    UNDECIDED = 2
    LATER = 3


@dataclass(frozen=True)
class Edge:
    """One definition reading another, or counting along a schedule, on `day`."""

    target: str
    reach: Reach
    part: Part
    day: Expr | None
    context: Context


class Lags:
    def __init__(self, model: Model) -> None:
        self.model, self.ranges = model, Ranges(model)
        self._definitions: dict[str, Reach] = {}
        self._edges: dict[str, list[Edge]] = {}
        self._memo: dict[tuple[object, ...], Reach] = {}

    def edges(self, definition: Definition) -> list[Edge]:
        if definition.name not in self._edges:
            parts = visits(definition.body) if definition.body else ()
            found = [edge for part, context in parts for edge in self._edges_of(part, context)]
            self._edges[definition.name] = [edge for edge in found if edge.target in self.model.definitions]
        return self._edges[definition.name]

    def same_day(self, definition: Definition) -> set[str]:
        """What must be worked out before this definition, within one day."""
        targets = {edge.target for edge in self.edges(definition) if edge.reach != Reach.EARLIER}
        return targets | ({definition.schedule or EVERY_DAY} - {EVERY_DAY})

    def _edges_of(self, part: Part, context: Context) -> Iterator[Edge]:
        if (target := core.name_read_by(part)) is None:
            return
        if isinstance(part, Shift) and self.ranges.of(part.steps, context).high > 0:
            yield Edge(target, max(self.reach(part, context), self._counted_from(part, context)), part, part, context)
        elif isinstance(part, Shift):
            yield Edge(target, self._counted_from(part, context), part, part.day, context)
        elif days := days_consulted(part).values():
            yield from (Edge(target, self.reach(day, context), part, day, context) for day in days)
        else:
            yield Edge(target, Reach.TODAY, part, None, context)

    def _counted_from(self, shift: Shift, context: Context) -> Reach:
        """Counting back from today consults the schedule's earlier days only."""
        reach = self.reach(shift.day, context)
        return Reach.EARLIER if reach == Reach.TODAY else reach

    def reach(self, day: Expr, context: Context) -> Reach:
        if (mark := (day.key, context.key)) not in self._memo:
            self._memo[mark] = Reach.UNDECIDED
            self._memo[mark] = min(self._structural(day, context), self._from_facts(day.bare, context))
        return self._memo[mark]

    def _from_facts(self, day: Expr, context: Context) -> Reach:
        best = Reach.LATER
        for left, relation, right in context.comparisons:
            if left.key == day.key and left.type == DATE and relation in ("<", "<=", "="):
                bound = self.reach(right, replace(context, facts=()))
                best = min(best, Reach.EARLIER if relation == "<" and bound == Reach.TODAY else bound)
        return best

    def _structural(self, day: Expr, context: Context) -> Reach:
        match day:
            case core.Variable():
                if isinstance(domain := context.domains.get(day.var), core.Window | core.Period):
                    return self.reach(domain.through, context)
                return Reach.TODAY if day.var == TODAY else Reach.UNDECIDED
            case core.Missing() | core.Fail():
                return Reach.EARLIER
            case core.Named(body=value) | core.Pick(value=value) | core.Latest(day=value):
                return self.reach(value, context)
            case core.NotAfter():
                return min(self.reach(day.day, context), Reach.TODAY)
            case Shift():
                return self._moved(day.schedule, day.day, day.steps, context)
            case core.Else():
                return max(self.reach(day.value, context), self.reach(day.fallback, context))
            case core.Cases():
                return max(self.reach(*branch) for branch in branches(day, context))
            case core.Reduce():
                return self.reach(day.terms[-1], inside(day, context))
            case core.Read():
                return self._of_read(day, context)
            case Call():
                return self._of_call(day, context)
            case core.Const() | core.State() | core.Repeat():
                return Reach.UNDECIDED
            case core.Compare() | core.Logic() | core.Not() | core.IsMissing() | core.InSchedule() | core.OnExchange():
                return Reach.UNDECIDED
            case core.Between() | core.Rank() | core.Root() | core.Optimise():
                return Reach.UNDECIDED
            case _:
                assert_never(day)

    def _of_read(self, read: core.Read, context: Context) -> Reach:
        source = self.model.definitions.get(read.name)
        if not (source and source.body and read.day):
            return Reach.UNDECIDED
        read_on, own = self.reach(read.day, context), self._of_definition(source)
        if max(read_on, own) <= Reach.TODAY:
            return min(read_on, own)
        return max(read_on, own) if Reach.TODAY in (read_on, own) else Reach.UNDECIDED

    def _of_call(self, day: Call, context: Context) -> Reach:
        first, last = day.operands[0], day.operands[-1]
        if day.function is ADD_MONTHS:
            return self._moved(None, first, last, context)
        if day.function in (MIN, MAX):
            return (min if day.function is MIN else max)(self.reach(part, context) for part in day.operands)
        if day.function is JUST_BEFORE:
            return self.reach(first, context)
        if day.function is ON_OTHER_CLOCK:
            return max(self.reach(first, context), Reach.UNDECIDED)
        moment = first.bare if day.function is ADD else day
        if isinstance(moment, Call) and moment.function is AT:
            seconds = moment.operands[1] if moment is day else call(ADD, moment.operands[1], last)
            if self.ranges.of(seconds, context).high < SECONDS_A_DAY:
                return self.reach(moment.operands[0], context)
        return Reach.UNDECIDED

    def _moved(self, along: str | None, origin: Expr, steps: Expr, context: Context) -> Reach:
        """Along a schedule, or with None by months. Steps back and on along one schedule cancel."""
        most, origin, cancelled = self.ranges.of(steps, context).high, origin.bare, False
        while most > 0 and isinstance(origin, Shift) and origin.schedule == along:
            most, origin, cancelled = most + self.ranges.of(origin.steps, context).high, origin.day.bare, True
        reach = self.reach(origin, context)
        if most < 0:
            return Reach.EARLIER if reach <= Reach.TODAY else Reach.UNDECIDED
        # From a day that is not on the schedule, one step back and one on come to a later day.
        if most == 0 and (not cancelled or along == EVERY_DAY):
            return reach
        return Reach.LATER if origin.key == T.key and 0 < most < math.inf else Reach.UNDECIDED

    def _of_definition(self, definition: Definition) -> Reach:
        """Of a definition whose value is a day. One that reads its own past is taken, by induction, to look back."""
        if definition.name not in self._definitions:
            for guess in (Reach.TODAY, Reach.UNDECIDED):
                self._definitions[definition.name] = guess
                memo, self._memo = self._memo, {}
                found = self.reach(definition.body or core.MISSING, Context())
                self._memo = memo
                if found <= guess:
                    break
            self._definitions[definition.name] = found
        return self._definitions[definition.name]
