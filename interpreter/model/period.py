"""Builds the graph of the rules in force between two amendments."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import replace
from zoneinfo import available_timezones

from ..diagnostics import Diagnostic, error, nearest
from ..syntax.tree import Node
from . import definitions
from .binders import Bindings
from .core import CONDITION, EVERY_DAY, NUMBER, UNKNOWN
from .declarations import Declarations, modules_of
from .formulas import lower
from .graph import Claim, Definition, Index, Model, Publication
from .modules import Module
from .scope import Entry, Scope

_VALUES = ("definition", "input", "param", "column")


def build_period(root: Module, day: int | None, settings: Mapping[str, str], errors: list[Diagnostic]) -> Model:
    return _Period(root, day, settings, errors).build()


def clock_of(model: Model, prefix: str) -> str:
    index = model.indices[prefix]
    parts = (part for name in model.needed_by([index.calendar]) for part in model.definitions[name].parts)
    return index.timezone or " ".join(sorted({part.attr[0] for part in parts if part.op == "exchange"})) or "UTC"


class _Period:
    def __init__(self, root: Module, day: int | None, settings: Mapping[str, str], errors: list[Diagnostic]) -> None:
        self.declared = Declarations(root, day, errors)
        self.names, self.settings, self.root = self.declared.names, settings, root
        self.model = Model(root.source.path, dimensions=self.names.dimensions, called=self.names.called)
        self.passed: dict[str, tuple[Node, Scope]] = {}

    def build(self) -> Model:
        self.model.indices = {
            one.prefix: Index(one.prefix, statements=[*one.statements.values(), *one.amendments])
            for one in modules_of(self.root)
        }
        for entry in self.names.entries.values():
            with self.declared.reporting():
                self._pass_parameters(entry)
        self._lower_until_typed()
        for entry in self.names.entries.values():
            with self.declared.reporting():
                self._describe(entry)
        for module, statement in self.declared.others:
            with self.declared.reporting():
                scope = Scope(self.names, module)
                self._index_statement(self.model.indices[module.prefix], statement.node, scope)
                definitions.raise_problems(scope)
        for one in self.model.of_kind("input"):
            if one.input and one.input.timed:
                timed = replace(one.input, clock=clock_of(self.model, one.index))
                self.model.definitions[one.name] = replace(one, input=timed)
        return self.model

    def _pass_parameters(self, entry: Entry) -> None:
        if entry.kind == "use":
            used = Scope(self.names, entry.module.used[entry.statements[0].name])
            for setting in entry.statements[0].node.every("setting"):
                self.passed[used.entry(setting[0], "param").name] = (setting[1], Scope(self.names, entry.module))

    def _lower_until_typed(self) -> None:
        """Types follow from formulas, so one that read a name of unknown type is lowered again once that is known."""
        entries = [one for one in self.names.entries.values() if one.kind in (*_VALUES, "schedule", "alert")]
        queue = deque(sorted((one for one in entries if one.name != EVERY_DAY), key=lambda one: one.kind != "param"))
        waiting: dict[str, dict[str, Entry]] = defaultdict(dict)
        lowered: dict[str, list[Definition]] = {}
        problems: dict[str, list[Diagnostic]] = {}
        found, self.declared.errors = self.declared.errors, []
        while queue:
            entry = queue.popleft()
            scope = Scope(self.names, entry.module)
            self.declared.errors = problems[entry.name] = []
            lowered[entry.name] = []
            with self.declared.reporting():
                lowered[entry.name] = self._lower(entry, scope)
            with self.declared.reporting():
                definitions.raise_problems(scope)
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
        found.extend(problem for entry in entries for problem in problems.get(entry.name, ()))
        for definition in (one for entry in entries for one in lowered.get(entry.name, ())):
            typed = replace(definition, type=NUMBER) if definition.type == UNKNOWN else definition
            self.model.definitions[definition.name] = typed

    def _lower(self, entry: Entry, scope: Scope) -> list[Definition]:
        if entry.kind == "param":
            return [definitions.parameter(entry, scope, self.passed.get(entry.name), self.settings)]
        if entry.kind == "column":
            column = self.declared.columns[entry.name]
            return [definitions.column(entry, scope, column.cells, column.unit)]
        if entry.kind == "input":
            return definitions.data_input(entry, scope)
        if entry.kind == "schedule":
            return definitions.schedule(entry, scope)
        if entry.kind == "alert":
            return [definitions.alert(entry, scope)]
        if entry.statements[0].node.kind == "start":
            return definitions.start(entry, scope)
        if entry.statements[0].node.kind == "publish":
            return definitions.published(entry, scope)
        return [definitions.formula(entry, scope)]

    def _describe(self, entry: Entry) -> None:
        if not entry.statements or entry.kind == "broken":
            return
        node, scope = entry.statements[0].node, Scope(self.names, entry.module)
        index = self.model.indices[entry.module.prefix]
        if node.kind == "function":
            self.model.functions[entry.name] = node
            if len({parameter.value for parameter in node[1].children}) < len(node[1].children):
                raise error("duplicate", "Two arguments have the same name.", "Rename one.", node[1].span)
        elif node.kind == "range_dimension":
            ends = (lower(node[1], scope, NUMBER), lower(node[2], scope, NUMBER))
            self.names.dimensions[entry.name] = replace(self.names.dimensions[entry.name], ends=ends)
            definitions.raise_problems(scope)
        elif node.kind == "start":
            index.start_on = scope.schedule(on[0]) if (on := node.find("on")) else None
            source = scope.find(node[0].value) if node[0].kind == "name" else None
            index.start_parameter = source.name if source and source.kind == "param" else None
        elif node.kind == "publish" and entry.name in self.model.definitions:
            rebased = (f"{entry.name}#number", f"{entry.name}#date") if node.find("rebased") else None
            index.publication = Publication(scope.qualified(node[0].value), int(node[1].value), node.span, rebased)

    def _index_statement(self, index: Index, node: Node, scope: Scope) -> None:
        match node.kind:
            case "index" | "library":
                index.title, index.is_library = node[0].value, node.kind == "library"
            case "source":
                index.source = node[0].value
            case "timezone":
                if node[0].value not in available_timezones():
                    remedy = nearest(node[0].value, available_timezones())
                    raise error("unknown-name", f"There is no time zone `{node[0].value}`.", remedy, node.span)
                index.timezone = node[0].value
            case "corrections":
                if not node[0].value.isdigit():
                    raise error("type", "The window is a whole number of index days.", "Write, say, 2.", node[0].span)
                index.correction_days = int(node[0].value)
            case "end":
                inputs = [scope.entry(name, "input") for name in node.children]
                if not all(one.dated and not one.timed for one in inputs):
                    raise error("type", "A run ends with an input that has days.", "Name one like `close`.", node.span)
                index.ends_with = tuple(one.name for one in inputs)
            case "chart":
                index.charts += tuple(self._series(name, scope).name for name in node.children)
            case "publish_file":
                columns = {setting[0].value: self._series(setting[1], scope) for setting in node.every("setting")}
                if len({tuple(key.dimension for key in one.keys) for one in columns.values()}) > 1 or any(
                    len(one.keys) != 1 for one in columns.values()
                ):
                    remedy = "Name definitions like `shares[t, i in stock]`."
                    raise error("dimension", "Each column has a day and the same one dimension.", remedy, node.span)
                index.files[node[0].value] = {name: one.name for name, one in columns.items()}
            case "prove":
                self._claim(node, scope)

    def _series(self, name: Node, scope: Scope) -> Entry:
        entry = scope.entry(name, "definition", "input") if name.kind == "name" else None
        if entry is None or not entry.dated or entry.timed:
            raise error("type", "A definition with a day is needed here.", "Give its name alone.", name.span)
        return entry

    def _claim(self, node: Node, scope: Scope) -> None:
        bindings = Bindings(node.find("binders"), definitions.claim_scope(node, scope))
        statement = lower(node[1], bindings.scope, CONDITION)
        given = node.find("given")
        givens = (
            *bindings.filters,
            *(lower(part, bindings.scope, CONDITION) for part in (given.children if given else ())),
        )
        claim = Claim(node[0].value, statement, givens, node.span, tuple(bindings.variables), scope.module.prefix)
        self.model.claims.append(claim)
