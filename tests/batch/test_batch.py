import os
import pickle
import socket
import subprocess
import sys
import textwrap
from pathlib import Path

import pandas as pd
import pytest

import indexrules
from indexrules.batch import book, worker
from indexrules.data.files import sources
from support import HEAD, cli, closes, write

SMALL = {"base_date": "2020-01-31", "constituents": "8", "weight_cap": "14%"}
FEES = [f"{tenths / 10}%" for tenths in range(12)]
BOOK = f"""
    data: data
    runs:
      - index: jump
        set: {SMALL}
        grid: {{fee: {FEES}}}
"""


@pytest.fixture
def folder(tmp_path, small_market):
    for name in small_market:
        if name != "options":
            write(tmp_path / "data" / f"{name}.csv", small_market[name].to_csv(index=False))
    return tmp_path


def assert_levels_of_single_runs(folder, results):
    levels = pd.read_csv(results / "levels.csv", dtype=str)
    for fee in FEES:
        single = indexrules.run("jump", folder / "data", parameters=SMALL | {"fee": fee}).levels
        assert levels[levels.run == f"jump fee={fee}"].level.map(float).tolist() == single.tolist()


@pytest.fixture
def cluster():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    dask, address = str(Path(sys.executable).with_name("dask")), f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", str(port)], *[["worker", address, "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [subprocess.Popen([dask, *command, *local], stderr=subprocess.DEVNULL) for command in commands]
    yield address, processes[1:]
    for process in processes:
        process.kill()
        process.wait()


def test_a_worker_killed_mid_batch_costs_no_level(folder, cluster):
    from distributed import Client

    address, workers = cluster
    with Client(address, timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        assert set(client.run(os.getpid).values()) == {process.pid for process in workers}

    summary = indexrules.run_batch(
        write(folder / "book.yaml", BOOK), scheduler=address, progress=lambda *_: workers[0].kill()
    )
    assert workers[0].wait() == -9 and (summary.finished, summary.failed) == (12, {})
    assert_levels_of_single_runs(folder, summary.folder)


def test_an_interrupted_batch_resumes_and_a_failing_run_stops_no_other(folder):
    path = write(
        folder / "book.yaml", BOOK + "      - {index: jpm-gtr, name: '=early', set: {base_date: 1990-01-02}}\n"
    )

    def interrupt(share, name):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        indexrules.run_batch(path, workers=1, progress=interrupt)
    summary = indexrules.run_batch(path, workers=1)
    assert (summary.finished, list(summary.failed)) == (12, ["=early"]) and 3 <= summary.resumed < 12
    assert_levels_of_single_runs(folder, summary.folder)
    statistics = pd.read_csv(summary.folder / "statistics.csv", index_col="run")
    assert statistics.status["'=early"] == "failed" and statistics.yearly_return[:12].is_monotonic_decreasing


def test_a_saved_result_is_not_reused_once_the_data_or_the_rules_change(folder):
    rules = write(folder / "mine.rules", 'extends "jpm-gtr"\n')
    path = write(folder / "book.yaml", "runs: [{index: mine, data: data}]")
    keys = [book.read_book(path)[0].key, book.read_book(path)[0].key]
    for changed in (rules, folder / "data" / "prices.csv"):
        changed.write_text(changed.read_text() + "\n")
        keys.append(book.read_book(path)[0].key)
    assert keys[0] == keys[1] and len(set(keys)) == 3


def test_a_worker_reads_its_data_once_and_shares_a_constituent(folder, monkeypatch):
    read, read_file = [], sources.read_file
    monkeypatch.setattr(sources, "read_file", lambda path, *rest: read.append(path) or read_file(path, *rest))
    runs = book.read_book(write(folder / "book.yaml", BOOK))
    assert all("levels" in worker.perform(run) for run in runs)
    times = worker.dataset_for(runs[0].data, runs[0].data_state).worked_out
    assert len(read) == len(set(read)) > 0
    assert (times["dm.level"], times["level"]) == (1, 12)


def test_a_cluster_works_a_shared_constituent_out_once(folder, cluster):
    from distributed import Client

    path = write(folder / "book.yaml", BOOK)
    run = book.read_book(path)[0]
    with Client(cluster[0], timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        summary = indexrules.run_batch(path, scheduler=cluster[0])
        counts = client.run(lambda: worker.dataset_for(run.data, run.data_state).worked_out).values()
    assert sorted(count["dm.level"] for count in counts) == [0, 1] and all(count["level"] for count in counts)
    assert_levels_of_single_runs(folder, summary.folder)


PART = """
    param size = 1
    dimension stock from prices.asset
    input close[t, asset in stock] from prices
    dearest[t] = argmax(close[t, i] for i in stock)
    level[t] = size * close[t, dearest[t]]
    notice "{i} is cheap." for i in stock when close[t, i] < 2
"""
WHOLE = """
    use "part" as part
    param fee = 0, at most 5
    calendar weekdays
    level[t] = (| 100 if part.dearest[t] = "B" | 0 otherwise) + part.level[t] - fee
"""


@pytest.fixture
def nested(tmp_path):
    write(tmp_path / "part.rules", HEAD + "calendar weekdays\n" + textwrap.dedent(PART))
    write(tmp_path / "whole.rules", HEAD + textwrap.dedent(WHOLE))
    write(tmp_path / "prices.csv", closes(A=[3, 1, 5], B=[2, 4, 1]).to_csv(index=False))
    return lambda grid: write(tmp_path / "book.yaml", f"runs: [{{index: whole, data: prices.csv, grid: {grid}}}]")


def test_a_constituent_keeps_its_texts_on_a_worker_that_numbers_them_otherwise(nested):
    first, second = book.read_book(nested("{fee: [0, 1]}"))
    shipment = pickle.loads(pickle.dumps(worker.ship(first, ["part."])))
    alone = worker.perform(second)
    worker.dataset_for.cache_clear()
    market = worker.dataset_for(second.data, second.data_state)
    for text in ("other", "B", "A"):
        market.symbols.code(text)
    assert worker.perform(second, shipment) == alone and not market.worked_out["part.level"]
    assert alone["levels"] == [2, 103, 4] and "A is cheap" in alone["notices"][0]


def test_runs_share_a_constituent_only_with_the_same_settings(nested):
    marks = [worker.survey(run)["part."] for run in book.read_book(nested("{part.size: [1, 2], fee: [0, 1]}"))]
    assert marks[0] == marks[1] != marks[2] == marks[3]


def test_the_others_finish_when_the_run_that_was_to_bring_their_constituent_fails(nested):
    summary = indexrules.run_batch(nested("{fee: [9, 0, 1]}"), workers=1)
    assert list(summary.failed) == ["whole fee=9"]
    assert pd.read_csv(summary.folder / "levels.csv").level.tolist() == [3, 104, 5, 2, 103, 4]


def test_a_run_that_reuses_an_input_still_warns_of_its_rows(tmp_path):
    write(tmp_path / "data" / "prices.csv", closes("2024-01-02", JPM=[100, 101]).to_csv(index=False))
    write(tmp_path / "data" / "dividends.csv", "date,asset,amount\n2024-01-03,JMP,1\n")
    runs = "[{index: jpm-gtr, data: data, set: {base_date: 2024-01-02}, grid: {initial_level: [1, 2]}}]"
    first, second = map(worker.perform, book.read_book(write(tmp_path / "book.yaml", f"runs: {runs}")))
    assert first["warnings"] == second["warnings"] and "JMP" in second["warnings"][0]


def test_a_batch_reports_each_runs_doubts_about_its_data(tmp_path):
    write(tmp_path / "prices.csv", closes("2024-01-02", JPM=[100, 40]).to_csv(index=False))
    runs = """[{index: jpm-gtr, name: 'a, "b"', data: prices.csv, set: {base_date: 2024-01-02}}]"""
    done = cli("batch", write(tmp_path / "book.yaml", f"runs: {runs}"))
    statistics, levels = (pd.read_csv(tmp_path / "book-results" / f"{name}.csv") for name in ("statistics", "levels"))
    assert "a split may be missing" in statistics.warnings[0] and "data of 1 run" in done.err
    assert levels.values.tolist() == [['a, "b"', "2024-01-02", 100], ['a, "b"', "2024-01-03", 40]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("runs:\n  - index: jump\n    gird: {}\n", "grid"),
        ("runs: []\n", "at least one"),
        ("runs:\n  - index: jump\n  - index: jump\n", "book.yaml:3"),
    ],
)
def test_a_faulty_book_is_refused(tmp_path, text, said):
    done = cli("batch", write(tmp_path / "book.yaml", text))
    assert done.status == 1 and said in done.err


def test_a_grid_can_vary_a_dimension_and_one_bad_value_spoils_no_other(tmp_path):
    rules = "param n = 1\ndimension k = 1..n\nlevel[t] = sum(j for j in k)\n"
    write(tmp_path / "mine.rules", HEAD + rules)
    path = write(tmp_path / "book.yaml", "runs: [{index: mine, to: 2024-01-01, grid: {n: [some, 2, 3, 0, many, 4]}}]")
    assert [worker.perform(run).get("levels") for run in book.read_book(path)] == [None, [3], [6], None, None, [10]]
