"""Finds each table's sheets, and in them the columns that the rules read. A wide sheet is made long."""

from __future__ import annotations

from ...model.graph import Definition, Model
from ..files.sources import Sources
from ..settings import ADJUSTED_FOR, plain_name
from ..tables.cells import looks_like_date
from ..tables.sheet import Sheet
from .declared import spec_of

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


class TableSheets:
    def __init__(self, model: Model, sources: Sources) -> None:
        self.model, self.sources = model, sources
        self.inputs = model.of_kind("input")
        listed = [source[0] for dimension in model.dimensions.values() for source in dimension.sources]
        self.names = sorted({*listed, *(spec_of(one).table for one in self.inputs)})
        self._sheets: dict[str, list[Sheet]] = {}

    def readers(self, table: str) -> list[Definition]:
        return [one for one in self.inputs if plain_name(spec_of(one).table) == plain_name(table)]

    def _expected_columns(self, table: str) -> set[str]:
        names = {column for one in self.model.dimensions.values() for source, column in one.sources if source == table}
        for spec in map(spec_of, self.readers(table)):
            names.update(filter(None, (spec.column, spec.date_column, *(spec.spanning or ()), *(spec.only or ())[:1])))
            names.update(key.column for key in spec.keys)
        return names | {ADJUSTED_FOR}

    def sheets(self, table: str) -> list[Sheet]:
        if table not in self._sheets:
            self._sheets[table] = [
                self._long(sheet, table) for sheet in self.sources.sheets(table, self._expected_columns(table))
            ]
        return self._sheets[table]

    def sheets_with(self, definition: Definition) -> list[Sheet]:
        """Those of an input's table that have its column."""
        spec = spec_of(definition)
        return [sheet for sheet in self.sheets(spec.table) if spec.column is None or sheet.has(spec.column)]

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
