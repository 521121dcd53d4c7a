"""Takes one input's rows out of one sheet."""

from __future__ import annotations

import numpy as np

from ...diagnostics import RulesError
from ...model.graph import Definition
from ..tables.columns import require_key, value_column
from ..tables.rows import Rows
from ..tables.sheet import Sheet
from ..tables.symbols import Symbols
from ..tables.times import Times
from .declared import spec_of
from .members import DimensionMembers


def extract_rows(definition: Definition, sheet: Sheet, members: DimensionMembers, symbols: Symbols) -> Rows:
    """Those that have a value and pass the input's `where`."""
    spec, count = spec_of(definition), len(sheet.rows)
    if spec.column is None:
        values, keep = np.ones(count), np.ones(count, bool)
    else:
        values = value_column(sheet, spec.column, definition.type, symbols, spec.percent)
        keep = sheet.filled[spec.column, definition.type]
    if dated := spec.spanning[0] if spec.spanning else spec.date_column:
        times = sheet.times(dated, spec.clock) if spec.timed else Times(sheet.days(dated))
    else:
        times = Times(np.zeros(count))
    keys = [members.key_column(sheet, key, spec.table) for key in spec.keys]
    until = np.nan_to_num(sheet.days(spec.spanning[1]), nan=np.inf) if spec.spanning else None
    if spec.timed and spec.default is not None:
        # An emptied cell must end the earlier value, not let it stand.
        values, keep = np.where(keep, values, symbols.code(spec.default)), np.ones(count, bool)
    rows = Rows(sheet, None, times.when, keys, values, until, times.second_passing, times.unclear)
    if spec.only and (spec.only[1] or sheet.has(spec.only[0])):
        require_key(sheet, spec.table, spec.only[0])
        texts = sheet.texts(spec.only[0])
        keep = keep & texts.mapped([text == spec.only[1] for text in texts.distinct], bool)
    elif spec.summed and not keep.all():
        said = f"This row has no `{spec.column}`."
        raise RulesError(rows.finding("empty-cell", int(np.argmin(keep)), said, "Fill it in, or remove the row."))
    return rows.only(keep)
