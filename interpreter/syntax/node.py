"""What every node of the syntax tree has: a place in its file, and parts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

from ..diagnostics import Span


@dataclass(eq=False, repr=False)
class Node:
    span: Span = field(kw_only=True)

    def _meaning(self) -> tuple[str, ...]:
        """The names of its positional fields."""
        return self.__match_args__

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.span.words})"

    @property
    def parts(self) -> list[Node]:
        """In the order in which they are written."""
        values = (getattr(self, name) for name in self._meaning())
        listed = (part for value in values for part in (value if isinstance(value, tuple) else [value]))
        return sorted((part for part in listed if isinstance(part, Node)), key=lambda part: part.span.start)

    def walk(self) -> Iterator[Node]:
        waiting: list[Node] = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting.extend(reversed(part.parts))

    def shape(self) -> object:
        """The tree without its layout, comments and brackets: equal shapes mean the same."""
        return type(self).__name__, *(_shape(getattr(self, name)) for name in self._meaning())


_Form = TypeVar("_Form")


def _shape(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_shape, value))
    return value.shape() if isinstance(value, Node) else value


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def node(form: type[_Form]) -> type[_Form]:
    """Makes a dataclass whose instances are equal only to themselves."""
    form.__doc__ = form.__doc__ or form.__name__  # Making one up takes longer than all the rest.
    return dataclass(eq=False, repr=False)(form)
