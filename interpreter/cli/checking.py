"""`rules check` and `rules test`."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from typing import TYPE_CHECKING

from ..catalog import shipped_files
from ..diagnostics import Diagnostic, RulesError, counted
from .console import progress_bar, say

if TYPE_CHECKING:
    from ..checks.review import Review


def check_command(options: Namespace) -> int:
    from ..checks.review import check

    names = options.names or list(shipped_files())
    found: dict[str, Diagnostic] = {}
    readings: dict[str, None] = {}
    summaries = []
    for name in names:
        review = check(name, dict(options.set))
        summaries.append(_verdict(name, review, options.verbose))
        found |= {str(one): one for one in review.diagnostics}
        readings |= dict.fromkeys(review.readings)
    if options.format == "json":
        print(json.dumps([one.as_json() for one in found.values()], indent=1))
    else:
        for severity in ("error", "warning"):
            say(*(f"{text}\n" for text, one in found.items() if one.severity == severity))
        notes = (text for text, one in found.items() if one.severity == "note")
        say(*(f"{text}\n" if options.verbose else text.partition("\n")[0] for text in notes))
        if options.verbose and readings:
            say("Readings:", *(f"  {reading}" for reading in readings))
    say(*summaries)
    return int(any(one.severity == "error" or (options.strict and one.severity == "warning") for one in found.values()))


def _verdict(name: str, review: Review, listed: bool) -> str:
    severities = Counter(one.severity for one in review.diagnostics)
    undecided = sum(one.message.startswith("Undecided") for one in review.diagnostics)
    proved = ", ".join(f"{kind} {count}" for kind, count in review.proved.items() if count)
    readings = f"; {counted(len(review.readings), 'reading')}{' (-v lists them)' * (not listed)}"
    return (
        f"{name}: {counted(severities['error'], 'error')}, {counted(severities['warning'], 'warning')}; "
        f"{sum(review.proved.values())} proved{f' ({proved})' * bool(proved)}, {undecided} undecided"
        f"{readings * bool(review.readings)}."
    )


def test_command(options: Namespace) -> int:
    from ..scenarios.coverage import measure
    from ..scenarios.mutation import mutate
    from ..scenarios.reading import read_scenarios, scenario_files
    from ..scenarios.verdicts import Trial, try_out

    files, trials, unreadable = scenario_files(options.paths), list[Trial](), 0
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
