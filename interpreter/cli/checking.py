"""`rules check` and `rules test`."""

from __future__ import annotations

from argparse import Namespace

from ..diagnostics import RulesError, counted
from .console import progress_bar, say


def check_command(options: Namespace) -> int:
    from ..checks.structure import runnable_model

    for name in options.names:
        runnable_model(name, dict(options.set))
    return 0


def test_command(options: Namespace) -> int:
    from ..audit.coverage import measure
    from ..audit.mutation import mutate
    from ..audit.scenarios import read_scenarios, scenario_files
    from ..audit.verdicts import try_out

    files, trials, unreadable = scenario_files(options.paths), [], 0
    with progress_bar() as progress:
        for done, path in enumerate(files):
            if progress:
                progress(done / len(files), path.name)
            try:
                trials += map(try_out, read_scenarios(path))
            except RulesError as failure:
                unreadable += 1
                say(failure)
    say(*(failure for trial in trials for failure in trial.failures))
    failed = sum(bool(trial.failures) for trial in trials)
    print(f"{len(trials) - failed} passed, {failed + unreadable} failed")
    if failed or unreadable:
        return 1
    uncovered = 0
    if options.coverage:
        coverage = measure(trials)
        uncovered = len(coverage.uncovered)
        print(
            *coverage.uncovered,
            f"Coverage: {_share(coverage.total - uncovered, coverage.total)} definitions and cases.",
            sep="\n",
        )
    if options.mutate:
        with progress_bar() as progress:
            found = mutate(files, progress)
        survived = counted(len(found.survivors), "survivor")
        print(
            *found.survivors,
            f"Caught: {_share(found.total - len(found.survivors), found.total)} mutants; {survived}.",
            sep="\n",
        )
    return 1 if uncovered else 0


def _share(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{(1000 * part // whole if whole else 1000) / 10:g}%, {part:,} of {whole:,}"
