"""What a run warns of: the data, the rules as they meet it, and the levels that come out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...checks.habits.slips import slips
from ...data.inputs.declared import spec_of
from ...days import iso
from ...diagnostics import Diagnostic, counted
from ...model.core import Read, T
from ...operations.types import NUMBER
from ...operations.values import Array
from ..run.evaluation import Evaluation
from .absent_members import absent_members
from .notices import alerts_of

_DIGITS_HELD = 13
"""Of a float's 16, a few go to the round-off that gathers over the years."""


def warnings_of(evaluation: Evaluation, levels: Array, last: float, until: int | None) -> list[Diagnostic]:
    found = [
        *evaluation.loader.feed.warnings,
        *slips(evaluation.model),
        *_events_never_read(evaluation, last),
        *absent_members(evaluation.state, evaluation.used),
        *_implausible_rows(evaluation, last),
        *_unsettled_schedules(evaluation, last),
        *_early_end(evaluation, until),
        *_too_many_digits(evaluation, levels),
    ]
    return list({(one.code, one.file, one.line, one.message.partition(" of `")[0]): one for one in found}.values())


def _implausible_rows(evaluation: Evaluation, last: float) -> Iterator[Diagnostic]:
    for alert in alerts_of(evaluation, "implausible"):
        alarm = evaluation.alarms[alert.name]
        if count := alarm.count_through(last):
            listed = enumerate(zip(alarm.hits[:count, 0], alarm.texts, alarm.origins, strict=False))
            first, *more = (
                f"{iso(day)}: {text}" + (f" ({origin.path}:{origin.row})" if origin.path and position else "")
                for position, (day, text, origin) in listed
            )
            more += [f"... and {count - len(more) - 1:,} more"] * (count > len(more) + 1)
            origin, remedy = alarm.origins[0], "Check it against another source."
            yield Diagnostic(
                "implausible", first, remedy, alert.span, "warning", tuple(more), origin.path, origin.row or None
            )


def _unsettled_schedules(evaluation: Evaluation, last: float) -> Iterator[Diagnostic]:
    for alert in alerts_of(evaluation, "unsettled"):
        alarm = evaluation.alarms[alert.name]
        if count := alarm.count_through(last):
            said = alarm.texts[0] + f" Nor do they for {counted(count - 1, 'later day')}." * (count > 1)
            remedy = "Give rows beyond that day, or count along an exchange's calendar or `weekdays`."
            yield Diagnostic("unsettled-schedule", said, remedy, alert.span, "warning")


def _early_end(evaluation: Evaluation, until: int | None) -> Iterator[Diagnostic]:
    if until is None or until <= evaluation.last:
        return
    days = evaluation.state.schedules[evaluation.model.main.calendar].rows.days
    later = days[days > evaluation.last]
    if until >= (later[0] if len(later) else evaluation.last + 1):
        names = " and ".join(
            sorted(
                {
                    f"`{spec_of(evaluation.model.definitions[one]).table}`"
                    for group in evaluation.extent.ending
                    for one in group
                }
            )
        )
        said = f"The run was to end on {iso(until)}, and ends on {iso(evaluation.last)} with the rows of {names}."
        yield Diagnostic("ends-early", said, "Add the later rows, or ask for an earlier day.", severity="warning")


def _too_many_digits(evaluation: Evaluation, levels: Array) -> Iterator[Diagnostic]:
    publication, largest = evaluation.model.main.publication, np.abs(levels).max(initial=0)
    if publication and publication.decimals and largest >= 10.0 ** (_DIGITS_HELD - publication.decimals):
        whole = len(f"{largest // 1:.0f}")
        said = (
            f"A level of {largest:.6g} with {publication.decimals} decimals has {whole + publication.decimals} digits. "
            f"The arithmetic holds about {_DIGITS_HELD}, so the last may be wrong."
        )
        remedy = f"Publish {_DIGITS_HELD - whole} decimals at most." if whole <= _DIGITS_HELD else "Scale it down."
        yield Diagnostic("precision", said, remedy, publication.span, "warning")


def _events_never_read(evaluation: Evaluation, last: float) -> Iterator[Diagnostic]:
    """An input with a default that is read only on the day itself passes over a row dated on any other day."""
    model, state = evaluation.model, evaluation.state
    reads = [(one, part) for one in evaluation.used for part in one.parts if isinstance(part, Read)]
    for event in (one for one in evaluation.used if one.input and one.dated and one.type == NUMBER):
        spec, index = spec_of(event), model.indices[event.index]
        if spec.default is None or spec.carried or spec.timed or index.start not in state.stores:
            continue
        own = [(one, part) for one, part in reads if part.name == event.name]
        schedules = {index.calendar, *(one.schedule for one, _ in own)}
        if any(part.places[0].bare.key != T.key for _, part in own) or not schedules <= state.schedules.keys():
            continue
        days = np.concatenate([state.schedules[name].rows.days for name in schedules if name])
        for rows in evaluation.loader.rows(event):
            lost = (rows.when >= state.constant(index.start)) & (rows.when <= last) & ~np.isin(rows.when, days)
            if lost.any():
                row = int(np.argmax(lost))
                said = f"{iso(rows.when[row])} is not an index day: {counted(int(lost.sum()), 'such row')} never read."
                remedy = "Correct the date, or sum the input over `calendar days after t-1 through t`."
                yield rows.finding("closed-day", row, said, remedy, True)
