"""Indicative levels: current prices treated as today's close. The history is worked out once; an update is one step."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..api import Name, Parameters, load
from ..data.files.readers import read_file
from ..data.files.sources import Data
from ..data.inputs.row_checks import RELATIONS
from ..data.settings import Format, plain_name
from ..days import DateLike, iso, parse_day, to_date
from ..diagnostics import RulesError, counted, error, nearest
from ..engine.inspection.probe import Cell, Probe
from ..engine.inspection.trace import Tracer
from ..engine.plan.stages import within_a_day
from ..engine.publishing.days_due import nearest_days
from ..engine.publishing.levels import evaluate, publication_of, publish
from ..engine.publishing.notices import alerts_of
from ..engine.run.dataset import Dataset
from ..engine.run.execute import compile_steps
from ..engine.run.options import Options
from ..engine.run.timeline import RowMap, Store
from ..model.graph import Definition
from ..operations.rounding import rounded
from ..operations.values import TRUE


@dataclass(frozen=True)
class IndicativeLevel:
    """Not a published level."""

    date: datetime.date
    level: float
    decimals: int
    notices: tuple[str, ...]
    indicative: bool = True


class Indicative:
    """Holds an index's history up to the day before `on`, and gives that day's level for any prices."""

    def __init__(self, name: Name, data: Data, *, on: DateLike, parameters: Parameters | None = None) -> None:
        model, self._day = load(name, parameters), float(parse_day(on))
        self._publication = publication_of(model)
        self._run = run = evaluate(model, Dataset(data), Options(int(self._day), beyond_data=True, keep_all=True))
        if run.last != self._day:
            raise error("date", f"The levels are rescaled to a day after {iso(self._day)}.", "Choose a later day.")
        run.last -= 1
        publish(run)
        run.last += 1
        names = [name for index in model.indices.values() for name in index.ends_with] or run.extent.daily_inputs
        self._inputs = [model.definitions[name] for name in names if len(model.definitions[name].members) < 2]
        ends = [extent.last for one in self._inputs if (extent := run.loader.extent(one))]
        days = run.state.schedules[model.main.calendar].rows.days
        bare = int(((days > max(ends, default=np.inf)) & (days < self._day)).sum())
        self._gap = [f"The data ends on {iso(max(ends))}, {counted(bare, 'index day')} early."] if bare else []
        self._places: dict[str, list[tuple[Definition, tuple[int, ...]]]] = {}
        for definition in self._inputs:
            self._open_today(definition)
        moving = model.dependents(one.name for one in self._inputs) & {
            name for stage in run.stages for name in stage.names
        }
        steps = [one for one in within_a_day(model, moving) if one.body]
        self._step = compile_steps(run.state, steps)
        run.probe = Probe(run.state, run.loader)

    def _open_today(self, definition: Definition) -> None:
        """Gives the input a row of its own for today, which starts as what the data has."""
        state = self._run.state
        store = state.stores[definition.name]
        assert store.rows
        rows = store.rows.rows.copy()
        rows[state.timeline.index(self._day)] = len(store.values)
        state.stores[definition.name] = Store(
            np.concatenate([store.values, store.on(np.array([self._day]))]), RowMap(state.timeline, rows)
        )
        listed = state.member_names(definition.dimensions[0]) if definition.members else [definition.name]
        for at, member in enumerate(listed):
            self._places.setdefault(member, []).append((definition, (-1, at)[: 1 + len(definition.members)]))

    @property
    def assets(self) -> list[str]:
        """Those that an update can price."""
        return list(self._places)

    def update(self, prices: Mapping[str, float | str]) -> IndicativeLevel:
        """A price stands until a later update replaces it. An asset with none yet is at its last good close."""
        stores = self._run.state.stores
        for member, price in [(member, self._checked(member, price)) for member, price in prices.items()]:
            for definition, place in self._places[member]:
                stores[definition.name].values[place] = price
        with np.errstate(all="ignore"):
            self._step([self._day])
        return self._level()

    def _checked(self, member: str, given: float | str) -> float:
        if member not in self._places:
            raise error("unknown-member", f"The index has no asset `{member}`.", nearest(str(member), self._places))
        try:
            price = float(given)
        except (TypeError, ValueError):
            price = np.nan
        bounds = [bound for definition, _ in self._places[member] for bound in definition.bounds]
        if price - price != 0 or not all(RELATIONS[bound.relation](price, bound.value) for bound in bounds):
            raise error(
                "out-of-range",
                f"`{given}` is no price for {member}.",
                f"Give a number {' and '.join(bound.words for bound in bounds)}.",
            )
        return price

    def _level(self) -> IndicativeLevel:
        run, day, index = self._run, self._day, self._run.model.main
        state, notices = run.state, list(self._gap)
        if day not in state.schedules[index.calendar].rows.by_day:
            raise error(
                "date", f"{iso(day)} is not an index day.", nearest_days(state.schedules[index.calendar].rows.days, day)
            )
        for alert in alerts_of(run, "assert", "claim", "stop", "withhold", "notice", "warn", "implausible"):
            assert alert.message
            hits, earlier = np.argwhere(np.atleast_1d(state.stores[alert.name].on(day) == TRUE)), run.alarms[alert.name]
            if alert.message.kind == "stop" and len(earlier.hits) and earlier.hits[0, 0] < day:
                raise error(
                    "stopped",
                    f"The index stopped on {iso(earlier.hits[0, 0])}: {earlier.texts[0]}",
                    "It has no later level.",
                    alert.span,
                )
            if len(hits):
                members = (state.members(name).values[at] for name, at in zip(alert.dimensions, hits[0], strict=False))
                said = run.probe.filled(
                    alert.message.text, alert.message.fills, run.probe.point_of(Cell(alert.name, (day, *members)))
                )
                if alert.message.kind in ("assert", "claim", "stop") or (
                    alert.message.kind == "withhold" and not alert.index
                ):
                    raise error(
                        "assertion",
                        f"There is no level for {iso(day)}: {said}",
                        "Check the prices and the data.",
                        alert.span,
                    )
                notices.append(said + f" So it is for {len(hits) - 1} more." * (len(hits) > 1))
        level = float(state.stores[index.published].on(day))
        if level != level:
            raise RulesError(Tracer(run.probe, run.first).trace(Cell(index.published, (day,))))
        if self._publication.rebased:
            value, base = map(state.constant, self._publication.rebased)
            level = rounded(
                level * (value / float(state.stores[index.published].on(base))), float(self._publication.decimals)
            )
        return IndicativeLevel(to_date(day), level, self._publication.decimals, tuple(notices))


def read_prices(path: Path) -> dict[str, float]:
    """A file with a column of assets and one of prices, whatever else it has."""
    sheet = read_file(path, "prices", ("asset", "close", "price"), Format())
    others = [heading for heading in sheet.headings if plain_name(heading) != "date"]
    asset = "asset" if sheet.has("asset") else others[0]
    price = next((name for name in ("close", "price", "last") if sheet.has(name)), others[-1])
    found: dict[str, float] = {}
    for at, (name, value) in enumerate(
        zip(sheet.texts(asset).mapped(sheet.texts(asset).distinct, object), sheet.numbers(price).tolist(), strict=True)
    ):
        if value == value and found.setdefault(name, value) != value:
            raise sheet.fault("conflict", at, f"{name} has two prices.", "Keep one row for each asset.")
    return found
