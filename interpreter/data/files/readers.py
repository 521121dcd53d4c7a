"""Opens a file or a DataFrame as a sheet. A file is known by its first bytes, not by its ending."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...diagnostics import error, file_error
from ..settings import Format, plain_name
from ..tables.sheet import Sheet
from .delimited import read_delimited, refuse_oversize
from .heading_and_footer import sheet_from_rows
from .workbooks import SIGNATURES, workbook_rows

SUFFIXES = (".csv.gz", ".tsv.gz", ".txt.gz", ".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xlsm", ".xls")


def table_name(path: Path) -> str | None:
    """The file's name without its endings, if it is of a kind that holds a table."""
    name = path.name.strip()
    suffix = next((suffix for suffix in SUFFIXES if name.lower().endswith(suffix)), None)
    if suffix is None or name.startswith(("~$", ".")):
        return None
    return table_name(Path(name[: -len(suffix)])) or name[: -len(suffix)]


def signature(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(4)
    except OSError:
        return b""


def read_file(path: Path, table: str, expected: Collection[str], format: Format) -> Sheet:
    first = signature(path)
    if first == b"PAR1" or path.suffix.lower() == ".parquet":
        sheet = _parquet(path, expected, format)
    elif first in SIGNATURES:
        sheet = sheet_from_rows(str(path), workbook_rows(path, table, format), expected, format)
    else:
        sheet = read_delimited(path, expected, format)
    return sheet.with_constants()


def _parquet(path: Path, expected: Collection[str], format: Format) -> Sheet:
    import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            fields, facts = file.schema_arrow, file.metadata
        refuse_oversize(
            path, sum(facts.row_group(at).total_byte_size for at in range(facts.num_row_groups)) + facts.num_rows
        )
        wanted = {plain_name(name) for name in (*expected, *format.columns.values())}
        names = [name for name in fields.names if plain_name(name) in wanted]
        texts = [
            field.name for field in fields if pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
        ]
        with pyarrow.parquet.ParquetFile(path, read_dictionary=texts) as file:
            table = file.read(names if len(names) > 2 else None)
    except (pa.ArrowException, OSError, ValueError) as failure:
        said = f"The Parquet file cannot be read: it is cut short or damaged ({str(failure)[:80]})."
        raise file_error("truncated", path, None, said, "Copy or write it again.") from None
    headings = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    return Sheet(str(path), headings, table.columns, range(1, table.num_rows + 1), format)


def read_frame(name: str, frame: Any, format: Format | None = None) -> Sheet:
    """A named or dated index counts as columns."""
    import pandas as pd

    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if not isinstance(frame, pd.DataFrame):
        raise error("data", f"The table `{name}` is a {type(frame).__name__}.", "Pass a pandas DataFrame.")
    series = [(str(heading), frame.iloc[:, at]) for at, heading in enumerate(frame.columns)]
    for level, heading in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if (heading is not None or not pd.api.types.is_numeric_dtype(values)) and heading not in frame.columns:
            series.insert(level, ("" if heading is None else str(heading), values.to_series()))

    def column(values: Any) -> Any:
        try:
            return pa.array(values, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            return pa.array([None if pd.isna(value) is True else str(value) for value in values], pa.string())

    columns = [column(values) for _, values in series]
    return Sheet(f"<{name}>", [heading for heading, _ in series], columns, range(1, len(frame) + 1), format or Format())
