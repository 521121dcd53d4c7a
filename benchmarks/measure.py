"""Times whole processes, and takes their peak memory from the operating system."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .cases import Case

# A child starts with the peak memory of the process that forks it, so a small one stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.run(sys.argv[1:]).returncode
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""
REPEATS = int(os.environ.get("BENCH_REPEATS", "3"))


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float
    printed: str


@dataclass(frozen=True)
class Calculation:
    seconds: float
    megabytes: float
    loading: float
    evaluation: float
    levels: pd.Series

    @property
    def start_up(self) -> float:
        return self.seconds - self.loading - self.evaluation


def process(*words: str, repeats: int = REPEATS) -> Process:
    """The fastest of several runs of Python with these arguments."""
    runs = []
    for _ in range(repeats):
        command = [sys.executable, "-c", _LAUNCHER, sys.executable, *words]
        done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[1])
        if done.returncode:
            sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
        printed, _, last = done.stdout.rstrip().rpartition("\n")
        seconds, peak = map(float, last.split())
        runs.append(Process(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), printed))
    return min(runs, key=lambda run: run.seconds)


def command(*words: str, repeats: int = REPEATS) -> Process:
    return process("-c", "import sys; from indexrules.cli import main; sys.exit(main())", *words, repeats=repeats)


def calculation(way: str, case: Case, repeats: int = REPEATS) -> Calculation:
    """`way` is "rules", or a module of this package with `load` and `levels`, and after a colon its variant."""
    settings = {name.replace(".", "_"): value for name, value in case.settings.items()}
    module, _, variant = way.partition(":")
    settings |= {name: value for name, value in (("end", case.end), ("variant", variant)) if value}
    script = [module, json.dumps(settings), *case.folders]
    kind, words = ("rules", case.words) if way == "rules" else ("script", script)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "levels.csv"
        run = process("-m", "benchmarks.child", kind, str(out), *words, repeats=repeats)
        loading, evaluation = json.loads(run.printed)
        return Calculation(run.seconds, run.megabytes, loading, evaluation, pd.read_csv(out, index_col=0).iloc[:, 0])


def fastest(work: Callable[[], object], repeats: int = REPEATS) -> float:
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return min(seconds)
