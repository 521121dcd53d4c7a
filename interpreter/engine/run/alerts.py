"""Where an assertion or alert went off, noted while the values for its message are still at hand."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...model.graph import Definition
from ...operations.values import FAILED_TEST, MISSING_TEST, TRUE, Array
from ..inspection.probe import Cell, Probe
from .loading import Origin

_WORDED = 12
_WORDED_IF_IMPLAUSIBLE = 100


@dataclass(frozen=True)
class Alarm:
    """Each hit is a row of the day and then the members, in order of days."""

    hits: Array
    runs: Array
    """For each hit, how many days in a row it has lasted."""
    undecided: Array
    """Where the condition itself has no value."""
    texts: list[str]
    origins: list[Origin]
    last_text: str

    def count_through(self, day: float) -> int:
        return int(np.searchsorted(self.hits[:, 0], day, "right"))


def alarm_of(probe: Probe, alert: Definition) -> Alarm:
    state, said = probe.state, alert.message
    store = state.stores[alert.name]
    assert said and store.rows
    days = store.rows.days
    tests = store.values[1 : len(days) + 1]
    since = -np.inf if said.kind == "implausible" else state.start_of(alert, -np.inf)
    if said.kind == "unsettled" and alert.label in state.schedules:
        since = state.first_that_counts(replace(alert, schedule=alert.label))
    first = int(np.searchsorted(days, since))

    def listed(found: Array) -> Array:
        members = (
            state.members(dimension).values[places]
            for dimension, places in zip(alert.dimensions, found.T[1:], strict=True)
        )
        return np.column_stack([days[first:][found[:, 0]], *members])

    def where(mask: Array) -> Array:
        return np.column_stack(np.unravel_index(np.flatnonzero(mask), mask.shape))

    found = where(tests[first:] == TRUE)
    hits = listed(found)
    worded = _WORDED_IF_IMPLAUSIBLE if said.kind == "implausible" else _WORDED
    cells = [Cell(alert.name, tuple(hit)) for hit in hits[:worded].tolist()]
    texts = [probe.filled(said.text, said.fills, probe.point_of(cell)) for cell in cells]
    last = [
        probe.filled(said.text, said.fills, probe.point_of(Cell(alert.name, tuple(hit)))) for hit in hits[-1:].tolist()
    ]
    origins = []
    if said.kind == "implausible":
        source = state.model.definitions[alert.label]
        probe.loader.expect(source, hits[:worded, 0])
        origins = [next(iter(probe.loader.origins(state, source, cell.places)), Origin("", 0, 0)) for cell in cells]
    decisive = said.kind in ("assert", "stop", "withhold")
    undecided = where((tests[first:] == FAILED_TEST) | (tests[first:] == MISSING_TEST))[:1] if decisive else found[:0]
    return Alarm(hits, _run_lengths(found), listed(undecided), texts, origins, "".join(last))


def _run_lengths(found: Array) -> Array:
    order = np.lexsort(found.T)
    steps = np.diff(found[order], axis=0, prepend=np.full((1, found.shape[1]), -2))
    opens = (steps[:, 0] != 1) | steps[:, 1:].any(axis=1)
    lengths, positions = np.empty(len(found), int), np.arange(len(found))
    lengths[order] = positions - np.maximum.accumulate(np.where(opens, positions, 0)) + 1
    return lengths
