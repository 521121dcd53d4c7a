"""The rows of a table written in a rule file, or in a CSV file beside it."""

from __future__ import annotations

import re

from ..diagnostics import Source, Span
from .statements import Row
from .tree import Date, Missing, Number, Text, Truth, Value

_NUMBER = re.compile(r"[+-]?(0|[1-9]\d*(_\d{3})*)(\.\d+)?([eE][+-]?\d+)?%?")
_DATE = re.compile(r"\d{4}-\d{2}-\d{2}")


def table_rows(span: Span, text: str, separator: str = "|") -> tuple[Row, ...]:
    """One row a line. A cell is a number, a date, a truth, missing when empty, or else a text: 0700 stays text."""
    cell = re.compile(rf'(?:^|(?<=[{separator}]))((?:"[^"]*"|[^{separator}])*)')
    rows = []
    for line in re.finditer(r"[^\n]*\S[^\n]*", text):
        start = span.start + line.start()
        cells = [_cell(span.source, start + found.start(), found[1]) for found in cell.finditer(line[0])]
        rows.append(Row(tuple(cells), span=Span(span.source, cells[0].span.start, start + len(line[0]))))
    return tuple(rows)


def _cell(source: Source, start: int, padded: str) -> Value:
    text = padded.strip()
    start += len(padded) - len(padded.lstrip())
    span = Span(source, start, start + len(text))
    if not text:
        return Missing(span=span)
    if text in ("true", "false"):
        return Truth(text == "true", span=span)
    if len(text) > 1 and text[0] == text[-1] == '"':
        return Text(text[1:-1], span=span)
    if _NUMBER.fullmatch(text):
        return Number(text, span=span)
    return Date(text, span=span) if _DATE.fullmatch(text) else Text(text, span=span)
