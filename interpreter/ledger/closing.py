"""The daily close and the restatement. Only a restatement, with its reason, can change a published level."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..api import Name, Parameters, Result, load, to_result
from ..catalog import SUFFIX
from ..data.files.sources import Data
from ..days import DateLike, iso, parse_day
from ..diagnostics import Diagnostic, RulesError, error, file_error, nearest
from ..engine.publishing.levels import Outcome, evaluate, publication_of, publish
from ..engine.publishing.notices import alerts_of, first_stop
from ..engine.run.dataset import Dataset
from ..engine.run.evaluation import Evaluation
from ..engine.run.options import Options
from .causes import causes
from .records import changes_between, names_in, packed, recorded_rows, used_rows
from .store import Ledger, Publication, current_versions, inspect, latest_levels, now, open_ledger

LedgerPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Revision:
    """A day's level before and after; None where it has none."""

    date: str
    old: str | None
    new: str | None


@dataclass(frozen=True)
class Posting:
    """What a close or a restatement added to the ledger, or in a dry run would add."""

    revisions: list[Revision]
    causes: list[str]
    result: Result


def label_for(name: Name, label: str | None = None) -> str:
    return label or Path(name).name.removesuffix(SUFFIX)


def printed_levels(outcome: Outcome) -> dict[str, str]:
    assert outcome.evaluation.model.main.publication
    decimals = outcome.evaluation.model.main.publication.decimals
    return {iso(day): f"{level:.{decimals}f}" for day, level in zip(outcome.days, outcome.levels, strict=True)}


def known_milestones(ledger: Ledger, label: str) -> list[int]:
    if not (milestones := ledger.milestones(label)):
        remedy = nearest(label, ledger.labels(), f"It holds: {', '.join(ledger.labels()) or 'nothing'}.")
        raise file_error("ledger", ledger.path, None, f"The ledger has no index `{label}`.", remedy)
    return milestones


def close(
    name: Name,
    on: DateLike,
    data: Data,
    ledger: LedgerPath,
    *,
    parameters: Parameters | None = None,
    label: str | None = None,
    carry: bool = False,
    strict: bool = False,
) -> Posting:
    """Publishes every index day up to `on` that the ledger lacks, and refuses if a published level would differ."""
    path, label, day = Path(ledger), label_for(name, label), parse_day(on)
    # It is already tomorrow somewhere.
    if carry and day > parse_day(now()[:10]) + 1:
        raise error("date", f"{iso(day)} has not come yet, so no price can be carried to it.", "Check the date.")
    inspect(path)
    published: dict[str, str] = {}
    if path.exists():
        with open_ledger(path) as book:
            published = latest_levels(book.entries(label))
    outcome = _calculate(
        name, data, parameters, day, None if carry else parse_day(max(published, default="1900-01-01"))
    )
    result = to_result(outcome, strict=strict)
    with open_ledger(path, writing=True) as book:
        # Another close may have run since the ledger was last read.
        published = latest_levels(book.entries(label))
        revisions = _revisions(published, printed_levels(outcome), iso(day))
        draft = _Draft(book, label, outcome.evaluation) if revisions else None
        if draft and revisions[0].date <= max(published, default=""):
            first = revisions[0]
            said = (
                f"The level of {first.date} was published as {first.old or 'no level'}, "
                f"and would now be {first.new or 'no level'}. Nothing was written."
            )
            remedy = "Undo the change, or date it with `amend from`; if it is a correction, use `rules restate`."
            raise RulesError(
                Diagnostic("would-change", said, remedy, details=tuple(draft.causes(first.date)), path=str(path))
            )
        if draft:
            draft.append(revisions, None)
    return Posting(revisions, [], result)


def restate(
    name: Name,
    data: Data,
    ledger: LedgerPath,
    reason: str,
    *,
    parameters: Parameters | None = None,
    label: str | None = None,
    dry_run: bool = False,
    beyond_window: bool = False,
    carry: bool = False,
    strict: bool = False,
) -> Posting:
    """Works the published days out again, and records those that differ as new versions."""
    path, label = Path(ledger), label_for(name, label)
    if not reason.strip():
        raise error("ledger", "A restatement needs a reason.", "Say what was corrected.")
    inspect(path, must_exist=True)
    with open_ledger(path, writing=not dry_run) as book:
        known_milestones(book, label)
        entries = book.entries(label)
        published, day = latest_levels(entries), parse_day(entries[-1].date)
        outcome = _calculate(name, data, parameters, day, None if carry else day - 1)
        result, revisions = to_result(outcome, strict=strict), _revisions(published, printed_levels(outcome), iso(day))
        if not revisions:
            return Posting([], [], result)
        draft, window = _Draft(book, label, outcome.evaluation), outcome.evaluation.model.main.correction_days
        found, age = draft.causes(revisions[0].date), sum(date > revisions[0].date for date in published)
        if window is not None and age > window and not beyond_window:
            said = (
                f"{revisions[0].date} is {age} index days before the last published day; "
                f"the rulebook's correction window is {window}."
            )
            if not dry_run:
                remedy = "See the changes with --dry-run, and add --beyond-window if the sponsor has so decided."
                raise RulesError(Diagnostic("correction-window", said, remedy, details=tuple(found), path=str(path)))
            found.append(f"{said} Recording this needs --beyond-window.")
        if not dry_run:
            draft.append(revisions, reason)
    return Posting(revisions, found, result)


def _calculate(name: Name, data: Data, parameters: Parameters | None, day: int, awaited_after: float | None) -> Outcome:
    model = load(name, parameters)
    publication_of(model)
    evaluation = evaluate(model, Dataset(data), Options(day, beyond_data=True))
    if awaited_after is not None and (late := min(_late_prices(evaluation, awaited_after), default=None)):
        remedy = "Add them and close again, or pass --carry to use the last good closes."
        raise error("not-arrived", f"The prices of {iso(late[0])} have not arrived: {late[1]}", remedy)
    return publish(evaluation, day)


def _late_prices(evaluation: Evaluation, after: float) -> Iterator[tuple[float, str]]:
    """New days with no prices at all, and a last day that the rules are still awaiting one for."""
    state = evaluation.state
    for index in (index for index in evaluation.model.indices.values() if index.start in state.stores):
        days = state.schedules[index.calendar].rows.days
        days = days[
            (days > after)
            & (days >= state.constant(index.start))
            & (days <= evaluation.last)
            & (days < first_stop(evaluation)[0])
        ]
        inputs = [evaluation.model.definitions[name] for name in index.ends_with or evaluation.extent.daily_inputs]
        dated = [rows.when for one in inputs for rows in evaluation.loader.rows(one)]
        bare = days[~np.isin(days, np.concatenate([[], *dated]))] if inputs else days[:0]
        alarms = [
            evaluation.alarms[alert.name] for alert in alerts_of(evaluation, "await") if alert.index == index.prefix
        ]
        for alarm in alarms:
            bare_and_awaited = np.intersect1d(alarm.hits[:, 0], bare)
            yield from ((day, "the data has no row for that day.") for day in bare_and_awaited[:1].tolist())
            yield from ((day, alarm.last_text) for day in days[-1:].tolist() if day in alarm.hits[-1:, 0])
        yield from ((day, "the data has no row for that day.") for day in bare[: not alarms].tolist())


def _revisions(published: dict[str, str], levels: dict[str, str], through: str) -> list[Revision]:
    pairs = (
        Revision(date, published.get(date), levels.get(date))
        for date in sorted({*published, *levels})
        if date <= through
    )
    return [one for one in pairs if one.old is None or one.new is None or float(one.old) != float(one.new)]


class _Draft:
    """A publication about to be made, held against the one before."""

    def __init__(self, ledger: Ledger, label: str, evaluation: Evaluation) -> None:
        self.ledger, self.label, self.evaluation, self.names = ledger, label, evaluation, names_in(ledger)
        self.last = ledger.publication(milestones[-1]) if (milestones := ledger.milestones(label)) else None
        self.rows = used_rows(evaluation, self.names)
        self.changed = changes_between(recorded_rows(ledger, label, self.last.id) if self.last else {}, self.rows)

    def causes(self, date: str) -> list[str]:
        assert self.last
        return causes(self.evaluation, self.last, self.changed, self.names, parse_day(date))

    def append(self, revisions: list[Revision], reason: str | None) -> None:
        model = self.evaluation.model
        publication = Publication(
            0,
            now(),
            self.evaluation.last,
            reason,
            model.files,
            dict(model.settings),
            current_versions(),
            sorted(self.rows),
        )
        rows = {
            name: (added.shape[1], packed(added), packed(removed)) for name, (added, removed) in self.changed.items()
        }
        self.ledger.append(self.label, publication, {one.date: one.new for one in revisions}, self.names.texts, rows)
