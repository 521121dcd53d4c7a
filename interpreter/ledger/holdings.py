"""Constituent and pro forma files, from the definitions that a rule file publishes for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..api import Column, Name, Parameters, load, plain_values
from ..data.files.sources import Data
from ..days import DateLike, iso, parse_day
from ..diagnostics import RulesError, error
from ..engine.inspection.probe import Cell
from ..engine.publishing.days_due import nearest_days
from ..engine.publishing.faults import explain_missing
from ..engine.publishing.levels import calculate
from ..engine.run.dataset import Dataset
from ..engine.run.options import Options

if TYPE_CHECKING:
    import pandas as pd


def constituents(
    name: Name, on: DateLike, data: Data, *, pro_forma: bool = False, parameters: Parameters | None = None
) -> pd.DataFrame:
    """By asset, the holdings after the close of `on`; with `pro_forma`, those that a pending rebalancing will bring."""
    import pandas as pd

    return pd.DataFrame(holdings(name, data, on, pro_forma, parameters)).set_index("asset")


def holdings(name: Name, data: Data, on: DateLike, pro_forma: bool, parameters: Parameters | None) -> dict[str, Column]:
    """An overlay that holds nothing itself gives the file of the index that it uses."""
    model, day, kind = load(name, parameters), parse_day(on), "pro forma" if pro_forma else "constituents"
    index = next(
        (index for index in model.indices.values() if "constituents" in index.files or kind in index.files), model.main
    )
    if kind not in index.files:
        raise error(
            "no-publish",
            f"{model.name} publishes no {kind} file.",
            f"Add `publish {kind} with shares = ..., weight = ...`.",
        )
    outcome = calculate(model, Dataset(data), Options(day), index.files[kind].values())
    if day not in outcome.days:
        raise error("date", f"There is no level on {iso(day)}.", nearest_days(outcome.days, day))
    state, columns = (
        outcome.evaluation.state,
        {heading: model.definitions[name] for heading, name in index.files[kind].items()},
    )
    values = {heading: state.numbers(one, np.array([float(day)]))[0] for heading, one in columns.items()}
    dimension, held = next(iter(columns.values())).dimensions[0], next(iter(values.values())) != 0
    for heading, column in values.items():
        for at in np.flatnonzero(np.isnan(column) & held):
            raise RulesError(
                explain_missing(
                    outcome.evaluation, Cell(columns[heading].name, (float(day), state.members(dimension).values[at]))
                )
            )
    assets = [member for member, holds in zip(state.member_names(dimension), held, strict=True) if holds]
    return {"asset": assets} | {
        heading: plain_values(state, column[held], columns[heading].type) for heading, column in values.items()
    }
