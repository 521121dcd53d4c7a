"""`off-schedule`: a definition read on days on which it does not exist."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.context import Context
from ...model.analysis.lags import Lags
from ...model.core import EVERY_DAY, WEEKDAYS, Expr, InSchedule, T, joined_by
from ...model.graph import Definition, Model
from ...model.lowering.earlier_views import UNAMENDED
from ...operations.dates import DAY_OF_WEEK

_EACH_WEEKDAY = {core.compare("=", core.call(DAY_OF_WEEK, T), core.const(day)).key for day in range(1, 6)}


def off_schedule(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    for reader in model.definitions.values():
        if reader.message and reader.message.kind in ("implausible", "unsettled", "claim"):
            continue  # A doubt about an input, or a claim, simply says nothing where it has no value.
        for edge in lags.edges(reader):
            target = model.definitions[edge.target]
            if (
                not isinstance(edge.part, core.Read)
                or not edge.day
                or not target.schedule
                or edge.context.guarded
                or target.input
            ):
                continue
            # Two indices' calendars can be compared only on data.
            if target.index != reader.index and target.schedule == model.indices[target.index].calendar:
                continue
            known = _schedules_of(edge.day, reader, edge.context, model)
            if known and not any(_within(days, target.schedule, model, frozenset()) for days in known):
                name, days = target.label, target.schedule.removeprefix(reader.index)
                said = (
                    f"`{name}` exists only on the days of `{days}`, and `{edge.part.span.words}` can be read on others."
                )
                remedy = (
                    f"Write `{name}[last {days}{', ...' * bool(target.members)}]`, "
                    f"or read it in a case `if t in {days}`."
                )
                yield Diagnostic("off-schedule", said, remedy, edge.part.span)


def _schedules_of(day: Expr, reader: Definition, context: Context, model: Model) -> list[str]:
    """Schedules that the day is sure to be in. With none, it is a computed day, which a run will test."""
    day, known = day.bare, []
    if day.key == T.key and reader.schedule:
        known.append(reader.schedule)
    elif isinstance(day, core.Shift) and core.number_of(day.steps) == 0:
        known += _schedules_of(day.day, reader, context, model)
    elif isinstance(day, core.Shift | core.Latest):
        known.append(day.schedule)
    elif isinstance(day, core.Variable) and isinstance(over := context.domains.get(day.var), core.Window | core.Period):
        known.append(over.schedule)
    elif isinstance(day, core.Read) and f"{day.name}#day" in model.definitions:
        known.append(f"{day.name}#day")
    if known:
        known += [
            fact.schedule for fact in context.facts if isinstance(fact, InSchedule) and fact.day.bare.key == day.key
        ]
        for equal in (
            right for left, relation, right in context.comparisons if relation == "=" and left.key == day.key
        ):
            other = _schedules_of(equal, reader, Context(domains=context.domains), model)
            known = known + other if other else []
    return known


def _within(inner: str, outer: str, model: Model, asked: frozenset[tuple[str, str]]) -> bool:
    inner, outer = (name.partition(UNAMENDED)[0] for name in (inner, outer))
    if outer in (inner, EVERY_DAY) or outer not in model.definitions or inner not in {*model.definitions, EVERY_DAY}:
        return True
    if (inner, outer) in asked or len(asked) > 12:
        return False
    asked |= {(inner, outer)}
    whole = model.definitions[outer].body
    assert whole
    parts = joined_by("or", whole)

    def implies(days: Expr) -> bool:
        if days.key in {whole.key, *(part.key for part in parts)}:
            return True
        if (
            WEEKDAYS in (outer, *(part.schedule for part in parts if isinstance(part, InSchedule)))
            and days.key in _EACH_WEEKDAY
        ):
            return True
        if isinstance(days, core.Cases):
            return all(implies(value) for _, value in days.branches)
        if isinstance(days, core.Logic):
            return (any if days.word == "and" else all)(map(implies, (days.left, days.right)))
        return isinstance(days, InSchedule) and days.day.key == T.key and _within(days.schedule, outer, model, asked)

    declared = [index.start_on for index in model.indices.values() if inner == f"{index.start}#day" and index.start_on]
    own = model.definitions[inner].body if inner != EVERY_DAY else None
    return (
        (own is not None and implies(own))
        or any(_within(days, outer, model, asked) for days in declared)
        or any(isinstance(part, InSchedule) and _within(inner, part.schedule, model, asked) for part in parts)
    )
