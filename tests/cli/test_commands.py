import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import indexrules
from indexrules import output
from support import BASKET, cli, closes, write


@pytest.fixture
def run(tmp_path):
    rules = write(tmp_path / "basket.rules", BASKET + "    top[t] = argmax(close[t, i] for i in stock)\n")
    prices = write(
        tmp_path / "prices.csv", closes("2024-01-02", **{"=1+1": [30, 31.5], "B": [1, 2]}).to_csv(index=False)
    )
    return "run", rules, "--data", prices


@pytest.mark.parametrize("words", [["--help"], ["list"], ["run", "--help"]])
def test_help_and_list_import_nothing_heavy(words):
    program = "import sys\nfrom indexrules.cli import main\ntry: main(sys.argv[1:])\nfinally: print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "sympy", "cvxpy", "numpy"} & set(printed.split())


def test_the_public_api_is_whole():
    released = """Diagnostic Indicative Result RulesError check close constituents diff explain history inputs
        list_indices report restate run run_batch run_demo run_scenarios verify"""
    assert set(released.split()) <= set(indexrules.__all__)
    assert all(callable(getattr(indexrules, name)) for name in indexrules.__all__)


def test_levels_go_to_the_output_and_all_else_beside_it(run):
    done = cli(*run, "--from", "2024-01-03", "--profile")
    assert done.out == "date,level\n2024-01-03,33.50\n" and "level" in done.err and "33.50" in done.err


@pytest.mark.parametrize(
    ("suffix", "read", "text"),
    [
        ("csv", pd.read_csv, "'=1+1"),
        ("json", pd.read_json, "=1+1"),
        ("parquet", pd.read_parquet, "=1+1"),
        ("xlsx", pd.read_excel, "=1+1"),
    ],
)
def test_out_writes_each_format_and_text_stays_text(run, tmp_path, suffix, read, text):
    path = tmp_path / f"levels.{suffix}"
    assert cli(*run, "--show", "top", "--out", path).status == 0
    table = read(path)
    assert table.level.tolist() == [31, 33.5] and table.top[0] == text and str(table.date[0])[:10] == "2024-01-02"
    if suffix == "xlsx":
        assert openpyxl.load_workbook(path).active["C2"].data_type == "s"


def test_out_is_written_whole_or_not_at_all(run, tmp_path, monkeypatch):
    def full_disk(path, *_):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    path = write(tmp_path / "out" / "levels.xlsx", "yesterday's")
    monkeypatch.setattr(output, "_write_workbook", full_disk)
    for done in (cli(*run, "--out", path), cli(*run, "--set", "base_date=2023-01-03", "--out", path)):
        assert done.status == 1
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "yesterday's"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["run", "jupm"], "jump"),
        (["run", "jump"], "prices"),
        (["run", "jump", "--data", "nowhere"], "nowhere"),
        (["run", "jump", "--set", "fe=1%"], "fee"),
        (["run", "jump", "--set", "fee=much"], "much"),
        (["run", "jump", "--set", "fee=-1%"], "at least 0"),
        (["run", "jump", "--to", "31/01/2020"], "31/01/2020"),
        (["run", "jump", "--out", "levels.pdf"], ".xlsx"),
        (["history", "jump", "--ledger", "nowhere.db"], "no such ledger"),
    ],
)
def test_a_mistake_on_the_command_line_is_explained(words, said):
    done = cli(*words)
    assert done.status in (1, 2) and said in done.err and done.out == ""


def test_inputs_and_list_describe_the_shipped_indices():
    assert all(word in cli("inputs", "jump").out for word in ("prices", "close", "fed_funds", "base_date"))
    assert all(name in cli("list").out for name in ("jump", "spxfd356", "examples/sofr-index"))


def test_check_as_json(tmp_path):
    done = cli("check", write(tmp_path / "bad.rules", BASKET.replace("close[t, i]", "clos[t, i]")), "--format", "json")
    (found,) = json.loads(done.out)
    assert done.status == 1 and {"severity", "code", "file", "line", "column", "message"} <= set(found)
    assert (found["code"], found["line"], found["column"]) == ("unknown-name", 7, 16)


def test_the_demo_runs_every_index_and_its_tables_are_a_template(tmp_path):
    done = cli("demo", "--into", tmp_path)
    assert done.status == 0 and "synthetic" in (done.out + done.err).lower()
    names = {name.rpartition("/")[2] for name in indexrules.list_indices()}
    assert {path.stem for path in (tmp_path / "reports").iterdir()} == names
    command = next(line for line in (tmp_path / "README.txt").read_text().splitlines() if "run jump" in line)
    assert cli(*command.split()[1:]).out == (tmp_path / "levels" / "jump.csv").read_text()
    edited = write(tmp_path / "data" / "prices.csv", "my own")
    assert cli("demo", "--into", tmp_path).status == 1 and edited.read_text() == "my own"


def test_out_never_replaces_a_table_of_the_run(run):
    before = run[-1].read_bytes()
    assert cli(*run, "--out", run[-1]).status == 1 and run[-1].read_bytes() == before
