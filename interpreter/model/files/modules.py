"""Gathers the statements of an index from its own file, what it includes and what it extends."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ... import limits
from ...days import day_number
from ...diagnostics import Diagnostic, RulesError, Severity, Source, Span, error
from ...syntax import statements as s
from ...syntax.parser import parse
from ...syntax.tables import table_rows
from ...syntax.tree import Date, Name, Text
from .clauses import Clause, Placed, Remark, Slot
from .library import Library

_AMENDABLE = s.Param | s.Schedule | s.Input | s.Function | s.Definition | s.Table | s.Alert | s.Calendar | s.Broken
Clauses = dict[Slot, Clause]


@dataclass
class Module:
    prefix: str
    source: Source
    clauses: Clauses = field(default_factory=dict)
    amendments: list[Clause] = field(default_factory=list)
    aliases: dict[str, Name] = field(default_factory=dict)
    used: dict[str, Module] = field(default_factory=dict)

    def in_force(self, day: int | None) -> list[Clause]:
        """The statements once every amendment up to `day` is applied. Amended rows follow their table."""
        clauses = dict(self.clauses)
        for change in sorted(self.amendments, key=lambda change: change.since or 0):
            if day is not None and (change.since or 0) <= day:
                if isinstance(change.node, s.Table):
                    clauses[change.name, change.node] = change
                else:
                    _override(clauses, change)
        return list(clauses.values())

    def given_before(self, change: Clause) -> bool:
        """Whether the name that an amendment gives already had a meaning."""
        earlier = (one for one in self.amendments if (one.since or 0) < (change.since or 0))
        return any(one.name == change.name for one in (*self.clauses.values(), *earlier))

    def with_those_used(self) -> list[Module]:
        return [self, *(inner for used in self.used.values() for inner in used.with_those_used())]


def _override(clauses: Clauses, new: Clause) -> None:
    """Puts `new` in the place of its namesake. A parameter keeps its unit and bounds unless it states others."""
    old = clauses.get(new.slot)
    if old and isinstance(old.node, s.Param) and isinstance(new.node, s.Param):
        kept = replace(new.node, unit=new.node.unit or old.node.unit, bounds=new.node.bounds or old.node.bounds)
        new = Clause(kept, new.section, new.remarks, new.since)
    if not isinstance(new.node, s.Definition) or not (new.base_day or _dated(new.node)):
        for slot in [slot for slot in clauses if slot[0] == new.name and clauses[slot].base_day]:
            del clauses[slot]
    clauses[new.slot] = replace(new, section=old.section) if old and not new.section else new


def _dated(definition: s.Definition) -> bool:
    return bool(definition.places) and isinstance(definition.places[0], Name)


def date_value(node: Date) -> int:
    try:
        return day_number(datetime.date.fromisoformat(node.text))
    except ValueError:
        raise error("syntax", f"There is no day {node.text}.", "Write dates as year-month-day.", node.span) from None


@dataclass
class _Gathering:
    """What the files of one index share while they are read."""

    module: Module
    libraries: dict[str, Clauses] = field(default_factory=dict)
    bound: list[Clause] = field(default_factory=list)
    """The libraries' statements that a `with` replaces."""


@dataclass(frozen=True)
class _Route:
    """How a file was reached: by which names, and through which files."""

    chain: str = ""
    parents: tuple[str, ...] = ()


class Gatherer:
    def __init__(self, library: Library, findings: list[Diagnostic]) -> None:
        self.library, self.findings = library, findings

    def module(self, source: Source, prefix: str = "", route: _Route | None = None) -> Module:
        gathering = _Gathering(module := Module(prefix, source))
        clauses = self._file(gathering, source, route or _Route(), {})
        module.clauses = {slot: one for slot, one in clauses.items() if one.name not in module.aliases}
        replaced = {one.node.span for one in gathering.bound}
        for one in (*clauses.values(), *module.amendments):
            if (alias := module.aliases.get(one.name)) and one.node.span not in replaced:
                said = f"This is not used: the `include` at {alias.span.place} puts `{alias.text}` in its place."
                self._note("import", said, f"Rename it, or give `{alias.text}` instead.", one.node.span, "warning")
        return module

    def _note(self, code: str, message: str, remedy: str, span: Span, severity: Severity = "error") -> None:
        self.findings.append(Diagnostic(code, message, remedy, span, severity))

    def _file(self, gathering: _Gathering, source: Source, route: _Route, bindings: dict[str, Name]) -> Clauses:
        """What a file extends is taken first, wherever the statement stands. `bindings` are those of its includes."""
        parsed, module = parse(source), gathering.module
        self.findings.extend(parsed.errors)
        route = replace(route, parents=(*route.parents, _identity(source)))
        inherited: Clauses = {}
        own: Clauses = {}
        amended: dict[int, Clauses] = {}
        for placed in sorted(_placed(parsed.statements), key=lambda one: not isinstance(one.node, s.Extends)):
            try:
                match node := placed.node:
                    case s.Extends():
                        self._inherit(inherited, self._file(gathering, *self._open(node.file, source, route), {}), node)
                    case s.Include():
                        self._include(gathering, node, own, *self._open(node.file, source, route), bindings)
                    case s.Use():
                        other, onward = self._open(node.file, source, route)
                        self._add(own, _clause(placed, node))
                        module.used[node.name.text] = self.module(other, f"{module.prefix}{node.name.text}.", onward)
                    case s.FileTable():
                        other, _ = self._open(node.file, source, route)
                        rows = table_rows(Span(other, 0, len(other.text)), other.text, ",")
                        self._add(own, _clause(placed, s.Table(node.name, rows, span=node.span)))
                    case s.Amend():
                        self._amend(amended.setdefault(date_value(node.since), {}), node, placed.remarks)
                    case s.Section() | s.Remark():
                        pass
                    case _:
                        self._add(own, _clause(placed, node))
            except RulesError as failure:
                self.findings.extend(failure.diagnostics)
                name = node.name.text if isinstance(node, s.Use | s.FileTable) else "*"
                own.setdefault((name, None), Clause(s.Broken(name, span=node.span)))
        module.amendments += [change for changes in amended.values() for change in changes.values()]
        if not inherited:
            return own
        for clause in own.values():
            _override(inherited, clause)
        return inherited

    def _inherit(self, inherited: Clauses, more: Clauses, node: s.Extends) -> None:
        for slot in inherited.keys() & more.keys():
            old, new = inherited[slot].node, more[slot].node
            if old.shape() != new.shape() and not isinstance(new, s.Heading):
                said = f"`{slot[0][:60]}` differs in two files that are extended; that of {new.span.place} is used."
                self._note(
                    "duplicate", said, "Extend one file, and give the other's changes here.", node.span, "warning"
                )
        inherited |= more

    def _open(self, name: Text, source: Source, route: _Route) -> tuple[Source, _Route]:
        if len(route.parents) >= limits.IMPORT_DEPTH:
            raise error("limit", f"Imports are more than {limits.IMPORT_DEPTH} deep.", "Flatten them.", name.span)
        onward = replace(route, chain=f"{route.chain}>{name.text}")
        other = self.library.open(name.text, onward.chain, source, name.span)
        if _identity(other) in route.parents:
            loop = " -> ".join(Path(path).name for path in (*route.parents, other.path))
            remedy = "Move what they share to a library."
            raise error("import", f"These files import each other: {loop}.", remedy, name.span)
        return other, onward

    def _include(
        self,
        gathering: _Gathering,
        node: s.Include,
        own: Clauses,
        library: Source,
        route: _Route,
        bindings: dict[str, Name],
    ) -> None:
        first_time = _identity(library) not in gathering.libraries
        if first_time:
            gathering.libraries[_identity(library)] = self._file(gathering, library, route, bindings)
        clauses = gathering.libraries[_identity(library)].values()
        for setting in node.settings:
            name, value = setting.name.text, setting.value
            known = [one for some in gathering.libraries.values() for one in some.values() if one.name == name]
            if not isinstance(value, Name) or not known:
                said = f"`with` puts one of this file's names in the place of a name that `{node.file.text}` declares."
                self._note("import", said, "Check both names.", setting.span)
            elif (other := bindings.setdefault(name, value)).text != value.text:
                said = (
                    f"`{name}` of `{node.file.text}` is bound to `{value.text}` here, "
                    f"and to `{other.text}` at {other.span.place}."
                )
                remedy = "A library is included once. For two results, make its formula a function, or `use` it twice."
                self._note("import", said, remedy, setting.span)
            else:
                gathering.module.aliases[name] = value
                gathering.bound += [one for one in clauses if one.name == name] or known
        for clause in clauses if first_time else ():
            if clause.kind not in ("library", "source") and not any(clause is one for one in gathering.bound):
                self._add(own, clause)

    def _add(self, clauses: Clauses, new: Clause) -> None:
        old = clauses.get(new.slot)
        if new.base_day and not old and (general := clauses.get((new.name, None))):
            old = None if isinstance(general.node, s.Definition) else general
        if old is None or isinstance(old.node, s.Broken):
            clauses[new.slot] = new
        elif not isinstance(new.node, s.Broken):
            what = f"`{new.name}` is given twice" + (" for the same day" if new.base_day else "")
            remedy = "Keep one of the two. To change a rule from a date, use `amend from`."
            also = (f"It is first given at {old.node.span.place}: {old.node.span.words}",)
            self.findings.append(Diagnostic("duplicate", what + ".", remedy, new.node.span, details=also))

    def _amend(self, changes: Clauses, node: s.Amend, remarks: tuple[Remark, ...]) -> None:
        if not node.changes:
            raise error("syntax", "This amendment changes nothing.", "Indent its changes below it.", node.span)
        since, reason = date_value(node.since), (*remarks, Remark("amendment", node.reason.text, node.reason.span))
        for change in _placed(node.changes):
            if not isinstance(change.node, _AMENDABLE):
                remedy = "An amendment replaces formulas, parameters, schedules and table rows; move the rest out."
                self._note("amendment", "This cannot be amended.", remedy, change.node.span)
                continue
            dated = tuple(replace(remark, since=since) for remark in (*reason, *change.remarks))
            clause = Clause(change.node, change.section, dated, since)
            if isinstance(change.node, s.Table):
                changes[clause.name, change.node] = clause
            else:
                self._add(changes, clause)


def _identity(source: Source) -> str:
    return str(Path(source.path).resolve())


def _clause(placed: Placed[s.Statement], node: s.Rule) -> Clause:
    return Clause(node, placed.section, placed.remarks)


def _placed(nodes: Iterable[s.Statement]) -> list[Placed[s.Statement]]:
    section, found = "", list[Placed[s.Statement]]()
    remarks: list[Remark] = []
    for node in nodes:
        if isinstance(node, s.Section):
            section, remarks = node.title.text, []
        elif isinstance(node, s.Remark):
            remarks.append(Remark(node.word, node.text.text, node.span))
        else:
            found.append(Placed(node, section, tuple(remarks)))
            remarks = []
    return found
