"""Reads published levels back, and recomputes them from the ledger alone."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from pathlib import Path

from ..api import Name
from ..checks.structure.runnable import runnable_model
from ..diagnostics import Diagnostic, RulesError
from ..engine.publishing.levels import calculate
from ..engine.run.options import Options
from .closing import LedgerPath, known_milestones, label_for, printed_levels
from .records import RecordedDataset, names_in, recorded_rows
from .store import Entry, Ledger, current_versions, latest_levels, open_ledger, stamp


def history(
    name: Name,
    ledger: LedgerPath,
    *,
    label: str | None = None,
    as_of: datetime.datetime | None = None,
    all_versions: bool = False,
) -> list[Entry]:
    """Each day's current level, or the one known `as_of` a time (UTC unless it says otherwise), or every version."""
    with open_ledger(Path(ledger)) as book:
        known_milestones(book, label_for(name, label))
        entries = [one for one in book.entries(label_for(name, label)) if as_of is None or one.time <= stamp(as_of)]
    return (
        entries
        if all_versions
        else [one for one in {entry.date: entry for entry in entries}.values() if one.level is not None]
    )


def verify(name: Name, ledger: LedgerPath, *, label: str | None = None) -> int:
    """Recomputes every version of every level, and returns how many there are. Raises RulesError if one differs.

    A close only succeeds if it reproduces all the levels before it. So one run from the last publication checks the
    current levels, and one from the last before each restatement checks those that it replaced.
    """
    label = label_for(name, label)
    with open_ledger(Path(ledger)) as book:
        entries = book.entries(label)
        for number in known_milestones(book, label):
            known = {entry.date: entry for entry in entries if entry.publication <= number}
            published = latest_levels(list(known.values()))
            try:
                found = _recomputed(book, label, number)
            except RulesError as failure:
                said = f"The levels from {min(known)} to {max(known)} cannot be recomputed."
                raise _not_verified(book, number, said, str(failure).splitlines()) from None
            for date in sorted(date for date in {*published, *found} if date <= max(known)):
                if date not in published or date not in found or float(published[date]) != float(found[date]):
                    said = (
                        f"The level of {date} is {published.get(date, 'absent')} in the ledger, "
                        f"and recomputes to {found.get(date, 'no level')}."
                    )
                    raise _not_verified(book, known[date].publication if date in known else number, said)
    return len(entries)


def _recomputed(book: Ledger, label: str, number: int) -> dict[str, str]:
    publication, series = book.publication(number), recorded_rows(book, label, number)
    dataset = RecordedDataset({name: series[name] for name in publication.inputs if name in series}, names_in(book))
    model = runnable_model(label, publication.parameters, publication.files)
    options = Options(publication.through, beyond_data=True, release=publication.versions.get("indexrules", ""))
    return printed_levels(calculate(model, dataset, options))


def _not_verified(book: Ledger, number: int, said: str, details: Iterable[str] = ()) -> RulesError:
    then, now = book.publication(number).versions, current_versions()
    moved = [
        f"{package} was {old}, and is {now.get(package)}." for package, old in then.items() if now.get(package) != old
    ]
    remedy = (
        "If a later release has mended a fault, `rules restate` records the right levels. "
        "Otherwise verify with the recorded versions; if it still differs, the file was altered."
    )
    said += f" It was published by indexrules {then.get('indexrules', 'of an unknown version')}."
    return RulesError(Diagnostic("not-verified", said, remedy, details=(*details, *moved), path=str(book.path)))
