"""The syntax tree of statements."""

from __future__ import annotations

from typing import Literal

from .node import Node, node
from .tree import Binder, Condition, Date, Days, Formula, Name, Number, Text, Value

# Parts of statements


@node
class Setting(Node):
    name: Name
    value: Formula


@node
class Unit(Node):
    """`in USD per share`."""

    words: tuple[str, ...]


@node
class Bound(Node):
    word: str
    value: Formula


@node
class Column(Node):
    """`prices.asset`, `prices`, or a text, which a dimension takes as a member."""

    table: Name | Text
    column: Name | Text | None


@node
class Where(Node):
    name: Name
    places: tuple[Formula, ...]
    body: Formula


@node
class Row(Node):
    cells: tuple[Value, ...]


@node
class Switch(Node):
    word: Literal["optional", "carried forward", "known ahead", "summed"]


@node
class On(Node):
    schedule: Name


@node
class Default(Node):
    value: Formula


@node
class Dated(Node):
    column: str


@node
class Spanning(Node):
    first: str
    last: str


@node
class ListedIn(Node):
    table: str


@node
class Plausible(Node):
    """An input's `warn "text" when ...`."""

    message: Text
    test: Formula


@node
class Only(Node):
    """`where asset = "LIBOR"`; for `is empty` the text is empty."""

    column: str
    text: str


Option = Bound | Switch | On | Default | Dated | Spanning | ListedIn | Plausible

# Statements


@node
class Heading(Node):
    word: Literal["index", "library", "source", "timezone"]
    text: Text


@node
class Section(Node):
    title: Text


@node
class Remark(Node):
    word: Literal["reading", "defect", "note"]
    text: Text


@node
class Extends(Node):
    file: Text


@node
class Include(Node):
    file: Text
    settings: tuple[Setting, ...]


@node
class Use(Node):
    file: Text
    name: Name
    settings: tuple[Setting, ...]


@node
class Param(Node):
    name: Name
    default: Formula | None
    kind: Name | None
    unit: Unit | None
    bounds: tuple[Bound, ...]


@node
class Calendar(Node):
    days: Days


@node
class Schedule(Node):
    name: Name
    days: Days


@node
class Start(Node):
    day: Formula
    on: On | None


@node
class End(Node):
    inputs: tuple[Name, ...]


@node
class RangeDimension(Node):
    name: Name
    low: Formula
    high: Formula


@node
class DataDimension(Node):
    name: Name
    kind: Name | None
    columns: tuple[Column, ...]


@node
class Table(Node):
    """The first row is the heading, whose first cell is empty."""

    name: Name
    rows: tuple[Row, ...]


@node
class FileTable(Node):
    name: Name
    file: Text


@node
class Input(Node):
    name: Name
    places: tuple[Formula, ...]
    kind: Name | None
    unit: Unit | None
    source: Column
    only: Only | None
    options: tuple[Option, ...]


@node
class Function(Node):
    name: Name
    parameters: tuple[Name, ...]
    body: Formula
    wheres: tuple[Where, ...]


@node
class Definition(Node):
    """The first place is `t`, the day of a base case, or a member; each later one is a member."""

    name: Name
    places: tuple[Formula, ...]
    unit: Unit | None
    on: On | None
    body: Formula
    wheres: tuple[Where, ...]


@node
class Alert(Node):
    """`word` is assert, notice, warn, stop, withhold or await."""

    word: str
    message: Text | None
    test: Formula
    binders: tuple[Binder, ...]
    on: On | None
    wheres: tuple[Where, ...]


@node
class Prove(Node):
    title: Text
    claim: Formula
    binders: tuple[Binder, ...]
    givens: tuple[Condition, ...]


@node
class Rebased(Node):
    value: Formula
    day: Formula


@node
class Publish(Node):
    name: Name
    decimals: Number
    rebased: Rebased | None


@node
class PublishFile(Node):
    """`kind` is constituents or pro forma."""

    kind: str
    columns: tuple[Setting, ...]


@node
class Chart(Node):
    names: tuple[Name, ...]


@node
class Corrections(Node):
    days: Number


@node
class Amend(Node):
    since: Date
    reason: Text
    changes: tuple[Statement, ...]


@node
class Broken(Node):
    """One that could not be read, with the name that it seems to declare."""

    name: str


Rule = (
    Heading
    | Use
    | Param
    | Calendar
    | Schedule
    | Start
    | End
    | RangeDimension
    | DataDimension
    | Table
    | Input
    | Function
    | Definition
    | Alert
    | Prove
    | Publish
    | PublishFile
    | Chart
    | Corrections
    | Broken
)
"""The statements that are left once files are joined and remarks are attached."""

Statement = Rule | Section | Remark | Extends | Include | FileTable | Amend
