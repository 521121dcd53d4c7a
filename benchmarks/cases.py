"""What is run, and on which data."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

from indexrules import list_indices
from indexrules.demo.market import generate

SHARED = Path(__file__).resolve().parents[2] / "shared"
LAST_DAY = "2024-12-31"


@dataclass(frozen=True)
class Case:
    name: str
    folders: list[str]
    settings: dict[str, str] = field(default_factory=dict)
    end: str | None = None

    @property
    def words(self) -> list[str]:
        """As they follow `rules run`."""
        settings = [word for item in self.settings.items() for word in ("--set", "=".join(item))]
        return [self.name, "--data", *self.folders, *settings, *(["--to", self.end] if self.end else [])]


def with_variants(cases: dict[str, Case]) -> dict[str, Case]:
    """Adds the shipped indices that have no case of their own, on the data and settings of their relatives."""
    low, broad = cases["us-low-volatility"], cases["us-1000"]
    settings = {f"reference.{name}": value for name, value in broad.settings.items()}
    settings |= low.settings | {"min_universe": str(int(broad.settings["size"]) * 3 // 4)}
    settings["base_date"] = f"{pd.date_range(broad.settings['base_date'], periods=4, freq='WOM-3FRI')[-1]:%Y-%m-%d}"
    variants = [replace(low, name="us-low-volatility-from-us-1000", settings=settings)]
    variants += [replace(cases["spxfd356"], name=name) for name in list_indices() if name.startswith("spx")]
    return cases | {case.name: case for case in variants if case.name not in cases}


def real_cases() -> dict[str, Case]:
    listed = json.loads((SHARED / "acceptance" / "cases.json").read_text())
    return {
        name: Case(
            name,
            [str(SHARED / "market" / folder) for folder in case["data"]],
            {parameter: str(value) for parameter, value in case["set"].items()},
            case.get("to"),
        )
        for name, case in listed.items()
    }


def generated_cases(folder: Path, stocks: int, years: int) -> dict[str, Case]:
    """Indices with `years` of levels, on a market that starts three and a half years before them."""
    year = 2025 - years
    tables = generate(stocks=stocks, first=f"{year - 4}-07-01", last=LAST_DAY)
    for kind, pattern in (("stocks", r"JPM$|SYN"), ("funds", r"(?!JPM$|SYN)")):
        (folder / kind).mkdir(parents=True)
        for name, table in tables.items():
            rows = table[table.asset.str.match(pattern)] if "asset" in table else table
            if len(rows):
                rows.to_parquet(folder / kind / f"{name}.parquet", index=False)

    def weekday(rule: str, month: int) -> str:
        return f"{pd.date_range(f'{year}-{month}-01', periods=1, freq=rule)[0]:%Y-%m-%d}"

    shares, funds, base = [str(folder / "stocks")], [str(folder / "funds")], {"base_date": weekday("WOM-2WED", 1)}
    low_volatility = {"base_date": weekday("WOM-3FRI", 3), "min_universe": "200", "apply_succession": "false"}
    ranks = {"size": str(stocks // 2), "core_rank": str(stocks * 2 // 5), "buffer_rank": str(stocks * 3 // 5)}
    blend = {"base_date": weekday("WOM-2WED", 9), "bond.base_date": base["base_date"]}
    blend |= {f"equity.{name}": value for name, value in low_volatility.items()}
    friday = weekday("WOM-2FRI", 1)
    cases = [
        Case("jpm-gtr", shares, base),
        Case("downside-mitigation", shares, base),
        Case("jump", shares, base),
        Case("global-trends", funds, base),
        Case("core-bond", funds, base),
        Case("us-low-volatility", shares, low_volatility),
        Case("us-1000", shares, {"base_date": weekday("WOM-1WED", 3)} | ranks),
        Case("tactical-blend", funds, base),
        Case("tactical-blend-from-constituents", shares + funds, blend),
        Case("spxfv25e", funds, {"first_date": friday, "base_date": friday}),
        Case("spxfd356", funds, {"first_date": friday, "base_date": friday}),
    ]
    return {case.name: case for case in cases}


def option_case(folder: Path, years: int) -> Case:
    """Each rebalancing day has 30 minutes of 400 options, priced at a volatility of 20%."""
    case = generated_cases(folder, 10, years)["spxfd356"]
    funds = Path(case.folders[0])
    days = pd.DatetimeIndex(pd.read_parquet(funds / "rates.parquet").date)
    week_ends = days.to_series().groupby(days.to_period("W")).max()
    week_ends = week_ends[week_ends >= case.settings["first_date"]].to_numpy()[:-1]
    strikes = np.arange(3500.0, 4500, 5)
    spread = 0.2 * (7 / 365) ** 0.5
    moneyness = np.log(4002 / strikes) / spread + spread / 2
    calls = 4002 * ndtr(moneyness) - strikes * ndtr(moneyness - spread)
    mids = np.r_[calls, calls - 4002 + strikes].clip(0).round(2)
    chain = pd.DataFrame({"strike": np.tile(strikes, 2), "right": np.repeat(["C", "P"], 200), "bid": mids})
    expiries = np.r_[week_ends[1:], np.array(["2025-01-03"], week_ends.dtype)]
    weeks = pd.DataFrame({"day": week_ends, "expiry": expiries})
    # The first minute is early enough for a day that closes at one o'clock.
    minutes = pd.DataFrame({"minute": pd.to_timedelta([11 * 60, *range(14 * 60 + 31, 15 * 60)], "min")})
    quotes = weeks.merge(minutes, how="cross").merge(chain.assign(ask=mids + 0.1), how="cross")
    quotes.assign(time=quotes.day + quotes.minute).drop(columns=["day", "minute"]).to_parquet(
        funds / "option_quotes.parquet"
    )
    curve = pd.DataFrame({"tenor_days": [30, 91, 365], "yield": 2.0})
    pd.DataFrame({"date": days}).merge(curve, how="cross").to_parquet(funds / "treasury.parquet")
    (funds / "implied_vols.parquet").unlink()
    return case
