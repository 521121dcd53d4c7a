"""Hands a book's runs to Dask, saves each result as it comes, and gathers them into two tables."""

from __future__ import annotations

import csv
import json
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ..days import iso
from ..diagnostics import error
from ..engine.evaluation import Progress
from ..files import make_folder, replacing, write_text
from ..output import inert, write_table
from .book import Run, read_book
from .worker import perform

_FIGURES = ("yearly_return", "volatility", "largest_drawdown")


@dataclass(frozen=True)
class BatchSummary:
    """`folder` holds levels.csv and statistics.csv. `failed` gives each failing run's error."""

    folder: Path
    finished: int
    resumed: int
    failed: dict[str, str]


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
    for done, (key, result) in enumerate(_results(waiting, scheduler, workers) if waiting else (), 1):
        if "error" in result:
            errors[key] = result["error"]
        else:
            write_text(folder / "runs" / f"{key}.json", json.dumps(result))
        if progress:
            progress(done / len(waiting), waiting[key].name)
    _write_tables(folder, runs, errors)
    failed = {run.name: errors[run.key] for run in runs if run.key in errors}
    return BatchSummary(folder, len(runs) - len(failed), resumed, failed)


def _saved(folder: Path, run: Run) -> dict[str, Any] | None:
    with suppress(OSError, ValueError):
        return json.loads((folder / "runs" / f"{run.key}.json").read_bytes())  # type: ignore[no-any-return]
    return None


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise error(
            "batch", "A batch needs Dask, which is not installed.", 'In the checkout, run: pip install ".[batch]"'
        ) from None
    with ExitStack() as started:
        local = {
            "n_workers": workers,
            "threads_per_worker": 1,
            "host": "127.0.0.1",
            "dashboard_address": None,
            "memory_limit": 0,
        }
        local |= {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False}}
        try:
            cluster = scheduler or started.enter_context(LocalCluster(**local, silence_logs=logging.ERROR))
            client = started.enter_context(Client(cluster, timeout=15))
        except (OSError, ValueError) as failure:
            raise error(
                "batch",
                f"The scheduler cannot be reached: {failure}.",
                "Check its address, such as tcp://127.0.0.1:8786.",
            ) from None
        yield client


def _results(runs: dict[str, Run], scheduler: str | None, workers: int | None) -> Iterator[tuple[str, dict[str, Any]]]:
    with _client(scheduler, workers or min(os.cpu_count() or 1, len(runs))) as client:
        from distributed import as_completed

        # Runs on the same data and rules go out together, so that a worker can reuse what they share.
        ordered = sorted(runs.values(), key=lambda run: (run.data, run.index))
        futures = client.map(_performed, [_Parcel(run) for run in ordered], key=[f"run-{run.key}" for run in ordered])
        for future in as_completed(futures):
            try:
                result = future.result()
            except Exception as failure:  # A worker that was lost, or ran out of memory.
                result = {"error": f"The run did not finish on its worker: {failure!r}"}
            yield future.key.removeprefix("run-"), result
            future.release()


class _Parcel:
    """Dask takes a dataclass apart to look for futures in it; this keeps a run whole."""

    def __init__(self, run: Run) -> None:
        self.run = run


def _performed(parcel: _Parcel) -> dict[str, Any]:
    return perform(parcel.run)


def _write_tables(folder: Path, runs: list[Run], errors: dict[str, str]) -> None:
    """The levels are streamed, a run at a time: a large book's do not fit in memory."""
    rows, date = [], cache(iso)
    with replacing(folder / "levels.csv") as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(("run", "date", "level"))
        for run in runs:
            result = _saved(folder, run) or {"days": [], "levels": [], "statistics": {}, "notices": []}
            name, days, levels = inert(run.name), result["days"], result["levels"]
            writer.writerows(
                (name, date(day), f"{level:.{result['decimals']}f}") for day, level in zip(days, levels, strict=True)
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
                }
            )
    write_table(folder / "statistics.csv", {name: [row[name] for row in rows] for name in rows[0]})
