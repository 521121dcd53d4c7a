"""The members of each dimension, each row's place among them, and the day on which each first has data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...days import SECONDS_A_DAY
from ...diagnostics import error
from ...model.graph import Definition, Dimension, Key, Model
from ...operations.types import TEXT
from ..tables.arrow import Array
from ..tables.columns import require_key, typed_column, value_column
from ..tables.sheet import Sheet
from ..tables.symbols import Symbols
from .declared import spec_of
from .table_sheets import TableSheets

Member = float | str
NOT_A_MEMBER, EMPTY_CELL = -1, -2


class DimensionMembers:
    def __init__(self, model: Model, tables: TableSheets, symbols: Symbols) -> None:
        self.model, self.tables, self.symbols = model, tables, symbols
        self.found: dict[str, list[Member]] = {}
        self._first_days: dict[str, Array] = {}

    def of(self, name: str) -> list[Member]:
        """In the rule file's order, or sorted when they come from the data."""
        if name not in self.found:
            dimension = self.model.dimensions[name]
            self._refuse_absent_table(dimension)
            found = set(dimension.always)
            for table, column in dimension.sources:
                for sheet in self.tables.sheets(table):
                    found.update(self._named_in(sheet, table, column, dimension.type))
            self.found[name] = list(dimension.members) if dimension.members is not None else sorted(found)
        return self.found[name]

    def _refuse_absent_table(self, dimension: Dimension) -> None:
        tables = [table for table, _ in dimension.sources]
        if not tables or dimension.always or dimension.type != TEXT or any(map(self.tables.sources.has, tables)):
            return
        if any(one.name in self.model.main.ends_with for one in self.tables.readers(tables[0])):
            said = f"The table `{tables[0]}` is not in the data, and `{dimension.name}` takes its members from it."
            remedy = f"Pass the folder that holds {tables[0]}.csv with --data."
            raise error("missing-table", said, remedy, dimension.span)

    def _named_in(self, sheet: Sheet, table: str, column: str, type: str) -> Sequence[Member]:
        if type != TEXT:
            values = np.unique(typed_column(sheet, column, type, self.symbols)).tolist()
            return [value for value in values if value == value]
        require_key(sheet, table, column)
        distinct, codes = sheet.texts(column)
        counts = np.bincount(codes, minlength=len(distinct))
        return [text for text, used in zip(distinct, counts, strict=True) if used and text]

    def _distinct_places(self, sheet: Sheet, key: Key) -> tuple[Array, Array]:
        """The place in the dimension of each distinct cell, and which of these each row has."""
        places: dict[Member, int] = {member: at for at, member in enumerate(self.of(key.dimension))}
        if key.type == TEXT:
            texts, codes = sheet.texts(key.column)
            found = [places.get(text, NOT_A_MEMBER) if text else EMPTY_CELL for text in texts]
        else:
            values, codes = np.unique(typed_column(sheet, key.column, key.type, self.symbols), return_inverse=True)
            found = [places.get(value, NOT_A_MEMBER) if value == value else EMPTY_CELL for value in values.tolist()]
        return np.array(found, np.int32), codes

    def key_column(self, sheet: Sheet, key: Key, table: str) -> Array:
        """Each row's place in the key's dimension, or the key's own value if it has none."""
        require_key(sheet, table, key.column)
        if not key.dimension:
            return typed_column(sheet, key.column, key.type, self.symbols)
        places, codes = self._distinct_places(sheet, key)
        return places.take(codes)

    def first_days(self, name: str) -> Array:
        """For each member, the first day on which it has a row with a value in one of the dimension's sources.

        It is -inf for one that is known all along: from the rule file, an undated table or a table known ahead.
        It is inf for one that has only empty cells.
        """
        if name not in self._first_days:
            dimension, members = self.model.dimensions[name], self.of(name)
            fixed = set(dimension.always if dimension.members is None else members)
            first = np.array([-np.inf if member in fixed else np.inf for member in members])
            for table, column in dimension.sources:
                for sheet in self.tables.sheets(table):
                    places, codes = self._distinct_places(sheet, Key(column, dimension.type, name))
                    earliest = np.full(len(places), np.inf)
                    for days in self._days_with_values(sheet, table):
                        np.fmin.at(earliest, codes, days)
                    np.minimum.at(first, places[places >= 0], earliest[places >= 0])
            self._first_days[name] = first
        return self._first_days[name]

    def _days_with_values(self, sheet: Sheet, table: str) -> Iterator[Array]:
        """Each row's day, or inf if it has no value: once for each way in which the inputs date the sheet."""
        datings: dict[tuple[str, str | None], list[Definition]] = {}
        for reader in self.tables.readers(table):
            spec = spec_of(reader)
            dated = spec.spanning[0] if spec.spanning else spec.date_column
            if dated and not spec.ahead and sheet.has(dated) and (spec.column is None or sheet.has(spec.column)):
                datings.setdefault((dated, spec.clock if spec.timed else None), []).append(reader)
        if not datings:
            yield np.full(len(sheet.rows), -np.inf)
        for (dated, clock), readers in datings.items():
            days = sheet.days(dated) if clock is None else sheet.times(dated, clock).when // SECONDS_A_DAY
            filled = self._rows_with_values(sheet, readers)
            yield days if filled is None else np.where(filled, days, np.inf)

    def _rows_with_values(self, sheet: Sheet, readers: list[Definition]) -> Array | None:
        """None if all have one. The columns that have been parsed come first, and are usually enough."""
        columns = {(spec.column, one.type): spec.percent for one in readers if (spec := spec_of(one)).column}
        if any(spec_of(one).column is None for one in readers):
            return None
        filled = np.zeros(len(sheet.rows), bool)
        for name, type in sorted(columns, key=lambda column: column not in sheet.filled):
            assert name
            if (name, type) not in sheet.filled:
                value_column(sheet, name, type, self.symbols, columns[name, type])
            filled |= sheet.filled[name, type]
            if filled.all():
                return None
        return filled
