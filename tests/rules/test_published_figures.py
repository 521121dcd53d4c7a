"""Against numbers that others computed."""

import numpy as np
import pandas as pd
import pytest

import indexrules
from support import SHARED, needs_shared

PUBLISHED = SHARED / "market" / "published"
pytestmark = needs_shared


@pytest.mark.parametrize(
    ("name", "file", "column", "date_format", "count"),
    [
        ("sofr-index", "sofr-index-and-averages", "SOFR Index", "%m/%d/%Y", 1526),
        ("top-three", "solactive-top-three-levels", "index_level", "%d/%m/%Y", 262),
        ("risk-control", "sp500-risk-control-5-levels", "level", "%Y-%m-%d", 34),
    ],
)
def test_an_example_reproduces_every_published_figure(name, file, column, date_format, count):
    figures = pd.read_csv(PUBLISHED / f"{file}.csv", index_col=0, dtype=str)[column].map(float)
    levels = indexrules.run(f"examples/{name}", PUBLISHED).levels
    assert len(figures) == count
    assert levels[pd.to_datetime(figures.index, format=date_format)].tolist() == figures.tolist()


def test_jpm_gtr_follows_yahoos_adjusted_close():
    level = indexrules.run("jpm-gtr", SHARED / "market" / "jpm", show=["level"]).table["level unrounded"]
    adjusted = pd.read_csv(PUBLISHED / "jpm-yahoo-adjusted-close.csv", index_col=0, parse_dates=True).adj_close[
        level.index
    ]
    np.testing.assert_allclose(level, 100 * adjusted / adjusted.iloc[0], rtol=1e-6)


def test_the_false_splits_in_the_real_data_are_warned_of():
    result = indexrules.run("downside-mitigation", SHARED / "market" / "stocks", parameters={"base_date": "2001-01-31"})
    said = "\n".join(map(str, result.warnings))
    assert "2010-02-12: GNRC" in said and "2002-03-18: ANTM" in said
