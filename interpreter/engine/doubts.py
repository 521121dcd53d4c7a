"""Slips that leave a rule file valid and its levels wrong, of which a run warns."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..checks.unused import unused_names
from ..data.inputs.declared import spec_of
from ..days import iso
from ..diagnostics import Diagnostic, counted
from ..model.core import NUMBER, T
from ..model.graph import Model
from ..model.ranges import Ranges
from .evaluation import Evaluation

_ALIKE = 0.8
_SURPRISING_FACTOR = 10


def doubts(evaluation: Evaluation, last: float) -> Iterator[Diagnostic]:
    yield from _misspelt_replacements(evaluation.model)
    yield from _percent_signs_left_out(evaluation.model)
    yield from _events_never_read(evaluation, last)


def _misspelt_replacements(model: Model) -> Iterator[Diagnostic]:
    """A variant or an amendment that misspells a name adds a new one, and the old rule stays in force."""
    own = {one.span.start: one for one in model.definitions.values() if one.span.source == model.files[""]}
    for found in unused_names(model):
        if definition := own.get(found.span.start):
            others = {one.label for one in model.definitions.values() if one.visible and one.kind == definition.kind}
            for meant in difflib.get_close_matches(definition.label, others - {definition.label}, 1, _ALIKE):
                yield replace(found, remedy=f"If it is to replace `{meant}`, correct its name.")


def _percent_signs_left_out(model: Model) -> Iterator[Diagnostic]:
    ranges = Ranges(model)
    for name, setting in model.settings.items():
        parameter = model.definitions.get(name)
        if parameter is None or parameter.type != NUMBER or "%" in setting:
            continue
        default = re.search(r"= *([\d.]+)%", parameter.span.text)
        value = ranges.named(name).point
        if default and value is not None and 0 < _SURPRISING_FACTOR * float(default[1]) <= 100 * abs(value):
            said = f"{name}={setting} is {100 * value:g}%, and its default is {default[1]}%."
            yield Diagnostic("setting", said, "Write it with a % sign.", parameter.span, "warning")


def _events_never_read(evaluation: Evaluation, last: float) -> Iterator[Diagnostic]:
    """An input with a default that is read only on the day itself passes over a row dated on any other day."""
    model, state = evaluation.model, evaluation.state
    used = [one for stage in evaluation.stages for one in stage.definitions]
    for event in (one for one in used if one.input and one.dated and one.type == NUMBER):
        spec, index = spec_of(event), model.indices[event.index]
        if spec.default is None or spec.carried or spec.timed or index.start not in state.stores:
            continue
        reads = [(one, part) for one in used for part in one.parts if part.op == "read" and part.attr == event.name]
        if any(part.args[0].bare.key != T.key for _, part in reads):
            continue
        schedules = {index.calendar, *(one.schedule for one, _ in reads)}
        if not schedules <= state.schedules.keys():
            continue
        days = np.concatenate([state.schedules[name].rows.days for name in schedules if name])
        for rows in evaluation.loader.rows(event):
            lost = (rows.when >= state.constant(index.start)) & (rows.when <= last) & ~np.isin(rows.when, days)
            if lost.any():
                row = int(np.argmax(lost))
                said = f"{iso(rows.when[row])} is not an index day: {counted(int(lost.sum()), 'such row')} never read."
                remedy = "Correct the date, or sum the input over `calendar days after t-1 through t`."
                yield rows.finding("closed-day", row, said, remedy, True)
