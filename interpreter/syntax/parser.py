"""Cuts a rule file into statements and parses each with the LALR grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from ..diagnostics import Diagnostic, RulesError, Source, Span
from .remembered import Outline, outlines
from .tables import table_rows
from .tree import Node

# What a PDF or a word processor puts in place of the plain character. One for one, so positions hold.
_PLAIN = str.maketrans("×·∗÷−–‐‑\u00a0\u202f\u2009\u200b\ufeff", "***/----     ")
_SYMBOLS = {"≤": "<=", "≥": ">=", "≠": "!="}
_JOINED = {"name": ".", "text": " ", "side": "", "edge": "", "relation": ""}
_PIECE = re.compile(r'"(?:[^"\\\n]|\\.)*"|#[^\n]*|[“„”][^"“”\n]*[“”"]|[^"#“„”]+|.', re.DOTALL)
_DECLARED = re.compile(r"(?:(?:param|input|function|schedule|dimension|table)\s+|use\s.*?\bas\s+)?([^\W\d]\w*)")


@dataclass(frozen=True)
class ParsedFile:
    source: Source
    statements: tuple[Node, ...]
    errors: tuple[Diagnostic, ...]


@lru_cache(maxsize=64)
def parse(source: Source) -> ParsedFile:
    """Every statement that parses. One that does not leaves an error, and a `broken` node with its name."""
    errors: list[Diagnostic] = []
    text = _plain(source.text)
    return ParsedFile(source, tuple(_statements(source, text, 0, len(text), errors)), tuple(errors))


def parse_expression(span: Span) -> Node:
    """An expression that stands inside a text, such as `{level[t]}` in a message."""
    return _parse(span, _plain(span.text), "expr")


def _plain(text: str) -> str:
    """The text with comments blanked and pasted punctuation made plain. Quoted text is left as written."""

    def piece(match: re.Match[str]) -> str:
        found = match[0]
        if found[0] == "#":
            return " " * len(found)
        if found[0] in "“„”" and len(found) > 1:
            return f'"{found[1:-1]}"'
        return found if found[0] == '"' else found.translate(_PLAIN)

    return _PIECE.sub(piece, text)


def _blocks(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Where each statement starts and ends: it runs on over the lines indented further than its first."""
    margin = opened = closed = -1
    for line in re.compile(r"^([^\S\n]*)(\S(?:.*\S)?)", re.MULTILINE).finditer(text, start, end):
        indent = len(line[1].expandtabs(4))
        if opened < 0 or (indent <= margin and line[2][0] not in "|)]"):
            if opened >= 0:
                yield opened, closed
            margin, opened = indent, line.start(2)
        closed = line.end()
    if opened >= 0:
        yield opened, closed


def _statements(source: Source, text: str, start: int, end: int, errors: list[Diagnostic]) -> Iterator[Node]:
    for opened, closed in _blocks(text, start, end):
        span, block = Span(source, opened, closed), text[opened:closed]
        try:
            if start == 0 and (head := re.match(r'amend\b.*(\s*\n\s*".*)*', block)):
                amendment = _parse(replace(span, end=opened + head.end()), head[0], "statement")
                changes = tuple(_statements(source, text, opened + head.end(), closed, errors))
                yield Node("amend", span, amendment.children + changes)
            else:
                yield _parse(span, block, "statement")
        except RulesError as failure:
            errors.extend(failure.diagnostics)
            name = _DECLARED.match(block)
            yield Node("broken", span, value=name[1] if name else "")


def _parse(span: Span, text: str, start: str) -> Node:
    def afresh() -> Outline:
        from .lalr import outline

        return outline(span, text, start)

    return _node(outlines().get(f"{start} {text}", afresh), text, span)


def _node(outline: Outline, text: str, whole: Span) -> Node:
    kind, start, end, *parts = outline
    span = Span(whole.source, whole.start + start, whole.start + end)
    if parts:
        children = tuple(_node(part, text, whole) for part in parts[0])
        if kind in _JOINED:
            return Node(kind, span, value=_JOINED[kind].join(child.value for child in children))
        return Node(kind, span, children)
    token = text[start:end]
    if kind == "ROWS":
        return table_rows(span, token)
    if kind == "STRING":
        return Node(kind, span, value=re.sub(r"\\(.)", r"\1", token[1:-1]))
    return Node(kind, span, value=_SYMBOLS.get(token, " ".join(token.split())))
