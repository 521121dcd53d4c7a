"""Two S&P Defined Volatility indices in plain NumPy and pandas, written from the methodology.

A day without a given implied volatility takes it from option quotes. TWAPs must be given, since ticks are not read.
Only an unscheduled closure postpones a rebalancing: disruptions are ignored.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import exchange_calendars
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr

from .tables import required_table

Floats = NDArray[np.float64]

# The target volatility, the leverage cap and the decrement.
VARIANTS = {"spxfd356": (0.35, 5.0, 0.06), "spxfv25e": (0.25, 4.0, 0.0)}
BASE_LEVEL = 1000.0
FLOOR = 0.25
SNAPSHOTS = 30
MINUTE = pd.Timedelta(minutes=1)

# Appendix I.
UNDERLYINGS = ["FUTURES_ER", "FUTURES_3DAY"]
SECOND_UNDERLYING_FROM = "2022-05-20"
NO_TWAP_UNTIL, NO_TWAP_ON = "2014-12-31", "2016-09-30"


@dataclass(frozen=True)
class Data:
    prices: pd.DataFrame
    implied_vols: pd.DataFrame
    option_quotes: pd.DataFrame
    treasury: pd.DataFrame


def load(folders: list[Path]) -> Data:
    others = (required_table(folders, name) for name in ("implied_vols", "option_quotes", "treasury"))
    return Data(required_table(folders, "prices", UNDERLYINGS), *others)


def interest_rate(treasury: pd.DataFrame, day: pd.Timestamp, term: int) -> float:
    """Appendix II: the continuous rate. A week is below every tenor, so it lies on the spline's first tangent."""
    curve = treasury[treasury["date"] == treasury["date"][treasury["date"] < day].max()]
    tenor, rate = curve.sort_values("tenor_days")[["tenor_days", "yield"]].to_numpy().T
    # A natural cubic spline's slopes at its knots solve a tridiagonal system.
    weight = 1 / np.diff(tenor)
    bands = np.diag(2 * np.convolve(weight, [1, 1])) + np.diag(weight, 1) + np.diag(weight, -1)
    slope = np.linalg.solve(bands, 3 * np.convolve(np.diff(rate) * weight**2, [1, 1]))
    return float(2 * np.log1p((rate[0] + slope[0] * (term - tenor[0])) / 200))


def snapshots(quotes: pd.DataFrame, weeks: pd.DataFrame) -> tuple[Floats, Floats]:
    """The strikes, and the last quotes before each minute of each week's window, by right, side, minute and strike."""
    quotes = quotes.assign(day=quotes["time"].dt.normalize()).merge(weeks, on=["day", "expiry"]).sort_values("time")
    quotes["minute"] = ((quotes["time"] - quotes["window"]) // MINUTE).clip(lower=0)
    quotes = quotes[quotes["minute"] < SNAPSHOTS].drop_duplicates(["day", "minute", "right", "strike"], keep="last")
    strikes, strike = np.unique(quotes["strike"].to_numpy(float), return_inverse=True)
    book = np.full((2, 2, len(weeks), SNAPSHOTS, len(strikes)), np.nan)
    right, week = (quotes["right"] == "P").to_numpy(int), weeks["day"].searchsorted(quotes["day"])
    book[right, :, week, quotes["minute"], strike] = quotes[["bid", "ask"]]
    for minute in range(1, SNAPSHOTS):
        np.copyto(book[..., minute, :], book[..., minute - 1, :], where=np.isnan(book[..., minute, :]))
    return strikes, book.reshape(2, 2, -1, len(strikes))


def black_deviation(value: Floats, sign: Floats, forward: Floats, strike: Floats) -> Floats:
    """The volatility times the root of time that gives these undiscounted values, by Newton from the inflection."""
    moneyness = np.log(forward / strike)
    deviation = np.sqrt(2 * np.abs(moneyness)) + np.full(value.shape, 1e-9)
    for _ in range(50):
        d1 = moneyness / deviation + deviation / 2
        error = sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation))) - value
        step = error / (forward * np.exp(-(d1**2) / 2) / np.sqrt(2 * np.pi))
        deviation -= step
        if np.abs(step).max() < 1e-12:
            return np.asarray(deviation, dtype=float)
    raise ArithmeticError("An option quote has no implied volatility.")


def quoted_volatility(data: Data, days: pd.DatetimeIndex, expiries: pd.DatetimeIndex, early: pd.Index) -> Floats:
    """Appendix II, for all the minutes of all these days at once. `early` holds the days that close at one o'clock."""
    window = days + pd.to_timedelta(np.where(days.isin(early), 11, 14), "h")
    settlement = expiries + pd.to_timedelta(np.where(expiries.isin(early), 13, 16), "h")
    years = (((settlement - window) / MINUTE).to_numpy()[:, None] - np.arange(1, SNAPSHOTS + 1)).ravel() / 525_600
    treasury = data.treasury.dropna()
    rates = [interest_rate(treasury, day, (expiry - day).days) for day, expiry in zip(days, expiries, strict=True)]
    future_value = np.exp(np.repeat(rates, SNAPSHOTS) * years)

    strikes, book = snapshots(data.option_quotes, pd.DataFrame({"day": days, "expiry": expiries, "window": window}))
    quoted, minute = (book > 0).all(axis=(0, 1)), np.arange(len(years))
    call_less_put = (book[0] - book[1]).mean(axis=0)
    parity = np.where(quoted, np.abs(call_less_put).round(9), np.inf).argmin(axis=1)
    forward = strikes[parity] + future_value * call_less_put[minute, parity]

    distance = np.where(quoted, strikes - forward[:, None], np.nan)
    below = np.where(distance <= 0, distance, -np.inf).argmax(axis=1)
    above = np.where(distance >= 0, distance, np.inf).argmin(axis=1)
    pair, sign = np.array([below, above]), np.array([1.0, -1.0]).reshape(2, 1, 1, 1)
    deviation = black_deviation(book[:, :, minute, pair] * future_value, sign, forward, strikes[pair])
    lower, upper = deviation.mean(axis=(0, 1)) / np.sqrt(years)
    share = (forward - strikes[below]) / np.where(below == above, 1, strikes[above] - strikes[below])
    return np.asarray((lower + share * (upper - lower)).reshape(-1, SNAPSHOTS).mean(axis=1), dtype=float)


def levels(data: Data, first_date: str, base_date: str, variant: str = "spxfd356") -> pd.Series:
    """Index Construction and Rebalancing, unrounded. The weeks chain by a product, so nothing feeds back."""
    target, cap, decrement = VARIANTS[variant]
    last = data.prices["date"].max()
    calendar = exchange_calendars.get_calendar("XNYS", start=first_date, end=last + pd.Timedelta(days=21))
    sessions = calendar.sessions
    days = sessions[sessions <= last].rename("date")
    fridays = pd.date_range(first_date, sessions[-1], freq="W-FRI")
    postponed = fridays.isin(pd.DatetimeIndex(calendar.adhoc_holidays))
    week_ends = np.union1d(0, sessions.searchsorted(fridays, side="right") - 1 + postponed)
    resets = week_ends[week_ends < len(days)]

    volatility = data.implied_vols.set_index("date")["implied_vol"].reindex(days[resets]).to_numpy() / 100
    if len(gaps := np.flatnonzero(np.isnan(volatility))):
        expiries = sessions[week_ends[gaps + 1]]
        volatility[gaps] = quoted_volatility(data, days[resets[gaps]], expiries, calendar.early_closes)
    leverage = np.minimum(cap, target / volatility)

    prices = data.prices.pivot(index="date", columns="asset", values=["close", "twap"]).reindex(days)
    close, twap = (prices[column].reindex(columns=UNDERLYINGS) for column in ("close", "twap"))
    close = close.ffill().to_numpy()
    twap = np.where(((days <= NO_TWAP_UNTIL) | (days == NO_TWAP_ON))[:, None], close, twap)
    followed = (days[resets] >= SECOND_UNDERLYING_FROM).astype(int)

    def growth(price: Floats, t: NDArray[np.int_], week: NDArray[np.int_]) -> Floats:
        """From the TWAP that opens each week to the price of day t."""
        move = price[t, followed[week]] / twap[resets[week], followed[week]] - 1
        elapsed = (days[t] - days[resets[week]]).days.to_numpy()
        return np.asarray(np.maximum(FLOOR, 1 + leverage[week] * move - decrement * elapsed / 360), dtype=float)

    at_reset = np.cumprod(np.r_[1.0, growth(twap, resets[1:], np.arange(len(resets) - 1))])
    t = np.arange(len(days))
    week = resets.searchsorted(t, side="right") - 1
    level = pd.Series(at_reset[week] * growth(close, t, week), days, name="level")
    return BASE_LEVEL * level / level[base_date]
