"""The Downside Mitigation and JUMP indices in plain NumPy and pandas, written from the rulebook.

It handles dividends, splits, membership and missing closes, but not rights issues, removals or disruptions.
"""

from dataclasses import dataclass
from pathlib import Path

import exchange_calendars
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .tables import read_table, required_table

Floats = NDArray[np.float64]

BASE_LEVEL = 1000.0
DAYS_A_YEAR = 252
LOOKBACK = 252
CONSTITUENTS = 100
WEIGHT_CAP = 0.03
CALCULATION_MONTHS = (1, 4, 7, 10)
REBALANCE_LAG = 5
NEGATIVE = -1e-12  # A price that falls by exactly its dividend must not count as a loss.

TARGET_VOLATILITY = 0.15
INITIAL_VOLATILITY = 0.154
DECAYS = (0.94, 0.97)
ADJUSTMENT_DAYS = 10
MIN_ADJUSTMENT, MAX_ADJUSTMENT = 0.5, 2.0
MAX_EXPOSURE = 3.0
MAX_STEP = 0.5
SUB_INDICES = 20
BARRIER = 0.02
FEE = 0.005


@dataclass(frozen=True)
class Data:
    """The input tables, in long form. A table that is absent is None."""

    prices: pd.DataFrame
    dividends: pd.DataFrame | None
    splits: pd.DataFrame | None
    members: pd.DataFrame | None
    rates: pd.DataFrame | None


def load(folders: list[Path]) -> Data:
    others = (read_table(folders, name) for name in ("dividends", "splits", "members", "rates"))
    return Data(required_table(folders, "prices"), *others)


def total_return_prices(close: pd.DataFrame, data: Data) -> Floats:
    """The value of one original share, with splits applied and dividends reinvested; stale where a close is missing."""
    every_day = pd.date_range(close.index[0], close.index[-1])

    def events(table: pd.DataFrame | None, column: str, combine: str, neutral: float) -> pd.DataFrame:
        if table is None or table.empty:
            return pd.DataFrame(neutral, index=every_day, columns=close.columns)
        wide = table.groupby(["date", "asset"])[column].agg(combine).unstack()
        return wide.reindex(index=every_day, columns=close.columns).astype(float).fillna(neutral)

    shares = events(data.splits, "ratio", "prod", 1.0).cumprod()
    paid_so_far = (events(data.dividends, "amount", "sum", 0.0) * shares).cumsum()

    # Sampling the running totals at good closes makes each event wait for the next one.
    price = (close * shares.loc[close.index]).ffill()
    dividend = paid_so_far.loc[close.index].where(close.notna()).ffill().diff()
    previous = price.shift()
    if (dividend >= previous).any(axis=None):
        raise ValueError("a dividend is as large as the previous close")
    reinvested = (previous / (previous - dividend)).fillna(1.0).cumprod()
    return np.asarray(price * reinvested, dtype=np.float64)


def is_member(members: pd.DataFrame | None, stocks: pd.Index, day: pd.Timestamp) -> NDArray[np.bool_]:
    if members is None:
        return np.ones(len(stocks), dtype=bool)
    current = members[(members["start"] <= day) & ~(members["end"] < day)]
    return np.asarray(stocks.isin(current["asset"]), dtype=bool)


def downside_deviation(window: Floats) -> Floats:
    """For each column of prices; NaN without a full history or with fewer than two losses."""
    returns = window[1:] / window[:-1] - 1
    loss = returns < NEGATIVE
    count = loss.sum(axis=0).astype(np.float64)
    count[(count < 2) | np.isnan(window[0])] = np.nan
    mean = np.where(loss, returns, 0).sum(axis=0) / count
    variance = (np.where(loss, returns - mean, 0) ** 2).sum(axis=0) / (count - 1)
    return np.asarray(np.sqrt(DAYS_A_YEAR * variance), dtype=np.float64)


def apply_cap(weights: Floats) -> Floats:
    if np.count_nonzero(weights) * WEIGHT_CAP < 1:
        raise ValueError("too few eligible stocks to satisfy the weight cap")
    capped = np.zeros(len(weights), dtype=bool)
    while (over := weights > WEIGHT_CAP).any():
        capped |= over
        scale = (1 - WEIGHT_CAP * capped.sum()) / weights[~capped].sum()
        weights = np.where(capped, WEIGHT_CAP, weights * scale)
    return weights


def target_weights(deviation: Floats, candidate: NDArray[np.bool_]) -> Floats:
    eligible = np.flatnonzero(candidate & (deviation > 0))
    chosen = eligible[np.argsort(deviation[eligible], kind="stable")[:CONSTITUENTS]]
    score = np.zeros(len(deviation))
    score[chosen] = 1 / deviation[chosen]
    return apply_cap(score / score.sum() if len(chosen) else score)


def downside_mitigation(data: Data, base_date: str) -> tuple[pd.Series, pd.DataFrame]:
    """The unrounded levels by date, and the target weights by calculation day and stock."""
    close = data.prices.pivot(index="date", columns="asset", values="close")
    close = close.reindex(columns=sorted(close.columns)).dropna(how="all")
    # The sessions run past the data, so that an unfinished month has no month-end.
    first, last = close.index[0], close.index[-1]
    sessions = exchange_calendars.get_calendar("XNYS", start=first, end=last + pd.Timedelta(days=40)).sessions
    days = sessions[sessions <= close.index.intersection(sessions)[-1]].rename("date")
    close = close.reindex(days)
    value = total_return_prices(close, data)
    priced = close.notna().to_numpy()

    base = days.get_loc(pd.Timestamp(base_date))
    if base < LOOKBACK:
        raise ValueError(f"the base date needs {LOOKBACK} days of history")
    month = sessions.month.to_numpy()
    quarter_ends = np.flatnonzero((month[:-1] != month[1:]) & np.isin(month[:-1], CALCULATION_MONTHS))
    calculations = [base, *(t for t in quarter_ends if base < t < len(days))]
    weights = [
        target_weights(
            downside_deviation(value[t - LOOKBACK : t + 1]), priced[t] & is_member(data.members, close.columns, days[t])
        )
        for t in calculations
    ]

    level = np.full(len(days), BASE_LEVEL)
    rebalances = [base, *(t + REBALANCE_LAG for t in calculations[1:])]
    for weight, fixed, begin, end in zip(weights, calculations, rebalances, [*rebalances[1:], len(days)], strict=True):
        if begin < len(days):
            held = weight > 0
            basket = value[begin : end + 1, held] @ (weight[held] / value[fixed, held])
            level[begin : end + 1] = level[begin] * basket / basket[0]
    return (
        pd.Series(level[base:], index=days[base:], name="level"),
        pd.DataFrame(weights, index=days[calculations], columns=close.columns),
    )


def realised_volatility(level: Floats) -> Floats:
    squares = pd.Series(np.r_[INITIAL_VOLATILITY**2, DAYS_A_YEAR * np.diff(np.log(level)) ** 2])
    variances = [squares.ewm(alpha=1 - decay, adjust=False).mean() for decay in DECAYS]
    return np.asarray(np.sqrt(np.max(variances, axis=0)), dtype=np.float64)


def volatility_control(excess_return: Floats, volatility: Floats) -> Floats:
    """The controlled index. Its exposure feeds on its own returns, so this is a loop over days."""
    growth = np.ones(len(volatility))
    squares = np.zeros(len(volatility))
    exposure = min(MAX_EXPOSURE, TARGET_VOLATILITY / volatility[0])
    for t in range(1, len(volatility)):
        growth[t] = 1 + exposure * excess_return[t - 1]
        squares[t] = np.log(growth[t]) ** 2
        adjustment = 1.0
        if t > ADJUSTMENT_DAYS:
            own = np.sqrt(DAYS_A_YEAR / ADJUSTMENT_DAYS * squares[t - ADJUSTMENT_DAYS + 1 : t + 1].sum())
            adjustment = min(MAX_ADJUSTMENT, max(MIN_ADJUSTMENT, TARGET_VOLATILITY / own)) if own else MAX_ADJUSTMENT
        target = min(MAX_EXPOSURE, adjustment * TARGET_VOLATILITY / volatility[t])
        exposure = target if t == 1 else exposure + min(MAX_STEP, max(-MAX_STEP, target - exposure))
    return BASE_LEVEL * np.cumprod(growth)


def levels(data: Data, base_date: str) -> pd.Series:
    """The unrounded JUMP levels by date."""
    if data.rates is None:
        raise FileNotFoundError("no folder has a rates table")
    underlying, _ = downside_mitigation(data, base_date)
    days, dm = underlying.index, underlying.to_numpy()
    years = (days[1:] - days[:-1]).days.to_numpy() / 365
    rate = data.rates.set_index("date")["fed_funds"].dropna().sort_index().reindex(days[:-1], method="ffill")
    if rate.isna().any():
        raise ValueError("there is no federal funds rate on or before the base date")
    controlled = volatility_control(dm[1:] / dm[:-1] - 1 - rate.to_numpy() / 100 * years, realised_volatility(dm))

    def since(day: NDArray[np.int_], observation: NDArray[np.int_]) -> Floats:
        gain = controlled[day] / controlled[observation] - 1
        return np.asarray(1 + np.where((gain >= 0) & (gain < BARRIER), 0, gain), dtype=np.float64)

    # On any day the twenty sub-indices were last reset 1 to 20 days before.
    t = np.arange(SUB_INDICES + 1, len(days))[:, None]
    reset = t - np.arange(1, SUB_INDICES + 1)
    growth = np.ones(len(days))
    growth[SUB_INDICES + 1 :] = (since(t, reset) / since(t - 1, reset)).mean(axis=1) - FEE * years[SUB_INDICES:]
    return pd.Series(BASE_LEVEL * np.cumprod(growth), index=days, name="level")
