"""Assembles a straight-line Python function, so that running a formula walks no tree.

No text of a rule file reaches the source: every name in it is made here, and values enter through the namespace.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

from ...diagnostics import error

_Made = TypeVar("_Made")


@dataclass
class _Block:
    repeats: bool = False
    lines: list[str] = field(default_factory=list)
    known: dict[object, Any] = field(default_factory=dict)


class Code:
    def __init__(self) -> None:
        self._blocks = [_Block()]
        self._numbers = count()
        self._namespace: dict[str, Any] = {}
        self._constants: dict[object, str] = {}

    @property
    def level(self) -> int:
        return len(self._blocks) - 1

    def name(self) -> str:
        return f"v{next(self._numbers)}"

    def constant(self, value: object, key: object = None) -> str:
        key = key or (
            repr(value) if type(value) in (int, bool) or (type(value) is float and value == value) else id(value)
        )
        if key not in self._constants:
            self._constants[key] = f"c{next(self._numbers)}"
            self._namespace[self._constants[key]] = value
        return self._constants[key]

    def line(self, text: str) -> None:
        self._blocks[-1].lines.append(text)

    def assign(self, text: str) -> str:
        """A name for this expression, which is worked out once however often it is asked for."""

        def new() -> str:
            self.line(f"{(name := self.name())} = {text}")
            return name

        return self.once(text, new)

    def call(self, function: object, *args: object) -> str:
        return self.assign(self.call_text(function, *args))

    def call_text(self, function: object, *args: object) -> str:
        """Arguments that are strings are names made here; integers and booleans stand for themselves."""
        key = (
            (id(getattr(function, "__self__", None)), getattr(function, "__name__", ""))
            if hasattr(function, "__self__")
            else None
        )
        return f"{self.constant(function, key)}({', '.join(map(str, args))})"

    def unpack(self, size: int, function: object, *args: object) -> list[str]:
        whole = self.call(function, *args)
        return [self.assign(f"{whole}[{part}]") for part in range(size)]

    def once(self, key: object, make: Callable[[], _Made]) -> _Made:
        for block in reversed(self._blocks):
            if key in block.known:
                known: _Made = block.known[key]
                return known
        made = self._blocks[-1].known[key] = make()
        return made

    @contextmanager
    def block(self, header: str, repeats: bool = False) -> Iterator[None]:
        self._blocks.append(_Block(repeats))
        yield
        lines = self._blocks.pop().lines or ["pass"]
        self._blocks[-1].lines += [header, *(" " + line for line in lines)]

    @contextmanager
    def hoisted(self, level: int) -> Iterator[None]:
        """Writes ahead of every loop that was opened after `level`, for what those loops do not change."""
        outside = next(
            (at for at in range(level + 1, len(self._blocks)) if self._blocks[at].repeats), len(self._blocks)
        )
        inner, self._blocks = self._blocks[outside:], self._blocks[:outside]
        yield
        self._blocks += inner

    def function(self, *parameters: str) -> Callable[..., Any]:
        source = "\n ".join([f"def run({', '.join(parameters)}):", *(self._blocks[0].lines or ["pass"])])
        try:
            exec(compile(source, "<formula>", "exec"), self._namespace)
        except (SyntaxError, RecursionError):
            raise error(
                "limit", "A formula nests its cases or loops too deeply.", "Give some parts definitions of their own."
            ) from None
        return self._namespace.pop("run")  # type: ignore[no-any-return]
