"""The Solactive United States 1000 Index in plain NumPy and pandas, written from the summary of its methodology.

It handles dividends, splits, new listings and missing closes, but not removals or disruptions. Every asset counts as
the only share line of a US company, a common stock on an eligible exchange.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import exchange_calendars
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .tables import required_table

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

BASE_LEVEL = 1000.0
SELECTION_LAG = pd.offsets.BDay(20)

# Each pair holds the minimum for a current component, then for a new one.
MIN_VALUE_TRADED = (7_500, 10_000)
MIN_VOLUME_BY_MONTHS = {1: (7_500, 10_000), 6: (45_000, 60_000)}
MIN_FREE_FLOAT = (7.5, 10)


@dataclass(frozen=True)
class Data:
    prices: pd.DataFrame
    dividends: pd.DataFrame
    splits: pd.DataFrame
    shares: pd.DataFrame


def load(folders: list[Path]) -> Data:
    return Data(*(required_table(folders, name) for name in ("prices", "dividends", "splits", "shares")))


class Market:
    """Arrays of index days by stocks. `value` and `dividend` are per original share, so splits do not move them."""

    def __init__(self, data: Data) -> None:
        dates = data.prices["date"]
        sessions = exchange_calendars.get_calendar("XNYS", start=dates.min(), end=dates.max()).sessions
        row = sessions.get_indexer(dates)
        column, self.stocks = pd.factorize(data.prices["asset"], sort=True)
        self.days = sessions[: row.max() + 1].rename("date")

        def wide(name: str) -> Floats:
            grid = np.full((len(self.days) + 1, len(self.stocks)), np.nan)
            grid[row, column] = data.prices[name].to_numpy()
            return grid[:-1]  # The spare row takes the prices of other days.

        self.close, self.volume = wide("close"), wide("volume")
        self.priced = ~np.isnan(self.close)

        splits, dividends = data.splits.sort_values("date"), data.dividends.sort_values("date")
        splits["factor"] = splits.groupby("asset")["ratio"].cumprod()
        self.split_factor = np.nan_to_num(self.in_force(splits, "factor", self.days), copy=False, nan=1)
        self.value: Floats = pd.DataFrame(self.close * self.split_factor, copy=False).ffill().fillna(0).to_numpy()

        # A dividend waits for the stock's next close.
        paid = pd.merge_asof(dividends, splits, on="date", by="asset")
        day, stock = self.days.searchsorted(paid["date"]), self.stocks.get_indexer(paid["asset"])
        while (waits := (day < len(self.days)) & ~self.priced[day.clip(max=len(self.days) - 1), stock]).any():
            day += waits
        due = day < len(self.days)
        self.dividend = np.zeros(self.close.shape)
        np.add.at(self.dividend, (day[due], stock[due]), (paid["amount"] * paid["factor"].fillna(1)).to_numpy()[due])

    def in_force(self, table: pd.DataFrame, column: str, days: pd.DatetimeIndex) -> Floats:
        """Each stock's latest entry on or before each of the days."""
        entries = table.pivot(index="date", columns="asset", values=column).reindex(columns=self.stocks).ffill()
        return np.array(entries.reindex(days, method="ffill"), dtype=float, order="C")

    def period(self, t: int, length: pd.DateOffset | pd.Timedelta) -> slice:
        """The days after the one that lies `length` before day t, through t."""
        return slice(self.days.searchsorted(self.days[t] - length, side="right"), t + 1)

    def quarterly(self, rule: str, base_date: str) -> pd.DatetimeIndex:
        """The scheduled dates in March, June, September and December, from the base date's month on."""
        dates = pd.date_range(pd.Timestamp(base_date).replace(day=1), self.days[-1], freq=rule)
        return dates[dates.month % 3 == 0]

    def growth(self, units: Floats, begin: int, end: int) -> Floats:
        """A basket's growth from day `begin` to each later day through `end`. Dividends pass through the divisor."""
        basket = self.value[begin : end + 1] @ units
        return np.cumprod(basket[1:] / (basket[:-1] - self.dividend[begin + 1 : end + 1] @ units), dtype=np.float64)


def tradable(market: Market, t: int, listing: NDArray[np.intp], free_float: Floats, current: Flags) -> Flags:
    """Index Universe. `listing` holds the day of each stock's first close."""
    passes: Flags = market.priced[t] & (free_float >= np.where(current, *MIN_FREE_FLOAT))
    for months, min_volume in MIN_VOLUME_BY_MONTHS.items():
        days = market.period(t, pd.DateOffset(months=months))
        volume = np.where(market.priced[days], market.volume[days], 0)
        listed_days = t + 1 - listing.clip(days.start, t)
        passes &= np.nansum(volume * market.close[days], axis=0) / listed_days >= np.where(current, *MIN_VALUE_TRADED)
        passes &= np.nansum(volume, axis=0) >= np.where(current, *min_volume)

    days = market.period(t, pd.DateOffset(months=3))
    trading = (market.priced[days] & (market.volume[days] > 0)).sum(axis=0)
    idle = t + 1 - listing.clip(days.start) - trading
    passes &= (idle < 10) & (current | (listing < days.start) | ((trading >= 20) & (idle == 0)))
    return passes


def select(capitalisation: Floats, universe: Flags, current: Flags, size: int, core: int, buffer: int) -> Flags:
    """Investable Index Universe: the core, then current components within the buffer, then the largest of the rest."""
    ranked = np.flatnonzero(universe)[np.argsort(-capitalisation[universe], kind="stable")]
    rank = np.arange(1, len(ranked) + 1)
    preferred = (rank <= core) | (current[ranked] & (rank <= buffer))
    selected = np.zeros(len(universe), dtype=bool)
    selected[np.r_[ranked[preferred], ranked[~preferred]][:size]] = True
    return selected


def levels(
    data: Data, base_date: str, size: str = "1000", core_rank: str = "850", buffer_rank: str = "1200"
) -> pd.Series:
    """The unrounded levels by date."""
    market = Market(data)
    days, listing = market.days, market.priced.argmax(axis=0)
    wednesdays = market.quarterly("WOM-1WED", base_date)
    rebalances = days.searchsorted(wednesdays)
    selections = days.searchsorted(wednesdays - SELECTION_LAG, side="right") - 1
    shares, free_float = (market.in_force(data.shares, name, days[selections]) for name in ("shares", "free_float"))

    level = np.full(len(days), BASE_LEVEL)
    held = np.zeros(len(market.stocks), dtype=bool)
    for k, (t, begin, end) in enumerate(zip(selections, rebalances, [*rebalances[1:], len(days)], strict=True)):
        universe = tradable(market, t, listing, free_float[k], held)
        held = select(shares[k] * market.close[t], universe, held, int(size), int(core_rank), int(buffer_rank))
        units = np.where(held, shares[k] * free_float[k] / market.split_factor[t], 0)
        level[begin + 1 : end + 1] = level[begin] * market.growth(units, begin, end)
    return pd.Series(level, days, name="level").iloc[rebalances[0] :]
