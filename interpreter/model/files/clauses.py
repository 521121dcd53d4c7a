"""A statement as its author placed it: in a section, under remarks, from a date."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar, assert_never

from ...diagnostics import Span
from ...syntax import statements as s
from ...syntax.tree import Formula, In, Name

Slot = tuple[str, object]
_S_co = TypeVar("_S_co", bound=s.Statement, covariant=True)


@dataclass(frozen=True)
class Remark:
    """A reading, a defect, a note or an amendment's reason."""

    kind: str
    text: str
    span: Span
    since: int | None = None


@dataclass(frozen=True)
class Placed(Generic[_S_co]):
    node: _S_co
    section: str = ""
    remarks: tuple[Remark, ...] = ()
    since: int | None = None


class Clause(Placed[s.Rule]):
    @cached_property
    def name(self) -> str:
        match node := self.node:
            case s.Use() | s.Param() | s.Schedule() | s.RangeDimension() | s.DataDimension() | s.Table():
                return node.name.text
            case s.Input() | s.Function() | s.Definition():
                return node.name.text
            case s.Alert():
                words = node.message.text if node.message else " ".join(node.span.text.split())
                return f"{self.kind} {words}"
            case s.Prove():
                return f"prove {node.title.text}"
            case s.Chart():
                return f"chart {node.names[0].text}"
            case s.PublishFile():
                return f"publish_file {node.kind}"
            case s.Heading():
                return "index" if node.word == "library" else node.word
            case s.Broken():
                return node.name or "broken"
            case s.Calendar() | s.Start() | s.End() | s.Publish() | s.Corrections():
                return self.kind
            case _:
                assert_never(node)

    @property
    def kind(self) -> str:
        """The statement's kind in words, such as `range dimension`."""
        if isinstance(self.node, s.Heading):
            return self.node.word
        if isinstance(self.node, s.Alert) and self.node.word == "assert":
            return "assert"
        return "".join(f" {one.lower()}" if one.isupper() else one for one in type(self.node).__name__).strip()

    @property
    def base_day(self) -> Formula | None:
        """The day of a base case, such as `start` in `level[start] = 100`."""
        if not isinstance(self.node, s.Definition) or not self.node.places:
            return None
        first = self.node.places[0]
        return None if isinstance(first, In) or (isinstance(first, Name) and first.text == "t") else first

    @property
    def slot(self) -> Slot:
        """What a later statement must match to replace this one."""
        return self.name, self.base_day.shape() if self.base_day else None

    @cached_property
    def words(self) -> frozenset[str]:
        """Every name that it mentions."""
        return frozenset(part.text for part in self.node.walk() if isinstance(part, Name))
