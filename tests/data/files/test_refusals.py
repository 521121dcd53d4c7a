"""A file that is damaged, misnamed or too large is refused."""

import contextlib
import gzip
import io
import tempfile
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indexrules
from support import BASKET, cli, closes, frame, refusal, run_text, write

TOP = "date,asset,close\n2024-01-02,A,10\n"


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
