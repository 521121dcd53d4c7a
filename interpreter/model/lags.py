"""How far each read can reach in time, from which come the order within a day and the look-ahead check."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from ..days import SECONDS_A_DAY
from .context import Context, operands, visits
from .core import CONDITION, DATE, EVERY_DAY, MIRRORED, SCHEDULE_OPS, TIME, TODAY, Expr, T, call, const
from .graph import Definition, Model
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
    part: Expr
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

    def _edges_of(self, part: Expr, context: Context) -> Iterator[Edge]:
        if part.op == "read" and part.attr in self.model.definitions:
            day = part.args[0] if self.model.definitions[part.attr].dated else None
            yield Edge(part.attr, self.reach(day, context) if day else Reach.TODAY, part, day, context)
        elif part.op == "keys":
            yield Edge(part.attr[0], self.reach(part.args[0], context), part, part.args[0], context)
        elif part.op in SCHEDULE_OPS:
            forward = part.op == "shift" and self.ranges.of(part.args[1], context).high > 0
            for day in [part] if forward else [arg for arg in part.args if arg.type == DATE]:
                reach = self.reach(day, context)
                # Counting back from today consults the schedule's earlier days only.
                backward = part.op == "shift" and not forward and reach == Reach.TODAY
                yield Edge(part.attr, Reach.EARLIER if backward else reach, part, day, context)

    def reach(self, day: Expr, context: Context) -> Reach:
        mark = (day.key, *(fact.key for fact in context.facts), *(one.key for one in context.domains.values()))
        if mark not in self._memo:
            self._memo[mark] = Reach.UNDECIDED
            self._memo[mark] = min(self._structural(day, context), self._from_facts(day, context))
        return self._memo[mark]

    def _from_facts(self, day: Expr, context: Context) -> Reach:
        best = Reach.LATER
        for fact in context.facts:
            if fact.is_call(*MIRRORED) and fact.args[0].type == DATE:
                for (left, right), relation in ((fact.args, fact.attr), (fact.args[::-1], MIRRORED[fact.attr])):
                    if left.bare.key == day.bare.key and relation in ("<", "<=", "="):
                        bound = self.reach(right, replace(context, facts=()))
                        best = min(best, Reach.EARLIER if relation == "<" and bound == Reach.TODAY else bound)
        return best

    def _structural(self, day: Expr, context: Context) -> Reach:
        inner = operands(day, context)
        match day.op:
            case "var" if day.attr == TODAY:
                return Reach.TODAY
            case "var" if (domain := context.domains.get(day.attr)) and domain.op in ("window", "period"):
                return self.reach(domain.args[1], context)
            case "missing" | "fail":
                return Reach.EARLIER
            case "apply" | "pick":
                return self.reach(*inner[-1])
            case "latest":
                return self.reach(*inner[0])
            case "shift":
                return self._moved(day, context)
            case "cases":
                return max(self.reach(*part) for part in inner if part[0].type != CONDITION)
            case "reduce":
                return self.reach(*inner[-1])
            case "read" if (source := self.model.definitions.get(day.attr)) and source.dated and source.body:
                read_on, own = self.reach(*inner[0]), self._of_definition(source)
                if max(read_on, own) <= Reach.TODAY:
                    return min(read_on, own)
                return max(read_on, own) if Reach.TODAY in (read_on, own) else Reach.UNDECIDED
            case "call":
                return self._of_call(day, inner, context)
        return Reach.UNDECIDED

    def _of_call(self, day: Expr, inner: list[tuple[Expr, Context]], context: Context) -> Reach:
        if day.attr == "add_months":
            return self._moved(day, context)
        if day.attr in ("min", "max", "else"):
            return (min if day.attr == "min" else max)(self.reach(*part) for part in inner)
        if day.attr == "not_after":
            return min(self.reach(*inner[0]), Reach.TODAY)
        if day.attr in ("at", "just_before"):
            return self.reach(*inner[0])
        if day.attr == "+" and (moment := day.args[0].bare).is_call("at"):
            seconds = self.ranges.of(call("+", moment.args[1], day.args[1]), context).high
            return self.reach(moment, context) if seconds < SECONDS_A_DAY else Reach.UNDECIDED
        return Reach.UNDECIDED

    def _moved(self, day: Expr, context: Context) -> Reach:
        origin, steps = day.args
        most = self.ranges.of(steps, context).high
        while origin.op == day.op and origin.attr == day.attr and most > 0:
            most += self.ranges.of(origin.args[1], context).high
            origin = origin.args[0]
        reach = self.reach(origin, context)
        if most < 0:
            return Reach.EARLIER if reach <= Reach.TODAY else Reach.UNDECIDED
        if most == 0:
            return reach
        return Reach.LATER if origin.key == T.key and most < math.inf else Reach.UNDECIDED

    def _of_definition(self, definition: Definition) -> Reach:
        """Of a definition whose value is a day. One that reads its own past is taken, by induction, to look back."""
        if definition.name not in self._definitions:
            for guess in (Reach.TODAY, Reach.UNDECIDED):
                self._definitions[definition.name] = guess
                memo, self._memo = self._memo, {}
                found = self.reach(definition.body or const(0), Context())
                self._memo = memo
                if found <= guess:
                    break
            self._definitions[definition.name] = found
        return self._definitions[definition.name]


def guard_undecided(model: Model, lags: Lags) -> None:
    """Wraps each day that might lie ahead in a test, so that a run can never read what is not yet known."""
    for name, definition in model.definitions.items():
        edges = [edge for edge in lags.edges(definition) if edge.target not in model.known_ahead]
        doubtful = {(id(edge.part), id(edge.day)) for edge in edges if edge.reach == Reach.UNDECIDED}
        if doubtful and definition.body and definition.dated:
            model.definitions[name] = replace(definition, body=_guarded(definition.body, doubtful))


def _guarded(body: Expr, doubtful: set[tuple[int, int]]) -> Expr:
    def guard(day: Expr) -> Expr:
        return call(
            "not_after",
            day,
            T if day.type == DATE else call("at", T, const(SECONDS_A_DAY, TIME), type=TIME),
            type=day.type,
            span=day.span,
        )

    def change(old: Expr, new: Expr) -> Expr:
        if any((id(old), id(arg)) in doubtful for arg in old.args):
            pairs = zip(old.args, new.args, strict=True)
            new = new.rebuilt(tuple(guard(arg) if (id(old), id(was)) in doubtful else arg for was, arg in pairs))
        return guard(new) if (id(old), id(old)) in doubtful else new

    return body.rewrite(change)
