"""Takes the rows of each declared input out of the tables, and checks them."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..days import SECONDS_A_DAY, clock, iso
from ..diagnostics import Diagnostic, RulesError, counted, error
from ..model.core import CONDITION, DATE, NUMBER, TEXT, TIME
from ..model.graph import Definition, Input, Key, Model
from .calendars import exchange_zone
from .cells import looks_like_date
from .settings import plain_name
from .sheet import Array, Sheet
from .sources import Sources

RELATIONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
ADJUSTED_FOR = "adjusted_for"
"""An optional column that names the tables of events which a row's value already allows for."""

_USUAL_DATE_HEADINGS = (
    "",
    "day",
    "dates",
    "datetime",
    "timestamp",
    "time",
    "exdate",
    "observationdate",
    "tradedate",
    "index",
    "unnamed0",
)
_PLAUSIBLE_DAYS = (-25_567, 84_000)


@dataclass
class Symbols:
    """Texts are carried as numbers, so that every value fits one kind of array."""

    codes: dict[str, float] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)

    def code(self, value: float | str | None) -> float:
        if not isinstance(value, str):
            return np.nan if value is None else value
        if value not in self.codes:
            self.codes[value] = float(len(self.texts))
            self.texts.append(value)
        return self.codes[value]

    def show(self, value: float, type: str) -> str:
        if value != value:
            return "missing"
        if type in (DATE, TIME):
            return iso(value) if type == DATE else clock(value)
        return self.texts[int(value)] if type == TEXT else f"{value:.12g}"


@dataclass
class Rows:
    """One sheet's rows of one input. A key is a place in its dimension, or the key's own value if it has none."""

    sheet: Sheet
    positions: Array | None
    """Where each row is in the sheet; None when all are kept."""
    when: Array
    keys: list[Array]
    values: Array
    until: Array | None = None

    def number(self, row: int) -> int:
        return int(self.sheet.rows[row if self.positions is None else self.positions[row]])

    def place(self, row: int) -> str:
        return f"{self.sheet.path}:{self.number(row)}"

    def only(self, keep: Array) -> Rows:
        if keep.all():
            return self
        positions = np.flatnonzero(keep) if self.positions is None else self.positions[keep]
        until = None if self.until is None else self.until[keep]
        return Rows(self.sheet, positions, self.when[keep], [key[keep] for key in self.keys], self.values[keep], until)

    def finding(self, code: str, row: int, message: str, remedy: str, warning: bool = False) -> Diagnostic:
        return Diagnostic(
            code,
            message,
            remedy,
            severity="warning" if warning else "error",
            path=self.sheet.path,
            row=self.number(row),
        )


def spec_of(definition: Definition) -> Input:
    assert definition.input
    return definition.input


class Feed:
    def __init__(self, model: Model, sources: Sources, symbols: Symbols) -> None:
        self.model, self.sources, self.symbols = model, sources, symbols
        self.inputs = model.of_kind("input")
        listed = [source[0] for dimension in model.dimensions.values() for source in dimension.sources]
        self.tables = sorted({*listed, *(spec_of(one).table for one in self.inputs)})
        self.warnings = sources.check_names(self.tables)
        self._sheets: dict[str, list[Sheet]] = {}
        self._members: dict[str, list[float | str]] = {}

    @cached_property
    def zone(self) -> str:
        stated = next((index.timezone for index in self.model.indices.values() if index.timezone), None)
        codes = sorted(
            part.attr[0] for one in self.model.of_kind("schedule") for part in one.parts if part.op == "exchange"
        )
        return stated or (exchange_zone(codes[0]) if codes else "UTC")

    @property
    def dimensions_used(self) -> list[str]:
        return list(self._members)

    def readers(self, table: str) -> list[Definition]:
        return [one for one in self.inputs if plain_name(spec_of(one).table) == plain_name(table)]

    def expected_columns(self, table: str) -> set[str]:
        names = {column for one in self.model.dimensions.values() for source, column in one.sources if source == table}
        for spec in map(spec_of, self.readers(table)):
            names.update(filter(None, (spec.column, spec.date_column, *(spec.spanning or ()), *(spec.only or ())[:1])))
            names.update(key.column for key in spec.keys)
        return names | {ADJUSTED_FOR}

    def sheets(self, table: str) -> list[Sheet]:
        if table not in self._sheets:
            self._sheets[table] = [
                self._long(sheet, table) for sheet in self.sources.sheets(table, self.expected_columns(table))
            ]
        return self._sheets[table]

    def _long(self, sheet: Sheet, table: str) -> Sheet:
        """The sheet with one row a value, once it is clear that it holds something that the rules read."""
        readers = sorted(
            self.readers(table),
            key=lambda one: (
                not any(one.name in index.ends_with for index in self.model.indices.values()),
                spec_of(one).optional,
            ),
        )
        specs = [spec_of(one) for one in readers]
        date = next((spec.date_column for spec in specs if spec.date_column), None)
        if date and not sheet.has(date) and sheet.headings and plain_name(sheet.headings[0]) in _USUAL_DATE_HEADINGS:
            sheet.headings[0] = date
        if not specs or any(spec.column is None or sheet.has(spec.column) for spec in specs):
            return sheet
        spec = next(
            (spec for spec in specs if plain_name(spec.column or "") == plain_name(sheet.format.wide or "")), specs[0]
        )
        key = spec.keys[0].column if len(spec.keys) == 1 else spec.only[0] if spec.only and not spec.keys else None
        if (
            key
            and date
            and spec.column
            and not spec.timed
            and sheet.has(date)
            and not sheet.has(key)
            and not _has_text(sheet, date)
        ):
            return sheet.melted(date, key, spec.column, lambda part, name: part.numbers(name, spec.percent))
        if all(one.optional and one.date_column is None for one in specs):
            return sheet
        wanted = " or ".join(dict.fromkeys(f"`{one.column}`" for one in specs))
        remedy = (
            f'Rename it, or map it in data.toml: under [tables.{table}], columns = {{ {spec.column} = "its heading" }}.'
        )
        raise sheet.fault("columns", None, f"There is no column {wanted}, only {sheet.listing}.", remedy)

    def members(self, name: str) -> list[float | str]:
        """In the rule file's order, or sorted when they come from the data."""
        if name not in self._members:
            dimension = self.model.dimensions[name]
            if (
                dimension.sources
                and not dimension.always
                and not any(self.sources.has(table) for table, _ in dimension.sources)
            ):
                table = dimension.sources[0][0]
                if dimension.type == TEXT and any(one.name in self.model.main.ends_with for one in self.readers(table)):
                    said = f"The table `{table}` is not in the data, and `{name}` takes its members from it."
                    raise error(
                        "missing-table", said, f"Pass the folder that holds {table}.csv with --data.", dimension.span
                    )
            found = set(dimension.always)
            for table, column in dimension.sources:
                for sheet in self.sheets(table):
                    if dimension.type == TEXT:
                        distinct, codes = self._key_sheet(sheet, table, column).texts(column)
                        found.update(
                            text
                            for text, used in zip(distinct, np.bincount(codes, minlength=len(distinct)), strict=True)
                            if used and text
                        )
                    else:
                        found.update(
                            value
                            for value in np.unique(self.column(sheet, column, dimension.type)).tolist()
                            if value == value
                        )
            self._members[name] = list(dimension.members) if dimension.members is not None else sorted(found)
        return self._members[name]

    @staticmethod
    def _key_sheet(sheet: Sheet, table: str, column: str) -> Sheet:
        if not sheet.has(column):
            remedy = (
                f'In data.toml under [tables.{table}], map it with columns = {{ {column} = "its heading" }}, '
                f'or for a file about one {column} give constants = {{ {column} = "NAME" }}.'
            )
            raise sheet.fault("columns", None, f"There is no column `{column}`, only {sheet.listing}.", remedy)
        return sheet

    def column(self, sheet: Sheet, name: str, type: str, percent: bool = False) -> Array:
        if type == TEXT:
            texts = sheet.texts(name)
            return texts.mapped([self.symbols.code(text or None) for text in texts.distinct])
        if type == NUMBER:
            return sheet.numbers(name, percent)
        return (
            sheet.flags(name)
            if type == CONDITION
            else sheet.days(name)
            if type == DATE
            else sheet.times(name, self.zone)
        )

    def _key(self, sheet: Sheet, key: Key, table: str) -> Array:
        """-1 for what is not a member, and -2 for an empty cell."""
        self._key_sheet(sheet, table, key.column)
        if not key.dimension:
            return self.column(sheet, key.column, key.type)
        places: dict[float | str, int] = {member: at for at, member in enumerate(self.members(key.dimension))}
        if key.type == TEXT:
            texts = sheet.texts(key.column)
            return texts.mapped([places.get(text, -1) if text else -2 for text in texts.distinct], np.int32)
        distinct, codes = np.unique(self.column(sheet, key.column, key.type), return_inverse=True)
        return np.array([places.get(value, -1) if value == value else -2 for value in distinct.tolist()], np.int32)[
            codes
        ]

    def present(self, definition: Definition) -> bool:
        spec = spec_of(definition)
        return any(spec.column is None or sheet.has(spec.column) for sheet in self.sheets(spec.table))

    def rows(self, definition: Definition) -> Iterator[Rows]:
        spec = spec_of(definition)
        for sheet in self.sheets(spec.table):
            if spec.column is None or sheet.has(spec.column):
                yield self._checked(definition, self._extract(definition, sheet))

    def _extract(self, definition: Definition, sheet: Sheet) -> Rows:
        spec, count = spec_of(definition), len(sheet.rows)
        values = (
            np.ones(count) if spec.column is None else self.column(sheet, spec.column, definition.type, spec.percent)
        )
        dated = spec.spanning[0] if spec.spanning else spec.date_column
        when = self.column(sheet, dated, TIME if spec.timed else DATE) if dated else np.zeros(count)
        rows = Rows(sheet, None, when, [self._key(sheet, key, spec.table) for key in spec.keys], values)
        if spec.spanning:
            rows.until = np.nan_to_num(sheet.days(spec.spanning[1]), nan=np.inf)
        if spec.timed and spec.default is not None:
            # An emptied cell must end the earlier value, not let it stand.
            rows.values = np.where(np.isnan(values), self.symbols.code(spec.default), values)
        keep = ~np.isnan(rows.values)
        if spec.only and (spec.only[1] or sheet.has(spec.only[0])):
            texts = self._key_sheet(sheet, spec.table, spec.only[0]).texts(spec.only[0])
            keep &= texts.mapped([text == spec.only[1] for text in texts.distinct], bool)
        elif spec.summed and not keep.all():
            said = f"This row has no `{spec.column}`."
            raise RulesError(rows.finding("empty-cell", int(np.argmin(keep)), said, "Fill it in, or remove the row."))
        return rows.only(keep)

    def _checked(self, definition: Definition, rows: Rows) -> Rows:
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
            ~((days > _PLAUSIBLE_DAYS[0]) & (days < _PLAUSIBLE_DAYS[1])),
            "not-a-date",
            "This row has no date between 1900 and 2199.",
            "Correct it, or remove the row.",
        )
        if rows.until is not None:
            refuse(rows.until < rows.when, "not-a-date", "This row ends before it starts.", "Correct its dates.")
        catches_empty = {one.only[0] for one in map(spec_of, self.readers(spec.table)) if one.only and not one.only[1]}
        for key, places in zip(spec.keys, rows.keys, strict=True):
            if key.column not in catches_empty:
                refuse(
                    places == -2 if key.dimension else np.isnan(places),
                    "empty-cell",
                    f"This row has no `{key.column}`.",
                    "Fill it in, or remove the row.",
                )
        self._warn_unlisted(spec, rows)
        for position, key in enumerate(spec.keys):
            if key.dimension:
                if spec.timed and (rows.keys[position] < 0).all() and len(rows.values):
                    listed = ", ".join(map(str, self.members(key.dimension)[:8]))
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
        return rows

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

    def _warn_unlisted(self, spec: Input, rows: Rows) -> None:
        if (
            not spec.listed_in
            or not spec.keys
            or not self.sources.has(spec.listed_in)
            or not (rows.keys[0] == -1).any()
        ):
            return
        column = spec.keys[0].column
        listed = {
            text for sheet in self.sheets(spec.listed_in) if sheet.has(column) for text in sheet.texts(column).distinct
        }
        listed.update(one.only[1] for one in map(spec_of, self.readers(spec.table)) if one.only)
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
        for sheet in (sheet for sheet in self.sheets(spec.listed_in) if sheet.has(ADJUSTED_FOR)):
            marks, places = sheet.texts(ADJUSTED_FOR), self._key(sheet, key, spec.listed_in)
            adjusted = marks.mapped([spec.table in text.replace(",", " ").split() for text in marks.distinct], bool) & (
                places >= 0
            )
            since = np.full(len(self.members(key.dimension)), np.inf)
            np.minimum.at(since, places[adjusted], sheet.days(spec.date_column)[adjusted])
            if (twice := events.when > since[events.keys[0]]).any():
                row = int(np.argmax(twice))
                member = self.members(key.dimension)[events.keys[0][row]]
                said = (
                    f"The values of {member} in {sheet.path} are already adjusted for `{spec.table}`: "
                    "this row would count twice."
                )
                raise RulesError(
                    events.finding(
                        "counted-twice", row, said, f"Use values as traded, or remove the rows of {member} here."
                    )
                )


def _has_text(sheet: Sheet, date: str) -> bool:
    """A column of words or dates beside the date means a long table with other headings, not a wide one."""
    others = [heading for heading in sheet.headings if heading.strip() and heading not in sheet.format.constants]
    others = [
        heading
        for heading in others
        if plain_name(heading) not in (plain_name(date), plain_name(sheet.format.columns.get(date, date)))
    ]
    if not others or len(others) > 12 or sheet.format.wide:
        return not others
    words = (text for heading in others for text in sheet.texts(heading).distinct[:1])
    return any(
        (text[:1].isalpha() and text.lower() not in ("na", "n/a", "nan", "null"))
        or (looks_like_date(text) and not text.replace(".", "", 1).isdigit())
        for text in words
    )
