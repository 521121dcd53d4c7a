"""Runs every shipped index on a synthetic market, and leaves the tables as a template."""

from __future__ import annotations

import datetime
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

from ..api import load, to_result
from ..catalog import list_indices
from ..compare.statistics import statistics
from ..days import to_date
from ..diagnostics import file_error
from ..engine.publishing.levels import calculate
from ..engine.run.dataset import Dataset
from ..engine.run.options import Options, Progress
from ..files import make_folder, write_text
from ..model.build import build_model
from ..model.core import Read
from ..output import write_table
from ..reports.page import render
from .market import generate

# By the end of a parameter's name. The market starts in 2017, which leaves every index its history.
_SETTINGS = {
    "reference.base_date": "2020-03-04",
    "base_date": "2020-06-19",
    "first_date": "2020-01-03",
    "min_universe": "200",
}
_SETTINGS |= {"apply_succession": "false", "size": "220", "core_rank": "190", "buffer_rank": "235"}
_BASE_DATES = {
    "us-1000": "2020-06-03",
    "tactical-blend-from-constituents": "2020-11-02",
    "examples/top-three": "2020-06-01",
}
_NOTICE = "SYNTHETIC DATA. The prices behind these levels are random numbers, made by the indexrules demo."


@dataclass(frozen=True)
class DemoRun:
    name: str
    first: datetime.date
    last: datetime.date
    level: float
    yearly_return: float
    volatility: float
    command: str


def demo_parameters(name: str) -> dict[str, str]:
    """The settings with which a shipped index runs on the synthetic market."""
    found = {}
    for parameter in build_model(name).of_kind("param"):
        passed_on = isinstance(parameter.body, Read)
        value = _SETTINGS.get(parameter.name) or _SETTINGS.get(parameter.name.rpartition(".")[2])
        if value and not passed_on:
            found[parameter.name] = value
    return found | ({"base_date": _BASE_DATES[name]} if name in _BASE_DATES else {})


def run_demo(
    into: str | os.PathLike[str] = "demo-output", seed: int = 1, progress: Progress | None = None
) -> list[DemoRun]:
    """Writes data/, levels/ and reports/ in the folder, and a README.txt with the command for each index."""
    folder, names = Path(into), list(list_indices())
    _write_market(folder, seed)
    dataset, runs = Dataset(folder / "data", sharing=True), []
    for done, name in enumerate(names):
        if progress:
            progress(done / len(names), name)
        parameters, file = demo_parameters(name), name.rpartition("/")[2]
        model = load(name, parameters)
        outcome = calculate(model, dataset, Options(), model.main.charts)
        result, found = to_result(outcome), statistics(outcome.days, outcome.levels)
        write_table(folder / "levels" / f"{file}.csv", result._columns, {"level": result.decimals})
        write_text(folder / "reports" / f"{file}.html", render(model, outcome, _NOTICE))
        words = [
            "rules",
            "run",
            name,
            "--data",
            str(folder / "data"),
            *(word for item in parameters.items() for word in ("--set", "=".join(item))),
        ]
        first, last = map(to_date, outcome.days[[0, -1]])
        runs.append(
            DemoRun(
                name, first, last, float(outcome.levels[-1]), found.yearly_return, found.volatility, shlex.join(words)
            )
        )
    write_text(
        folder / "README.txt",
        "\n".join(
            [
                _NOTICE,
                "Copy data/ as a template for your own tables. Each index was run as:",
                "",
                *(run.command for run in runs),
                "",
            ]
        ),
    )
    return runs


def _write_market(folder: Path, seed: int) -> None:
    """Never over a user's own files: neither another folder's, nor a template that has been edited since."""
    readme, data = folder / "README.txt", folder / "data"
    written = [path for path in (*data.glob("*"), readme) if path.is_file()]
    ours = readme.is_file() and readme.read_bytes().startswith(_NOTICE.encode())
    if written and not (ours and all(path.stat().st_mtime <= readme.stat().st_mtime for path in written)):
        raise file_error(
            "file",
            folder,
            None,
            "This folder has files that the demo did not write.",
            "Name another with --into, or remove them.",
        )
    for part in ("data", "levels", "reports"):
        make_folder(folder / part)
    try:
        for name, table in generate(seed).items():
            write_text(data / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    finally:
        write_text(readme, _NOTICE + "\n")
