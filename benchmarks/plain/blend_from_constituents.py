"""Tactical Blend on the levels of the plain Low Volatility and Core Bond scripts, rounded as they are published."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from . import core_bond, low_volatility, tactical_blend
from .tactical_blend import BOND, CURRENCY, EQUITY


@dataclass(frozen=True)
class Data:
    equity: low_volatility.Data
    bond: core_bond.Data
    blend: tactical_blend.Data


def load(folders: list[Path]) -> Data:
    """The first folder holds the stocks, and the others the funds and rates."""
    return Data(low_volatility.load(folders[:1]), core_bond.load(folders[1:]), tactical_blend.load(folders[1:]))


def levels(data: Data, base_date: str, bond_base_date: str, end: str | None = None, **equity: str) -> pd.Series:
    settings = {name.removeprefix("equity_"): value for name, value in equity.items()}
    prices = data.blend.prices
    closes = {
        EQUITY: low_volatility.levels(data.equity, **settings).round(2),
        BOND: core_bond.levels(data.bond, bond_base_date).round(2),
        CURRENCY: prices[prices["asset"] == CURRENCY].set_index("date")["close"],
    }
    return tactical_blend.blend(pd.DataFrame(closes).sort_index().loc[:end], data.blend, base_date)
