"""A seeded, synthetic market with every table that the shipped indices read. Its numbers are random."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..data.calendars import exchange
from ..data.tables.arrow import Array
from ..days import parse_day

Tables = dict[str, pd.DataFrame]
_SECTORS = ("Energy", "Materials", "Industrials", "Consumer", "Financials", "Healthcare", "Technology", "Utilities")

# Each fund's sensitivity to stocks and to bonds, its own volatility, and its yield.
_FUNDS = {
    "SPY": (1, 0, 0.01, 0.018),
    "QQQ": (1.15, 0, 0.08, 0.008),
    "EFA": (0.9, 0, 0.08, 0.025),
    "IND1CARC": (0.3, 0, 0.15, 0),
    "SHV": (0, 0.02, 0.003, 0.01),
    "SHY": (0, 0.2, 0.005, 0.012),
    "IEF": (-0.05, 1, 0.01, 0.02),
    "TLT": (-0.15, 2.2, 0.04, 0.025),
    "AGG": (0, 0.7, 0.012, 0.025),
    "TIP": (0.02, 0.7, 0.03, 0.02),
    "MBB": (0, 0.5, 0.012, 0.025),
    "LQD": (0.1, 1, 0.03, 0.035),
    "VCSH": (0.04, 0.3, 0.012, 0.022),
    "VCIT": (0.08, 0.8, 0.02, 0.03),
    "VCLT": (0.15, 1.6, 0.04, 0.04),
    "EMB": (0.25, 0.6, 0.05, 0.045),
    "HYG": (0.35, 0.2, 0.035, 0.05),
    "USHY": (0.35, 0.2, 0.035, 0.055),
    "UUP": (-0.05, -0.2, 0.07, 0.005),
    "JPUSEQLV": (0.75, 0.1, 0.04, 0),
    "JPUSCORE": (0.03, 0.7, 0.012, 0),
    "FUTURES_ER": (1, 0, 0.003, 0),
    "FUTURES_3DAY": (1, 0, 0.003, 0),
}
_TENORS = (30, 60, 91, 182, 365, 730, 1825, 3650)


@dataclass
class _World:
    luck: np.random.Generator
    dates: pd.DatetimeIndex
    turbulence: Array
    stocks: Array
    bonds: Array
    rate: Array


def _wandering(luck: np.random.Generator, days: int, memory: float, spread: float) -> Array:
    path, shocks = np.zeros(days), luck.normal(0, spread * np.sqrt(1 - memory**2), days)
    for day in range(1, days):
        path[day] = memory * path[day - 1] + shocks[day]
    return path


def generate(seed: int = 1, stocks: int = 240, first: str = "2017-01-03", last: str = "2023-12-29") -> Tables:
    span = parse_day(first), parse_day(last)
    days = [day for day in exchange("XNYS", *span).days["open"] if span[0] <= day <= span[1]]
    luck, count = np.random.default_rng(seed), len(days)
    turbulence = np.exp(_wandering(luck, count, 0.98, 0.3))
    market, bonds = (
        luck.normal(0.09 / 252, 0.15 / 252**0.5 * turbulence),
        luck.normal(0.025 / 252, 0.055 / 252**0.5, count),
    )
    world = _World(
        luck, pd.to_datetime(days, unit="D"), turbulence, market, bonds, 2 * np.exp(_wandering(luck, count, 0.999, 0.5))
    )
    companies, funds = _companies(world, stocks), _funds(world)
    tables = companies | {name: pd.concat([companies[name], funds[name]], ignore_index=True) for name in funds}
    tables["prices"] = tables["prices"].sort_values(["date", "asset"], ignore_index=True)
    return tables | _rates(world) | _options(world) | _examples(world)


def _long(world: _World, names: list[str], **columns: Array) -> pd.DataFrame:
    """Rows for the cells of the first array that have a value."""
    days, members = np.nonzero(~np.isnan(next(iter(columns.values()))))
    values = {name: column[days, members] for name, column in columns.items()}
    return pd.DataFrame({"date": world.dates[days], "asset": np.array(names)[members], **values})


def _traded(world: _World, returns: Array, yields: Array, may_split: bool) -> tuple[Array, Array, Array]:
    """Closes as traded, with the dividends and splits that go with them; NaN on a day with no event."""
    count, width = returns.shape
    closes, dividends, splits = (np.full((count, width), np.nan) for _ in range(3))
    price, phases = world.luck.uniform(30, 120, width), world.luck.integers(0, 63, width)
    for day in range(count):
        ratio = np.where(price > 400, 4.0, np.where(price < 4, 0.1, 1.0)) if may_split and day else np.ones(width)
        paid = np.round(price / ratio * yields / 4, 3) * ((day + phases) % 63 == 0) * (day > 0)
        price = (price / ratio - paid) * np.exp(returns[day])
        closes[day], dividends[day, paid > 0], splits[day, ratio != 1] = (
            np.round(price, 4 - 2 * may_split),
            paid[paid > 0],
            ratio[ratio != 1],
        )
    return closes, dividends, splits


def _companies(world: _World, count: int) -> Tables:
    luck, days = world.luck, len(world.dates)
    names, sectors = ["JPM", *(f"SYN{number:03d}" for number in range(1, count))], np.arange(count) % len(_SECTORS)
    own = (
        luck.normal(0, 1, (days, count)) * luck.uniform(0.1, 0.3, count)
        + luck.normal(0, 0.08, (days, len(_SECTORS)))[:, sectors]
    )
    returns = world.stocks[:, None] * luck.uniform(0.5, 1.4, count) + own / 252**0.5
    closes, dividends, splits = _traded(world, returns, luck.uniform(0, 0.04, count), True)
    outstanding = np.round(luck.lognormal(19, 0.8, count)) * np.nancumprod(splits, axis=0)
    volumes = np.round(outstanding * 0.006 * luck.lognormal(0, 0.4, (days, count)))
    counted = np.where((np.arange(days) == 0)[:, None] | ~np.isnan(splits), np.round(outstanding), np.nan)
    free_float = np.broadcast_to(luck.integers(60, 101, count), counted.shape)
    return {
        "prices": _long(world, names, close=closes, volume=volumes),
        "dividends": _long(world, names, amount=dividends),
        "splits": _long(world, names, ratio=splits),
        "shares": _long(world, names, shares=counted, free_float=free_float),
        "securities": pd.DataFrame({"asset": names, "sector": np.array(_SECTORS)[sectors]}),
        "members": pd.DataFrame({"asset": names, "start": world.dates[0], "end": pd.NaT}),
    }


def _funds(world: _World) -> Tables:
    names, (to_stocks, to_bonds, own, yields) = list(_FUNDS), np.array(list(_FUNDS.values())).T
    noise = world.luck.normal(0, 252**-0.5, (len(world.dates), len(names))) * own
    closes, dividends, _ = _traded(
        world, world.stocks[:, None] * to_stocks + world.bonds[:, None] * to_bonds + noise, yields, False
    )
    futures = np.char.startswith(names, "FUTURES")
    twap = np.where(futures, np.round(closes * world.luck.lognormal(0, 0.001, closes.shape), 4), np.nan)
    return {"prices": _long(world, names, close=closes, twap=twap), "dividends": _long(world, names, amount=dividends)}


def _rates(world: _World) -> Tables:
    rate, swap = world.rate, 3.5 - 10 * np.cumsum(world.bonds - world.bonds.mean()).clip(-0.3, 0.3)
    columns = {
        "fed_funds": rate.round(2),
        "libor_3m": (rate + 0.3).round(4),
        "term_sofr": (rate + 0.05).round(4),
        "swap_10y10y": swap.round(3),
    }
    curves = [
        (date, tenor, round(level + 0.3 * np.log(tenor / 30), 2))
        for date, level in zip(world.dates[-30:], rate[-30:], strict=True)
        for tenor in _TENORS
    ]
    return {
        "rates": pd.DataFrame({"date": world.dates, **columns}),
        "treasury": pd.DataFrame(curves, columns=["date", "tenor_days", "yield"]),
    }


def _options(world: _World) -> Tables:
    """One Friday near the end has quotes in place of an implied volatility."""
    from scipy.special import ndtr

    volatility = pd.Series(np.round(17 * world.turbulence, 2), world.dates)
    friday = next(
        day for day in world.dates[-6:-25:-1] if day.weekday() == 4 and day + pd.Timedelta(days=7) in world.dates
    )
    forward, spread = 4000.0, volatility[friday] / 100 * (7 / 365) ** 0.5
    quotes = []
    for strike in range(3910, 4100, 20):
        moneyness = np.log(forward / strike) / spread + spread / 2
        call = forward * ndtr(moneyness) - strike * ndtr(moneyness - spread)
        for right, mid in (("C", call), ("P", call - forward + strike)):
            bid = max(round(mid - 0.2, 2), 0)
            quotes.append(
                (
                    friday + pd.Timedelta(hours=14),
                    friday + pd.Timedelta(days=7),
                    strike,
                    right,
                    bid,
                    round(mid + 0.2, 2),
                )
            )
    return {
        "implied_vols": volatility.drop(friday).rename_axis("date").reset_index(name="implied_vol"),
        "option_quotes": pd.DataFrame(quotes, columns=["time", "expiry", "strike", "right", "bid", "ask"]),
    }


def _examples(world: _World) -> Tables:
    weekdays = pd.bdate_range(world.dates[0], world.dates[-1])
    walks = 100 * np.exp(np.cumsum(world.luck.normal(0, 0.008, (len(weekdays), 10)), axis=0))
    return {
        "sofr": pd.DataFrame({"Effective Date": world.dates, "Rate (%)": world.rate.round(2)}),
        "sofr-fred": pd.DataFrame({"observation_date": world.dates, "SOFR": world.rate.round(2)}),
        "sp500-total-return": pd.DataFrame(
            {"date": world.dates, "close": np.round(5000 * np.exp(np.cumsum(world.stocks)), 2)}
        ),
        "solactive-top-three-prices": pd.DataFrame(
            walks.round(2), weekdays, [f"Stock_{letter}" for letter in "ABCDEFGHIJ"]
        ).reset_index(names="Date"),
    }
