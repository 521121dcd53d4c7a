import os
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import indexrules
from indexrules.batch import book, worker
from indexrules.data import sources
from support import HEAD, cli, write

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
    times = worker.market_for(runs[0].data, runs[0].data_state).worked_out
    assert len(read) == len(set(read)) > 0
    assert (times["dm.level"], times["level"]) == (1, 12)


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
