"""One calculation in a process of its own, which writes its levels and says where its time went.

usage: python -m benchmarks.child rules OUT.csv WORDS_OF_A_RUN...
       python -m benchmarks.child script OUT.csv MODULE SETTINGS_AS_JSON FOLDER...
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


def with_rules(out: str, *words: str) -> Phases:
    from indexrules.memory import tune_process

    tune_process()  # As the command does before these imports.
    from indexrules.cli import main
    from indexrules.cli import running as command
    from indexrules.engine.publishing.levels import Outcome, calculate

    phases = []

    def timed(*args: Any) -> Outcome:
        began = time.perf_counter()
        outcome = calculate(*args)
        loading = outcome.evaluation.timings.loading
        phases.append((loading, time.perf_counter() - began - loading))
        return outcome

    vars(command)["calculate"] = timed
    if main(["run", *words, "--out", out]):
        sys.exit(1)
    return phases[0]


def with_script(out: str, module: str, settings: str, *folders: str) -> Phases:
    script = import_module(f"benchmarks.{module}")
    began = time.perf_counter()
    data = script.load([Path(folder) for folder in folders])
    loaded = time.perf_counter()
    levels = script.levels(data, **json.loads(settings))
    evaluated = time.perf_counter()
    levels.to_csv(out)
    return loaded - began, evaluated - loaded


if __name__ == "__main__":
    kind, *words = sys.argv[1:]
    print(json.dumps(with_rules(*words) if kind == "rules" else with_script(*words)))
