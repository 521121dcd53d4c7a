"""A column read as the type that the rules declare."""

from __future__ import annotations

import numpy as np

from ...operations.types import CONDITION, NUMBER, TEXT
from .arrow import Array
from .sheet import Sheet
from .symbols import Symbols


def typed_column(sheet: Sheet, name: str, type: str, symbols: Symbols, percent: bool = False) -> Array:
    """NaN for an empty cell."""
    if type == TEXT:
        texts = sheet.texts(name)
        return texts.mapped([symbols.code(text or None) for text in texts.distinct])
    if type == NUMBER:
        return sheet.numbers(name, percent)
    return sheet.flags(name) if type == CONDITION else sheet.days(name)


def value_column(sheet: Sheet, name: str, type: str, symbols: Symbols, percent: bool) -> Array:
    """Also notes in `sheet.filled` which rows have a value, so that nobody parses the column again to find out."""
    values = typed_column(sheet, name, type, symbols, percent)
    sheet.filled[name, type] = ~np.isnan(values)
    return values


def require_key(sheet: Sheet, table: str, column: str) -> None:
    if not sheet.has(column):
        remedy = (
            f'In data.toml under [tables.{table}], map it with columns = {{ {column} = "its heading" }}, '
            f'or for a file about one {column} give constants = {{ {column} = "NAME" }}.'
        )
        raise sheet.fault("columns", None, f"There is no column `{column}`, only {sheet.listing}.", remedy)
