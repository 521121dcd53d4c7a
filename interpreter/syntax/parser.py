"""Cuts a rule file into statements and parses each with the LALR grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ..diagnostics import Diagnostic, RulesError, Source, Span
from .building import build
from .cache import Outline, outlines
from .statements import Amend, Broken, Statement
from .tree import Formula

# What a PDF or a word processor puts in place of the plain character. One for one, so positions hold.
_PLAIN = str.maketrans("×·∗÷−–‐‑\u00a0\u202f\u2009\u200b\ufeff", "***/----     ")
_PIECE = re.compile(r'"(?:[^"\\\n]|\\.)*"|#[^\n]*|[“„”][^"“”\n]*[“”"]|[^"#“„”]+|.', re.DOTALL)
_DECLARED = re.compile(r"(?:(?:param|input|function|schedule|dimension|table)\s+|use\s.*?\bas\s+)?([^\W\d]\w*)")


@dataclass(frozen=True)
class ParsedFile:
    source: Source
    statements: tuple[Statement, ...]
    errors: tuple[Diagnostic, ...]


@lru_cache(maxsize=64)
def parse(source: Source) -> ParsedFile:
    """Every statement that parses. One that does not leaves an error, and a `Broken` node with its name."""
    errors: list[Diagnostic] = []
    text = _plain(source.text)
    return ParsedFile(source, tuple(_statements(source, text, 0, len(text), errors)), tuple(errors))


def parse_expression(span: Span) -> Formula:
    """An expression that stands inside a text, such as `{level[t]}` in a message."""
    formula: Formula = _parse(span, _plain(span.text), "expr")
    return formula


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


def _statements(source: Source, text: str, start: int, end: int, errors: list[Diagnostic]) -> Iterator[Statement]:
    for opened, closed in _blocks(text, start, end):
        span, block = Span(source, opened, closed), text[opened:closed]
        try:
            if start == 0 and (head := re.match(r'amend\b.*(\s*\n\s*".*)*', block)):
                amendment = _parse(replace(span, end=opened + head.end()), head[0], "statement")
                changes = tuple(_statements(source, text, opened + head.end(), closed, errors))
                yield Amend(amendment.since, amendment.reason, changes, span=span)
            else:
                yield _parse(span, block, "statement")
        except RulesError as failure:
            errors.extend(failure.diagnostics)
            name = _DECLARED.match(block)
            yield Broken(name[1] if name else "", span=span)


def _parse(span: Span, text: str, start: str) -> Any:
    def afresh() -> Outline:
        from .lalr import outline

        return outline(span, text, start)

    return build(outlines().get(f"{start} {text}", afresh), text, span)
