"""Return, volatility and drawdown of a series of levels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..days import to_date
from ..operations.values import Array


@dataclass(frozen=True)
class Statistics:
    """The return compounds over years of 365.25 days; the volatility is of daily log returns, times √252."""

    yearly_return: float
    volatility: float
    largest_drawdown: float


def drawdowns(levels: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.nan_to_num(levels / np.maximum.accumulate(levels) - 1)


def statistics(days: Array, levels: Array) -> Statistics:
    if len(levels) < 2 or levels[0] <= 0:
        return Statistics(0.0, 0.0, 0.0)
    returns = np.diff(np.log(levels[levels > 0]))
    with np.errstate(all="ignore"):
        growth = float(np.nan_to_num((max(levels[-1], 0) / levels[0]) ** (365.25 / (days[-1] - days[0]))))
    return Statistics(
        growth - 1,
        float(returns.std(ddof=1) * np.sqrt(252)) if len(returns) > 1 else 0.0,
        float(drawdowns(levels).min()),
    )


def yearly_returns(days: Array, levels: Array) -> dict[int, float]:
    """The first and last years are parts of years."""
    closes = {to_date(day).year: level for day, level in zip(days.tolist(), levels.tolist(), strict=True)}
    return {
        year: close / opening - 1
        for (year, close), opening in zip(closes.items(), [*levels[:1].tolist(), *closes.values()], strict=False)
        if opening
    }
