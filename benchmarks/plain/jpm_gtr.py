"""The Solactive JP Morgan GTR Index in plain pandas, written from the guideline.

It handles cash dividends, splits and missing closes, but not disruptions or the other corporate actions of §4.4.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import exchange_calendars
import pandas as pd

from .tables import read_table, required_table

INITIAL_LEVEL = 100.0


@dataclass(frozen=True)
class Data:
    prices: pd.DataFrame
    dividends: pd.DataFrame
    splits: pd.DataFrame | None


def load(folders: list[Path]) -> Data:
    prices, dividends = (required_table(folders, name, ["JPM"]) for name in ("prices", "dividends"))
    return Data(prices, dividends, read_table(folders, "splits", ["JPM"]))


def levels(data: Data, base_date: str = "2013-05-14") -> pd.Series:
    """§4.1 and §4.2, unrounded. A dividend buys shares at the previous close less that dividend."""
    close = data.prices.set_index("date")["close"].dropna().sort_index().round(6)
    days = exchange_calendars.get_calendar("XNYS", start=base_date, end=close.index[-1]).sessions.rename("date")
    close = close[close.index.isin(days)]

    dates = pd.date_range(days[0], days[-1])
    ratios = pd.Series() if data.splits is None else data.splits.groupby("date")["ratio"].prod()
    shares = ratios.astype(float).reindex(dates, fill_value=1.0).cumprod()
    paid_so_far = (data.dividends.groupby("date")["amount"].sum().reindex(dates, fill_value=0.0) * shares).cumsum()

    # Both are per share of the base date, and read only on days with a close, so an event waits for the next one.
    price, dividend = close * shares[close.index], paid_so_far[close.index].diff()
    value = price * (price.shift() / (price.shift() - dividend)).fillna(1.0).cumprod()
    return (INITIAL_LEVEL * value / value[base_date]).reindex(days, method="ffill").rename("level")
