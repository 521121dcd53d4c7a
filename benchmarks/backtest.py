"""Downside Mitigation's selection and weights as a `bt` strategy.

It is handed total return prices, and trades on the calculation day itself. So it does less than the rule file, which
adjusts shares for each event and carries pro forma shares for five days, and its levels are close but not equal.
"""

from __future__ import annotations

from typing import Any

import bt
import pandas as pd

from .plain import jump


def total_return_prices(data: jump.Data) -> pd.DataFrame:
    close = data.prices.pivot(index="date", columns="asset", values="close")
    return pd.DataFrame(jump.total_return_prices(close, data), close.index, close.columns)


def levels(prices: pd.DataFrame, data: jump.Data, base_date: str) -> pd.Series:
    def select_and_weigh(target: Any) -> bool:
        window = target.universe.iloc[-jump.LOOKBACK - 1 :]
        members = jump.is_member(data.members, window.columns, target.now) & window.iloc[-1].notna().to_numpy()
        weights = pd.Series(jump.target_weights(jump.downside_deviation(window.to_numpy()), members), window.columns)
        target.temp["weights"] = weights[weights > 0].to_dict()
        return True

    days = prices.index[prices.index >= base_date]
    month_ends = days[:-1][(days.month[:-1] != days.month[1:]) & days.month[:-1].isin(jump.CALCULATION_MONTHS)]
    steps = [bt.algos.RunOnDate(days[0], *month_ends), select_and_weigh, bt.algos.Rebalance()]
    test = bt.Backtest(bt.Strategy("index", steps), prices, integer_positions=False, progress_bar=False)
    test.run()
    return (10 * test.strategy.prices[base_date:]).rename("level")
