"""Hands runs to Dask, each after the constituents that it shares with others, and yields results as they come."""

from __future__ import annotations

import logging
import os
import signal
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ..diagnostics import error
from .book import Run
from .worker import perform, ship, survey

_LOCAL_SETTINGS = {
    # Dask's default makes the allocator go to the system for each of NumPy's temporary arrays.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    "distributed.worker.profile.enabled": False,
}


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    try:
        import dask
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
        started.enter_context(dask.config.set(_LOCAL_SETTINGS))
        try:
            cluster = scheduler or started.enter_context(LocalCluster(**local, silence_logs=logging.ERROR))
            client = started.enter_context(Client(cluster, timeout=15))
        except (OSError, ValueError) as failure:
            raise error(
                "batch",
                f"The scheduler cannot be reached: {failure}.",
                "Check its address, such as tcp://127.0.0.1:8786.",
            ) from None
        if not scheduler:
            # Ctrl-C reaches the workers too. They are to be shut down from here, not to die with a traceback.
            client.run(_ignore_interrupts)
        yield client


def results(runs: list[Run], scheduler: str | None, workers: int | None) -> Iterator[tuple[Run, dict[str, Any]]]:
    with _client(scheduler, workers or min(os.cpu_count() or 1, len(runs))) as client:
        from distributed import as_completed

        # Runs on the same data and rules go out together, so that a worker can reuse what they share.
        ordered = sorted(runs, key=lambda run: (run.data, run.index))
        pending = {
            client.submit(_Task(perform, run), *shipments, key=f"run-{run.key}"): (run, bool(shipments))
            for run, shipments in _with_shipments(client, ordered)
        }
        arriving = as_completed(pending)
        for future in arriving:
            run, depends = pending.pop(future)
            try:
                result = future.result()
            except Exception as failure:  # A worker that was lost, or ran out of memory.
                result = {"error": f"The run did not finish on its worker: {failure!r}"}
            if depends and future.status != "finished":
                # The fault may lie with the run that was to send it a constituent.
                pending[again := client.submit(_Task(perform, run), key=f"alone-{run.key}")] = run, False
                arriving.add(again)
            else:
                yield run, result
            future.release()


def _with_shipments(client: Any, runs: list[Run]) -> Iterator[tuple[Run, list[Any]]]:
    """The first run to use a shared constituent is evaluated ahead, for the sake of all that use it."""
    used = _constituents(client, runs)
    users = Counter(mark for marks in used.values() for mark in marks.values())
    shipments: dict[object, Any] = {}
    for run in runs:
        shared = {prefix: mark for prefix, mark in used.get(run.key, {}).items() if users[mark] > 1}
        ready = list(dict.fromkeys(shipments[mark] for mark in shared.values() if mark in shipments))
        if new := [prefix for prefix, mark in shared.items() if mark not in shipments]:
            ready.append(client.submit(_Task(ship, run, new), *ready, key=f"constituents-{run.key}"))
            shipments |= {shared[prefix]: ready[-1] for prefix in new}
        yield run, ready


def _constituents(client: Any, runs: list[Run]) -> dict[str, dict[str, object]]:
    """For each run that has company on its data, a mark for each index that it uses."""
    from distributed import wait

    company = Counter(run.data for run in runs if run.uses_others)
    asked = [run for run in runs if run.uses_others and company[run.data] > 1]
    answers = [client.submit(_Task(survey, run), key=f"survey-{run.key}") for run in asked]
    wait(answers)
    found = client.gather([answer if answer.status == "finished" else {} for answer in answers])
    return {
        run.key: {prefix: (run.data, run.to, mark) for prefix, mark in marks.items()}
        for run, marks in zip(asked, found, strict=True)
    }


class _Task:
    """Dask takes a dataclass apart to look for futures in it; this keeps a run whole."""

    def __init__(self, work: Callable[..., Any], *arguments: object) -> None:
        self._work = partial(work, *arguments)

    def __call__(self, *shipments: object) -> Any:
        return self._work(*shipments)
