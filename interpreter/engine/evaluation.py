"""Works out the definitions of a model on a set of data.

1. Plan: order the definitions that are wanted, and all they need, into stages.
2. Lay out the timeline from the days that the data covers.
3. Work out what is known ahead, over the whole timeline; load the inputs; settle the last day.
4. Work out each remaining stage up to that day, at once or step by step.
5. After each stage, note its alerts and let go of the values that no later stage needs.
"""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..data.inputs.declared import spec_of
from ..data.inputs.grid import refuse_oversize
from ..data.inputs.timed import TimedRows
from ..diagnostics import Diagnostic, RulesError, error
from ..model.core import CONDITION, DATE, EVERY_DAY
from ..model.graph import Definition, Model
from ..model.period import clock_of
from ..model.ranges import Ranges
from .alerts import Alarm, sound
from .execute import AtOnce, compile_steps, new_store, work_out_constant
from .loading import Loader
from .loops import step_through, work_out_loop
from .market import Market, Worked
from .plan import Stage, fingerprints, plan, thrifty_order
from .probe import Probe
from .state import State
from .timeline import Schedule, Store, Timeline, TooLarge
from .trace import no_rows
from .values import Array, from_flags

Progress = Callable[[float, str], None]
"""Called with the share of the work that is done, and what is being worked on."""

YEARS_BEFORE, YEARS_AHEAD = 6, 2


@dataclass(frozen=True)
class Options:
    until: int | None = None
    beyond_data: bool = False
    """Run to `until` even if the data ends before it."""
    stepwise: bool = False
    keep_all: bool = False
    progress: Progress | None = None
    profile: bool = False
    release: str = ""
    """An earlier version of this package, whose solver settings are to be used."""


@dataclass
class Timings:
    loading: float = 0.0
    definitions: dict[str, float] = field(default_factory=lambda: defaultdict(float))


class Evaluation:
    def __init__(self, model: Model, market: Market, wanted: Iterable[str], options: Options) -> None:
        self.model, self.market, self.options = model, market, options
        ends = [name for index in model.indices.values() for name in index.ends_with]
        self.wanted = {*wanted, *ends, *(index.start for index in model.indices.values())} & model.definitions.keys()
        self.stages = plan(model, self.wanted, options.stepwise)
        self.alarms: dict[str, Alarm] = {}
        self.timings = Timings()
        self._extents: dict[str, tuple[int, ...]] = {}
        began = time.perf_counter()
        self._refuse_unset_parameters()
        self.loader = Loader(market.feed(model))
        self._prints = fingerprints(model, self.stages) if market.sharing else {}
        self.first, self.last_row = self._days_of_data()
        timeline = Timeline(self.first - 366 * YEARS_BEFORE, self.last_row + 366 * YEARS_AHEAD)
        self.state = State(model, self.loader.feed, timeline, options.release)
        self.probe = Probe(self.state, self.loader)
        self.timings.loading = time.perf_counter() - began
        with np.errstate(all="ignore"):
            self._work()

    def _refuse_unset_parameters(self) -> None:
        for parameter in (
            one for stage in self.stages for one in stage.definitions if one.kind == "param" and not one.body
        ):
            example = "2020-01-31" if parameter.type == DATE else "VALUE"
            raise error(
                "setting",
                f"`{parameter.name}` has no default.",
                f"Add --set {parameter.name}={example}.",
                parameter.span,
            )

    def _extent(self, definition: Definition) -> tuple[int, ...]:
        if definition.name not in self._extents:
            key, feed = ("extent", self._prints.get(definition.name)), self.loader.feed
            if (known := self.market.recall(key)) is None:
                with feed.noting() as warnings:
                    known = self.loader.extent(definition) or (), warnings
                self.market.remember(key, known)
            for warning in known[1]:
                feed.warn(warning)
            self._extents[definition.name] = known[0]
        return self._extents[definition.name]

    def _days_of_data(self) -> tuple[int, int]:
        """From the first row or start to the last row of what the run ends with."""
        inputs = [
            one
            for stage in self.stages
            for one in stage.definitions
            if one.input and one.dated and not one.input.spanning
        ]
        extents = {one.name: extent for one in inputs if (extent := self._extent(one))}
        ending = [index.ends_with for index in self.model.indices.values() if index.ends_with]
        ranges = Ranges(self.model)
        starts = [
            int(day) for index in self.model.indices.values() if (day := ranges.named(index.start).point) is not None
        ]
        for names in ending:
            if not extents.keys() & set(names):
                raise RulesError(no_rows(self.loader.feed, self.model.definitions[names[0]]))
        daily = [one.name for one in inputs if one.name in extents and not spec_of(one).optional]
        fresh = [name for name in daily if not spec_of(self.model.definitions[name]).carried]
        self.daily_inputs = tuple(fresh or daily)
        self._ending = ending or [self.daily_inputs] * bool(daily)
        lasts = [max(extents[name][1] for name in names if name in extents) for names in self._ending]
        if self.options.until is not None and (self.options.beyond_data or not lasts):
            lasts, self._ending = [self.options.until], []
        if not lasts and not any(one.dated for stage in self.stages for one in stage.definitions):
            lasts = [max(starts, default=0)]
        if not lasts:
            for absent in (one for one in inputs if not spec_of(one).optional):
                raise RulesError(no_rows(self.loader.feed, absent))
            raise error("no-end", "No data says where this run ends.", "Add --to DATE, or `to` in a scenario.")
        first = min([*starts, *lasts, *(extent[0] for extent in extents.values())])
        main = [*starts, *(extents[name][0] for names in ending for name in names if name in extents)]
        return max(first, min(main) - 366 * YEARS_BEFORE) if ending else first, max([min(lasts), *starts])

    @cached_property
    def last(self) -> int:
        """Rows on days when the exchange was shut do not count, so this waits until the inputs are loaded."""
        lasts = [] if self.options.until is None else [self.options.until]
        for names in self._ending:
            days = [self._last_with_row(self.model.definitions[name]) for name in names]
            lasts.append(max(days))
        return min(lasts, default=self.first)

    def _last_with_row(self, definition: Definition) -> int:
        last = max(self._extent(definition), default=self.first)
        store = self.state.stores.get(definition.name)
        days = store.rows.days if store and store.rows else np.array([last])
        return int(days[days <= last].max(initial=self.first))

    def early(self, stage: Stage) -> bool:
        """Whether it is an input or known ahead, and so comes before the last day is settled."""
        return stage.names[0] in self.model.known_ahead or bool(stage.definitions[0].input)

    def key(self, stage: Stage) -> tuple[object, ...]:
        """Equal for stages that have the same values on the same data."""
        return (
            self._prints.get(stage.names[0]),
            self.first,
            self.last_row,
            clock_of(self.model, "") if self._prints else "",
            None if self.early(stage) else self.last,
        )

    def _work(self) -> None:
        early = list(filter(self.early, self.stages))
        for stage in early:
            self._run(stage, 0)
        waiting, needed = [], set(self.wanted)
        for stage in reversed(self.stages[len(early) :]):
            read = (one.name for one in stage.definitions if one.name in needed and not one.message)
            if needed.intersection(stage.names) and (self.options.keep_all or not self._restore(stage, read)):
                waiting.append(stage)
                needed |= stage.needs
        sizes = {one.name: self._size(one) for stage in self.stages for one in stage.definitions}
        kept = sizes.keys() if self.options.keep_all else self.wanted
        for done, (stage, spent) in enumerate(thrifty_order(waiting[::-1], sizes, kept)):
            self._run(stage, done / len(waiting), 1 / len(waiting))
            for name in spent:
                self.state.stores.pop(name, None)
                self.loader.forget(name)
            if not self.options.keep_all:
                # Compiled formulas hold on to the values that they read.
                self.probe = Probe(self.state, self.loader)
                for solver in self.state.solvers.values():
                    solver.forget()

    def _size(self, definition: Definition) -> int:
        """About how many bytes its values take."""
        if store := self.state.stores.get(definition.name):
            return store.values.nbytes
        if definition.input:
            return 0
        known, last = self.state.schedules.get(definition.schedule or ""), max(self.first, self.last)
        days = known.between_one(self.first, last) if known else (last - self.first) * definition.dated
        return int(days + 1) * math.prod(self.state.shape(definition)) * (1 if definition.type == CONDITION else 8)

    def _restore(self, stage: Stage, names: Iterable[str]) -> bool:
        """Takes the stage from an earlier run, if that has the values of these definitions."""
        found = self.market.recall(self.key(stage))
        if found is None or not found.has(names):
            return False
        self.state.stores |= found.stores
        self.state.schedules |= found.schedules
        self.state.timed |= found.timed
        self.alarms |= found.alarms
        for warning in found.warnings:
            self.loader.feed.warn(warning)
        return True

    def worked(self, stage: Stage, warnings: Iterable[Diagnostic] = ()) -> Worked:
        def own(held: dict[str, Any]) -> dict[str, Any]:
            return {name: held[name] for name in stage.names if name in held}

        state = self.state
        return Worked(own(state.stores), own(state.schedules), own(state.timed), own(self.alarms), list(warnings))

    def _run(self, stage: Stage, done: float, share: float = 0) -> None:
        if self._restore(stage, stage.names):
            return
        with self.loader.feed.noting() as warnings:
            self._work_out(stage, done, share)
        self.market.worked_out.update(stage.names)
        worked = self.worked(stage, warnings)
        self.market.remember(self.key(stage), worked, worked.size)

    def _work_out(self, stage: Stage, done: float, share: float) -> None:
        first, began = stage.definitions[0], time.perf_counter()
        report = self.options.progress or (lambda done, name: None)
        report(done, first.label)
        try:
            if first.input:
                loaded = self.loader.load(self.state, first)
                (self.state.timed if isinstance(loaded, TimedRows) else self.state.stores)[first.name] = loaded  # type: ignore[assignment]
            elif not first.dated:
                self._constant(first)
            elif stage.stepped:
                self._step(stage, lambda part: report(done + share * part, first.label))
            else:
                self._at_once(first)
        except TooLarge as excess:
            refuse_oversize(excess.cells, first)
            raise
        for alert in (one for one in stage.definitions if one.message):
            self.alarms[alert.name] = sound(self.probe, alert)
        if first.input:
            self.timings.loading += time.perf_counter() - began
        elif not stage.stepped:
            self.timings.definitions[first.name] += time.perf_counter() - began

    def _constant(self, definition: Definition) -> None:
        if definition.body:
            self.state.stores[definition.name] = new_store(self.state, definition, None, 0)
            work_out_constant(self.state, definition)
        else:
            cells = np.array([[self.state.symbols.code(cell) for cell in definition.cells]], float)
            self.state.stores[definition.name] = Store(from_flags(cells) if definition.type == CONDITION else cells)

    def _prepare(self, definition: Definition, in_loop: Iterable[str] = ()) -> Array:
        """Makes room for a definition's values, and gives the days on which it may exist."""
        state, ahead = self.state, self.model.known_ahead
        reach = (state.timeline.origin, state.timeline.horizon) if definition.name in ahead else (self.first, self.last)
        all_days: Array = state.timeline.days[state.timeline.between(*reach)]
        if definition.kind == "schedule":
            state.schedules[definition.name] = Schedule(state.timeline)
            return all_days
        name = definition.schedule or EVERY_DAY
        rows = state.schedules[name].rows_between(*reach) if name in ahead else state.schedules[name].rows
        days = all_days if name in in_loop else rows.days
        # A computed schedule can gain the last day when that day is worked out again on other prices.
        state.stores[definition.name] = new_store(state, definition, rows, len(days) + (name not in ahead))
        return days

    def _at_once(self, definition: Definition) -> None:
        days = self._prepare(definition)
        if definition.kind == "schedule":
            AtOnce(self.state, definition).fill(days, tests := np.empty(len(days), np.int8))
            self.state.schedules[definition.name].fill(days, tests)
        else:
            AtOnce(self.state, definition).fill(days, self.state.stores[definition.name].values[1:])

    def _step(self, stage: Stage, report: Callable[[float], None]) -> None:
        ordered = sorted(stage.definitions, key=lambda one: one.kind != "schedule")
        days = {definition.name: self._prepare(definition, stage.names) for definition in ordered}
        if self.options.stepwise:
            step_through(compile_steps(self.state, stage.definitions, self._clocks), days.values(), report)
        else:
            work_out_loop(self.state, stage.definitions, days, self._clocks, report)

    @property
    def _clocks(self) -> dict[str, float] | None:
        return self.timings.definitions if self.options.profile else None
