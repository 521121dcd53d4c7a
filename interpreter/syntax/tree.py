"""The syntax tree. A node's kind is its rule or terminal in grammar/rules.lark."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..diagnostics import Span


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    kind: str
    span: Span
    children: tuple[Node, ...] = ()
    value: str = ""
    """What a word, name, number or text says, with quotes and escapes taken off."""

    def __getitem__(self, position: int) -> Node:
        return self.children[position]

    def every(self, *kinds: str) -> list[Node]:
        return [child for child in self.children if child.kind in kinds]

    def find(self, *kinds: str) -> Node | None:
        return next(iter(self.every(*kinds)), None)

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    def shape(self) -> object:
        """The tree without its layout, comments and brackets: equal shapes mean the same statement."""
        if self.kind == "group":
            return self[0].shape()
        return (self.kind, self.value, *(child.shape() for child in self.children))


def number_value(text: str) -> float:
    """A literal's value. A percentage is shifted in decimal, so that 0.85% is exactly the float 0.0085."""
    text = text.replace("_", "")
    if not text.endswith("%"):
        return float(text)
    digits, _, exponent = text[:-1].lower().partition("e")
    return float(f"{digits}e{int(exponent[:12] or 0) - 2}")
