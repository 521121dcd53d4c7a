"""The J.P. Morgan U.S. Low Volatility Index in plain NumPy, pandas and cvxpy, written from the rulebook.

It handles dividends, splits, membership, missing closes and the succession date. It leaves out removals, suspensions,
disruptions (§13), other currencies, and Ineligible Stocks beyond the three named. Too few stocks (§4.9) or a failed
optimisation (§5.6(c)) is an error here.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import cvxpy as cp
import numpy as np
import pandas as pd

from . import us_1000
from .tables import required_table
from .us_1000 import Flags, Floats, Market

BASE_LEVEL = 100.0
SUCCESSION_DATE, SUCCESSION_LEVEL = pd.Timestamp("2022-12-16"), 582.631474930696
ANNEX_A = Path(__file__).parents[2] / "rules" / "us-low-volatility-annex-a.csv"
INELIGIBLE = ["JPM", "V", "MA"]
SELECTION_LAG = 3

LIQUIDITY_PERIOD, VOLATILITY_PERIOD, COVARIANCE_PERIOD = (pd.Timedelta(days=days) for days in (30, 730, 1095))
MIN_RETURNS = 60
MIN_SECTOR_SIZE = 10
MIN_SECTOR_WEIGHT, MAX_SECTOR_WEIGHT = 0.05, 0.20
MAX_WEIGHT = 0.0065
SMALL_WEIGHT = 0.00001
TURNOVER_CONSTANT = 0.001
NOTIONAL_CONSTANT = 0.001
LIQUIDITY_CONSTANT = 4

# The objective is flat near its minimum, so the default tolerances leave errors in the weights that show in levels.
CLARABEL_SETTINGS = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10, "max_step_fraction": 0.7}


@dataclass(frozen=True)
class Data:
    stocks: us_1000.Data
    members: pd.DataFrame
    securities: pd.DataFrame


def load(folders: list[Path]) -> Data:
    return Data(us_1000.load(folders), required_table(folders, "members"), required_table(folders, "securities"))


class SectorOptimiser:
    """§5.6, compiled once. A sector that is not eligible has bounds of zero."""

    def __init__(self, n: int) -> None:
        self.weight = cp.Variable(n)
        self.root, self.penalty = cp.Parameter((n, n)), cp.Parameter()
        self.anchor, self.eligible = cp.Parameter(n), cp.Parameter(n)
        objective = cp.norm(self.root @ self.weight) + cp.norm1(self.penalty * self.weight - self.anchor)
        bounds = [self.weight >= MIN_SECTOR_WEIGHT * self.eligible, self.weight <= MAX_SECTOR_WEIGHT * self.eligible]
        self.problem = cp.Problem(cp.Minimize(objective), [cp.sum(self.weight) == 1, *bounds])

    def solve(self, covariance: Floats, eligible: Flags, current: Floats, penalty: float) -> Floats:
        """The weights of the eligible sectors, from their covariance and the current weights of all sectors."""
        root = np.zeros((len(eligible), len(eligible)))
        root[np.ix_(eligible, eligible)] = np.linalg.cholesky(covariance).T
        self.root.value, self.eligible.value = root, eligible.astype(float)
        self.penalty.value, self.anchor.value = penalty, penalty * current
        self.problem.solve(solver=cp.CLARABEL, **CLARABEL_SETTINGS)
        if self.weight.value is None:
            raise ArithmeticError(f"No sector weights: {self.problem.status}")
        return np.asarray(self.weight.value[eligible], dtype=float)


def volatility_score(returns: Floats, priced: Flags) -> Floats:
    """§4.3, from the days of the period. A return counts only if its earlier close lies in the period too."""
    inside = np.where(np.arange(len(priced))[:, None] > priced.argmax(axis=0), returns, 0)
    count = priced.sum(axis=0) - 1
    count = np.where(count >= MIN_RETURNS, count, np.nan)
    variance = np.einsum("ti,ti->i", inside, inside) / count - (inside.sum(axis=0) / count) ** 2
    return np.asarray(np.sqrt(252 * variance.clip(0)), dtype=float)


def modified_covariance(log_price: Floats, exposure: Flags) -> Floats:
    """§5.2 to §5.5, from log prices by day and stock, and the calmer half of each sector by sector and stock."""
    sector, stock = np.nonzero(exposure)
    chosen, starts = log_price[:, stock], np.searchsorted(sector, np.arange(len(exposure)))
    weekly = chosen[5:] - chosen[:-5]
    known = ~np.isnan(weekly)
    total, count = (np.add.reduceat(terms, starts, axis=1) for terms in (np.where(known, weekly, 0), known))
    covariance = np.cov(total / count.clip(1), rowvar=False, bias=True)
    volatility = np.sqrt(np.diag(covariance))
    scale, diagonal = np.outer(volatility, volatility), np.eye(len(volatility), dtype=bool)
    correlation = covariance / scale
    return np.asarray(scale * np.where(diagonal, 1, (correlation + correlation[~diagonal].mean()) / 2), dtype=float)


def cap_sectors(weight: Floats, maximum: Floats) -> Floats:
    """§5.8."""
    for _ in range(10):
        if (weight <= maximum).all():
            break
        weight = np.minimum(weight, maximum)
        free = weight < maximum
        weight[free] += (1 - weight.sum()) * weight[free] / weight[free].sum()
    return weight


def fill_sector(target: float, capped: Floats, floor: Floats, ceiling: Floats) -> Floats:
    """§6.4, on one sector's stocks in rising order of volatility. Each moves to its limit until the target is met."""
    gap = target - capped.sum()
    sign, limit = (1, ceiling) if gap >= 0 else (-1, floor)
    room = sign * (limit - capped)[::sign]
    left = abs(gap) - (room.cumsum() - room)
    step = np.minimum(left, room) * np.logical_and.accumulate(left > 1e-12)
    return np.asarray(capped + sign * step[::sign], dtype=float)


class Selector:
    """§4 to §6: the weights of one Rebalance Selection Date after another."""

    def __init__(self, data: Data, market: Market, min_universe: int) -> None:
        self.market, self.min_universe = market, min_universe
        self.spell_stock = market.stocks.get_indexer(data.members["asset"])
        self.spell_start, self.spell_end = data.members["start"].to_numpy(), data.members["end"].to_numpy()
        self.allowed = ~market.stocks.isin(INELIGIBLE)
        sector, names = pd.factorize(data.securities.set_index("asset")["sector"].reindex(market.stocks))
        self.in_sector = sector == np.arange(len(names))[:, None]
        self.optimiser = SectorOptimiser(len(names))

        value = market.value
        self.returns = np.ones_like(value)
        np.divide(value[1:] + market.dividend[1:], value[:-1], out=self.returns[1:], where=value[:-1] > 0)
        np.log(self.returns, out=self.returns)
        self.log_price = np.where(market.priced, self.returns.cumsum(axis=0), np.nan)

    def is_member(self, day: np.datetime64) -> Flags:
        spells = (self.spell_start <= day) & ~(self.spell_end < day)
        return np.isin(np.arange(len(self.market.stocks)), self.spell_stock[spells])

    def weights(self, t: int, shares: Floats, current: Floats, first: bool) -> Floats:
        market = self.market
        month, two_years = market.period(t, LIQUIDITY_PERIOD), market.period(t, VOLATILITY_PERIOD)
        traded = market.close[month] * market.volume[month]
        capitalisation = shares * market.close[t]
        score = volatility_score(self.returns[two_years], market.priced[two_years])
        universe = self.is_member(market.days[t].to_datetime64()) & self.in_sector.any(axis=0)
        universe &= ~(np.isnan(traded).all(axis=0) | np.isnan(capitalisation) | np.isnan(score))
        if universe.sum() < self.min_universe:
            raise ValueError(f"Too few Universe Stocks on {market.days[t]:%Y-%m-%d}.")

        # §4.4 to §4.7, and §5.1.
        delta = np.zeros(len(universe))
        delta[universe] = np.nanmedian(traded[:, universe], axis=0)
        delta /= NOTIONAL_CONSTANT * capitalisation[universe].sum()
        maximum = LIQUIDITY_CONSTANT * delta
        sectors = self.in_sector & universe
        large = sectors.sum(axis=1) >= MIN_SECTOR_SIZE
        groups = sectors[large]
        median, percentile = np.array([np.percentile(score[group], [50, 80]) for group in groups]).T[:, :, None]

        # §5.2 to §5.8.
        prices = self.log_price[market.period(t, COVARIANCE_PERIOD).start - 5 : t + 1]
        covariance = modified_covariance(prices, groups & (score <= median))
        preliminary = self.optimiser.solve(covariance, large, sectors @ current, 0 if first else TURNOVER_CONSTANT)
        targets = cap_sectors(preliminary, groups @ np.minimum(maximum, MAX_WEIGHT))

        # §6.
        eligible = groups & ((self.allowed & (score <= percentile)) | (current > 0))
        capped = np.minimum(current, np.maximum(current - delta, MAX_WEIGHT))
        reach = (4 if first else 1) * delta
        floor = np.maximum(current - reach, 0)
        ceiling = np.min([maximum, current + reach, np.maximum(capped, MAX_WEIGHT)], axis=0)
        order, weight = np.lexsort((-capitalisation, score)), np.zeros(len(universe))
        for target, group in zip(targets, eligible, strict=True):
            ranked = order[group[order]]
            weight[ranked] = fill_sector(target, capped[ranked], floor[ranked], ceiling[ranked])
        weight[weight < SMALL_WEIGHT] = 0
        return np.asarray(weight / weight.sum(), dtype=float)


def annex_weights(stocks: pd.Index) -> Floats:
    printed = pd.read_csv(ANNEX_A, index_col="stock", keep_default_na=False)["casd_weight"]
    return np.asarray(printed.str.rstrip("%").astype(float).reindex(stocks, fill_value=0) / 100, dtype=float)


def levels(
    data: Data, base_date: str = "2006-06-16", min_universe: str = "500", apply_succession: str = "true"
) -> pd.Series:
    """§4.8 and §8.1: the unrounded levels by date. Each selection starts from the holdings of the last."""
    market = Market(data.stocks)
    days, selector = market.days, Selector(data, market, int(min_universe))
    rebalances = days.searchsorted(market.quarterly("WOM-3FRI", base_date))
    shares = market.in_force(data.stocks.shares, "shares", days[rebalances - SELECTION_LAG])

    level, units = np.full(len(days), BASE_LEVEL), np.zeros(len(market.stocks))
    for k, (begin, end) in enumerate(zip(rebalances, [*rebalances[1:], len(days)], strict=True)):
        t = begin - SELECTION_LAG
        current = units * market.value[t] / (units @ market.value[t]) if k else units
        if k and apply_succession == "true" and days[begin] == SUCCESSION_DATE:
            current, level[begin] = annex_weights(market.stocks), SUCCESSION_LEVEL
        weight = selector.weights(t, shares[k], current, first=k == 0)
        units = np.divide(weight, market.value[t], out=np.zeros_like(weight), where=weight > 0)
        level[begin + 1 : end + 1] = level[begin] * market.growth(units, begin, end)
    return pd.Series(level, days, name="level").iloc[rebalances[0] :]
