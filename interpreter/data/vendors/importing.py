"""Merges vendors' exports into a folder of tables. No row is lost, and if anything conflicts, nothing is written."""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path

from ...days import iso
from ...diagnostics import counted, file_error
from ...files import make_folder, replacing
from ...output import inert
from ..files.delimited import read_delimited
from ..settings import ADJUSTED_FOR, plain_name, read_settings
from .exports import Export, Record, load_layouts, read_export


def import_files(
    files: Sequence[Path],
    into: Path,
    name: str | None = None,
    layouts: Iterable[str] = (),
    date_format: str | None = None,
) -> list[str]:
    """Returns what was recognised and done, a line at a time."""
    known = load_layouts(list(layouts))
    exports = {path: read_export(path, known, name, date_format) for path in files}
    incoming: dict[str, list[Record]] = defaultdict(list)
    for record in (record for export in exports.values() for record in export.records):
        incoming[record.table].append(record)
    every_table = {table["name"]: table for layout in (*load_layouts(), *known) for table in layout["table"]}
    tables = {
        table: _Table(into, table, every_table[table].get("key"), incoming.get(table, [])) for table in every_table
    }
    added = {table: tables[table].merge(records) for table, records in incoming.items()}
    _refuse_counting_twice(tables)
    make_folder(into)
    with ExitStack() as pending:
        for table in (tables[name] for name in incoming):
            table.write(pending.enter_context(replacing(table.path)))
    lines = [line for path, export in exports.items() for line in _described(path, export)]
    return lines + [
        f"{tables[name].path}: {counted(count, 'row')} added, {len(tables[name].records):,} in all."
        for name, count in added.items()
    ]


def _described(path: Path, export: Export) -> Iterator[str]:
    yield (
        f"{path}: {export.layout['title']}."
        + f" The asset, {export.guessed_name}, is taken from the file's name; --as gives another."
        * bool(export.guessed_name)
    )
    for table, group in groupby(sorted(export.records, key=lambda record: record.table), lambda record: record.table):
        records = list(group)
        dates = [record.keys["date"] for record in records]
        members = dict.fromkeys(name for record in records for name in list(record.keys.values())[1:] or record.values)
        yield (
            f"  {table}: {counted(len(records), 'row')} of {', '.join(list(members)[:12])}, "
            f"{min(dates)} to {max(dates)}"
        )
    yield from [f"  {export.layout.get('note')}"] * ("note" in export.layout)


class _Table:
    def __init__(self, folder: Path, name: str, key: str | None, incoming: list[Record]) -> None:
        listed = (
            [path for path in folder.iterdir() if plain_name(path.name) == plain_name(f"{name}.csv")]
            if folder.is_dir()
            else []
        )
        self.name, self.path = name, listed[0] if listed else folder / f"{name}.csv"
        self.keys = ["date", *filter(None, [key])]
        self.records = (
            list(self._existing({column for record in incoming for column in record.values} - {ADJUSTED_FOR}))
            if listed
            else []
        )

    def _existing(self, numeric: set[str]) -> Iterator[Record]:
        settings = read_settings(self.path.parent)
        if (
            plain_name(self.name) in settings.tables
            or settings.common.decimal == ","
            or settings.common.delimiter
            or settings.common.tickers
        ):
            raise file_error(
                "layout",
                self.path,
                None,
                "data.toml gives this folder's files a format of their own.",
                "Import into another folder, and pass both to --data.",
            )
        sheet = read_delimited(self.path, self.keys, settings.common)
        usual = {plain_name(name): name for name in (*self.keys, *numeric, ADJUSTED_FOR)}
        names = dict.fromkeys(
            [*self.keys, *(usual.get(plain_name(heading), heading.strip()) for heading in sheet.headings)]
        )
        columns = {name: sheet.texts(name).mapped(sheet.texts(name).distinct, object).tolist() for name in names}
        columns["date"] = [iso(day) if day == day else "" for day in sheet.days("date").tolist()]
        for name in (name for name in numeric & names.keys() if "%" not in "".join(columns[name])):
            columns[name] = [value if value == value else "" for value in sheet.numbers(name).tolist()]
        for at, row in enumerate(sheet.rows):
            values = {
                name: column[at] for name, column in columns.items() if name not in self.keys and column[at] != ""
            }
            yield Record(self.name, {key: columns[key][at] for key in self.keys}, values, str(self.path), int(row))

    def merge(self, incoming: list[Record]) -> int:
        before = len(self.records)
        known = {tuple(record.keys.values()): record for record in self.records}
        bases = {tuple(record.keys.values())[1:]: record for record in self.records}
        for new in incoming:
            place = tuple(new.keys.values())
            basis = bases.setdefault(place[1:], new)
            if basis.values.get(ADJUSTED_FOR) != new.values.get(ADJUSTED_FOR):
                mine, theirs = (
                    f"adjusted for {one.values[ADJUSTED_FOR]}" if ADJUSTED_FOR in one.values else "as traded"
                    for one in (new, basis)
                )
                said = f"The values of {', '.join(place[1:])} are {mine} here, and {theirs} in {basis.path}."
                raise file_error(
                    "counted-twice",
                    new.path,
                    new.row,
                    said,
                    "Keep one source for it, or import this one under another name.",
                )
            if (old := known.setdefault(place, new)) is new:
                self.records.append(new)
            for column, value in new.values.items():
                if old.values.setdefault(column, value) != value:
                    said = (
                        f"`{column}` for {', '.join(place)} is {value} here, "
                        f"and {old.values[column]} at {old.path}:{old.row}."
                    )
                    raise file_error(
                        "conflict",
                        new.path,
                        new.row,
                        said,
                        "Remove the wrong row and import again; nothing was written.",
                    )
        return len(self.records) - before

    def write(self, path: Path) -> None:
        columns = sorted(
            dict.fromkeys(column for record in self.records for column in record.values), key=ADJUSTED_FOR.__eq__
        )
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, lineterminator="\n")
            writer.writerow([*self.keys, *columns])
            for record in sorted(
                self.records, key=lambda record: [(len(key) * key.isdigit(), key) for key in record.keys.values()]
            ):
                writer.writerow(
                    [*map(inert, record.keys.values()), *(_cell(record.values.get(column, "")) for column in columns)]
                )


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _refuse_counting_twice(tables: dict[str, _Table]) -> None:
    firsts: dict[tuple[str, ...], Record] = {}
    for record in sorted(
        (one for table in tables.values() for one in table.records if ADJUSTED_FOR in one.values),
        key=lambda one: one.keys["date"],
    ):
        for events in str(record.values[ADJUSTED_FOR]).split():
            firsts.setdefault((events, *list(record.keys.values())[1:]), record)
    for event in (record for table in tables.values() for record in table.records):
        date, *member = event.keys.values()
        if (adjusted := firsts.get((event.table, *member))) and date > adjusted.keys["date"]:
            said = (
                f"The values of {', '.join(member)} in {adjusted.path} are already adjusted for `{event.table}`: "
                "this row would count twice."
            )
            raise file_error(
                "counted-twice",
                event.path,
                event.row,
                said,
                "Import values as traded, or remove these events; nothing was written.",
            )
