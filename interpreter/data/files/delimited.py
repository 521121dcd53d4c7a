"""CSV and TSV files, gzipped or not. Arrow reads a regular file; Python's reader takes over to place a fault."""

from __future__ import annotations

import csv
import gzip
import io
import mmap
import re
import zlib
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ... import limits
from ...diagnostics import file_error
from ...files import decode, read_bytes, wide_encoding
from ..settings import Format
from ..tables.cells import decimal_marks
from ..tables.sheet import Sheet
from .heading_and_footer import HEAD_ROWS, Row, filled, footer_count, header_position, likely_decimal, sheet_from_rows

_DELIMITERS = ",;\t|"
_SAMPLE_BYTES = 1 << 18
_ALWAYS_ALLOWED_BYTES = 50_000_000
_STEADY_ROWS = 20
_LARGE_BYTES = 8_000_000
_REPEATING = pa.dictionary(pa.int32(), pa.string())
Content = bytes | mmap.mmap


def decompressed_limit(compressed: int) -> int:
    return min(max(compressed * limits.COMPRESSION_RATIO, _ALWAYS_ALLOWED_BYTES), limits.DECOMPRESSED_BYTES)


def refuse_oversize(path: Path, size: int) -> None:
    if size > (limit := decompressed_limit(path.stat().st_size)):
        raise file_error(
            "limit",
            path,
            None,
            f"The file unpacks to more than {limit:,} bytes.",
            "If it is sound, save it as plain CSV.",
        )


def file_content(path: Path, encoding: str | None = None) -> bytes:
    """The file as UTF-8 with plain line ends."""
    content = read_bytes(path)
    if content.startswith(b"\x1f\x8b"):
        try:
            size = 0
            with gzip.open(io.BytesIO(content)) as stream:
                while block := stream.read(1 << 22):
                    refuse_oversize(path, size := size + len(block))
            content = gzip.decompress(content)
        except (EOFError, OSError, zlib.error):
            raise file_error(
                "truncated", path, None, "The compressed file is cut short or damaged.", "Copy it again."
            ) from None
    if encoding or wide_encoding(content) or not content.isascii() or b"\r" in content:
        content = decode(content, path, encoding).encode("utf-8", "replace")
    if b"\0" in content:
        line = content.count(b"\n", 0, content.index(b"\0")) + 1
        raise file_error("encoding", path, line, "This is not a text file: it has zero bytes in it.", "Save it as CSV.")
    return content.rstrip(b"\x1a")


def text_rows(text: str, delimiter: str, path: object, most: int | None = None) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=most is None)
    rows: list[Row] = []
    done = 0
    try:
        for cells in islice(reader, most):
            rows.append((done + 1, cells))
            done = reader.line_num
    except csv.Error:
        if most is None:
            said = "A quote in this row is never closed, or text follows it: the file may be cut short."
            raise file_error(
                "truncated", path, done + 1, said, "Correct the quotes, or export the file again."
            ) from None
    return rows


def sniff_delimiter(sample: str) -> str:
    """The one that cuts the most rows into the same number of cells, the heading among them."""
    if declared := re.match(r'"?sep=([,;\t|])"?\n', sample):
        return declared[1]

    def regularity(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(cells) for _, cells in text_rows(sample, delimiter, "", HEAD_ROWS) if len(cells) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    return max(_DELIMITERS, key=regularity)


def read_delimited(path: Path, expected: Collection[str], format: Format) -> Sheet:
    plain = None if format.encoding else _large_plain_content(path)
    return delimited_sheet(plain or file_content(path, format.encoding), str(path), expected, format)


def _large_plain_content(path: Path) -> mmap.mmap | None:
    """A file that needs no decoding is mapped while it is parsed, which spares a copy."""
    with suppress(OSError), path.open("rb") as stream:
        if path.stat().st_size > _LARGE_BYTES:
            content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
            plain_lines = content[-1:] == b"\n" and content.find(b"\r") == -1
            if plain_lines and content.find(b"\0") == -1 and np.frombuffer(content, np.uint8).max() < 128:
                return content
    return None


def delimited_sheet(content: Content, path: str, expected: Collection[str], format: Format) -> Sheet:
    sample = content[:_SAMPLE_BYTES].decode("utf-8", "ignore")
    delimiter = format.delimiter or sniff_delimiter(sample)
    _refuse_cut_number(content, delimiter, path)
    regular = _regular_sheet(content, text_rows(sample, delimiter, path, HEAD_ROWS), delimiter, path, expected, format)
    return regular or sheet_from_rows(
        path, text_rows(content[:].decode(), delimiter, path), expected, format, delimiter
    )


def _regular_sheet(
    content: Content, head: list[Row], delimiter: str, path: str, expected: Collection[str], format: Format
) -> Sheet | None:
    """None unless each line below the heading is one full row, so that row numbers are line numbers."""
    if (format.header_row or 0) > len(head):
        return None
    position = header_position(head, expected, format, path)
    line, headings = head[position]
    end = content.rfind(b"\n", 0, len(content) - 1) + 1
    last = text_rows(content[end:].decode(), delimiter, path, 1)
    if (
        len(head) < position + 2
        or not headings
        or not headings[-1].strip()
        or footer_count(last, len(filled(headings)))
    ):
        return None
    names = [str(at) for at in range(len(headings))]
    quoted = content.find(b'"') >= 0
    if quoted and (content[:].count(b'"') % 2 or content.find(f'{delimiter} "'.encode()) >= 0):
        return None
    # Dates and names repeat, and Arrow's threads can tell them apart as they read.
    first_row = dict(zip(names, head[position + 1][1], strict=False))
    types = {name: pa.string() if decimal_marks(first_row.get(name, "")) else _REPEATING for name in names}
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(content),
            pyarrow.csv.ReadOptions(skip_rows=line, column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=quoted),
            pyarrow.csv.ConvertOptions(
                column_types=types, null_values=[""], strings_can_be_null=True, check_utf8=False
            ),
        )
    except pa.ArrowException:
        return None
    lines = _count_line_ends(content) + (content[-1:] != b"\n")
    repeated = _heading_recurs(table, headings)
    if table.num_rows != lines - line or repeated or min(column.null_count for column in table.columns):
        return None
    decimal = likely_decimal(head[position + 1 :] + last, delimiter)
    return Sheet(path, headings, table.columns, range(line + 1, lines + 1), format, decimal)


def _count_line_ends(content: Content) -> int:
    letters = np.frombuffer(content, np.uint8)
    return sum(
        int(np.count_nonzero(letters[at : at + _SAMPLE_BYTES] == 10)) for at in range(0, len(letters), _SAMPLE_BYTES)
    )


def _heading_recurs(table: Any, headings: list[str]) -> bool:
    """As where files have been joined end to end."""
    at = next((at for at, column in enumerate(table.columns) if column.type == _REPEATING), 0)
    chunks = (getattr(chunk, "dictionary", chunk) for chunk in table.columns[at].chunks)
    return any(pc.any(pc.starts_with(chunk, headings[at] or "\n")).as_py() for chunk in chunks)


def _refuse_cut_number(content: Content, delimiter: str, path: str) -> None:
    """A last number with no line end, and fewer decimals than all those above it, was cut off in the middle."""
    if not content[-1:].isdigit() and content[-1:] != b".":
        return
    *above, last = (
        line.rpartition(delimiter.encode())[2] for line in content[-_SAMPLE_BYTES:].split(b"\n")[-10 * _STEADY_ROWS :]
    )
    decimals = {len(found[1]) if (found := re.fullmatch(rb" ?-?\d+\.(\d+)", cell)) else 0 for cell in above[1:]}
    if len(above) > _STEADY_ROWS and len(decimals) == 1 and len(last.partition(b".")[2]) < min(decimals):
        said = (
            f"The last value, `{last.decode(errors='replace')}`, is shorter than those above it: "
            "the file looks cut short."
        )
        raise file_error(
            "truncated", path, _count_line_ends(content) + 1, said, "Export it again, or end the line if it is whole."
        )
