"""What a run asks of its data: the members of each dimension, and the checked rows of each input."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...diagnostics import Diagnostic
from ...model.graph import Definition, Model
from ..files.sources import Sources
from ..tables.arrow import Array
from ..tables.rows import Rows
from ..tables.sheet import Sheet
from ..tables.symbols import Symbols
from .extraction import extract_rows
from .members import DimensionMembers, Member
from .row_checks import RowChecks
from .table_sheets import TableSheets


class Feed:
    def __init__(self, model: Model, sources: Sources, symbols: Symbols) -> None:
        self.model, self.sources, self.symbols = model, sources, symbols
        self._tables = TableSheets(model, sources)
        self._members = DimensionMembers(model, self._tables, symbols)
        self.warnings = sources.check_names(self._tables.names)

    def sheets(self, table: str) -> list[Sheet]:
        return self._tables.sheets(table)

    def members(self, name: str) -> list[Member]:
        return self._members.of(name)

    def first_days(self, dimension: str) -> Array:
        """In the members' order: see `DimensionMembers.first_days`. Cheapest once the inputs' rows have been read."""
        return self._members.first_days(dimension)

    @property
    def dimensions_used(self) -> list[str]:
        return list(self._members.found)

    def present(self, definition: Definition) -> bool:
        return bool(self._tables.sheets_with(definition))

    def rows(self, definition: Definition) -> Iterator[Rows]:
        checks = RowChecks(self._tables, self._members, self.warn)
        for sheet in self._tables.sheets_with(definition):
            yield checks.checked(definition, extract_rows(definition, sheet, self._members, self.symbols))

    @contextmanager
    def noting(self) -> Iterator[list[Diagnostic]]:
        """Collects the warnings that a piece of work gives, even those already given, for a later run that skips it."""
        earlier, self.warnings = self.warnings, []
        try:
            yield self.warnings
        finally:
            self.warnings = earlier + [warning for warning in self.warnings if warning not in earlier]

    def warn(self, warning: Diagnostic) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
