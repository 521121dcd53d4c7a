"""A statement as its author placed it: in a section, under remarks, from a date."""

from __future__ import annotations

from dataclasses import dataclass

from ..diagnostics import Span
from ..syntax.tree import Node

_NAMED = ("param", "schedule", "range_dimension", "data_dimension", "input", "function", "definition", "table")


@dataclass(frozen=True)
class Remark:
    """A reading, a defect, a note or an amendment's reason."""

    kind: str
    text: str
    span: Span
    since: int | None = None


@dataclass(frozen=True)
class Statement:
    """A statement, with the section it stands in and the remarks that precede it."""

    node: Node
    section: str = ""
    remarks: tuple[Remark, ...] = ()
    since: int | None = None

    @property
    def name(self) -> str:
        node = self.node
        if node.kind in _NAMED:
            return node[0].value
        if node.kind == "use":
            return node[1].value
        if node.kind in ("assert", "alert", "prove"):
            title = node.find("text")
            return f"{node.kind} {title.value if title else ' '.join(node.span.text.split())}"
        if node.kind in ("chart", "publish_file"):
            return f"{node.kind} {node[0].value}"
        return node.value or ("index" if node.kind == "library" else node.kind)

    @property
    def base_day(self) -> Node | None:
        """The day of a base case, such as `start` in `level[start] = 100`."""
        slots = self.node.find("slots") if self.node.kind == "definition" else None
        return slots[0] if slots and slots[0].kind != "member" and slots[0].value != "t" else None

    @property
    def slot(self) -> tuple[str, object]:
        """What a later statement must match to replace this one."""
        return self.name, self.base_day.shape() if self.base_day else None
