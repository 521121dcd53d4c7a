"""Reads the input tables for the plain scripts, as a quant would: with pandas, and with no checks."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

import pandas as pd

_DATES = ["date", "start", "end", "expiry", "time"]


def read_table(folders: list[Path], name: str, assets: Collection[str] | None = None) -> pd.DataFrame | None:
    """The rows of NAME.parquet or NAME.csv in all the folders, or only those of `assets`. None if there is no file."""
    parts = []
    for folder in folders:
        if (path := folder / f"{name}.parquet").exists():
            parts.append(pd.read_parquet(path, filters=None if assets is None else [("asset", "in", list(assets))]))
        elif (path := folder / f"{name}.csv").exists():
            parts.append(pd.read_csv(path, dtype={"asset": str}, keep_default_na=False, na_values=[""]))
    if not parts:
        return None
    table = pd.concat(parts, ignore_index=True)
    if assets is not None:
        table = table[table["asset"].isin(assets)].astype({"asset": str})
    for column in table.columns.intersection(_DATES):
        table[column] = pd.to_datetime(table[column]).dt.as_unit("ns")
    return table


def required_table(folders: list[Path], name: str, assets: Collection[str] | None = None) -> pd.DataFrame:
    if (table := read_table(folders, name, assets)) is None:
        raise FileNotFoundError(f"No folder has a `{name}` table.")
    return table
