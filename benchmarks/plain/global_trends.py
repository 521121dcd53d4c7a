"""The Janus SG Global Trends Index in plain NumPy, written from the rulebook. It ignores market disruptions."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import cvxpy as cp
import exchange_calendars
import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.optimize import minimize

from .tables import read_table, required_table

Floats = NDArray[np.float64]

TARGET_VOLATILITY = 0.05
MAINTENANCE_FEE = 0.005

# Clarabel's default tolerances leave errors in the weights that move published levels. Shorter steps reach these.
CLARABEL_SETTINGS = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11, "max_step_fraction": 0.7}

# Appendix 1, in percent: the caps in states 1 and 2, the replication cost and the transaction cost.
APPENDIX = {
    "IND1CARC": (20, 20, 0.35, 0.03),
    "EFA": (100, 100, 0.25, 0.025),
    "HYG": (15, 88.4, 0.25, 0.03),
    "LQD": (15, 38.8, 0.25, 0.03),
    "QQQ": (100, 100, 0.25, 0.02),
    "SPY": (100, 100, 0.25, 0.02),
    "SHV": (15, 0, 0.25, 0.03),
    "SHY": (15, 0, 0.25, 0.03),
    "TIP": (7.5, 5, 0.25, 0.03),
    "AGG": (15, 35, 0.25, 0.03),
    "IEF": (15, 25, 0.25, 0.03),
    "TLT": (0, 40, 0.25, 0.03),
}
ASSETS = list(APPENDIX)
CAP_1, CAP_2, REPLICATION_COST, TRANSACTION_COST = np.array(list(APPENDIX.values())).T / 100
FUNDED = np.array([asset != "IND1CARC" for asset in ASSETS])


@dataclass(frozen=True)
class Data:
    prices: pd.DataFrame
    dividends: pd.DataFrame | None
    splits: pd.DataFrame | None
    rates: pd.DataFrame


def load(folders: list[Path]) -> Data:
    dividends, splits = (read_table(folders, name, ASSETS) for name in ("dividends", "splits"))
    return Data(required_table(folders, "prices", ASSETS), dividends, splits, required_table(folders, "rates"))


def rounded(value: float, decimals: int) -> float:
    """Half away from zero, on the decimal value."""
    return float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -decimals, ROUND_HALF_UP))


def rate(data: Data, column: str, days: pd.DatetimeIndex) -> Floats:
    published = data.rates.groupby("date")[column].last().dropna()
    return np.asarray(published.reindex(days, method="ffill") / 100, dtype=float)


def events_by_date(events: pd.DataFrame | None, column: str, dates: pd.DatetimeIndex, product: bool) -> pd.DataFrame:
    """Each date's events, added up or multiplied, with a column for each asset."""
    if events is None or events.empty:
        return pd.DataFrame(float(product), dates, ASSETS)
    table = events.pivot_table(column, "date", "asset", "prod" if product else "sum")
    return table.reindex(index=dates, columns=ASSETS).fillna(float(product))


def component_growth(data: Data, days: pd.DatetimeIndex, gap: Floats) -> Floats:
    """BCL(t) / BCL(t-1) of §2.8, or NaN before a component starts. An event waits for the asset's next close."""
    closes = data.prices.pivot_table("close", "date", "asset").reindex(index=days, columns=ASSETS)
    dates = pd.date_range(days[0], days[-1])
    shares = events_by_date(data.splits, "ratio", dates, product=True).cumprod()
    cash = (events_by_date(data.dividends, "amount", dates, product=False) * shares).cumsum()
    value = (closes * shares.reindex(days)).ffill()
    paid = cash.reindex(days).where(closes.notna()).ffill().diff()
    libor = np.append(np.nan, rate(data, "libor_3m", days)[:-1])
    carry = (libor[:, None] * FUNDED + REPLICATION_COST) * gap[:, None] / 360
    return np.asarray((value + paid * FUNDED) / value.shift() - carry, dtype=float)


def equal_risk(covariance: Floats, cap: Floats) -> Floats:
    """§3.2.4. The double sum of squared differences is 2n times the sum of squared deviations from the mean."""
    start = np.where(cap > 0, 1 / np.sqrt(np.diag(covariance)), 0)
    start = np.minimum(start / start.sum(), cap)
    start += (1 - start.sum()) * (cap - start) / (cap - start).sum()
    scaled = covariance / (start @ covariance @ start)

    def objective(x: Floats) -> tuple[float, Floats]:
        marginal = scaled @ x
        deviation = x * marginal - x @ marginal / len(x)
        return float(deviation @ deviation), 2 * (deviation * marginal + scaled @ (deviation * x))

    result = minimize(
        objective,
        start,
        jac=True,
        method="SLSQP",
        bounds=[(0, limit) for limit in cap],
        constraints={"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like},
        options={"ftol": 1e-16, "maxiter": 1000},
    )
    if abs(result.x.sum() - 1) > 1e-9 or result.status not in (0, 8):  # 8: no further descent at this precision
        raise ArithmeticError(f"No equal-risk weights: {result.message}")
    return np.asarray(result.x, dtype=float)


class TrendStep:
    """§3.2, compiled once. A component that is not ready has a cap of zero."""

    def __init__(self, n: int) -> None:
        self.weight = cp.Variable(n)
        self.trend, self.cap, self.centre = cp.Parameter(n), cp.Parameter(n), cp.Parameter(n)
        self.root = cp.Parameter((n, n))
        tracking_error = cp.norm(self.root @ self.weight - self.centre)
        limits = [self.weight >= 0, self.weight <= self.cap, cp.sum(self.weight) == 1, tracking_error <= 0.5]
        self.problem = cp.Problem(cp.Maximize(self.trend @ self.weight), limits)

    def solve(self, trend: Floats, covariance: Floats, erc: Floats, cap: Floats) -> Floats:
        values, vectors = np.linalg.eigh(covariance / (erc @ covariance @ erc))
        root = np.sqrt(values.clip(0))[:, None] * vectors.T
        self.root.value, self.centre.value, self.cap.value = root, root @ erc, cap
        self.trend.value = trend / np.abs(trend).max()
        self.problem.solve(solver=cp.CLARABEL, **CLARABEL_SETTINGS)
        if self.weight.value is None:
            raise ArithmeticError(f"No target weights: {self.problem.status}")
        return np.asarray(self.weight.value, dtype=float).clip(0, cap)


def target_weights(returns: Floats, cap: Floats, step: TrendStep) -> Floats:
    """From the 251 three-day returns before a review."""
    ready = ~np.isnan(returns).any(axis=0)
    returns, cap = np.where(ready, returns, 0), np.where(ready, cap, 0)
    covariance = np.cov(returns, rowvar=False, bias=True)
    erc = np.zeros(len(cap))
    erc[ready] = equal_risk(covariance[np.ix_(ready, ready)], cap[ready])
    return step.solve(returns[-59:].mean(axis=0) + returns.mean(axis=0), covariance, erc, cap)


def basket_weights(growth: Floats, span: Floats, swap: Floats, reviews: list[int], base: int) -> Floats:
    """§2.11, §2.16 and §3, for every day; rows before the base date hold the first targets."""
    returns = np.full_like(growth, np.nan)
    returns[3:] = np.log(growth[3:] * growth[2:-1] * growth[1:-2]) * np.sqrt(365 / span[3:, None])
    first = max((day for day in reviews if day <= base), default=0)
    if first < 254:
        raise ValueError("The last review on or before the base date needs 254 days of history.")
    step, weights = TrendStep(len(ASSETS)), np.empty_like(growth)
    for day in reviews[reviews.index(first) :]:
        target = target_weights(returns[day - 251 : day], CAP_1 if swap[day] > swap[day - 60] else CAP_2, step)
        if day == first:
            weights[:] = target
        else:
            done = np.minimum(np.arange(1, len(weights) - day - 4), 5) / 5
            weights[day + 5 :] = weights[day - 1] + done[:, None] * (target - weights[day - 1])
    return weights


def lagged_volatility(moves: Floats, weights: Floats, span: Floats, base: int) -> Floats:
    """HV(t-2) of §2.9 and §2.10, unrounded, from the base date on: the weights of t on the 52 days through t-2."""
    windows = sliding_window_view(moves[base - 53 : -2], 52, axis=0)
    daily = np.log1p(np.einsum("tik,ti->tk", windows, weights[base:]))
    three_day = daily[:, 2:] + daily[:, 1:-1] + daily[:, :-2]
    spans = sliding_window_view(span[base - 51 : -2], 50)
    return np.asarray(np.sqrt((365 / spans * three_day**2).sum(axis=1) / 49), dtype=float)


def controlled_levels(moves: Floats, weights: Floats, volatility: Floats, gap: Floats, span: Floats) -> list[float]:
    """§2.6 and §2.12 to §2.15, from the base date on. Rounded levels feed back into the exposure, so this is a loop."""
    excess = (weights[:-1] * moves[1:]).sum(axis=1) - MAINTENANCE_FEE * gap[1:] / 360
    drifted = weights[:-1] * (1 + moves[1:])
    level, exposure, cost = [1000.0], 1.0, 0.0
    terms, factor = [0.0] * len(moves), [1.0] * len(moves)
    for t in range(1, len(moves)):
        held = level[-1] * exposure
        level.append(rounded(level[-1] * (1 + exposure * excess[t - 1]) - cost, 2))
        if t >= 3:
            terms[t] = 365 / span[t] * math.log(level[t] / level[t - 3]) ** 2
        if t > 42:
            realised = rounded(math.sqrt(sum(terms[t - 37 : t + 1]) / 37), 4)
            factor[t] = min(1.5, max(0.5, math.sqrt(max(0, 2 - (realised / TARGET_VOLATILITY) ** 2))))
        basket = rounded(volatility[t], 4)
        wanted = min(TARGET_VOLATILITY / basket * factor[max(t - 2, 0)], 1.75) if basket else 1.75
        exposure = rounded(exposure + min(0.1, max(-0.1, wanted - exposure)), 4)
        cost = float(TRANSACTION_COST @ np.abs(level[t] * exposure * weights[t] - held * drifted[t - 1]))
    return level


def levels(data: Data, base_date: str = "2005-01-10") -> pd.Series:
    first, last = data.prices["date"].min(), data.prices["date"].max()
    sessions = exchange_calendars.get_calendar("XNYS", start=first, end=last + pd.Timedelta(days=10)).sessions
    days = sessions[sessions <= last]
    reviews = [int(day) for day in np.flatnonzero(np.diff(sessions.month)) if day < len(days)]
    base = days.get_loc(pd.Timestamp(base_date))
    ordinal = pd.Series((days - days[0]).days, dtype=float)
    gap, span = ordinal.diff().to_numpy(), ordinal.diff(3).to_numpy()

    growth = component_growth(data, days, gap)
    weights = basket_weights(growth, span, rate(data, "swap_10y10y", days), reviews, base)
    moves = np.nan_to_num(growth - 1)
    volatility = lagged_volatility(moves, weights, span, base)
    level = controlled_levels(moves[base:], weights[base:], volatility, gap[base:], span[base:])
    return pd.Series(level, days[base:].rename("date"), name="level")
