"""Finds the table among a file's rows: below its titles, above its footers, between its empty rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from ...diagnostics import file_error
from ..settings import Format, plain_name
from ..tables.cells import decimal_marks, looks_like_date
from ..tables.sheet import Sheet

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""

HEAD_ROWS = 60
_FOOTER = re.compile(
    r"(total|source|notes?|disclaimer|copyright|downloaded|generated|exported|end of)\b|[©#*]", re.IGNORECASE
)


def filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def header_position(rows: Sequence[Row], expected: Collection[str], format: Format, path: str) -> int:
    """The row that has the most of the expected column names, or else the first as wide as the rest."""
    head = rows[:HEAD_ROWS]
    if format.header_row:
        stated = [at for at, (number, _) in enumerate(rows) if number == format.header_row]
        if not stated:
            raise file_error(
                "columns", path, None, f"There is no row {format.header_row}.", "Check `header_row` in data.toml."
            )
        return stated[0]
    widths = [len(filled(cells)) for _, cells in head]
    if not any(widths):
        raise file_error("empty-file", path, None, "The file is empty.", "Give it a heading row, or remove it.")
    names = {plain_name(name) for name in (*expected, *format.columns.values())}
    scores = [
        (len(names & {plain_name(cell) for cell in cells}), width)
        for (_, cells), width in zip(head, widths, strict=True)
    ]
    if max(scores)[0]:
        return scores.index(max(scores))
    usual = Counter(width for width in widths if width).most_common(1)[0][0]
    return next(at for at, width in enumerate(widths) if width >= usual - (usual > 2))


def footer_count(rows: Sequence[Row], width: int) -> int:
    """How many of the last rows are empty or are remarks, such as `Source: ...`."""
    count = 0
    for _, cells in reversed(rows):
        words = filled(cells)
        prose = bool(words) and " " in words[0] and re.match(r"[^\W\d]", words[0]) and not looks_like_date(words[0])
        alone = len(words) == 1 or not any(decimal_marks(word) or looks_like_date(word) for word in words)
        marked = bool(words) and _FOOTER.match(words[0]) and (len(words) < width or prose or words[0].endswith(":"))
        if words and not marked and not (prose and alone and (len(words) == 1 < width or len(cells) != width)):
            break
        count += 1
    return count


def likely_decimal(rows: Sequence[Row], delimiter: str) -> str | None:
    """The mark that the file's clear numbers use. With none, a point; but between semicolons that is no safe guess."""
    marks = {
        mark
        for _, cells in rows
        for cell in cells
        if len(mark := decimal_marks(cell)) == 1 and not looks_like_date(cell)
    }
    if len(marks) == 1:
        return marks.pop()
    grouped = any(re.search(r"\d,\d", cell) and decimal_marks(cell) for _, cells in rows for cell in cells)
    return None if marks or grouped or delimiter == ";" else "."


def sheet_from_rows(
    path: str, rows: list[Row], expected: Collection[str], format: Format, delimiter: str = ""
) -> Sheet:
    """`delimiter` is empty for a workbook, whose rows cannot be ragged."""
    position = header_position(rows, expected, format, path)
    headings = rows[position][1]
    width = max(at for at, heading in enumerate(["-", *headings]) if heading.strip())
    body = rows[position + 1 :]
    body = [row for row in body[: len(body) - footer_count(body, width)] if filled(row[1]) and row[1] != headings]
    for number, cells in body:
        if delimiter and len(cells) < width and number == body[-1][0]:
            said = f"The last row has {len(cells)} of its {width} cells: the file looks cut short."
            raise file_error("truncated", path, number, said, "Export or copy the file again.")
        if (delimiter and len(cells) < width) or (delimiter and filled(cells[width:])):
            remedy = "Give every row one cell for each column, and quote a value that contains the delimiter."
            raise file_error(
                "ragged-row", path, number, f"This row has {len(cells)} cells, and the heading {width}.", remedy
            )
    columns = [
        pa.array([cells[at] or None if at < len(cells) else None for _, cells in body], pa.string())
        for at in range(width)
    ]
    numbers = np.array([number for number, _ in body], dtype=np.int64)
    return Sheet(
        path,
        headings[:width],
        columns,
        numbers,
        format,
        likely_decimal(body[:HEAD_ROWS] + body[-HEAD_ROWS:], delimiter),
    )
