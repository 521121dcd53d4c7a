"""Downside Mitigation's selection and weights as a `bt` strategy, on total return prices. It gives the same levels."""

from __future__ import annotations

from typing import Any

import bt
import numpy as np
import pandas as pd

from .plain import jump

load = jump.load


def levels(data: jump.Data, base_date: str) -> pd.Series:
    close = data.prices.pivot(index="date", columns="asset", values="close")
    prices = pd.DataFrame(jump.total_return_prices(close, data), close.index, close.columns)
    days = prices.index[prices.index >= base_date]
    month_ends = np.flatnonzero((days.month[:-1] != days.month[1:]) & days.month[:-1].isin(jump.CALCULATION_MONTHS))
    later = [at for at in month_ends if 0 < at < len(days) - jump.REBALANCE_LAG]
    calculation_days = {days[0]: days[0]} | {days[at + jump.REBALANCE_LAG]: days[at] for at in later}

    def select_and_weigh(target: Any) -> bool:
        day = calculation_days[target.now]
        window = target.universe[:day].iloc[-jump.LOOKBACK - 1 :]
        members = jump.is_member(data.members, close.columns, day) & close.loc[day].notna().to_numpy()
        weights = pd.Series(jump.target_weights(jump.downside_deviation(window.to_numpy()), members), close.columns)
        drifted = (weights * target.universe.iloc[-1] / window.iloc[-1])[weights > 0]
        target.temp["weights"] = (drifted / drifted.sum()).to_dict()
        return True

    steps = [bt.algos.RunOnDate(*calculation_days), select_and_weigh, bt.algos.Rebalance()]
    test = bt.Backtest(bt.Strategy("index", steps), prices, integer_positions=False, progress_bar=False)
    test.run()
    return (10 * test.strategy.prices[base_date:]).rename("level")
