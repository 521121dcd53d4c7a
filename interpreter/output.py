"""Writes a table as CSV, JSON, Parquet or a workbook, whole or not at all. Users' text stays text."""

from __future__ import annotations

import csv
import datetime
import io
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .diagnostics import file_error
from .files import replacing

Columns = Mapping[str, Sequence[Any]]
Decimals = Mapping[str, int]
FORMATS = (".csv", ".json", ".parquet", ".xlsx")
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def inert(text: str) -> str:
    """Marks as text what a spreadsheet would run as a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def _text(value: Any, decimals: int | None) -> str:
    if isinstance(value, float):
        return repr(value) if decimals is None else f"{value:.{decimals}f}"
    if isinstance(value, str):
        return inert(value)
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def csv_text(columns: Columns, decimals: Decimals | None = None) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_text(name, None) for name in columns)
    writer.writerows(
        zip(
            *([_text(value, (decimals or {}).get(name)) for value in values] for name, values in columns.items()),
            strict=True,
        )
    )
    return text.getvalue()


def check_format(path: Path) -> None:
    if path.suffix.lower() not in ("", ".txt", *FORMATS):
        raise file_error(
            "file",
            path,
            None,
            f"`{path.suffix}` files cannot be written.",
            f"End the name in one of {', '.join(FORMATS)}.",
        )


def write_table(path: Path, columns: Columns, decimals: Decimals | None = None) -> None:
    check_format(path)
    with replacing(path) as scratch:
        match path.suffix.lower():
            case ".json":
                rows = [
                    {name: _finite(value) for name, value in zip(columns, row, strict=True)}
                    for row in zip(*columns.values(), strict=True)
                ]
                scratch.write_text(json.dumps(rows, default=str, indent=1) + "\n", encoding="utf-8")
            case ".parquet":
                import pyarrow.parquet

                pyarrow.parquet.write_table(pyarrow.table(dict(columns)), scratch)
            case ".xlsx":
                if len(columns) > _SHEET_COLUMNS or max(map(len, columns.values())) >= _SHEET_ROWS:
                    raise file_error(
                        "limit", path, None, "The table is larger than a worksheet.", "Write CSV or Parquet."
                    )
                _write_workbook(scratch, columns, decimals or {})
            case _:
                scratch.write_text(csv_text(columns, decimals), encoding="utf-8", newline="")


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and value - value != 0 else value


def _write_workbook(path: Path, columns: Columns, decimals: Decimals) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("levels")
    sheet.column_dimensions["A"].width = 12

    def cell(value: Any, name: str = "") -> Any:
        made = WriteOnlyCell(
            sheet, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", value) if isinstance(value, str) else _finite(value)
        )
        if isinstance(value, str):
            made.data_type = "s"
        elif isinstance(value, datetime.date):
            made.number_format = "yyyy-mm-dd"
        elif name in decimals:
            made.number_format = f"{0:.{decimals[name]}f}"
        return made

    sheet.append([cell(name) for name in columns])
    for row in zip(*columns.values(), strict=True):
        sheet.append([cell(value, name) for name, value in zip(columns, row, strict=True)])
    book.save(path)
