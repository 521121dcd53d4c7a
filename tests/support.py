"""Helpers that many tests share."""

import contextlib
import io
import tempfile
import textwrap
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import indexrules
from indexrules.cli import main

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the real market data in ../shared")

BASKET = """
    index "Basket"
    param base_date = 2024-01-02
    dimension stock from prices.asset
    input close[t, asset in stock] from prices, above 0
    calendar exchange "XNYS"
    start base_date
    level[t] = sum(close[t, i] for i in stock)
    publish level to 2 decimals
"""
HEAD = "start 2024-01-01\npublish level to 2 decimals\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


@contextlib.contextmanager
def rule_file(*texts):
    with tempfile.TemporaryDirectory() as folder:
        yield write(Path(folder) / "index.rules", "\n".join(map(textwrap.dedent, texts)))


def run_text(*texts, data=(), **options):
    with rule_file(*texts) as path:
        return indexrules.run(path, data, **options)


def check_text(*texts):
    with rule_file(*texts) as path:
        return indexrules.check(path)


def codes(review, *severities):
    return {found.code for found in review.diagnostics if found.severity in (severities or ("error", "warning"))}


def refusal(function, *args, **options):
    with pytest.raises(indexrules.RulesError) as caught:
        function(*args, **options)
    return caught.value.diagnostics[0]


def cli(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:
            status = exit.code
    return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())


def frame(text):
    return pd.read_csv(io.StringIO(textwrap.dedent(text).strip()), dtype=str, keep_default_na=False)


def closes(first="2024-01-01", **assets):
    """A long table of prices on consecutive weekdays."""
    days = pd.bdate_range(first, periods=len(next(iter(assets.values()))))
    wide = pd.DataFrame(assets, days.rename("date"), dtype=float).reset_index()
    return wide.melt("date", var_name="asset", value_name="close").dropna()


HOLDINGS = """
    param floor = 5
    param scale = 2
    dimension stock from prices.asset
    input close[t, asset in stock] from prices, carried forward
    calendar exchange "XNYS"
    start 2024-01-02
    section "§2 Holdings"
    reading "A close at the floor counts."
    held[t, i in stock] =
        | scale * close[t, i]   if close[t, i] >= floor
        | 0                     otherwise
    level[t] = sum(held[t, i] for i in stock)
    publish level to 2 decimals
"""
HOLDINGS_PRICES = closes("2024-01-02", A=[10, 11, 12, 12], B=[20, 20, None, 30], C=[1, 2, 3, 6])
