"""Refuses the rows that an input cannot have, and warns of those that it leaves out."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...days import SECONDS_A_DAY, clock
from ...diagnostics import Diagnostic, RulesError, counted
from ...model.graph import Definition, Input
from ...operations.types import TEXT
from ..calendars import zone_of
from ..settings import ADJUSTED_FOR
from ..tables.arrow import Array
from ..tables.rows import Rows
from ..tables.times import PLAUSIBLE_DAYS
from .declared import spec_of
from .members import EMPTY_CELL, NOT_A_MEMBER, DimensionMembers
from .table_sheets import TableSheets

RELATIONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


@dataclass
class RowChecks:
    tables: TableSheets
    members: DimensionMembers
    warn: Callable[[Diagnostic], None]

    def checked(self, definition: Definition, rows: Rows) -> Rows:
        """The rows of the dimensions' members, if nothing is wrong with them."""
        spec = spec_of(definition)

        def refuse(bad: Array, code: str, message: str, remedy: str) -> None:
            if bad.any():
                row, others = int(np.argmax(bad)), int(bad.sum()) - 1
                said = message.replace("{}", f"{rows.values[row] * (100 if spec.percent else 1):.10g}")
                raise RulesError(
                    rows.finding(
                        code, row, said + f" So it is in {counted(others, 'more row')}." * bool(others), remedy
                    )
                )

        days = rows.when / SECONDS_A_DAY if spec.timed else rows.when
        refuse(
            ~((days > PLAUSIBLE_DAYS[0]) & (days < PLAUSIBLE_DAYS[1])),
            "not-a-date",
            "This row has no date between 1900 and 2199.",
            "Correct it, or remove the row.",
        )
        if rows.until is not None:
            refuse(rows.until < rows.when, "not-a-date", "This row ends before it starts.", "Correct its dates.")
        catches_empty = {
            one.only[0] for one in map(spec_of, self.tables.readers(spec.table)) if one.only and not one.only[1]
        }
        for key, places in zip(spec.keys, rows.keys, strict=True):
            if key.column not in catches_empty:
                refuse(
                    places == EMPTY_CELL if key.dimension else np.isnan(places),
                    "empty-cell",
                    f"This row has no `{key.column}`.",
                    "Fill it in, or remove the row.",
                )
        self._warn_unlisted(spec, rows)
        for position, key in enumerate(spec.keys):
            if key.dimension:
                if spec.timed and (rows.keys[position] < 0).all() and len(rows.values):
                    listed = ", ".join(map(str, self.members.of(key.dimension)[:8]))
                    self.warn(
                        rows.finding(
                            "unknown-member",
                            0,
                            f"No row's `{key.column}` is one of {listed}.",
                            "Map the names under [tickers] in data.toml.",
                            True,
                        )
                    )
                rows = rows.only(rows.keys[position] >= 0)
        for bound in definition.bounds:
            said = f"`{spec.column}` is {{}}, and must be {bound.words}."
            refuse(
                ~RELATIONS[bound.relation](rows.values, bound.value),
                "out-of-range",
                said,
                "Correct it, or leave the cell empty if there is no value.",
            )
        self._refuse_counting_twice(spec, rows)
        self._warn_unclear_times(spec, rows)
        return rows

    def _warn_unclear_times(self, spec: Input, rows: Rows) -> None:
        """Not an error, as only a read in or soon after that hour can depend on them."""
        if rows.unclear is not None and rows.unclear.any():
            row = int(np.argmax(rows.unclear))
            said = (
                f"{clock(rows.when[row])} has no offset, and the clocks of {zone_of(spec.clock)} show it twice or "
                f"skip it: {counted(int(rows.unclear.sum()), 'such row')} taken in the order of the times as written."
            )
            remedy = "Write the times with their offsets, like 01:30:00-05:00, or state the rules' `timezone`."
            self.warn(rows.finding("ambiguous-time", row, said, remedy, True))

    def _warn_unlisted(self, spec: Input, rows: Rows) -> None:
        if (
            not spec.listed_in
            or not spec.keys
            or not self.tables.sources.has(spec.listed_in)
            or not (rows.keys[0] == NOT_A_MEMBER).any()
        ):
            return
        column = spec.keys[0].column
        listed = {
            text
            for sheet in self.tables.sheets(spec.listed_in)
            if sheet.has(column)
            for text in sheet.texts(column).distinct
        }
        listed.update(one.only[1] for one in map(spec_of, self.tables.readers(spec.table)) if one.only)
        texts = rows.sheet.texts(column)
        unknown = texts.mapped([bool(text) and text not in listed for text in texts.distinct], bool)
        if unknown.any():
            names = sorted({texts.distinct[code] for code in np.unique(texts.codes[unknown])})
            said = (
                f"`{spec.listed_in}` has no {column} {', '.join(names[:5])}{', ...' * (len(names) > 5)}: "
                f"{counted(int(unknown.sum()), 'row')} ignored."
            )
            remedy = "Correct the name, or map it under [tickers] in data.toml."
            self.warn(
                Diagnostic(
                    "unknown-member",
                    said,
                    remedy,
                    severity="warning",
                    path=rows.sheet.path,
                    row=int(rows.sheet.rows[int(np.argmax(unknown))]),
                )
            )

    def _refuse_counting_twice(self, spec: Input, events: Rows) -> None:
        """Values that already allow for a table's events must never meet those events."""
        if not spec.listed_in or not spec.keys or spec.keys[0].type != TEXT or not spec.date_column:
            return
        key = spec.keys[0]
        for sheet in (sheet for sheet in self.tables.sheets(spec.listed_in) if sheet.has(ADJUSTED_FOR)):
            marks, places = sheet.texts(ADJUSTED_FOR), self.members.key_column(sheet, key, spec.listed_in)
            adjusted = marks.mapped([spec.table in text.replace(",", " ").split() for text in marks.distinct], bool) & (
                places >= 0
            )
            since = np.full(len(self.members.of(key.dimension)), np.inf)
            np.minimum.at(since, places[adjusted], sheet.days(spec.date_column)[adjusted])
            if (twice := events.when > since[events.keys[0]]).any():
                row = int(np.argmax(twice))
                member = self.members.of(key.dimension)[events.keys[0][row]]
                said = (
                    f"The values of {member} in {sheet.path} are already adjusted for `{spec.table}`: "
                    "this row would count twice."
                )
                raise RulesError(
                    events.finding(
                        "counted-twice", row, said, f"Use values as traded, or remove the rows of {member} here."
                    )
                )
