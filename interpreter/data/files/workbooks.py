"""Excel workbooks, as rows of text."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from ...diagnostics import RulesError, file_error, nearest
from ...files import read_bytes
from ..settings import Format, plain_name
from .delimited import refuse_oversize
from .heading_and_footer import Row

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def workbook_rows(path: Path, table: str, format: Format) -> list[Row]:
    """The rows of the sheet that data.toml names, or the one named like the table, or the only one with content."""
    content = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = _modern(content, path, format) if content.startswith(SIGNATURES[0]) else _legacy(content, format)
            named = [name for name in sheets if plain_name(name) == plain_name(format.sheet or table)]
            if format.sheet and not named:
                raise file_error(
                    "sheet", path, None, f"There is no sheet `{format.sheet}`.", nearest(format.sheet, sheets)
                )
            read = {name: list(enumerate(sheets[name], 1)) for name in named[:1] or sheets}
    except RulesError:
        raise
    except Exception as failure:  # The two readers raise whatever their parsers do.
        said = f"The workbook cannot be read: it is cut short, damaged or locked ({type(failure).__name__})."
        raise file_error("truncated", path, None, said, "Open it in a spreadsheet and save it again.") from None
    used = {name: rows for name, rows in read.items() if any(any(cells) for _, cells in rows)}
    if len(used) > 1:
        said = f"The workbook has several sheets: {', '.join(used)}."
        raise file_error(
            "sheet", path, None, said, f'Name one in data.toml: under [tables.{table}], sheet = "{next(iter(used))}".'
        )
    return next(iter(used.values()), [])


def _text(value: object, number_format: str, format: Format) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).upper() if isinstance(value, bool) else str(value)
    if number_format and set(number_format) == {"0"} and value == int(value):
        return str(int(value)).zfill(len(number_format))
    percent = "%" in number_format and '"%"' not in number_format and "\\%" not in number_format
    digits = f"{Decimal(repr(value)).scaleb(2 * percent).normalize():f}"
    # A fourth decimal keeps 1.234 from being taken for a thousand.
    digits += "0" * (len(digits.partition(".")[2]) == 3)
    return digits.replace(".", format.decimal or ".") + "%" * percent


def _modern(content: bytes, path: Path, format: Format) -> dict[str, Iterator[list[str]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        refuse_oversize(path, sum(part.file_size for part in archive.infolist()))

    def rows(sheet: Any) -> Iterator[list[str]]:
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield [_text(cell.value, cell.number_format or "", format) for cell in row]

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: rows(sheet) for sheet in book.worksheets}


def _legacy(content: bytes, format: Format) -> dict[str, Iterator[list[str]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode), "", format)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        shown = (
            book.format_map.get(book.xf_list[cell.xf_index].format_key) if cell.ctype == xlrd.XL_CELL_NUMBER else None
        )
        return _text(
            bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value,
            shown.format_str if shown else "",
            format,
        )

    return {sheet.name: ([text(cell) for cell in row] for row in sheet.get_rows()) for sheet in book.sheets()}
