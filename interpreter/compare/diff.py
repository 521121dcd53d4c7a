"""Compares two rule files, or two settings of one: what changed, what depends on it, and what it does to the levels."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..api import Name, Parameters, load, optional_day
from ..data.files.sources import Data
from ..days import DateLike, iso
from ..engine.plan.stages import within_a_day
from ..engine.publishing.levels import Outcome, calculate
from ..engine.run.dataset import Dataset
from ..engine.run.evaluation import Evaluation
from ..engine.run.options import Options
from ..model.graph import Definition
from .changes import Change, altered_definitions, changes
from .statistics import Statistics, statistics

_ROUND_OFF = 1e-11


@dataclass(frozen=True)
class Gap:
    """New less old."""

    date: str
    old: float
    new: float
    points: float
    basis_points: float

    def __str__(self) -> str:
        return (
            f"{self.points:+.10g} points, {self.basis_points:+.1f} basis points, "
            f"on {self.date} ({self.old:.12g} -> {self.new:.12g})"
        )


@dataclass(frozen=True)
class Effect:
    """On the days that both publish. `starts_in` is the first definition to differ, which it does on `starts_on`."""

    first_day: str | None
    starts_in: str | None
    starts_on: str | None
    days_in_one_only: int
    largest: Gap | None
    final: Gap | None
    old: Statistics
    new: Statistics

    def lines(self) -> Iterator[str]:
        yield (
            f"The levels first differ on {self.first_day}." if self.first_day else "The published levels are identical."
        )
        if self.starts_in:
            yield f"The difference starts in `{self.starts_in}`, on {self.starts_on}."
        if self.days_in_one_only:
            yield f"Days published by only one of the two: {self.days_in_one_only}."
        if self.first_day and self.largest:
            yield from (f"Largest gap: {self.largest}", f"Final gap:   {self.final}")
            for title, name in (("Yearly return", "yearly_return"), ("Volatility", "volatility")):
                old, new = getattr(self.old, name), getattr(self.new, name)
                yield f"{title}: {old:.3%} -> {new:.3%} ({1e4 * (new - old):+.1f} basis points)"


@dataclass(frozen=True)
class Difference:
    changes: list[Change]
    dependents: list[str]
    effect: Effect | None

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        lines = [] if self.changes else ["The rules are the same."]
        for change in self.changes:
            if change.kind == "parameter" and change.old and change.new:
                lines.append(f"parameter {change.name}: {change.old} -> {change.new}")
                continue
            what = (
                "added"
                if change.old is None
                else "removed"
                if change.new is None
                else "rewritten, equivalent"
                if change.equivalent
                else "changed"
            )
            lines += [
                f"{change.kind} {change.name[:60]}: {what}",
                *(f"  {sign} {text}" for sign, text in (("-", change.old), ("+", change.new)) if text),
            ]
        lines += ["", f"Depending on these: {', '.join(self.dependents)}"] * bool(self.dependents)
        return "\n".join([*lines, *(["", *self.effect.lines()] if self.effect else [])])


def diff(
    old: Name,
    new: Name,
    data: Data | None = None,
    *,
    old_parameters: Parameters | None = None,
    new_parameters: Parameters | None = None,
    end: DateLike | None = None,
) -> Difference:
    before, after = load(old, old_parameters), load(new, new_parameters)
    altered = altered_definitions(before, after)
    found = list(changes(before, after, altered))
    affected = after.dependents(altered) - {change.name for change in found}
    dependents = [name for name, one in after.definitions.items() if name in affected and one.visible]
    effect = None
    if data:
        dataset, options = Dataset(data, sharing=True), Options(optional_day(end), keep_all=True)
        effect = _effect(calculate(before, dataset, options), calculate(after, dataset, options))
    return Difference(found, dependents, effect)


def _effect(old: Outcome, new: Outcome) -> Effect:
    days, in_old, in_new = np.intersect1d(old.days, new.days, return_indices=True)
    was, now, lone = old.levels[in_old], new.levels[in_new], np.setxor1d(old.days, new.days)
    first = min([*days[was != now][:1], *lone[:1]], default=None)

    def gap(at: int) -> Gap:
        points = round(float(now[at] - was[at]), 10)
        return Gap(
            iso(days[at]), float(was[at]), float(now[at]), points, 1e4 * points / float(was[at]) if was[at] else 0.0
        )

    largest, final = (gap(int(np.abs(now - was).argmax())), gap(-1)) if len(days) else (None, None)
    name, day = _first_to_differ(old.evaluation, new.evaluation) or (None, None)
    return Effect(
        None if first is None else iso(first),
        name,
        None if day is None else iso(day),
        len(lone),
        largest,
        final,
        statistics(days, was),
        statistics(days, now),
    )


def _first_to_differ(old: Evaluation, new: Evaluation) -> tuple[str, float] | None:
    """The earliest day from the start on, and on that day the definition that comes first in the order of work."""
    model, found = new.model, None
    shared = model.needed_by([model.main.published]) & old.model.needed_by([old.model.main.published])
    start = min(one.state.constant(one.model.main.start) for one in (old, new))
    days = np.arange(start, min(old.last, new.last) + 1)
    for definition in within_a_day(model, shared):
        comparable = definition.dated and definition.visible and not (definition.input and definition.input.timed)
        if comparable and (day := _first_difference(old, new, definition, days)) is not None:
            found, days = (definition.name, day), days[days < day]
    return found


def _first_difference(old: Evaluation, new: Evaluation, definition: Definition, days: Any) -> float | None:
    earlier = old.model.definitions[definition.name]
    if not len(days) or (
        definition.kind != "schedule" and old.state.stores.get(earlier.name) is new.state.stores[definition.name]
    ):
        return None
    was, now = old.state.numbers(earlier, days), new.state.numbers(definition, days)
    if was.shape != now.shape:
        return float(days[0])
    differs = ~np.isclose(was, now, _ROUND_OFF, 1e-14, equal_nan=True).reshape(len(days), -1).all(axis=1)
    return float(days[differs][0]) if differs.any() else None
