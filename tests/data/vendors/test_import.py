"""The exports here are made up, in each vendor's layout."""

import pandas as pd
import pytest

import indexrules
from support import SHARED, cli, needs_shared, write

EXPORTS = {
    "Yahoo": "Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-22,1,1,1,1010.5,900,7\n2024-01-23,1,1,1,1020,910,8\n"
    "2024-01-24,null,null,null,null,null,null\n",
    "yfinance history": "Date,Open,Close,Volume,Dividends,Stock Splits\n2024-01-22 00:00:00-05:00,1,1010.5,7,0.0,0.0\n"
    "2024-01-23 00:00:00-05:00,1,1020,8,0.5,0.0\n",
    "yfinance download": "Price,Close,Open,Volume\nTicker,XYZ,XYZ,XYZ\nDate,,,\n2024-01-22,1010.5,1,7\n"
    "2024-01-23,1020,1,8\n",
    "Alpha Vantage": "timestamp,open,close,adjusted_close,volume,dividend_amount,split_coefficient\n"
    "2024-01-23,1,1020,9,8,0.5000,2.0\n2024-01-22,1,1010.5,9,7,0.0000,1.0\n",
    "Nasdaq": "Date, Close/Last, Volume\n01/23/2024, $1020, 8\n01/22/2024, $1010.5, 7\n",
    "Investing.com": '\ufeff"Date","Price","Vol.","Change %"\n"Jan 23, 2024","1,020.00","8K","0.94%"\n'
    '"Jan 22, 2024","1,010.50","-","0.00%"\n',
    "Bloomberg": "Date,PX_LAST,PE_RATIO\n1/24/24,#N/A N/A,3\n1/23/24,1020,#N/A N/A\n1/22/24,1010.5,3\n",
}


def imported(tmp_path, text, *options, name="XYZ.csv"):
    return cli("import", write(tmp_path / name, text), "--into", tmp_path / "data", *options)


def table(tmp_path, name):
    return pd.read_csv(tmp_path / "data" / f"{name}.csv", keep_default_na=False)


def tables(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "data").iterdir()}


@pytest.mark.parametrize("vendor", EXPORTS)
def test_an_export_of_prices_is_recognised_and_importing_it_again_changes_nothing(tmp_path, vendor):
    done = imported(tmp_path, EXPORTS[vendor])
    assert done.status == 0 and vendor in done.out + done.err
    rows = table(tmp_path, "prices")[["date", "asset", "close"]].values.tolist()
    assert rows == [["2024-01-22", "XYZ", 1010.5], ["2024-01-23", "XYZ", 1020]]
    before = tables(tmp_path)
    assert imported(tmp_path, EXPORTS[vendor]).status == 0 and tables(tmp_path) == before
    assert set(before) == {"prices.csv", *["dividends.csv", "splits.csv"] * (vendor == "Alpha Vantage")}


def test_rates_curves_and_index_levels(tmp_path):
    imported(tmp_path, "DATE,DFF\n2024-01-22,5.33\n2024-01-23,.\n")
    imported(tmp_path, "observation_date,SOFR\n2024-01-22,5.31\n2024-01-23,5.3\n")
    imported(tmp_path, 'Date,"3 Mo","10 Yr"\n01/02/2024,5.4,3.9\n')
    imported(tmp_path, "Made-up export,\n\nEffective date ,S&P Sample Index\n01/22/2024,101.5\n", "--as", "SAMPLE")
    assert table(tmp_path, "rates").astype(str).values.tolist() == [
        ["2024-01-22", "5.33", "5.31"],
        ["2024-01-23", "", "5.3"],
    ]
    assert table(tmp_path, "treasury").values.tolist() == [["2024-01-02", 91, 5.4], ["2024-01-02", 3650, 3.9]]
    assert table(tmp_path, "prices").values.tolist() == [["2024-01-22", "SAMPLE", 101.5]]


def test_merging_keeps_every_row_and_column_and_a_conflict_writes_nothing(tmp_path):
    write(tmp_path / "data" / "prices.csv", "date,asset,close,remark\n2024-01-22,0700,5,mine\n")
    imported(tmp_path, EXPORTS["Alpha Vantage"])
    assert (tmp_path / "data" / "prices.csv").read_text().splitlines()[1:].count("2024-01-22,0700,5,mine,") == 1
    before = tables(tmp_path)
    refused = imported(tmp_path, EXPORTS["Alpha Vantage"].replace("1020", "1021"))
    assert refused.status == 1 and "XYZ.csv:2" in refused.err and tables(tmp_path) == before


def test_adjusted_closes_are_never_paired_with_their_events(tmp_path):
    imported(tmp_path, EXPORTS["yfinance history"], "--as", "JPM")
    assert "counted-twice" in imported(tmp_path, EXPORTS["Alpha Vantage"], "--as", "JPM").err
    write(tmp_path / "data" / "dividends.csv", "date,asset,amount\n2024-01-23,JPM,0.5\n")
    assert "counted-twice" in cli("run", "jpm-gtr", "--data", tmp_path / "data", "--set", "base_date=2024-01-22").err


def test_a_user_adds_a_layout(tmp_path):
    export = "Tag;Kurs\n02.01.2024;1,5\n"
    assert imported(tmp_path, export).status == 1
    layout = """
        title = "My broker"
        headings = ["Tag", "Kurs"]
        date = "Tag"
        date_format = "day-first"
        [[table]]
        name = "prices"
        key = "asset"
        columns = { close = "Kurs" }
    """
    assert imported(tmp_path, export, "--layout", write(tmp_path / "broker.toml", layout)).status == 0
    assert table(tmp_path, "prices").values.tolist() == [["2024-01-02", "XYZ", 1.5]]


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "alphavantage-TLT.csv",
        "bloomberg-PLTR.csv",
        "fred-DSWP10.csv",
        "investing-SPY.csv",
        "nasdaq-AAPL.csv",
        "spdji-export.xls",
        "treasury-curve-2000.csv",
        "yahoo-MBB.csv",
        "yfinance-history-SPY.csv",
        "yfinance-several-tickers.csv",
    ],
)
def test_a_real_export_of_each_supported_vendor_is_recognised(tmp_path, name):
    assert cli("import", SHARED / "market" / "vendor" / name, "--into", tmp_path).status == 0


@needs_shared
def test_a_real_yfinance_history_gives_its_own_total_return(tmp_path):
    export = SHARED / "market" / "vendor" / "yfinance-history-SPY.csv"
    cli("import", export, "--into", tmp_path)
    rules = write(tmp_path / "spy.rules", 'extends "jpm-gtr"\n')
    cli("import", write(tmp_path / "in" / "x.csv", export.read_text().replace(",SPY", ",JPM")), "--into", tmp_path)
    closes = pd.read_csv(export).Close
    level = indexrules.run(rules, tmp_path, parameters={"base_date": "1993-01-29"}).levels.iloc[-1]
    assert level == pytest.approx(100 * closes.iloc[-1] / closes.iloc[0], abs=0.005)
