"""Builds the graph of the rules that are in force between two amendments."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never
from zoneinfo import available_timezones

from ...days import iso
from ...diagnostics import Diagnostic, error, nearest
from ...operations.types import NUMBER, UNKNOWN
from ...syntax import statements as s
from ...syntax import tree
from ..analysis.ranges import Ranges
from ..core import EVERY_DAY
from ..files.modules import Module
from ..graph import Definition, Index, Model, Publication
from . import definitions, inputs
from .declarations import AboutTheIndex, Declarations
from .schedules import BARE_ROWS
from .scope import Entry, Scope

_NODES = ("definition", "input", "param", "column", "schedule", "alert")


def rules_in_force(root: Module, day: int | None, settings: Mapping[str, str], errors: list[Diagnostic]) -> Model:
    """From `day` on; with no day, before any amendment."""
    return _Builder(root, day, settings, errors).build()


class _Builder:
    def __init__(self, root: Module, day: int | None, settings: Mapping[str, str], errors: list[Diagnostic]) -> None:
        self.declared = Declarations(root, day, errors)
        if day is not None:  # An index keeps its clock, whatever becomes of its calendar.
            self.declared.names.clocks = Declarations(root, None, []).names.clocks
        self.names, self.settings, self.root = self.declared.names, settings, root
        self.model = Model(root.source.path, dimensions=self.names.dimensions, called=self.names.called)
        self.passed: dict[str, tuple[tree.Formula, Scope]] = {}

    def build(self) -> Model:
        self.model.indices = {
            one.prefix: Index(one.prefix, clauses=[*one.clauses.values(), *one.amendments])
            for one in self.root.with_those_used()
        }
        entries = [one for one in self.names.entries.values() if one.clauses and one.kind != "broken"]
        for entry in entries:
            with self.declared.reporting():
                self._pass_parameters(entry)
        self._lower_until_typed()
        self._add_bare_rows()
        for entry in entries:
            with self.declared.reporting():
                self._describe(entry)
        for module, node in self.declared.others:
            with self.declared.reporting():
                self._about_the_index(self.model.indices[module.prefix], node, scope := Scope(self.names, module))
                scope.raise_problems()
        self._refuse_early_resets()
        return self.model

    def _pass_parameters(self, entry: Entry) -> None:
        if isinstance(node := entry.clauses[0].node, s.Use):
            used = Scope(self.names, entry.module.used[node.name.text])
            for setting in node.settings:
                self.passed[used.entry(setting.name, "param").name] = (setting.value, Scope(self.names, entry.module))

    def _lower_until_typed(self) -> None:
        """Types follow from formulas, so one that read a name of unknown type is lowered again once that is known."""
        entries = [one for one in self.names.entries.values() if one.kind in _NODES and one.name != EVERY_DAY]
        queue = deque(sorted(entries, key=lambda one: one.kind != "param"))
        waiting: dict[str, dict[str, Entry]] = defaultdict(dict)
        lowered: dict[str, list[Definition]] = {}
        problems: dict[str, list[Diagnostic]] = {}
        found = self.declared.errors
        while queue:
            entry = queue.popleft()
            scope = Scope(self.names, entry.module)
            self.declared.errors = problems[entry.name] = []
            lowered[entry.name] = []
            with self.declared.reporting():
                lowered[entry.name] = self._lower(entry, scope)
            self.declared.errors += scope.work.problems
            for name in scope.work.untyped:
                waiting[name][entry.name] = entry
            if entry.type == UNKNOWN and lowered[entry.name] and lowered[entry.name][0].type != UNKNOWN:
                entry.type = lowered[entry.name][0].type
                queue.extend(waiting.pop(entry.name, {}).values())
            if not queue:
                for untyped in (one for one in entries if one.type == UNKNOWN and not problems[one.name]):
                    untyped.type = NUMBER
                    queue.extend([untyped, *waiting.pop(untyped.name, {}).values()])
        self.declared.errors = found
        found.extend(problem for entry in entries for problem in problems[entry.name])
        for definition in (one for entry in entries for one in lowered[entry.name]):
            typed = replace(definition, type=NUMBER) if definition.type == UNKNOWN else definition
            self.model.definitions[definition.name] = typed

    def _add_bare_rows(self) -> None:
        known = self.model.definitions
        for name in sorted({name for one in self.model.of_kind("schedule") for name in one.needs} - known.keys()):
            if (source := known.get(name.removesuffix(BARE_ROWS))) and source.input:
                known[name] = replace(source, name=name, input=replace(source.input, carried=False, default=None))

    def _lower(self, entry: Entry, scope: Scope) -> list[Definition]:
        match node := entry.clauses[0].node if entry.clauses else None:
            case None:
                return definitions.schedule(entry, None, scope)
            case s.Calendar() | s.Schedule():
                return definitions.schedule(entry, node.days, scope)
            case s.Param():
                return [inputs.parameter(entry, node, scope, self.passed.get(entry.name), self.settings)]
            case s.Table():
                return [definitions.column(entry, self.declared.columns[entry.name], scope)]
            case s.Input():
                return inputs.data_input(entry, node, scope)
            case s.Alert():
                return [definitions.alert(entry, node, scope)]
            case s.Start():
                return definitions.start(entry, node, scope)
            case s.Publish():
                return definitions.published(entry, node, scope)
        return [definitions.formula(entry, scope)]

    def _describe(self, entry: Entry) -> None:
        scope, index = Scope(self.names, entry.module), self.model.indices[entry.module.prefix]
        match node := entry.clauses[0].node:
            case s.Function():
                self.model.functions[entry.name] = node.span
                if len({parameter.text for parameter in node.parameters}) < len(node.parameters):
                    raise error("duplicate", "Two arguments have the same name.", "Rename one.", node.name.span)
            case s.RangeDimension():
                ends = scope.lower(node.low, NUMBER), scope.lower(node.high, NUMBER)
                self.names.dimensions[entry.name] = replace(self.names.dimensions[entry.name], ends=ends)
                scope.raise_problems()
            case s.Start():
                index.start_on = scope.schedule(node.on.schedule) if node.on else None
                source = scope.find(node.day.text) if isinstance(node.day, tree.Name) else None
                index.start_parameter = source.name if source and source.kind == "param" else None
            case s.Publish() if entry.name in self.model.definitions:
                rebased = (f"{entry.name}#number", f"{entry.name}#date") if node.rebased else None
                level = scope.qualified(node.name.text)
                index.publication = Publication(level, int(node.decimals.value), node.span, rebased)

    def _about_the_index(self, index: Index, node: AboutTheIndex, scope: Scope) -> None:
        match node:
            case s.Heading(word="timezone", text=zone):
                if zone.text not in available_timezones():
                    remedy = nearest(zone.text, available_timezones())
                    raise error("unknown-name", f"There is no time zone `{zone.text}`.", remedy, node.span)
            case s.Heading(word="source"):
                index.source = node.text.text
            case s.Heading():
                index.title, index.is_library = node.text.text, node.word == "library"
            case s.Corrections():
                if not node.days.text.isdigit():
                    raise error("type", "The window is a whole number of index days.", "Write, say, 2.", node.days.span)
                index.correction_days = int(node.days.text[:9])
            case s.End():
                ends = [scope.entry(name, "input") for name in node.inputs]
                if not all(one.dated and not one.timed for one in ends):
                    raise error("type", "A run ends with an input that has days.", "Name one like `close`.", node.span)
                index.ends_with = tuple(one.name for one in ends)
            case s.Chart():
                index.charts += tuple(self._series(name, scope).name for name in node.names)
            case s.PublishFile():
                columns = {setting.name.text: self._series(setting.value, scope) for setting in node.columns}
                places = {tuple(key.dimension for key in one.keys) for one in columns.values()}
                if len(places) > 1 or len(places.pop()) != 1:
                    remedy = "Name definitions like `shares[t, i in stock]`."
                    raise error("dimension", "Each column has a day and the same one dimension.", remedy, node.span)
                index.files[node.kind] = {name: one.name for name, one in columns.items()}
            case s.Prove():
                self.model.claims.append(definitions.claim(node, scope))
            case _:
                assert_never(node)

    def _series(self, name: tree.Formula, scope: Scope) -> Entry:
        entry = scope.entry(name, "definition", "input") if isinstance(name, tree.Name) else None
        if entry is None or not entry.dated or entry.timed:
            raise error("type", "A definition with a day is needed here.", "Give its name alone.", name.span)
        return entry

    def _refuse_early_resets(self) -> None:
        ranges = Ranges(self.model)
        for span, (day, since) in self.names.reset_days.items():
            if (point := ranges.of(day).point) is None or point < since:
                said = f"An amendment from {iso(since)} can set a definition that exists only on a date from then on."
                self.declared.errors.append(Diagnostic("amendment", said, "Give a later date, or a new name.", span))
