"""A ledger holds all of a close or none of it, whatever happens to the process."""

import random
import sqlite3
import subprocess
import sys

import numpy as np
import pytest

import indexrules
from support import BASKET, cli, closes, write

resource = pytest.importorskip("resource")

# Kills itself at the given one of the steps that SQLite takes, so the kills fall inside the transaction.
DYING = """
import os, signal, sqlite3, sys
from indexrules.cli import main

connect, left = sqlite3.connect, [int(sys.argv[1])]

def step():
    left[0] -= 1
    if left[0] == 0:
        os.kill(os.getpid(), signal.SIGKILL)

def watched(*args, **options):
    connection = connect(*args, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_progress_handler(step, 20)
    return connection

sqlite3.connect = watched
status = main(sys.argv[2:])
print(-left[0])
sys.exit(status)
"""


@pytest.fixture
def close(tmp_path):
    luck = np.random.default_rng(1)
    prices = closes("2024-01-02", **{f"S{number}": luck.uniform(5, 50, 250) for number in range(40)})
    write(tmp_path / "data" / "prices.csv", prices.to_csv(index=False))
    rules = write(tmp_path / "basket.rules", BASKET)
    return ["close", str(rules), "--data", str(tmp_path / "data"), "--ledger", str(tmp_path / "ledger.db"), "--on"]


def start(*words, steps=0, **options):
    command = [sys.executable, "-c", DYING, str(steps), *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def published(tmp_path):
    found = cli("history", "basket", "--ledger", tmp_path / "ledger.db", "--all", "--verify")
    assert found.status == 0 or "has no index" in found.err or "no such ledger" in found.err
    return len(found.out.splitlines()[1:])


@pytest.mark.parametrize("first_close", [True, False])
def test_a_close_killed_at_random_points_leaves_nothing_of_itself(tmp_path, close, first_close):
    ledger = tmp_path / "ledger.db"
    if not first_close:
        cli(*close, "2024-01-31")
    held, original = published(tmp_path), b"" if first_close else ledger.read_bytes()
    steps = int(start(*close, "2024-11-29").communicate()[0].split()[-1])
    whole, torn = published(tmp_path), 0
    for at in [*random.Random(7).sample(range(1, steps), 4), steps - 1]:
        ledger.write_bytes(original)
        process = start(*close, "2024-11-29", steps=at)
        process.communicate()
        torn += ledger.read_bytes() != original
        assert process.returncode == -9 and published(tmp_path) == held
    assert torn, "no kill fell after the file had been written to"
    assert cli(*close, "2024-11-29").status == 0 and published(tmp_path) == whole > held


@pytest.mark.parametrize("room", [0, 20_000])
def test_a_full_disk_is_an_error_that_loses_nothing(tmp_path, close, room):
    cli(*close, "2024-01-31")
    limit = (tmp_path / "ledger.db").stat().st_size + room
    process = start(*close, "2024-11-29", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    said = process.communicate()[1]
    assert process.returncode == 1 and "cannot be written" in said and "Traceback" not in said
    assert published(tmp_path) == 21


def test_closes_started_at_once_publish_no_day_twice(tmp_path, close):
    processes = [start(*close, day) for day in ("2024-01-31", "2024-01-31", "2024-01-17")]
    printed = [line for process in processes for line in process.communicate()[0].splitlines() if line[:5] == "2024-"]
    assert [process.returncode for process in processes] == [0, 0, 0]
    assert len(printed) == len(set(printed)) == published(tmp_path) == 21
    assert {entry.version for entry in indexrules.history("basket", tmp_path / "ledger.db")} == {1}


@pytest.mark.parametrize(("kind", "said"), [("text", "not a ledger"), ("other", "not a ledger"), ("newer", "Upgrade")])
def test_a_foreign_or_newer_file_is_refused_untouched(tmp_path, close, kind, said):
    ledger = tmp_path / "ledger.db"
    if kind == "text":
        ledger.write_text("date,level\n")
    else:
        if kind == "newer":
            cli(*close, "2024-01-03")
        connection = sqlite3.connect(ledger, isolation_level=None)
        connection.execute("PRAGMA user_version = 2" if kind == "newer" else "CREATE TABLE notes (text)")
        connection.close()
    before = ledger.read_bytes()
    for refused in (cli(*close, "2024-01-31"), cli("history", "basket", "--ledger", ledger)):
        assert refused.status == 1 and said in refused.err
    assert ledger.read_bytes() == before and list(tmp_path.glob("ledger.db?*")) == []
