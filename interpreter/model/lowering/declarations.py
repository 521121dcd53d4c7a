"""The first pass over the statements: which names exist, and what places each takes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import assert_never

from ...diagnostics import Diagnostic, RulesError, error
from ...operations.types import CONDITION, DATE, NUMBER, TEXT, TIME, UNKNOWN, Type
from ...syntax import statements as s
from ...syntax import tree
from ..core import EVERY_DAY, WEEKDAYS
from ..files.clauses import Clause
from ..files.modules import Module
from ..graph import Dimension, Key
from .clocks import settle_clocks
from .formulas import lowered
from .naming import place_parts
from .scope import Entry, Kind, Names, Scope
from .tables import Column, read_table

_KINDS = {"number": NUMBER, "date": DATE, "text": TEXT, "flag": CONDITION}
_OPEN_KEYS = {"numbers": NUMBER, "dates": DATE, "texts": TEXT}
_RESERVED = {
    "t",
    "start",
    "calendar",
    "published",
    EVERY_DAY,
    WEEKDAYS,
    "last",
    "next",
    "not",
    "true",
    "false",
    "missing",
}
AboutTheIndex = s.Heading | s.End | s.Corrections | s.Chart | s.PublishFile | s.Prove


def _declared_type(kind: tree.Name | None, otherwise: Type) -> Type:
    if kind and kind.text not in _KINDS:
        raise error("type", f"There is no kind `{kind.text}`.", f"Use one of: {', '.join(_KINDS)}.", kind.span)
    return _KINDS[kind.text] if kind else otherwise


class Declarations:
    """The names in force from `day`; with no day, before any amendment."""

    def __init__(self, root: Module, day: int | None, errors: list[Diagnostic]) -> None:
        self.names, self.errors = Names(lowered), errors
        self.columns: dict[str, Column] = {}
        self.others: list[tuple[Module, AboutTheIndex]] = []
        for name in (EVERY_DAY, WEEKDAYS):
            self.names.entries[name] = Entry(name, "schedule", root, type=CONDITION, dated=True)
        for module in root.with_those_used():
            for clause in module.in_force(day):
                with self.reporting():
                    self._declare(module, clause)
            calendar = module.prefix + "calendar"
            self.names.entries.setdefault(calendar, Entry(calendar, "schedule", module, type=CONDITION, dated=True))
        settle_clocks(root, self.names)
        for step in (self._table, self._dimension, self._places):
            for entry in [entry for entry in self.names.entries.values() if entry.clauses and entry.kind != "broken"]:
                with self.reporting(entry):
                    step(entry)

    @contextmanager
    def reporting(self, entry: Entry | None = None) -> Iterator[None]:
        try:
            yield
        except RulesError as failure:
            self.errors.extend(failure.diagnostics)
            if entry:
                if isinstance(entry.clauses[0].node, s.Table):
                    self.names.incomplete.add(entry.module.prefix)
                entry.kind = "broken"

    def _declare(self, module: Module, clause: Clause) -> None:
        name, type = clause.name, UNKNOWN
        kind: Kind
        match node := clause.node:
            case s.Heading() | s.End() | s.Corrections() | s.Chart() | s.PublishFile() | s.Prove():
                self.others.append((module, node))
                return
            case s.Broken():
                if name in ("*", "include", "extends", "amend") or node.span.text.startswith("table"):
                    self.names.incomplete.add(module.prefix)
                kind, name = "broken", "published" if name == "publish" else name
            case s.Calendar() | s.Schedule():
                kind, type = "schedule", CONDITION
            case s.Alert():
                kind, type = "alert", CONDITION
            case s.Start():
                kind, type = "definition", DATE
            case s.Publish():
                name, kind, type = "published", "definition", NUMBER
            case s.RangeDimension() | s.DataDimension() | s.Table():
                kind = "dimension"
            case s.Definition():
                kind = "definition"
            case s.Param():
                kind = "param"
            case s.Input():
                kind = "input"
            case s.Function():
                kind = "function"
            case s.Use():
                kind = "use"
            case _:
                assert_never(node)
        if name in _RESERVED and not isinstance(node, s.Calendar | s.Start | s.Publish | s.Broken):
            raise error("duplicate", f"The language keeps the name `{name}` for itself.", "Choose another.", node.span)
        name, dated = module.prefix + name, kind in ("schedule", "alert") or isinstance(node, s.Publish)
        entry = self.names.entries.setdefault(name, Entry(name, kind, module, type=type, dated=dated))
        if kind == "broken":
            entry.kind = kind
        elif entry.kind not in (kind, "broken"):
            raise error("duplicate", f"`{name}` is given twice.", "Rename one of the two.", node.span)
        entry.clauses.append(clause)

    def _table(self, entry: Entry) -> None:
        if entry.kind != "dimension" or not any(isinstance(one.node, s.Table) for one in entry.clauses):
            return
        members, columns = read_table(entry.clauses)
        entry.type = members.type
        listed = tuple(cell for cell in members.cells if cell is not None)
        self.names.dimensions[entry.name] = Dimension(entry.name, entry.type, entry.clauses[0].node.span, listed)
        for name, column in columns.items():
            qualified, keys = entry.module.prefix + name, (Key(entry.name, entry.type, entry.name),)
            if qualified in self.names.entries or name in _RESERVED:
                raise error("duplicate", f"`{name}` already has a meaning.", "Rename the column.", column.heading)
            self.columns[qualified] = column
            self.names.entries[qualified] = Entry(
                qualified, "column", entry.module, column.clauses, column.type, keys=keys
            )

    def _dimension(self, entry: Entry) -> None:
        node, prefix = entry.clauses[0].node, entry.module.prefix
        if isinstance(node, s.RangeDimension):
            entry.type = NUMBER
            self.names.dimensions[entry.name] = Dimension(entry.name, NUMBER, node.span)
        if not isinstance(node, s.DataDimension):
            return
        entry.type = _declared_type(node.kind, TEXT)
        listed: list[float | str] = []
        sources: list[tuple[str, str]] = []
        for source in node.columns:
            if source.column is None and isinstance(source.table, tree.Text):
                listed.append(source.table.text)
            elif source.column is None:
                remedy = "Write, for example, `prices.asset`."
                raise error("syntax", "Name the table and its column.", remedy, source.span)
            elif prefix + source.table.text in self.names.dimensions and prefix + source.column.text in self.columns:
                column = self.columns[prefix + source.column.text]
                entry.type = column.type
                listed += [cell for cell in column.cells if cell is not None]
            else:
                sources.append((source.table.text, source.column.text))
        if any(isinstance(member, str) != (entry.type == TEXT) for member in listed):
            raise error("type", "Some members are texts, and some are not.", "Give them all one kind.", node.span)
        dimension = Dimension(entry.name, entry.type, node.span, tuple(dict.fromkeys(listed)))
        if sources:
            dimension = replace(dimension, members=None, sources=tuple(sources), always=dimension.members or ())
        self.names.dimensions[entry.name] = dimension

    def _places(self, entry: Entry) -> None:
        first = entry.clauses[0].node
        if isinstance(first, s.Param | s.Input):
            entry.type = _declared_type(first.kind, NUMBER if isinstance(first, s.Input) else UNKNOWN)
        nodes = [one.node for one in entry.clauses if isinstance(one.node, s.Definition | s.Input)]
        heads = [self._head(node, Scope(self.names, entry.module)) for node in nodes]
        if heads:
            entry.dated, entry.timed, entry.keys = heads[0]
        for node, (dated, _, keys) in zip(nodes, heads, strict=True):
            if dated != entry.dated or [key.dimension for key in keys] != [key.dimension for key in entry.keys]:
                message = f"The clauses of `{entry.name}` have different places."
                raise error("dimension", message, f"Give it the same places as at {first.span.place}.", node.span)

    def _head(self, node: s.Definition | s.Input, scope: Scope) -> tuple[bool, bool, tuple[Key, ...]]:
        dated, timed = bool(node.places) and not isinstance(node.places[0], tree.In), False
        if dated and isinstance(node, s.Input):
            if not isinstance(day := node.places[0], tree.Name) or day.text not in ("t", "time"):
                said = "An input's first place is `t` or `time`."
                raise error("dimension", said, "Name the date column with `dated`.", day.span)
            timed = day.text == TIME
        keys: list[Key] = []
        for name, over in map(place_parts, node.places[dated:]):
            if name.text in ("t", *(key.column for key in keys)):
                raise error("duplicate", f"`{name.text}` already has a meaning here.", "Pick another name.", name.span)
            if timed and over.text in _OPEN_KEYS:
                keys.append(Key(name.text, _OPEN_KEYS[over.text]))
            else:
                dimension = scope.dimension(over)
                keys.append(Key(name.text, dimension.type, dimension.name))
        return dated, timed, tuple(keys)
