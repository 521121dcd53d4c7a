"""One run, on a worker. The worker keeps its data, and what its runs have in common, for the next."""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from ..api import optional_day
from ..checks.structure.runnable import made_runnable
from ..compare.statistics import statistics
from ..diagnostics import RulesError
from ..engine.publishing.levels import calculate
from ..engine.run.dataset import Dataset
from ..engine.run.options import Options
from ..memory import prefer_fewer_collections
from ..model.build import build_model, with_settings
from ..model.graph import Model
from .book import Run
from .constituents import Shipment, constituents_of, shipment_of

_ONE_AT_A_TIME = threading.Lock()
_last_built: dict[object, Model] = {}


@lru_cache(maxsize=4)
def dataset_for(data: tuple[str, ...], state: str) -> Dataset:
    return Dataset(data, sharing=True)


def _built(run: Run) -> Model:
    """The runs of a grid come one after another, and differ only in the values of their settings."""
    prefer_fewer_collections()
    key = (run.index, tuple(source.text for source in (run.files or {}).values()), frozenset(run.settings))
    if key not in _last_built:
        _last_built.clear()
        _last_built[key] = build_model(run.index, run.settings, run.files)
    return with_settings(_last_built[key], run.settings)


def _prepared(run: Run, shipments: Iterable[Shipment | None]) -> tuple[Model, Dataset, Options]:
    model, dataset = made_runnable(_built(run)), dataset_for(run.data, run.data_state)
    for shipment in filter(None, shipments):
        shipment.unload(dataset)
    return model, dataset, Options(optional_day(run.to))


def survey(run: Run) -> dict[str, bytes]:
    """The indices that a run uses. A fault is left for the run itself to report."""
    with suppress(RulesError), _ONE_AT_A_TIME:
        model = _built(run)
        return {} if model.errors else constituents_of(model)
    return {}


def ship(run: Run, prefixes: Collection[str], *shipments: Shipment | None) -> Shipment | None:
    with suppress(RulesError), _ONE_AT_A_TIME:
        return shipment_of(*_prepared(run, shipments), prefixes)
    return None


def perform(run: Run, *shipments: Shipment | None) -> dict[str, Any]:
    """Plain values, ready to be saved. A run that fails gives its `error`."""
    try:
        with _ONE_AT_A_TIME:
            outcome = calculate(*_prepared(run, shipments))
    except RulesError as failure:
        return {"error": str(failure)}
    publication = outcome.evaluation.model.main.publication
    assert publication
    return {
        "days": outcome.days.astype(int).tolist(),
        "levels": outcome.levels.tolist(),
        "decimals": publication.decimals,
        "statistics": asdict(statistics(outcome.days, outcome.levels)),
        "notices": [str(notice) for notice in outcome.notices if notice.kind != "absent"],
        "warnings": [str(warning) for warning in outcome.warnings],
        "stopped": outcome.stop is not None,
    }
