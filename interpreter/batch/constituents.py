"""An index that many runs use is worked out on one worker, and what those runs read of it is sent to the others."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np

from ..engine.plan.fingerprints import fingerprints
from ..engine.plan.stages import plan
from ..engine.publishing.levels import evaluate
from ..engine.run.alerts import Alarm
from ..engine.run.dataset import Dataset, StageResult
from ..engine.run.evaluation import Evaluation
from ..engine.run.options import Options
from ..model.graph import Model
from ..operations.types import TEXT
from ..operations.values import Array


def constituents_of(model: Model) -> dict[str, bytes]:
    """The prefix of each index that the model uses, with a mark that is equal only for the same rules and settings."""
    inside = {name: one.index for name, one in model.definitions.items() if one.index}
    prints = fingerprints(model, plan(model, inside))
    return {
        prefix: blake2b(b"".join(prints[name] for name in sorted(inside) if inside[name].startswith(prefix))).digest()
        for prefix in model.indices
        if prefix
    }


@dataclass(frozen=True)
class Shipment:
    """StageResult-out stages, under the keys by which a dataset knows them."""

    stages: dict[tuple[object, ...], StageResult]
    texts: list[str]
    """What the sender's numbers stand for. Each dataset numbers its texts in the order that it met them."""
    textual: dict[str, list[int]]
    """For a definition of texts an empty list, and for an alert the columns of its hits that hold texts."""

    def __sizeof__(self) -> int:
        """Dask weighs this against the time of a run, when it chooses a worker."""
        return sum(worked.size for worked in self.stages.values())

    def unload(self, dataset: Dataset) -> None:
        codes = np.array([dataset.symbols.code(text) for text in self.texts])
        for key, worked in self.stages.items():
            known = dataset.recall(key)
            if known is None or not known.has(worked.stores):
                dataset.remember(key, self._renumbered(worked, codes), worked.size)

    def _renumbered(self, worked: StageResult, codes: Array) -> StageResult:
        stores = {
            name: replace(store, values=_recoded(store.values, codes)) if name in self.textual else store
            for name, store in worked.stores.items()
        }
        alarms = {name: _recoded_alarm(alarm, self.textual[name], codes) for name, alarm in worked.alarms.items()}
        return replace(worked, stores=stores, alarms=alarms)


def _recoded(values: Array, codes: Array) -> Array:
    found, known = values.copy(), ~np.isnan(values)
    found[known] = codes[values[known].astype(np.intp)]
    return found


def _recoded_alarm(alarm: Alarm, columns: list[int], codes: Array) -> Alarm:
    hits, undecided = alarm.hits.copy(), alarm.undecided.copy()
    for table in (hits, undecided):
        table[:, columns] = _recoded(table[:, columns], codes)
    return replace(alarm, hits=hits, undecided=undecided)


def shipment_of(model: Model, dataset: Dataset, options: Options, prefixes: Collection[str]) -> Shipment:
    """Evaluates the model, and packs what it publishes or reads of the indices with these prefixes."""
    wanted = model.published_names
    needed = model.needed_by(wanted)
    faces = {name for name in wanted if name in needed and model.definitions[name].index.startswith(tuple(prefixes))}
    for prefix in prefixes:
        outside = [one for name in needed if not (one := model.definitions[name]).index.startswith(prefix)]
        faces |= {name for one in outside for name in one.needs if model.definitions[name].index.startswith(prefix)}
    return _packed(evaluate(model, dataset, options, faces), faces)


def _packed(evaluation: Evaluation, names: set[str]) -> Shipment:
    stages = [stage for stage in evaluation.stages if names.intersection(stage.names) and not evaluation.early(stage)]
    textual = {
        one.name: [at for at, member in enumerate(one.members, 1) if one.message and member.type == TEXT]
        for stage in stages
        for one in stage.definitions
        if one.message or one.type == TEXT
    }
    worked = {evaluation.key(stage): evaluation.result_of(stage) for stage in stages}
    for one in worked.values():
        for name in one.stores.keys() - (names - one.alarms.keys()):
            del one.stores[name]
    return Shipment(worked, list(evaluation.dataset.symbols.texts), textual)
