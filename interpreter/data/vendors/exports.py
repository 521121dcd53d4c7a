"""Recognises a vendor's export by its headings, and reads it as rows of tables. The layouts are data files."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...days import iso
from ...diagnostics import error, file_error, nearest
from ...files import shipped_folder
from ...schemas import load_toml
from ..files.delimited import file_content, sniff_delimiter, text_rows
from ..files.heading_and_footer import HEAD_ROWS, Row, filled, sheet_from_rows
from ..files.readers import signature, table_name
from ..files.workbooks import SIGNATURES, workbook_rows
from ..settings import ADJUSTED_FOR, Format, plain_name
from ..tables.sheet import Sheet

Layout = dict[str, Any]


@dataclass(frozen=True)
class Record:
    """One row of a table, with the place that it came from."""

    table: str
    keys: dict[str, str]
    values: dict[str, float | str]
    path: str
    row: int


@dataclass
class Export:
    layout: Layout
    records: list[Record] = field(default_factory=list)
    guessed_name: str | None = None


def load_layouts(chosen: Iterable[str] = ()) -> list[Layout]:
    shipped = {path.stem: path for path in sorted((shipped_folder("grammar") / "layouts").glob("*.toml"))}
    for name in (name for name in chosen if name not in shipped and not Path(name).is_file()):
        raise error(
            "layout",
            f"There is no layout `{name}`.",
            nearest(name, shipped, f"Give a file's path, or one of: {', '.join(shipped)}."),
        )
    return [
        load_toml(path, "layout") for path in [shipped.get(name, Path(name)) for name in chosen] or shipped.values()
    ]


def _names(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _fits(layout: Layout, cells: list[str]) -> bool:
    present, known = {plain_name(cell) for cell in cells}, {plain_name(name) for name in layout["headings"]}
    others = [cell for cell in filled(cells) if plain_name(cell) not in known]
    pattern = layout.get("others_match")
    try:
        matched = not pattern or (bool(others) and all(re.search(pattern, cell) for cell in others))
    except re.error as failure:
        raise error(
            "layout", f"`others_match` of “{layout['title']}” is no pattern: {failure}.", "Correct it."
        ) from None
    exact = not pattern or all(name in filled(cells) for name in layout["headings"] if name.isupper())
    return (
        known <= present
        and matched
        and exact
        and not present & {plain_name(name) for name in layout.get("without", ())}
    )


def read_export(path: Path, layouts: list[Layout], name: str | None, date_format: str | None) -> Export:
    delimiter = ""
    if signature(path) in SIGNATURES:
        rows = workbook_rows(path, "", Format())
    else:
        text = file_content(path).decode()
        rows = text_rows(text, delimiter := sniff_delimiter(text[:100_000]), path)
    for at, (number, cells) in enumerate(rows[:HEAD_ROWS]):
        below = rows[at + 1][1][:1] if at + 1 < len(rows) else []
        for layout in (
            one for one in layouts if _fits(one, cells) and ("member_row" not in one or below == [one["member_row"]])
        ):
            format = Format(
                header_row=number, date_format=date_format or layout.get("date_format"), decimal=layout.get("decimal")
            )
            reader = _Reader(Export(layout), path, name)
            sheets = list(_sheets(str(path), rows[at:], layout, format, delimiter))
            reader.refuse_one_name_for([member or "" for _, member in sheets])
            for sheet, member in sheets:
                reader.export.records += (
                    record for table in layout["table"] for record in reader.records(sheet, table, member)
                )
            if not reader.export.records:
                raise file_error(
                    "empty-file", path, None, f"This is a {layout['title']}, with no values in it.", "Export it again."
                )
            return reader.export
    first = next((", ".join(filled(cells)[:8]) for _, cells in rows if filled(cells)), "nothing")
    remedy = "Describe it in a layout file and pass that with --layout, or map its columns in data.toml."
    raise file_error("layout", path, None, f"No layout fits this file, which starts with: {first[:200]}.", remedy)


def _sheets(
    path: str, rows: list[Row], layout: Layout, format: Format, delimiter: str
) -> Iterator[tuple[Sheet, str | None]]:
    """The file's one sheet; or, under two heading rows, one for each member."""
    if "member_row" not in layout:
        yield sheet_from_rows(path, rows, (), format, delimiter), None
        return
    members, body = rows[1][1], [row for row in rows[2:] if len(filled(row[1])) > 1]
    whole = sheet_from_rows(path, [rows[0], *body], (), format, delimiter)
    for member in dict.fromkeys(filled(members[1:])):
        own = [0, *(at for at, cell in enumerate(members) if at and cell.strip() == member)]
        yield (
            replace(whole, headings=[whole.headings[at] for at in own], columns=[whole.columns[at] for at in own]),
            member,
        )


@dataclass
class _Reader:
    export: Export
    path: Path
    name: str | None

    def records(self, sheet: Sheet, table: dict[str, Any], member: str | None) -> Iterator[Record]:
        dates = _names(self.export.layout["date"])
        date = next((name for name in dates if sheet.has(name)), dates[0])
        days = sheet.days(date)
        marks = {ADJUSTED_FOR: " ".join(table["adjusted_for"])} if table.get("adjusted_for") else {}
        for members, columns in self._series(sheet, table, date, member):
            for at, values in enumerate(zip(*(column.tolist() for column in columns.values()), strict=True)):
                if values[0] == values[0] and values[0] not in table.get("skip", ()):
                    if days[at] != days[at]:
                        raise sheet.fault("not-a-date", at, "This row has no date.", "Correct it, or remove the row.")
                    keys = {"date": iso(days[at])} | ({table["key"]: members[at]} if "key" in table else {})
                    found = {column: value for column, value in zip(columns, values, strict=True) if value == value}
                    yield Record(table["name"], keys, {**found, **marks}, sheet.path, int(sheet.rows[at]))

    def _series(
        self, sheet: Sheet, table: dict[str, Any], date: str, member: str | None
    ) -> Iterator[tuple[list[str], dict[str, Any]]]:
        """Each row's member, with the table's columns."""

        def numbers(heading: str) -> Any:
            return np.round(100 * sheet.numbers(heading, True), 12) if table.get("percent") else sheet.numbers(heading)

        if "columns" in table:
            parts = {
                column: [numbers(name) for name in _names(names) if sheet.has(name)]
                for column, names in table["columns"].items()
            }
            if next(iter(parts.values())):
                columns = {
                    column: found[0] + sum(map(np.nan_to_num, found[1:])) for column, found in parts.items() if found
                }
                yield self._members(sheet, member) if "key" in table else [], columns
            return
        headings = [
            heading.strip() for heading in sheet.headings if heading.strip() and plain_name(heading) != plain_name(date)
        ]
        self.refuse_one_name_for(headings)
        for heading in headings:
            label = (
                self.name or table.get("labels", {}).get(heading) or (heading if "key" in table else heading.lower())
            )
            yield [label] * len(sheet.rows), {table["others"] if "key" in table else label: numbers(heading)}

    def refuse_one_name_for(self, members: list[str]) -> None:
        if self.name and len(members) > 1:
            raise file_error(
                "layout",
                self.path,
                None,
                f"--as names one series, and this file has several: {', '.join(members[:5])}.",
                "Leave --as out.",
            )

    def _members(self, sheet: Sheet, member: str | None) -> list[str]:
        column = next((name for name in _names(self.export.layout.get("member", [])) if sheet.has(name)), None)
        named = (
            list(sheet.texts(column).mapped(sheet.texts(column).distinct, object))
            if column
            else [member] * len(sheet.rows)
            if member
            else []
        )
        self.refuse_one_name_for(list(dict.fromkeys(named)))
        if named or self.name:
            return [self.name] * len(sheet.rows) if self.name else named
        words = [
            word
            for word in re.split(r"[-_ ]+", table_name(self.path) or self.path.stem)
            if re.fullmatch(r"\^?[A-Z][A-Z0-9.=]*", word)
        ]
        if len(words) != 1:
            raise file_error(
                "layout",
                self.path,
                None,
                "Neither the file nor its name says which asset this is.",
                "Name it with --as NAME.",
            )
        self.export.guessed_name = words[0]
        return words * len(sheet.rows)
