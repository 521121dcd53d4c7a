"""One calculation in a process of its own, which writes its levels and says where its time went.

usage: python -m benchmarks.child rules|plain|bt OUT.csv CASE_AS_JSON
"""

from __future__ import annotations

import json
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

Phases = tuple[float, float]
"""Seconds of loading and of evaluation. All the rest of the process counts as start-up."""


def with_rules(out: Path, name: str, folders: list[str], settings: dict[str, str], end: str | None) -> Phases:
    from indexrules.cli import main
    from indexrules.cli import running as command
    from indexrules.engine.publication import Outcome, calculate

    phases = []

    def timed(*args: Any) -> Outcome:
        began = time.perf_counter()
        outcome = calculate(*args)
        loading = outcome.evaluation.timings.loading
        phases.append((loading, time.perf_counter() - began - loading))
        return outcome

    vars(command)["calculate"] = timed
    words = [word for item in settings.items() for word in ("--set", "=".join(item))]
    if main(["run", name, "--data", *folders, *words, *(["--to", end] if end else []), "--out", str(out)]):
        sys.exit(1)
    return phases[0]


def with_numpy(out: Path, name: str, folders: list[str], settings: dict[str, str], end: str | None) -> Phases:
    script = import_module(f"benchmarks.plain.{name.replace('-', '_')}")
    began = time.perf_counter()
    data = script.load([Path(folder) for folder in folders])
    loaded = time.perf_counter()
    levels = script.levels(data, settings.get("base_date", "2005-01-10"))
    evaluated = time.perf_counter()
    levels.to_csv(out)
    return loaded - began, evaluated - loaded


def with_bt(out: Path, name: str, folders: list[str], settings: dict[str, str], end: str | None) -> Phases:
    from . import backtest
    from .plain import jump

    began = time.perf_counter()
    data = jump.load([Path(folder) for folder in folders])
    loaded = time.perf_counter()
    levels = backtest.levels(data, settings["base_date"])
    evaluated = time.perf_counter()
    levels.to_csv(out)
    return loaded - began, evaluated - loaded


if __name__ == "__main__":
    way = {"rules": with_rules, "plain": with_numpy, "bt": with_bt}[sys.argv[1]]
    print(json.dumps(way(Path(sys.argv[2]), **json.loads(sys.argv[3]))))
