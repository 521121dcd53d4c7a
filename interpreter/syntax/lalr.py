"""Parses one statement or expression with Lark, into plain lists."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput
from lark.lark import PostLex

from .. import limits
from ..diagnostics import RulesError, Span, error
from ..files import cache_folder
from .cache import Outline, grammar
from .mistakes import explain_mistake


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
        grammar(),
        parser="lalr",
        start=["statement", "expr"],
        propagate_positions=True,
        postlex=_WholeWords(),
        cache=str(folder / "parser") if folder else False,
    )


def outline(span: Span, text: str, start: str) -> Outline:
    try:
        return _outline(_lark().parse(text, start=start), span, 0)
    except UnexpectedInput as failure:
        raise RulesError(explain_mistake(failure, span, text, _lark())) from None


def _outline(tree: Tree[Token] | Token, whole: Span, depth: int) -> Outline:
    if isinstance(tree, Token):
        return [tree.type, tree.start_pos or 0, tree.end_pos or 0]
    start, end = tree.meta.start_pos, tree.meta.end_pos
    if depth > limits.NESTING:
        message = f"This formula is nested more than {limits.NESTING} deep."
        span = Span(whole.source, whole.start + start, whole.start + end)
        raise error("limit", message, "Give some of its parts definitions of their own.", span)
    return [str(tree.data), start, end, [_outline(child, whole, depth + 1) for child in tree.children]]
