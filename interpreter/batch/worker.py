"""One run, on a worker. The worker keeps its data, and what its runs have in common, for the next."""

from __future__ import annotations

import threading
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from ..api import optional_day
from ..audit.statistics import statistics
from ..checks.structure import made_runnable
from ..diagnostics import RulesError
from ..engine.evaluation import Market, Options
from ..engine.publication import calculate
from ..memory import prefer_fewer_collections
from ..model.build import build_model, with_settings
from ..model.graph import Model
from .book import Run

_ONE_AT_A_TIME = threading.Lock()
_last_built: dict[object, Model] = {}


@lru_cache(maxsize=4)
def market_for(data: tuple[str, ...], state: str) -> Market:
    return Market(data, sharing=True)


def _model_for(run: Run) -> Model:
    """The runs of a grid come one after another, and differ only in the values of their settings."""
    key = (run.index, tuple(source.text for source in (run.files or {}).values()), frozenset(run.settings))
    if key not in _last_built:
        _last_built.clear()
        _last_built[key] = build_model(run.index, run.settings, run.files)
    return made_runnable(with_settings(_last_built[key], run.settings))


def perform(run: Run) -> dict[str, Any]:
    """Plain values, ready to be saved. A run that fails gives its `error`."""
    prefer_fewer_collections()
    try:
        with _ONE_AT_A_TIME:
            model = _model_for(run)
            outcome = calculate(model, market_for(run.data, run.data_state), Options(optional_day(run.to)))
    except RulesError as failure:
        return {"error": str(failure)}
    assert model.main.publication
    return {
        "days": outcome.days.astype(int).tolist(),
        "levels": outcome.levels.tolist(),
        "decimals": model.main.publication.decimals,
        "statistics": asdict(statistics(outcome.days, outcome.levels)),
        "notices": [str(notice) for notice in outcome.notices if notice.kind != "absent"],
        "stopped": outcome.stop is not None,
    }
