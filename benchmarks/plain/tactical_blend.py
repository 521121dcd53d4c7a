"""The J.P. Morgan Tactical Blend Index in plain NumPy and pandas, written from the rulebook.

It handles the fund's distributions and missing closes, but not disruptions (§11) or the events of §12, such as splits.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import exchange_calendars
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .tables import required_table

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

EQUITY, BOND, CURRENCY = ASSETS = ["JPUSEQLV", "JPUSCORE", "UUP"]
BASE_LEVEL = 100.0
DEDUCTION = 0.0085
MOMENTUM_DAYS = 60
STEPS = 5
TARGET_VOLATILITY = 0.05
MAX_TOTAL_WEIGHT = 1.5
LOWER_TRIGGER, UPPER_TRIGGER = 0.045, 0.055
CURRENCY_UNFINANCED_UNTIL = "2008-06-09"

# Tables 1 and 2, in percent, by half-life: the three variances, then equity-bond, equity-currency and bond-currency.
INITIAL_COVARIANCES = {
    5: (0.008968, 0.000285, 0.004362, -0.000086, -0.003694, -0.000412),
    63: (0.008201, 0.000439, 0.003419, -0.000136, -0.002077, -0.000195),
    756: (0.019813, 0.000744, 0.004174, -0.001044, -0.002020, -0.000235),
}
FIRST, SECOND = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
AS_MATRIX = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


@dataclass(frozen=True)
class Data:
    prices: pd.DataFrame
    dividends: pd.DataFrame
    rates: pd.DataFrame


def load(folders: list[Path]) -> Data:
    prices, dividends = required_table(folders, "prices", ASSETS), required_table(folders, "dividends", [CURRENCY])
    return Data(prices, dividends, required_table(folders, "rates"))


def total_return_levels(closes: pd.DataFrame, dividends: pd.DataFrame) -> Floats:
    """§6, on any scale. A distribution waits for the fund's next close."""
    fund = closes[CURRENCY].dropna()
    paid_so_far = dividends.groupby("date")["amount"].sum().cumsum().reindex(fund.index, method="ffill").fillna(0.0)
    reinvested = fund * (1 + paid_so_far.diff().fillna(0.0) / fund).cumprod()
    return np.asarray(closes.assign(**{CURRENCY: reinvested}).ffill(), dtype=float)


def covariances(total_return: Floats) -> Floats:
    """§7: a yearly matrix for each day, made of the highest volatilities and the highest correlations."""
    returns = np.diff(np.log(total_return), axis=0)
    products = returns[:, FIRST] * returns[:, SECOND]
    averages = np.array(
        [
            pd.DataFrame(np.vstack([np.divide(initial, 100), products])).ewm(halflife=half_life, adjust=False).mean()
            for half_life, initial in INITIAL_COVARIANCES.items()
        ]
    )
    correlation = (averages / np.sqrt(averages[..., FIRST] * averages[..., SECOND])).max(axis=0)
    volatility = np.sqrt(252 * averages[..., :3].max(axis=0))
    return np.asarray((correlation * volatility[:, FIRST] * volatility[:, SECOND])[:, AS_MATRIX], dtype=float)


def budgets(bond: pd.Series, base: int) -> tuple[Floats, Flags]:
    """§8.1 to §8.4, from the base date on: the volatility budgets, and which days are Selection Rebalancing Days."""
    rises = (bond > bond.shift(MOMENTUM_DAYS)).rolling(3).sum().iloc[base:]
    confirmed = rises.map({3: 1.0, 0: -1.0})  # Toward the bond, or away from it.
    confirmed.iloc[0] = 1.0
    selected = confirmed.ffill().to_numpy()
    steps = np.array([*accumulate(selected[:-1].tolist(), lambda n, step: min(STEPS, max(0, n + step)), initial=STEPS)])

    t = np.arange(len(steps))
    last_selection = np.maximum.accumulate(np.where(np.diff(selected, prepend=1) != 0, t, 0))
    moved = np.diff(steps, prepend=STEPS) != 0
    one_day_more = np.r_[False, (moved & (t - last_selection < STEPS))[:-1]]
    return np.column_stack([np.ones(len(steps)), steps / STEPS, 1 - steps / STEPS]), moved | one_day_more


def weights(budget: Floats, covariance: Floats) -> Floats:
    """§8.5 to §8.7, from each day's budgets and the matrix of the day before."""
    preliminary = budget / np.sqrt(covariance.diagonal(axis1=1, axis2=2))
    preliminary /= preliminary.sum(axis=1, keepdims=True)
    volatility = np.sqrt(np.einsum("ti,tij,tj->t", preliminary, covariance, preliminary))
    return np.asarray(preliminary * np.minimum(MAX_TOTAL_WEIGHT, TARGET_VOLATILITY / volatility)[:, None], dtype=float)


def unitised_levels(target: Floats, scheduled: Flags, risk: Floats, gain: Floats, kept: Floats) -> list[float]:
    """§9 and §10. The volatility of the units held decides whether they are replaced, so this is a loop."""
    level, units = [BASE_LEVEL], BASE_LEVEL * target[0]
    for t in range(1, len(target)):
        previous = level[-1]
        level.append(previous * kept[t] + units.dot(gain[t]))
        if (
            scheduled[t]
            or not LOWER_TRIGGER <= math.sqrt(risk[t - 1].dot(units).dot(units)) / previous <= UPPER_TRIGGER
        ):
            units = previous * target[t]
    return level


def blend(closes: pd.DataFrame, data: Data, base_date: str) -> pd.Series:
    """The unrounded levels through the last row of `closes`, which has a row a date and a column for each of ASSETS.

    Of `data`, this uses only the distributions and the rates.
    """
    sessions = exchange_calendars.get_calendar("XNYS", start=closes.index[0], end=closes.index[-1]).sessions
    closes = closes.reindex(index=sessions, columns=ASSETS)
    base = sessions.get_loc(pd.Timestamp(base_date))
    days, eves = sessions[base:], sessions[base - 1 : -1]

    total_return = total_return_levels(closes, data.dividends)[base - 1 :]
    today, yesterday = total_return[1:], total_return[:-1]
    covariance = covariances(total_return)
    budget, scheduled = budgets(closes[BOND].ffill(), base)

    years = (days - eves).days.to_numpy() / 360
    rate = data.rates.groupby("date")["fed_funds"].last().dropna().reindex(eves, method="ffill").to_numpy() / 100
    financing = yesterday * (rate * years)[:, None]
    financing[days <= CURRENCY_UNFINANCED_UNTIL, ASSETS.index(CURRENCY)] = 0
    level = unitised_levels(
        target=weights(budget, covariance[:-1]) / yesterday,  # Units for each point of the level.
        scheduled=scheduled,
        risk=covariance[1:] * today[:, :, None] * today[:, None, :],  # The covariances of one unit of each.
        gain=today - yesterday - financing,
        kept=1 - DEDUCTION * years,
    )
    return pd.Series(level, days.rename("date"), name="level")


def levels(data: Data, base_date: str = "2006-11-24") -> pd.Series:
    return blend(data.prices.pivot(index="date", columns="asset", values="close"), data, base_date)
