"""The error for two rows that give one value differently."""

from __future__ import annotations

from ...days import clock, iso
from ...diagnostics import RulesError
from ...model.graph import Definition
from ...operations.types import CONDITION
from ..tables.rows import Rows
from .declared import spec_of
from .feed import Feed


def conflict(feed: Feed, definition: Definition, first: tuple[Rows, int], second: tuple[Rows, int]) -> RulesError:
    spec, (rows, row) = spec_of(definition), second
    scale, kind = (100 if spec.percent else 1), ("number" if definition.type == CONDITION else definition.type)
    here, there = (feed.symbols.show(part.values[at] * scale, kind) for part, at in (second, first))
    keys = zip(spec.keys, rows.keys, strict=True)
    names = [
        str(feed.members(key.dimension)[at[row]]) if key.dimension else feed.symbols.show(at[row], key.type)
        for key, at in keys
    ]
    when = [_time_of(rows, row) if spec.timed else iso(rows.when[row])] if definition.dated else []
    said = (
        f"`{spec.column}` for {', '.join(names + when) or 'this table'} is {here} here, "
        f"and {there} at {first[0].place(first[1])}."
    )
    remedy = "Keep one of the two rows."
    if any(part.unclear is not None and part.unclear[at] for part, at in (first, second)):
        remedy = "The clocks change in that hour: write the times with their offsets, like 01:30:00-05:00."
    return RulesError(rows.finding("conflict", row, said, remedy))


def _time_of(rows: Rows, row: int) -> str:
    if rows.second_passing is not None and rows.second_passing[row]:
        return f"{clock(rows.second_passing[row])} (after the clocks went back)"
    return clock(rows.when[row])
