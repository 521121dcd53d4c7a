"""Cuts a rule file into statements and parses each with the LALR grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput
from lark.lark import PostLex

from .. import limits
from ..diagnostics import Diagnostic, RulesError, Source, Span, error
from ..files import cache_folder, shipped_folder
from .mistakes import explain_mistake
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


class _WholeWords(PostLex):
    """Lets a name match in every state, so that `order` is never read as `or` and `der`."""

    always_accept = ("NAME",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream

    def __repr__(self) -> str:
        return "whole words"


@cache
def _lark() -> Lark:
    folder = cache_folder()
    return Lark(
        (shipped_folder("grammar") / "rules.lark").read_text(encoding="utf-8"),
        parser="lalr",
        start=["statement", "expr"],
        propagate_positions=True,
        postlex=_WholeWords(),
        cache=str(folder / "parser") if folder else False,
    )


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
    try:
        return _convert(_lark().parse(text, start=start), span, 0)
    except UnexpectedInput as failure:
        raise RulesError(explain_mistake(failure, span, text, _lark())) from None


def _convert(tree: Tree[Token] | Token, whole: Span, depth: int) -> Node:
    if isinstance(tree, Token):
        span = Span(whole.source, whole.start + (tree.start_pos or 0), whole.start + (tree.end_pos or 0))
        if tree.type == "ROWS":
            return table_rows(span, str(tree))
        if tree.type == "STRING":
            return Node("STRING", span, value=re.sub(r"\\(.)", r"\1", tree[1:-1]))
        return Node(tree.type, span, value=_SYMBOLS.get(tree, " ".join(tree.split())))
    span = Span(whole.source, whole.start + tree.meta.start_pos, whole.start + tree.meta.end_pos)
    if depth > limits.NESTING:
        message = f"This formula is nested more than {limits.NESTING} deep."
        raise error("limit", message, "Give some of its parts definitions of their own.", span)
    children = tuple(_convert(child, whole, depth + 1) for child in tree.children)
    if tree.data in _JOINED:
        return Node(str(tree.data), span, value=_JOINED[tree.data].join(child.value for child in children))
    return Node(str(tree.data), span, children)
