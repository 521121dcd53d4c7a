"""What the tools cost, each against its own yardstick."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import indexrules
from indexrules.data.files.readers import read_file
from indexrules.data.settings import Format

from .cases import Case
from .measure import command, fastest, process

Cost = tuple[str, float, str, float]
"""What is measured and its seconds, then the yardstick and its seconds."""

_READER = """
dimension stock from prices.asset
input close[t, asset in stock] from prices, above 0
param base_date as date
start base_date
level[t] = count(close[t, i] is not missing for i in stock)
publish level to 0 decimals
"""


def costs(cases: dict[str, Case], folder: Path) -> Iterator[Cost]:
    jump = cases["jump"]
    prices = pd.read_parquet(Path(jump.folders[0]) / "prices.parquet")
    prices["date"] = pd.to_datetime(prices.date)
    last = f"{prices.date.max():%Y-%m-%d}"
    run = command("run", *jump.words).seconds
    explained = command("explain", jump.name, "level", "--on", last, *jump.words[1:]).seconds
    yield "`rules explain jump level`", explained, "a run", run
    yield "100 variants of JUMP's overlay, as a batch", _variants(jump, folder), "a run", run

    live = indexrules.Indicative(jump.name, jump.folders, on=last, parameters=jump.settings)
    today = prices[prices.date == last]
    quotes = dict(zip(today.asset, today.close * 1.01, strict=True))
    yield f"An indicative update of `jump`, {len(quotes)} prices", fastest(lambda: live.update(quotes)), "a run", run

    once = {name: command("check", name, repeats=1).seconds for name in indexrules.list_indices() if "spx" not in name}
    slowest, imports = max(once, key=once.__getitem__), process("-c", "import sympy, pandas").seconds
    yield f"`rules check {slowest}`, the slowest", command("check", slowest).seconds, "import sympy, pandas", imports

    path, rules = folder / "prices.csv", folder / "reader.rules"
    prices.to_csv(path, index=False)
    rules.write_text(_READER)
    theirs = fastest(lambda: pd.read_csv(path), 5)
    yield f"Reading a CSV of {len(prices):,} rows", fastest(lambda: _read(path), 5), "`read_csv`", theirs
    whole = fastest(lambda: indexrules.run(rules, path, parameters={"base_date": last}), 5)
    yield "The same, checked and set out by day and asset", whole, "`read_csv`", theirs


def _read(path: Path) -> object:
    sheet = read_file(path, "prices", ("date", "asset", "close"), Format())
    return sheet.days("date"), sheet.texts("asset"), sheet.numbers("close")


def _variants(jump: Case, folder: Path) -> float:
    grid = {"target_volatility": [f"{n}%" for n in range(8, 18)], "barrier": [f"{n / 2}%" for n in range(10)]}
    book = folder / "book.yaml"
    book.write_text(json.dumps({"data": jump.folders, "runs": [{"index": "jump", "set": jump.settings, "grid": grid}]}))
    return command("batch", str(book), repeats=1).seconds
