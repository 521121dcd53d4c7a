"""Data that is only doubtful is warned of."""

import pandas as pd
import pytest

import indexrules
from support import closes, frame, refusal

STEADY = closes("2024-01-16", JPM=[100 + day for day in range(12)])


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"prices": closes("2024-01-16", JPM=[100] * 12)}, "ten days in a row"),
        ({"prices": closes("2024-01-16", JPM=[100, 50])}, "a split may be missing"),
        ({"splits": frame("date,asset,ratio\n2024-01-18,JPM,2")}, "counted twice"),
        ({"dividends": frame("date,asset,amount\n2024-01-18,JMP,1")}, "JMP"),
        ({"dividends": frame("date,asset,amount\n2024-01-18,JPM,30")}, "in cents"),
        ({"dividends": frame("date,asset,amount\n2024-01-18,JPM,1\n2024-01-18,JPM,1")}, "both count"),
        ({"prices": pd.concat([STEADY, closes("2024-01-15", JPM=[99])])}, "2024-01-15"),
    ],
)
def test_a_doubt_is_a_warning_and_with_strict_an_error(tables, said):
    asked = {"name": "jpm-gtr", "parameters": {"base_date": "2024-01-16"}}
    assert indexrules.run(data={"prices": STEADY}, strict=True, **asked).warnings == ()
    (warning,) = indexrules.run(data={"prices": STEADY} | tables, **asked).warnings
    assert said in str(warning)
    assert refusal(indexrules.run, data={"prices": STEADY} | tables, strict=True, **asked).code == warning.code


def test_a_rate_that_looks_like_a_fraction_is_warned_of(small_market):
    rates = small_market["rates"]
    data = small_market | {"rates": rates.assign(fed_funds=rates.fed_funds / 100)}
    parameters = {"base_date": "2020-01-31", "constituents": 8, "weight_cap": "14%"}
    assert "fraction" in "".join(map(str, indexrules.run("jump", data, parameters=parameters).warnings))


def test_a_stale_rate_is_warned_of(small_market):
    rates = small_market["rates"]
    parameters = {"base_date": "2020-01-31", "constituents": 8, "weight_cap": "14%"}
    result = indexrules.run("jump", small_market | {"rates": rates[rates.date <= "2020-06-30"]}, parameters=parameters)
    assert [str(one.days[0]) for one in result.notices if one.kind == "warn"] == ["2020-07-10"]
