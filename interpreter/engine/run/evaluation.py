"""Works out the definitions of a model on a set of data.

1. Plan: order the definitions that are wanted, and all they need, into stages.
2. Lay out the timeline from the days that the data covers.
3. Work out what is known ahead, over the whole timeline; load the inputs; settle the last day.
4. Work out each remaining stage up to that day, at once or step by step.
5. After each stage, note its alerts and warnings, and let go of the values that no later stage needs.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ...data.inputs.grid import refuse_oversize
from ...diagnostics import Diagnostic, error
from ...model.graph import Definition, Model
from ...operations.types import CONDITION, DATE
from ..inspection.probe import Probe
from ..inspection.trace import no_rows
from ..plan.extent import RowSpan, extent_of
from ..plan.fingerprints import fingerprints
from ..plan.memory import in_order_of_release
from ..plan.stages import Stage, plan
from .alerts import Alarm, alarm_of
from .cautions import cautions_about
from .dataset import Dataset, StageResult
from .loading import Loader
from .options import Options, Timings
from .state import State
from .timeline import Timeline, TooLarge
from .working_out import work_out_at_once, work_out_by_steps, work_out_constant

_Held = TypeVar("_Held")


class Evaluation:
    def __init__(self, model: Model, dataset: Dataset, wanted: Iterable[str], options: Options) -> None:
        self.model, self.dataset, self.options = model, dataset, options
        self.wanted = {
            *wanted,
            *model.ending_inputs,
            *(index.start for index in model.indices.values()),
        } & model.definitions.keys()
        self.wanted |= {version.name for name in self.wanted for _, version in model.versions_of(name)}
        results = (name for name in self.wanted if "#" not in name)
        self._behind_results = model.needed_by(results)
        self.stages = plan(model, self.wanted, options.stepwise)
        self.used = [one for stage in self.stages for one in stage.definitions]
        self.alarms: dict[str, Alarm] = {}
        self.timings, began = Timings(), time.perf_counter()
        self._rows: dict[str, RowSpan | None] = {}
        self._warnings: dict[str, list[Diagnostic]] = {}
        _refuse_unset_parameters(self.used)
        self.loader = Loader(dataset.feed(model))
        self._prints = fingerprints(model, self.stages) if dataset.sharing else {}
        why_empty = partial(no_rows, self.loader.feed)
        asked = self.wanted - model.published_names - {index.start for index in model.indices.values()}
        counted = model.needed_by(asked if options.as_published or not model.main.publication else ())
        self.extent = extent_of(model, self.used, counted, self._rows_of, why_empty, options.until, options.beyond_data)
        self.first = self.extent.first
        self.state = State(model, self.loader.feed, Timeline(self.extent.origin, self.extent.horizon), options.release)
        self.probe = Probe(self.state, self.loader)
        self.timings.loading = time.perf_counter() - began
        with np.errstate(all="ignore"):
            self._work()

    def _rows_of(self, definition: Definition) -> RowSpan | None:
        if definition.name not in self._rows:
            key, feed = ("extent", self._prints.get(definition.name)), self.loader.feed
            if (known := self.dataset.recall(key)) is None:
                with feed.noting() as warnings:
                    known = self.loader.extent(definition), warnings
                self.dataset.remember(key, known)
            for warning in known[1]:
                feed.warn(warning)
            self._rows[definition.name] = known[0]
        return self._rows[definition.name]

    @cached_property
    def last(self) -> int:
        """Rows on days when the exchange was shut do not count, so this waits until the inputs are loaded."""
        lasts = [max(map(self._last_with_row, names)) for names in self.extent.ending]
        return min(lasts + ([] if self.options.until is None else [self.options.until]), default=self.first)

    def _last_with_row(self, name: str) -> int:
        rows, store = self._rows_of(self.model.definitions[name]), self.state.stores.get(name)
        last = rows.last if rows else self.first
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
            *(self.extent.reach(one, self.model) for one in stage.definitions),
            self.extent.horizon,
            None if self.early(stage) else self.last,
        )

    def _work(self) -> None:
        early = list(filter(self.early, self.stages))
        for stage in early:
            self._run(stage, 0)
        for stage in early:
            self._caution(stage)
        waiting, needed = [], set(self.wanted)
        for stage in reversed(self.stages[len(early) :]):
            read = (one.name for one in stage.definitions if one.name in needed and not one.message)
            if needed.intersection(stage.names) and (self.options.keep_all or not self._restore(stage, read)):
                waiting.append(stage)
                needed |= stage.needs
        sizes = {one.name: self._size(one) for one in self.used}
        kept = sizes.keys() if self.options.keep_all else self.wanted
        for done, (stage, spent) in enumerate(in_order_of_release(waiting[::-1], sizes, kept)):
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
        days = known.size_between(self.first, last) if known else (last - self.first) * definition.dated
        return (days + 1) * math.prod(self.state.shape(definition)) * (1 if definition.type == CONDITION else 8)

    def _restore(self, stage: Stage, names: Iterable[str]) -> bool:
        """Takes the stage from an earlier run, if that has the values of these definitions."""
        found = self.dataset.recall(self.key(stage))
        if found is None or not found.has(names):
            return False
        self.state.stores |= found.stores
        self.state.schedules |= found.schedules
        self.state.timed |= found.timed
        self.state.unrecorded |= found.unrecorded
        self.alarms |= found.alarms
        self._warnings |= dict.fromkeys(stage.names, found.warnings)
        for warning in found.warnings:
            self.loader.feed.warn(warning)
        return True

    def result_of(self, stage: Stage) -> StageResult:
        def own(held: dict[str, _Held]) -> dict[str, _Held]:
            return {name: held[name] for name in stage.names if name in held}

        state, warnings = self.state, self._warnings.get(stage.names[0], [])
        return StageResult(
            own(state.stores),
            own(state.schedules),
            own(state.timed),
            own(self.alarms),
            warnings,
            dict(state.unrecorded),
        )

    def _run(self, stage: Stage, done: float, share: float = 0) -> None:
        if self._restore(stage, stage.names):
            return
        with self.loader.feed.noting() as warnings:
            self._work_out(stage, done, share)
            if not self.early(stage):
                self._caution(stage)
        # A run that reuses this stage may skip those beneath it, so their warnings go along.
        beneath = (warning for name in sorted(stage.needs) for warning in self._warnings.get(name, ()))
        self._warnings |= dict.fromkeys(stage.names, list(dict.fromkeys([*beneath, *warnings])))
        self.dataset.worked_out.update(stage.names)
        if self.dataset.sharing:
            self.dataset.remember(self.key(stage), result := self.result_of(stage), result.size)

    def _reach(self, definition: Definition) -> tuple[float, float]:
        ahead = definition.name in self.model.known_ahead
        return self.extent.reach(definition, self.model), self.extent.horizon if ahead else self.last

    def _caution(self, stage: Stage) -> None:
        first = self.extent.first_of[stage.names[0]]
        for warning in cautions_about(stage, self._behind_results, self.state, self.loader, first, self.last):
            self.loader.feed.warn(warning)

    def _work_out(self, stage: Stage, done: float, share: float) -> None:
        state, first, began = self.state, stage.definitions[0], time.perf_counter()
        report = self.options.progress or (lambda done, name: None)
        report(done, first.label)
        try:
            if first.input:
                self.loader.load(state, first)
            elif not first.dated:
                work_out_constant(state, first)
            else:
                ahead = first.name in self.model.known_ahead
                reach = self._reach
                if stage.stepped:
                    spent = self.timings.definitions if self.options.profile else None
                    work_out_by_steps(
                        state,
                        stage,
                        reach,
                        self.options.stepwise,
                        spent,
                        lambda part: report(done + share * part, first.label),
                    )
                else:
                    work_out_at_once(state, first, reach)
                state.mark_unknown_days(stage.names if ahead else ())
        except TooLarge as excess:
            refuse_oversize(excess.cells, first)
            raise
        for alert in (one for one in stage.definitions if one.message):
            self.alarms[alert.name] = alarm_of(self.probe, alert)
        if first.input:
            self.timings.loading += time.perf_counter() - began
        elif not stage.stepped:
            self.timings.definitions[first.name] += time.perf_counter() - began


def _refuse_unset_parameters(used: Iterable[Definition]) -> None:
    for parameter in (one for one in used if one.kind == "param" and not one.body):
        remedy = f"Add --set {parameter.name}={'2020-01-31' if parameter.type == DATE else 'VALUE'}."
        raise error("setting", f"`{parameter.name}` has no default.", remedy, parameter.span)
