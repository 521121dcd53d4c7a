"""The rows of a table written in a rule file, or in a CSV file beside it."""

from __future__ import annotations

import re

from ..diagnostics import Source, Span
from .tree import Node

_NUMBER = re.compile(r"[+-]?(0|[1-9]\d*(_\d{3})*)(\.\d+)?([eE][+-]?\d+)?%?")
_DATE = re.compile(r"\d{4}-\d{2}-\d{2}")


def table_rows(span: Span, text: str, separator: str = "|") -> Node:
    """One `row` a line. A cell is a NUMBER, a DATE, `missing` when empty, or else a STRING: 0700 stays text."""
    cell = re.compile(rf'(?:^|(?<=[{separator}]))((?:"[^"]*"|[^{separator}])*)')
    rows = []
    for line in re.finditer(r"[^\n]*\S[^\n]*", text):
        start = span.start + line.start()
        cells = [_cell(span.source, start + found.start(), found[1]) for found in cell.finditer(line[0])]
        rows.append(Node("row", Span(span.source, cells[0].span.start, start + len(line[0])), tuple(cells)))
    return Node("rows", span, tuple(rows))


def _cell(source: Source, start: int, padded: str) -> Node:
    text = padded.strip()
    start += len(padded) - len(padded.lstrip())
    span = Span(source, start, start + len(text))
    if not text:
        return Node("missing", span)
    if text in ("true", "false"):
        return Node(text, span, value=text)
    if len(text) > 1 and text[0] == text[-1] == '"':
        return Node("STRING", span, value=text[1:-1])
    return Node(
        "NUMBER" if _NUMBER.fullmatch(text) else "DATE" if _DATE.fullmatch(text) else "STRING", span, value=text
    )
