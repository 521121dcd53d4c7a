"""What cannot be read for certain is refused by file and row; what is only doubtful is warned of."""

import contextlib
import gzip
import io
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indexrules
from support import BASKET, cli, closes, frame, refusal, run_text, write

TOP = "date,asset,close\n2024-01-02,A,10\n"


@pytest.mark.parametrize(
    ("text", "code", "row", "said"),
    [
        (TOP + "2024-01-02,A,11\n", "conflict", 3, "A"),
        (TOP + "2024-01-03,A,0\n", "out-of-range", 3, "above 0"),
        (TOP + "\n2024-01-03,A,-1\n", "out-of-range", 4, "above 0"),
        (TOP + "2024-01-03,A,halted\n", "not-a-number", 3, "halted"),
        (TOP + "2024-01-03,A,inf\n", "not-a-number", 3, "inf"),
        (TOP + "2024-02-30,A,11\n", "not-a-date", 3, "2024-02-30"),
        (TOP + "2024-01-03,A", "truncated", 3, "cut short"),
        (TOP + '2024-01-03,A,"11', "truncated", 3, "cut short"),
        (TOP + "2024-01-03,A,1,100\n2024-01-04,A,9\n", "ragged-row", 3, "4 cells"),
        ("date,asset,close\n01/02/2024,A,10\n01/03/2024,A,10\n", "ambiguous-date", 2, "date_format"),
        ("date,asset,close\n13/01/2024,A,10\n01/14/2024,A,10\n", "not-a-date", 3, "date_format"),
        ("date;asset;close\n2024-01-02;A;1,234\n", "ambiguous-number", 2, "decimal"),
        ("date;asset;close\n2024-01-02;A;1,5\n2024-01-03;A;1.5\n", "not-a-number", 3, "decimal"),
        ("date,asset,closing\n2024-01-02,A,10\n", "columns", None, "closing"),
        ("", "empty-file", None, "empty"),
    ],
)
def test_a_fault_is_named_by_file_and_row(tmp_path, text, code, row, said):
    found = refusal(run_text, BASKET, data=write(tmp_path / "prices.csv", text))
    assert (found.code, Path(found.file).name) == (code, "prices.csv") and said in str(found)
    assert row is None or found.line == row


@pytest.mark.parametrize("name", ["prices.csv.gz", "prices.parquet", "prices.xlsx"])
def test_a_binary_file_cut_short_is_refused(tmp_path, name):
    table, path = closes("2024-01-02", A=range(1, 200)), tmp_path / name
    {"gz": table.to_csv, "parquet": table.to_parquet, "xlsx": table.to_excel}[name.split(".")[-1]](path, index=False)
    path.write_bytes(path.read_bytes()[:-40])
    assert refusal(run_text, BASKET, data=tmp_path).file == str(path)


def test_a_file_named_nearly_like_a_table_is_an_error(tmp_path):
    write(tmp_path / "prices.csv", TOP.replace("A", "JPM"))
    write(tmp_path / "dividend.csv", "date,asset,amount\n")
    found = refusal(indexrules.run, "jpm-gtr", tmp_path, parameters={"base_date": "2024-01-02"})
    assert found.code == "near-name" and "`dividends`" in found.message


def test_a_mistake_in_data_toml_gets_the_nearest_setting(tmp_path):
    write(tmp_path / "prices.csv", TOP)
    write(tmp_path / "data.toml", '[format]\ndateformat = "day-first"\n')
    found = refusal(run_text, BASKET, data=tmp_path)
    assert found.file.endswith("data.toml") and "date_format" in str(found)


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


def test_a_compression_bomb_is_refused(tmp_path):
    (tmp_path / "prices.csv.gz").write_bytes(gzip.compress(b"date,asset,close\n") + gzip.compress(b"0" * 10**7) * 500)
    assert refusal(run_text, BASKET, data=tmp_path).code == "limit"
    (tmp_path / "prices.csv.gz").unlink()
    with zipfile.ZipFile(tmp_path / "prices.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings.xml", b" " * 200_000_000)
    assert refusal(run_text, BASKET, data=tmp_path).code == "limit"


def test_yaml_aliases_cannot_multiply_without_end(tmp_path):
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]" for n in range(1, 60))]
    done = cli("test", write(tmp_path / "bomb.yaml", "\n".join(lines)))
    assert done.status == 1 and "[limit]" in done.err


def test_an_array_too_large_is_refused_before_it_is_made():
    rules = "dimension k = 1..5000\nwide[t, a in k, b in k, c in k] = a + b * c + day_of_month(t)"
    assert refusal(run_text, BASKET, rules, data={"prices": frame(TOP)}, show=["wide"]).code == "limit"


PIECES = ["date", "asset", "close", "A", "2024-01-02", "1/2/24", "45293", "1,5", "1e999", "-", "$", "%", "é", "\0", '"']
PIECES += [",", ",", ";", "\t", "\n", "\n", "\r", " ", "10", "9999-12-31", "0001-01-01", "\ufeff", "25:61"]


def reads_or_refuses(name, content):
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(indexrules.RulesError):
        (Path(folder) / name).write_bytes(content)
        assert run_text(BASKET, data=folder).levels.notna().all()


@given(st.sampled_from(["", TOP, "date,A,B\n"]), st.lists(st.sampled_from(PIECES), max_size=25))
@settings(max_examples=400)
def test_any_text_gives_a_result_or_a_diagnostic(top, pieces):
    reads_or_refuses("prices.csv", (top + "".join(pieces)).encode())


@given(st.sampled_from(["csv", "csv.gz", "parquet", "xlsx", "xls"]), st.integers(0, 10**6), st.binary(max_size=12))
@settings(max_examples=250)
def test_any_damaged_file_gives_a_result_or_a_diagnostic(kind, at, damage):
    table, made = frame(TOP), io.BytesIO()
    {"parquet": table.to_parquet, "xlsx": table.to_excel}.get(kind, table.to_csv)(made)
    content = gzip.compress(made.getvalue(), mtime=0) if kind == "csv.gz" else made.getvalue()
    at %= len(content)
    reads_or_refuses(f"prices.{kind}", content[:at] + damage + content[at + len(damage) :])


def test_a_stale_rate_is_warned_of(small_market):
    rates = small_market["rates"]
    parameters = {"base_date": "2020-01-31", "constituents": 8, "weight_cap": "14%"}
    result = indexrules.run("jump", small_market | {"rates": rates[rates.date <= "2020-06-30"]}, parameters=parameters)
    assert [str(one.days[0]) for one in result.notices if one.kind == "warn"] == ["2020-07-10"]
