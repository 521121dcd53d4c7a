"""Gathers the statements of an index from its own file, what it includes and what it extends."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field, replace
from pathlib import Path

from .. import limits
from ..days import day_number
from ..diagnostics import Diagnostic, RulesError, Source, Span, error
from ..syntax.parser import parse
from ..syntax.tables import table_rows
from ..syntax.tree import Node
from .library import Library
from .statements import Remark, Statement

_AMENDABLE = ("param", "schedule", "input", "function", "definition", "table", "assert", "alert", "calendar", "broken")


@dataclass
class Module:
    prefix: str
    source: Source
    statements: dict[tuple[str, object], Statement] = field(default_factory=dict)
    amendments: list[Statement] = field(default_factory=list)
    aliases: dict[str, Node] = field(default_factory=dict)
    used: dict[str, Module] = field(default_factory=dict)

    def in_force(self, day: int | None) -> list[Statement]:
        """The statements once every amendment up to `day` is applied. Amended rows follow their table."""
        statements = dict(self.statements)
        for change in sorted(self.amendments, key=lambda change: change.since or 0):
            if day is not None and (change.since or 0) <= day:
                if change.node.kind == "table":
                    statements[change.name, change.node] = change
                else:
                    override(statements, change)
        return list(statements.values())


def override(statements: dict[tuple[str, object], Statement], new: Statement) -> None:
    """Puts `new` in the place of its namesake. A parameter keeps its unit and bounds unless it states others."""
    old = statements.get(new.slot)
    if old and old.node.kind == new.node.kind == "param":
        kept = [part for kind in ("unit", "bound") if not new.node.find(kind) for part in old.node.every(kind)]
        new = replace(new, node=replace(new.node, children=(*new.node.children, *kept)))
    if new.node.kind != "definition":
        for slot in [slot for slot, other in statements.items() if other.name == new.name and other.base_day]:
            del statements[slot]
    statements[new.slot] = replace(new, section=new.section or (old.section if old else ""))


def date_value(node: Node) -> int:
    try:
        return day_number(datetime.date.fromisoformat(node.value))
    except ValueError:
        raise error("syntax", f"There is no day {node.value}.", "Write dates as year-month-day.", node.span) from None


class Gatherer:
    def __init__(self, library: Library, errors: list[Diagnostic]) -> None:
        self.library, self.errors = library, errors

    def module(self, source: Source, prefix: str = "", chain: str = "", parents: tuple[str, ...] = ()) -> Module:
        module = Module(prefix, source)
        module.statements = self._file(module, source, chain, parents, set())
        for name in module.aliases:
            module.statements = {slot: one for slot, one in module.statements.items() if one.name != name}
        return module

    def _file(
        self, module: Module, source: Source, chain: str, parents: tuple[str, ...], included: set[str]
    ) -> dict[tuple[str, object], Statement]:
        parsed = parse(source)
        self.errors.extend(parsed.errors)
        parents = (*parents, _identity(source))
        inherited: dict[tuple[str, object], Statement] = {}
        own: dict[tuple[str, object], Statement] = {}
        for statement in _annotated(parsed.statements):
            node = statement.node
            try:
                if node.kind in ("extends", "include", "use", "file_table"):
                    named = node[node.kind == "file_table"]
                    link = f"{chain}>{named.value}"
                    other = self._open(named, link, source, parents)
                    if node.kind == "extends":
                        used_here = {name: used for name, used in module.used.items() if (name, None) in own}
                        inherited |= self._file(module, other, link, parents, included)
                        module.used |= used_here
                    elif node.kind == "include":
                        self._include(module, node, other, own, link, parents, included)
                    elif node.kind == "use":
                        self._add(own, statement)
                        prefix = f"{module.prefix}{statement.name}."
                        module.used[statement.name] = self.module(other, prefix, link, parents)
                    else:
                        rows = table_rows(Span(other, 0, len(other.text)), other.text, ",")
                        self._add(own, replace(statement, node=Node("table", node.span, (node[0], rows))))
                elif node.kind == "amend":
                    module.amendments += self._amendment(statement)
                else:
                    self._add(own, statement)
            except RulesError as failure:
                self.errors.extend(failure.diagnostics)
                name = {"use": statement.name, "file_table": node[0].value}.get(node.kind, "*") if node.children else ""
                own.setdefault((name, None), Statement(Node("broken", node.span, value=name)))
        for statement in own.values():
            override(inherited, statement)
        return inherited

    def _open(self, name: Node, link: str, source: Source, parents: tuple[str, ...]) -> Source:
        if len(parents) >= limits.IMPORT_DEPTH:
            raise error("limit", f"Imports are more than {limits.IMPORT_DEPTH} deep.", "Flatten them.", name.span)
        other = self.library.open(name.value, link, source, name.span)
        if _identity(other) in parents:
            loop = " -> ".join(Path(path).name for path in (*parents, other.path))
            raise error(
                "import", f"These files import each other: {loop}.", "Move what they share to a library.", name.span
            )
        return other

    def _include(
        self,
        module: Module,
        node: Node,
        library: Source,
        own: dict[tuple[str, object], Statement],
        link: str,
        parents: tuple[str, ...],
        included: set[str],
    ) -> None:
        module.aliases |= {setting[0].value: setting[1] for setting in node.every("setting")}
        if _identity(library) in included:
            return
        included.add(_identity(library))
        statements = self._file(module, library, link, parents, included).values()
        for setting in node.every("setting"):
            if setting[1].kind != "name" or setting[0].value not in {statement.name for statement in statements}:
                del module.aliases[setting[0].value]
                message = (
                    f"`with` puts one of this file's names in the place of a name that `{node[0].value}` declares."
                )
                self.errors.append(Diagnostic("import", message, "Check both names.", setting.span))
        for statement in statements:
            if statement.node.kind not in ("library", "source") and statement.name not in module.aliases:
                self._add(own, statement)

    def _add(self, statements: dict[tuple[str, object], Statement], new: Statement) -> None:
        namesakes = (old for old in statements.values() if old.name == new.name and old.node.kind != "definition")
        mixed = next(namesakes, None) if new.base_day else None
        old = statements.get(new.slot) or mixed
        if old is None or old.node.kind == "broken":
            statements[new.slot] = new
        elif new.node.kind != "broken":
            what = f"`{new.name}` is given twice" + (" for the same day" if new.base_day else "")
            remedy = "Keep one of the two. To change a rule from a date, use `amend from`."
            also = (f"It is first given at {old.node.span.place}: {old.node.span.words}",)
            self.errors.append(Diagnostic("duplicate", what + ".", remedy, new.node.span, details=also))

    def _amendment(self, amendment: Statement) -> list[Statement]:
        node = amendment.node
        since = date_value(node[0])
        if len(node.children) == 2:
            raise error("syntax", "This amendment changes nothing.", "Indent its changes below it.", node.span)
        reason = (*amendment.remarks, Remark("amendment", node[1].value, node[1].span))
        changes: dict[tuple[str, object], Statement] = {}
        for change in _annotated(node.children[2:]):
            if change.node.kind not in _AMENDABLE or change.base_day:
                remedy = (
                    "An amendment replaces formulas, parameters, schedules and table rows; move the rest out of it."
                )
                self.errors.append(Diagnostic("amendment", "This cannot be amended.", remedy, change.node.span))
            else:
                remarks = tuple(replace(remark, since=since) for remark in (*reason, *change.remarks))
                self._add(changes, replace(change, remarks=remarks, since=since))
        return list(changes.values())


def _identity(source: Source) -> str:
    return str(Path(source.path).resolve())


def _annotated(nodes: tuple[Node, ...]) -> list[Statement]:
    section, statements = "", []
    remarks: list[Remark] = []
    for node in nodes:
        if node.kind == "section":
            section, remarks = node[0].value, []
        elif node.kind in ("reading", "defect", "note"):
            remarks.append(Remark(node.kind, node[0].value, node.span))
        else:
            statements.append(Statement(node, section, tuple(remarks)))
            remarks = []
    return statements
