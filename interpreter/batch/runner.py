"""Runs a book, saves each result as it comes, and gathers them into two tables."""

from __future__ import annotations

import csv
import io
import json
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ..days import iso
from ..engine.run.options import Progress
from ..files import make_folder, replacing, write_text
from ..output import inert, write_table
from .book import Run, read_book
from .cluster import results

_FIGURES = ("yearly_return", "volatility", "largest_drawdown")


@dataclass(frozen=True)
class BatchSummary:
    """`folder` holds levels.csv and statistics.csv. `failed` gives each failing run's error."""

    folder: Path
    finished: int
    resumed: int
    failed: dict[str, str]
    warned: int = 0
    """How many runs have doubts about their data, which statistics.csv lists."""


def run_batch(
    book: str | os.PathLike[str],
    into: str | os.PathLike[str] | None = None,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> BatchSummary:
    """Runs a book on `scheduler`, or on a local cluster.

    A run whose result is already in the folder is not repeated.
    """
    runs, folder = read_book(Path(book)), Path(into or Path(book).with_name(f"{Path(book).stem}-results"))
    make_folder(folder / "runs")
    waiting = {run.key: run for run in runs if _saved(folder, run) is None}
    resumed, errors = sum(run.key not in waiting for run in runs), dict[str, str]()
    for done, (run, result) in enumerate(results(list(waiting.values()), scheduler, workers) if waiting else (), 1):
        if "error" in result:
            errors[run.key] = result["error"]
        else:
            write_text(folder / "runs" / f"{run.key}.json", json.dumps(result))
        if progress:
            progress(done / len(waiting), run.name)
    warned = _write_tables(folder, runs, errors)
    failed = {run.name: errors[run.key] for run in runs if run.key in errors}
    return BatchSummary(folder, len(runs) - len(failed), resumed, failed, warned)


def _saved(folder: Path, run: Run) -> dict[str, Any] | None:
    with suppress(OSError, ValueError):
        return json.loads((folder / "runs" / f"{run.key}.json").read_bytes())  # type: ignore[no-any-return]
    return None


def _csv_cell(text: str) -> str:
    csv.writer(line := io.StringIO()).writerow([text])
    return line.getvalue().removesuffix("\r\n")


def _write_tables(folder: Path, runs: list[Run], errors: dict[str, str]) -> int:
    """Counts the runs with warnings. The levels are streamed, a run at a time: a large book's do not fit in memory."""
    rows, date = [], cache(iso)
    with replacing(folder / "levels.csv") as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        stream.write("run,date,level\n")
        for run in runs:
            result = _saved(folder, run) or {"days": [], "levels": [], "statistics": {}, "notices": []}
            name, days, levels = inert(run.name), result["days"], result["levels"]
            opening, digits = _csv_cell(name), f".{result.get('decimals', 0)}f"
            stream.writelines(
                f"{opening},{date(day)},{level:{digits}}\n" for day, level in zip(days, levels, strict=True)
            )
            status = "failed" if run.key in errors else "stopped" if result.get("stopped") else "finished"
            ends = (
                {"first": iso(days[0]), "last": iso(days[-1]), "level": levels[-1]}
                if days
                else dict.fromkeys(("first", "last", "level"))
            )
            said = errors[run.key].partition("\n")[0] if run.key in errors else " | ".join(result["notices"])
            rows.append(
                {
                    "run": run.name,
                    "status": status,
                    **ends,
                    **{name: result["statistics"].get(name) for name in _FIGURES},
                    "notices": said,
                    "warnings": " | ".join(text.partition("\n")[0] for text in result.get("warnings", [])),
                }
            )
    write_table(folder / "statistics.csv", {name: [row[name] for row in rows] for name in rows[0]})
    return sum(bool(row["warnings"]) for row in rows)
