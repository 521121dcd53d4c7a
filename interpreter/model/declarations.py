"""The first pass over the statements: which names exist, and what places each takes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..diagnostics import Diagnostic, RulesError, error
from ..syntax.tree import Node
from .core import CONDITION, DATE, EVERY_DAY, NUMBER, TEXT, TIME, UNKNOWN, WEEKDAYS
from .formulas import slot_parts
from .graph import Dimension, Key
from .modules import Module
from .scope import Entry, Names, Scope
from .statements import Statement
from .tables import Column, read_table

KINDS = {"number": NUMBER, "date": DATE, "text": TEXT, "flag": CONDITION}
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
_ENTRY_KINDS = {"range_dimension": "dimension", "data_dimension": "dimension", "table": "dimension"}
_UNNAMED = ("index", "library", "source", "timezone", "end", "corrections", "chart", "publish_file", "prove")


def modules_of(module: Module) -> list[Module]:
    return [module, *(inner for used in module.used.values() for inner in modules_of(used))]


def declared_type(node: Node, otherwise: str) -> str:
    kind = node.find("kind")
    if kind and kind[0].value not in KINDS:
        raise error("type", f"There is no kind `{kind[0].value}`.", f"Use one of: {', '.join(KINDS)}.", kind.span)
    return KINDS[kind[0].value] if kind else otherwise


class Declarations:
    """The names in force from `day`; with no day, before any amendment."""

    def __init__(self, root: Module, day: int | None, errors: list[Diagnostic]) -> None:
        self.names, self.errors = Names(), errors
        self.columns: dict[str, Column] = {}
        self.others: list[tuple[Module, Statement]] = []
        for name in (EVERY_DAY, WEEKDAYS):
            self.names.entries[name] = Entry(name, "schedule", root, type=CONDITION, dated=True)
        for module in modules_of(root):
            for statement in module.in_force(day):
                with self.reporting():
                    self._declare(module, statement)
            calendar = module.prefix + "calendar"
            self.names.entries.setdefault(calendar, Entry(calendar, "schedule", module, type=CONDITION, dated=True))
        for step in (self._table, self._dimension, self._places):
            for entry in list(self.names.entries.values()):
                with self.reporting(entry):
                    step(entry)

    @contextmanager
    def reporting(self, entry: Entry | None = None) -> Iterator[None]:
        try:
            yield
        except RulesError as failure:
            self.errors.extend(failure.diagnostics)
            if entry:
                if entry.statements and entry.statements[0].node.kind == "table":
                    self.names.incomplete.add(entry.module.prefix)
                entry.kind = "broken"

    def _declare(self, module: Module, statement: Statement) -> None:
        node, name = statement.node, statement.name
        kind, type = _ENTRY_KINDS.get(node.kind, node.kind), UNKNOWN
        if node.kind in _UNNAMED:
            self.others.append((module, statement))
            return
        if node.kind == "broken":
            if name in ("*", "include", "extends", "amend") or node.span.text.startswith("table"):
                self.names.incomplete.add(module.prefix)
            name = "published" if name == "publish" else name
        elif node.kind in ("calendar", "schedule"):
            kind, type = "schedule", CONDITION
        elif node.kind in ("assert", "alert"):
            kind, type = "alert", CONDITION
        elif node.kind == "start":
            kind, type = "definition", DATE
        elif node.kind == "publish":
            name, kind, type = "published", "definition", NUMBER
        if name in _RESERVED and node.kind not in ("calendar", "start", "publish", "broken"):
            raise error("duplicate", f"The language keeps the name `{name}` for itself.", "Choose another.", node.span)
        name = module.prefix + name
        dated = kind in ("schedule", "alert") or node.kind == "publish"
        entry = self.names.entries.setdefault(name, Entry(name, kind, module, type=type, dated=dated))
        if kind == "broken":
            entry.kind = kind
        elif entry.kind not in (kind, "broken"):
            raise error("duplicate", f"`{name}` is given twice.", "Rename one of the two.", node.span)
        entry.statements.append(statement)

    def _table(self, entry: Entry) -> None:
        if entry.kind != "dimension" or entry.statements[0].node.kind != "table":
            return
        members, columns = read_table(entry.statements)
        entry.type = members.type
        listed = tuple(cell for cell in members.cells if cell is not None)
        self.names.dimensions[entry.name] = Dimension(entry.name, entry.type, entry.statements[0].node.span, listed)
        for name, column in columns.items():
            qualified = entry.module.prefix + name
            if qualified in self.names.entries or name in _RESERVED:
                raise error("duplicate", f"`{name}` already has a meaning.", "Rename the column.", column.header.span)
            key = Key(entry.name, entry.type, entry.name)
            self.columns[qualified] = column
            self.names.entries[qualified] = Entry(
                qualified, "column", entry.module, column.statements, column.type, keys=(key,)
            )

    def _dimension(self, entry: Entry) -> None:
        if entry.kind != "dimension" or entry.name in self.names.dimensions:
            return
        node = entry.statements[0].node
        entry.type = NUMBER if node.kind == "range_dimension" else declared_type(node, TEXT)
        dimension = Dimension(entry.name, entry.type, node.span)
        for column in node.every("column"):
            if column[0].kind == "STRING" and len(column.children) == 1:
                dimension = replace(dimension, members=(*(dimension.members or ()), column[0].value))
                continue
            if len(column.children) != 2:
                raise error(
                    "syntax", "Name the table and its column.", "Write, for example, `prices.asset`.", column.span
                )
            table, name = column[0].value, column[1].value
            if entry.module.prefix + table in self.names.dimensions and entry.module.prefix + name in self.columns:
                entry.type = self.columns[entry.module.prefix + name].type
                cells = self.columns[entry.module.prefix + name].cells
                members = dict.fromkeys((*(dimension.members or ()), *(cell for cell in cells if cell is not None)))
                dimension = replace(dimension, members=tuple(members), type=entry.type)
            else:
                dimension = replace(dimension, sources=(*dimension.sources, (table, name)))
        if dimension.sources:
            dimension = replace(dimension, members=None, always=dimension.members or ())
        self.names.dimensions[entry.name] = dimension

    def _places(self, entry: Entry) -> None:
        clauses = [one.node for one in entry.statements if one.node.kind in ("definition", "input", "param")]
        if not clauses or entry.kind == "broken":
            return
        heads = [self._head(node, Scope(self.names, entry.module)) for node in clauses]
        entry.dated, entry.timed, entry.keys = heads[0]
        entry.type = declared_type(clauses[0], NUMBER if entry.kind == "input" else UNKNOWN)
        for node, (dated, _, keys) in zip(clauses, heads, strict=True):
            if dated != entry.dated or [key.dimension for key in keys] != [key.dimension for key in entry.keys]:
                message = f"The clauses of `{entry.name}` have different places."
                raise error("dimension", message, f"Give it the same places as at {clauses[0].span.place}.", node.span)

    def _head(self, node: Node, scope: Scope) -> tuple[bool, bool, tuple[Key, ...]]:
        slots = list(found.children) if (found := node.find("slots")) else []
        dated = bool(slots) and slots[0].kind != "member"
        timed = dated and node.kind == "input" and slots[0].value == TIME
        if dated and node.kind == "input" and slots[0].value not in ("t", TIME):
            raise error(
                "dimension",
                "An input's first place is `t` or `time`.",
                "Name the date column with `dated`.",
                slots[0].span,
            )
        keys: list[Key] = []
        for name, over in map(slot_parts, slots[dated:]):
            if name.value in ("t", *(key.column for key in keys)):
                raise error("duplicate", f"`{name.value}` already has a meaning here.", "Pick another name.", name.span)
            if timed and over.value in _OPEN_KEYS:
                keys.append(Key(name.value, _OPEN_KEYS[over.value]))
            else:
                dimension = scope.dimension(over)
                keys.append(Key(name.value, dimension.type, dimension.name))
        return dated, timed, tuple(keys)
