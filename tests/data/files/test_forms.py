"""An ordinary file gives exactly the levels of a clean one."""

import datetime
import gzip

import numpy as np
import pandas as pd
import pytest
import xlwt

import indexrules
from support import BASKET, HEAD, closes, run_text, write

LONG = closes("2024-01-22", **{"Ünï": [1234.5, 1240.25, 1199.75], "B": [20.125, 21.5, 22]})
WIDE = LONG.pivot(index="date", columns="asset", values="close").rename_axis(columns=None)
CLEAN = LONG.to_csv(index=False)
LEVELS = [1254.63, 1261.75, 1221.75]


def levels(data):
    return run_text(BASKET, data=data, parameters={"base_date": "2024-01-22"}).levels.tolist()


def numbers(form, **options):
    return LONG.assign(close=LONG.close.map(form)).to_csv(index=False, **options)


def dates(form):
    return LONG.to_csv(index=False, date_format=form)


def with_missing(word):
    return CLEAN + f"2024-01-25,B,{word}\n"


TEXTS = {
    "clean": CLEAN,
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": LONG.to_csv(index=False, sep="\t"),
    "semicolons": LONG.to_csv(index=False, sep=";"),
    "a sep line": "sep=;\n" + LONG.to_csv(index=False, sep=";"),
    "decimal commas": LONG.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": LONG.to_csv(index=False, decimal=","),
    "thousands": numbers("{:,}".format),
    "german thousands": numbers(lambda value: f"{value:,}".translate(str.maketrans(",.", ".,")), sep=";"),
    "swiss thousands": numbers(lambda value: f"{value:,}".replace(",", "'")),
    "dollars": numbers("${:,}".format),
    "spaces": CLEAN.replace(",", " , "),
    "headings": CLEAN.replace("date,asset,close", " Date,ASSET ,Close"),
    "other columns": LONG.assign(note="a, b").to_csv(),
    "newest first": LONG[::-1].to_csv(index=False),
    "repeated rows": pd.concat([LONG, LONG]).to_csv(index=False),
    "titles": "Closing prices\nExported 2024-02-01,,\n\n" + CLEAN,
    "footers": CLEAN + "\nSource: the exchange\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "wide": WIDE.to_csv(),
    "day first": dates("%d/%m/%Y"),
    "day first with points": dates("%d.%m.%Y"),
    "month first": dates("%m/%d/%Y"),
    "month name": dates("%b %d, %Y"),
    "day and month name": dates("%d-%b-%y"),
    "two-digit year": dates("%m/%d/%y"),
    "eight digits": dates("%Y%m%d"),
    "excel serial": LONG.assign(date=(LONG.date - pd.Timestamp("1899-12-30")).dt.days).to_csv(index=False),
    "late time, west": dates("%Y-%m-%d 23:30:00-05:00"),
    "early time, east": dates("%Y-%m-%dT00:00:00+09:00"),
    **{f"missing as {word}": with_missing(word) for word in (".", "#N/A N/A", "null", "")},
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_in_any_ordinary_form(tmp_path, form):
    (tmp_path / "prices.csv").write_bytes(TEXTS[form].encode())
    assert levels(tmp_path) == LEVELS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_encoding(tmp_path, encoding):
    (tmp_path / "prices.csv").write_bytes(CLEAN.encode(encoding))
    table = run_text(BASKET, data=tmp_path, parameters={"base_date": "2024-01-22"}, show=["close"]).table
    assert table.level.tolist() == LEVELS and "close[Ünï]" in table


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate([["Prices"], [], list(LONG), *LONG.values.tolist()]):
        for column, cell in enumerate(cells):
            style = "YYYY-MM-DD" if isinstance(cell, datetime.date) else "General"
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str=style))
    book.save(path)


FILES = {
    "prices.tsv": lambda path: LONG.to_csv(path, index=False, sep="\t"),
    "PRICES.CSV": lambda path: LONG.to_csv(path, index=False),
    "prices.csv.gz": lambda path: path.write_bytes(gzip.compress(CLEAN.encode())),
    "prices.parquet": LONG.to_parquet,
    "Prices.parquet": WIDE.to_parquet,
    "prices.xlsx": lambda path: LONG.to_excel(path, index=False, startrow=2),
    "Prices .xlsx": WIDE.to_excel,
    "prices.xls": write_xls,
}


@pytest.mark.parametrize("name", FILES)
def test_any_kind_of_file(tmp_path, name):
    FILES[name](tmp_path / name)
    assert levels(tmp_path) == levels(tmp_path / name) == LEVELS


@pytest.mark.parametrize(
    "table",
    [
        LONG,
        WIDE,
        WIDE.rename_axis(None),
        WIDE.tz_localize("Asia/Tokyo"),
        LONG.set_index(["date", "asset"]),
        LONG.astype(str),
        LONG.astype({"asset": "category", "close": "Float64"}).assign(date=LONG.date.dt.date),
        [LONG[:2], LONG[2:]],
    ],
)
def test_any_dataframe(table):
    assert levels({"prices": table}) == LEVELS


@pytest.mark.parametrize("wide", [False, True])
def test_tickers_stay_text(tmp_path, wide):
    table = closes("2024-01-02", NA=[1], ON=[2], TRUE=[4], **{"0700": [8], "700": [16]})
    shaped = table.pivot(index="date", columns="asset", values="close").reset_index() if wide else table
    shaped.to_csv(tmp_path / "prices.csv", index=False)
    rules = "table picks | units\n    NA | 1\n    ON | 1\n    TRUE | 1\n    0700 | 1\n"
    picked = "picked[t] = sum(units[p] * close[t, stock(p)] for p in picks)"
    assert run_text(BASKET, rules, picked, data=tmp_path, show=["picked"]).table.picked.tolist() == [15]


@pytest.mark.parametrize("cell", ["5.33", "5.33%", "5.33 %"])
def test_a_percentage_is_divided_once(tmp_path, cell):
    write(tmp_path / "rates.csv", f"date,rate\n2024-01-01,{cell}\n")
    rules = "input rate[t] in percent from rates\nlevel[t] = 100 * rate[t]"
    assert run_text(HEAD, rules, data=tmp_path).levels.tolist() == [5.33]


def test_data_toml_maps_files_columns_tickers_formats_and_units(tmp_path):
    write(tmp_path / "export" / "a.txt", "Tag;Schluss\n02.01.2024;1.000\n03.01.2024;1.100\n")
    write(tmp_path / "b.csv", "Day,Code,Last\n01/02/2024,B US Equity,20\n01/03/2024,B US Equity,21\n")
    write(
        tmp_path / "data.toml",
        """
        [tickers]
        "B US Equity" = "B"

        [[tables.prices]]
        file = "export/*.txt"
        decimal = ","
        date_format = "day-first"
        columns = { date = "Tag", close = "Schluss" }
        constants = { asset = "A" }
        units = { close = "cents" }

        [[tables.prices]]
        file = "b.csv"
        date_format = "%m/%d/%Y"
        columns = { date = "Day", asset = "Code", close = "Last" }
        """,
    )
    table = run_text(BASKET, data=tmp_path, show=["close"]).table
    np.testing.assert_array_equal(table[["level", "close[A]", "close[B]"]], [[30, 10, 20], [32, 11, 21]])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_rule_files_and_scenarios_saved_by_windows_editors(tmp_path, encoding):
    rules = HEAD + 'note "§1"\nlevel[t] = 2 × 3\n'
    scenario = """index: mine.rules
tolerance: 0
scenarios:
  - name: §1
    derivation: 2 × 3
    to: 2024-01-01
    expect: {level: {2024-01-01: 6}}
"""
    for name, text in (("mine.rules", rules), ("mine.yaml", scenario)):
        (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert [(one.name, one.failures) for one in indexrules.run_scenarios(tmp_path)] == [("§1", ())]


@pytest.mark.parametrize("form", TEXTS)
def test_a_large_file_is_read_as_a_small_one_is(tmp_path, monkeypatch, form):
    monkeypatch.setattr("indexrules.data.files.delimited._LARGE_BYTES", 0)
    (tmp_path / "prices.csv").write_bytes(TEXTS[form].replace("Ünï", "A").encode())
    assert levels(tmp_path) == LEVELS
