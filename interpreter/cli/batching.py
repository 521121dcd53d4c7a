"""`rules batch`."""

from __future__ import annotations

from argparse import Namespace

from ..batch.runner import run_batch
from ..diagnostics import counted
from .console import progress_bar, say


def batch_command(options: Namespace) -> int:
    tenths = 0

    def in_a_log(done: float, name: str) -> None:
        nonlocal tenths
        if int(10 * done) > tenths:
            tenths = int(10 * done)
            say(f"{done:4.0%} done")

    with progress_bar() as progress:
        summary = run_batch(
            options.file,
            options.into,
            scheduler=options.scheduler,
            workers=options.workers,
            progress=progress or in_a_log,
        )
    say(*(f"\nThe run `{name}` failed:\n{why}" for name, why in summary.failed.items()))
    say(f"{counted(summary.finished, 'run')} finished ({summary.resumed} resumed), {len(summary.failed)} failed.")
    if summary.warned:
        say(f"See the column `warnings` for doubts about the data of {counted(summary.warned, 'run')}.")
    say(f"Wrote {summary.folder / 'levels.csv'} and {summary.folder / 'statistics.csv'}.")
    return int(bool(summary.failed))
