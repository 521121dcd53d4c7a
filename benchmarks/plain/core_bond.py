"""The J.P. Morgan Core Bond Index in plain NumPy and pandas, without market disruptions."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from pathlib import Path

import exchange_calendars
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .tables import read_table

Array = NDArray[np.float64]

FUNDS = ["SHY", "IEF", "TLT", "VCSH", "VCIT", "VCLT", "MBB", "TIP", "EMB", "HYG"]
WINDOWS = (21, 63, 126)
VOLATILITY_LIMIT = 0.05
REBALANCING_DAYS = 5
TIE = 1e-12


@dataclass(frozen=True)
class Data:
    """One row a date and one column a fund."""

    closes: pd.DataFrame
    dividends: pd.DataFrame
    splits: pd.DataFrame


def by_date_and_fund(folders: list[Path], name: str, column: str, combine: str) -> pd.DataFrame:
    if (rows := read_table(folders, name, FUNDS)) is None:
        return pd.DataFrame(index=pd.DatetimeIndex([]), columns=FUNDS, dtype=float)
    return rows.groupby(["date", "asset"])[column].agg(combine).unstack().reindex(columns=FUNDS)


def load(folders: list[Path]) -> Data:
    return Data(
        closes=by_date_and_fund(folders, "prices", "close", "last"),
        dividends=by_date_and_fund(folders, "dividends", "amount", "sum"),
        splits=by_date_and_fund(folders, "splits", "ratio", "prod"),
    )


def total_return_levels(data: Data, days: pd.DatetimeIndex) -> Array:
    """§6. In terms of the shares before any split, an event waits for the fund's next close."""
    dates = days.union(data.splits.index).union(data.dividends.index)
    shares = data.splits.reindex(dates).fillna(1.0).cumprod()
    paid = (data.dividends.reindex(dates).fillna(0.0) * shares).cumsum().loc[days]
    closes = data.closes.reindex(days) * shares.loc[days]
    dividends = paid.where(closes.notna()).ffill().diff()
    closes = closes.ffill()
    moves = (closes + dividends) / closes.shift()
    return np.asarray(moves.fillna(1.0).cumprod().where(closes.notna()), dtype=np.float64)


def eligible_portfolios() -> Array:
    """§8.1(a): the 599,281 portfolios, one a row, with the smallest weights in Table 1 order first."""

    def triples(largest: int, low: int, high: int) -> NDArray[np.int64]:
        steps = itertools.product(range(largest + 1), repeat=3)
        return np.array([triple for triple in steps if low <= sum(triple) <= high])

    # Weights are counted in steps of 5%, and MBB takes what the three groups leave.
    treasury, corporate, other = triples(6, 4, 12), triples(4, 2, 8), triples(4, 0, 4)
    mbb = 20 - treasury.sum(axis=1)[:, None, None] - corporate.sum(axis=1)[:, None] - other.sum(axis=1)
    i, j, k = np.nonzero((mbb >= 2) & (mbb <= 8))
    grid = np.column_stack([treasury[i], corporate[j], mbb[i, j, k], other[k]])
    return np.asarray(grid[np.lexsort(grid.T[::-1])] / 20, dtype=np.float64)


def realized_volatility(portfolios: Array, returns: Array) -> Array:
    """§7.1 and §8.1(c), for each row of weights. The returns end on the day in question."""
    variance = np.zeros(len(portfolios))
    for n in WINDOWS:
        covariance = np.cov(returns[-n:], rowvar=False, bias=True)
        variance = np.maximum(variance, np.einsum("pi,pi->p", portfolios @ covariance, portfolios))
    return np.sqrt(252 * variance)


def select(portfolios: Array, tr_levels: Array, returns: Array) -> tuple[Array, float]:
    """§8.1(b) to (e): the Selected Portfolio and its volatility. Both histories end on the Selection Date."""
    growth = np.mean([tr_levels[-1] / tr_levels[-1 - n] for n in WINDOWS], axis=0)
    performance = portfolios @ growth - 1
    volatility = realized_volatility(portfolios, returns)
    limit, lowest = VOLATILITY_LIMIT, volatility.min()
    while limit < lowest:
        limit += 0.01
    performance[volatility > limit] = -np.inf
    best = np.flatnonzero(performance >= performance.max() - TIE)
    chosen = best[np.argmax(volatility[best] <= volatility[best].min() + TIE)]
    return portfolios[chosen], float(volatility[chosen])


def levels(data: Data, base_date: str) -> pd.Series:
    """The unrounded level of each day from the base date on."""
    first, last = data.closes.index[0], data.closes.index[-1]
    sessions = exchange_calendars.get_calendar("XNYS", start=first, end=last + pd.Timedelta(days=40)).sessions
    days = sessions[sessions <= last]
    month_end = np.diff(sessions.month)[: len(days)] != 0
    tr_levels = total_return_levels(data, days)
    returns = np.diff(np.log(tr_levels), axis=0, prepend=np.nan)
    portfolios = eligible_portfolios()

    base = days.get_loc(pd.Timestamp(base_date))
    k = np.flatnonzero(month_end[:base]).max(initial=0)
    if k < max(WINDOWS) or np.isnan(tr_levels[k - max(WINDOWS)]).any():
        raise ValueError(f"There is too little history before {base_date}.")
    weights, selected_volatility = select(portfolios, tr_levels[: k + 1], returns[: k + 1])

    level, divisor, step = 100.0, 1.0, REBALANCING_DAYS
    units = old_units = selected_units = weights * level / tr_levels[base]
    history = []
    for t in range(base, len(days)):
        level = units @ tr_levels[t] / divisor  # §10
        history.append(level)
        if step < REBALANCING_DAYS:  # §9
            step += 1
            if step == 1:
                selected_units = weights * level / tr_levels[t]
            units = old_units + step / REBALANCING_DAYS * (selected_units - old_units)
            divisor = units @ tr_levels[t] / level
        if month_end[t] or realized_volatility(weights[None], returns[: t + 1])[0] > 2 * selected_volatility:  # §7.2
            weights, selected_volatility = select(portfolios, tr_levels[: t + 1], returns[: t + 1])
            old_units, step = units / divisor, 0
    return pd.Series(history, index=days[base:].rename("date"), name="level")
