"""The typed dependency graph of a rule file and everything it uses."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ..days import parse_day
from ..diagnostics import NOWHERE, Diagnostic, Source, Span, error, nearest
from ..operations.types import Type
from .core import EVERY_DAY, Call, Cases, Const, Else, Expr, IsMissing, Part, Read, Unit, Var, names_in
from .files.clauses import Clause, Remark

Cell = float | str | None
DefinitionKind = Literal["param", "column", "input", "schedule", "definition", "alert"]
MessageKind = Literal[
    "assert", "notice", "warn", "stop", "withhold", "await", "fail", "claim", "implausible", "unsettled"
]
"""As the rule file says, or: a claim that a run tests; an input's `warn`; a schedule that the data cannot settle."""
FILL = re.compile(r"\{([^{}\"]+)\}")


@dataclass(frozen=True)
class Bound:
    relation: str
    value: float
    words: str = field(compare=False)


@dataclass(frozen=True)
class Key:
    """A column that tells an input's rows apart."""

    column: str
    type: Type
    dimension: str = ""


@dataclass(frozen=True)
class Input:
    """How an input is taken from a table."""

    table: str
    column: str | None
    """None for a flag, which is true wherever there is a row."""
    keys: tuple[Key, ...]
    date_column: str | None = None
    timed: bool = False
    percent: bool = False
    only: tuple[str, str] | None = None
    spanning: tuple[str, str] | None = None
    listed_in: str | None = None
    default: Cell = None
    optional: bool = False
    carried: bool = False
    summed: bool = False
    ahead: bool = False
    clock: str = "UTC"
    """The zones or exchanges whose clock its times are put on."""


@dataclass(frozen=True)
class Message:
    """What an assertion or alert says. Each `{...}` in the text is replaced by one of `fills`."""

    kind: MessageKind
    text: str
    fills: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Definition:
    """A node of the graph: a parameter, table column, input, schedule, formula or alert."""

    name: str
    kind: DefinitionKind
    type: Type
    span: Span = NOWHERE
    schedule: str | None = None
    """The days on which it exists; None when it does not depend on the day."""
    members: tuple[Var, ...] = ()
    body: Expr | None = None
    cells: tuple[Cell, ...] = ()
    input: Input | None = None
    message: Message | None = None
    unit: Unit | None = None
    bounds: tuple[Bound, ...] = ()
    index: str = ""
    section: str = ""
    remarks: tuple[Remark, ...] = ()
    written: frozenset[Span] = frozenset()
    """Of a schedule: the parts that a run holds against the data's ends. Lowering sees to the others."""

    @property
    def dated(self) -> bool:
        return self.schedule is not None

    @property
    def dimensions(self) -> tuple[str, ...]:
        return tuple(member.dimension for member in self.members)

    @property
    def label(self) -> str:
        """Its name without the mark of an amended version or of a schedule's part."""
        return self.name.partition("@")[0].partition("#")[0]

    @property
    def visible(self) -> bool:
        return self.kind != "alert" and self.label == self.name

    @property
    def has_base_case(self) -> bool:
        """As it first stands, before any amendment."""
        body = self.body.values[0] if isinstance(self.body, Cases) and self.body.origin == "amendments" else self.body
        return isinstance(body, Cases) and body.origin == "recurrence"

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(self.body.walk()) if self.body else ()

    @cached_property
    def needs(self) -> frozenset[str]:
        formulas = [*([self.body] if self.body else []), *(self.message.fills if self.message else ())]
        names = {name for formula in formulas for name in names_in(formula)}
        return frozenset(names | {self.schedule or EVERY_DAY}) - {EVERY_DAY}


@dataclass(frozen=True)
class Dimension:
    """Members listed in the rule file, or else taken from the columns in `sources`."""

    name: str
    type: Type
    span: Span
    members: tuple[float | str, ...] | None = None
    sources: tuple[tuple[str, str], ...] = ()
    always: tuple[float | str, ...] = ()
    """Members besides those of the sources."""
    ends: tuple[Expr, Expr] | None = None


@dataclass(frozen=True)
class Publication:
    level: str
    decimals: int
    span: Span
    rebased: tuple[str, str] | None = None
    """The definitions that give the base value and the base date."""


@dataclass(frozen=True)
class Claim:
    title: str
    statement: Expr
    givens: tuple[Expr, ...]
    span: Span
    dimensions: tuple[Var, ...] = ()
    index: str = ""
    amended: bool = False
    """Whether its givens confine it to the days between two amendments."""


@dataclass
class Index:
    """One methodology in the graph. The names of a used one start with its `prefix`, such as `dm.`."""

    prefix: str
    title: str = ""
    source: str = ""
    is_library: bool = False
    clauses: list[Clause] = field(default_factory=list)
    """As written: those in force at first, and then the amendments'."""
    start_on: str | None = None
    start_parameter: str | None = None
    ends_with: tuple[str, ...] = ()
    publication: Publication | None = None
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    charts: tuple[str, ...] = ()
    correction_days: int | None = None

    @property
    def calendar(self) -> str:
        return self.prefix + "calendar"

    @property
    def start(self) -> str:
        return self.prefix + "start"

    @property
    def published(self) -> str:
        return self.prefix + "published"


@dataclass
class Model:
    name: str
    definitions: dict[str, Definition] = field(default_factory=dict)
    dimensions: dict[str, Dimension] = field(default_factory=dict)
    indices: dict[str, Index] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    functions: dict[str, Span] = field(default_factory=dict)
    called: set[str] = field(default_factory=set)
    files: dict[str, Source] = field(default_factory=dict)
    """Every file that was read, by the chain of names that led to it."""
    settings: Mapping[str, str] = field(default_factory=dict)
    errors: list[Diagnostic] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    amended: bool = False
    eras: tuple[tuple[float, Model], ...] = ()
    """If there are amendments: the rules in force from each date on, before they were joined."""

    @property
    def ending_inputs(self) -> frozenset[str]:
        return frozenset(name for index in self.indices.values() for name in index.ends_with)

    @property
    def main(self) -> Index:
        return self.indices[""]

    @property
    def rule_files(self) -> list[Source]:
        """Its files, other than the tables that they name."""
        return [source for source in self.files.values() if not source.path.lower().endswith(".csv")]

    def of_kind(self, kind: DefinitionKind) -> list[Definition]:
        return [definition for definition in self.definitions.values() if definition.kind == kind]

    def lookup(self, name: str) -> Definition:
        """The definition that a user names on the command line or in a scenario."""
        if name not in self.definitions:
            known = [definition.name for definition in self.definitions.values() if definition.visible]
            raise error("unknown-name", f"{self.name} has no definition `{name}`.", nearest(name, known))
        return self.definitions[name]

    @cached_property
    def tested_for_missing(self) -> frozenset[object]:
        """The operations on two values whose result can reach an `else` or an `is missing`.

        Only for these does it matter that a failure prevails when it meets a missing value.
        """
        tests = (part for one in self.definitions.values() for part in one.parts if isinstance(part, Else | IsMissing))
        parts = [part for test in tests for part in test.args[0].walk()]
        read = {part.name for part in parts if isinstance(part, Read)}
        parts += [part for name in self.needed_by(read) for part in self.definitions[name].parts]
        calls = (part for part in parts if isinstance(part, Call))
        return frozenset(part.key for part in calls if sum(not isinstance(arg, Const) for arg in part.operands) > 1)

    def needed_by(self, names: Iterable[str]) -> set[str]:
        """These definitions and all that they depend on."""
        known = self.definitions
        return _reached(names, lambda name: known[name].needs if name in known else ()) & known.keys()

    def dependents(self, names: Iterable[str]) -> set[str]:
        """These definitions and all that depend on them."""
        readers = defaultdict(list)
        for name, definition in self.definitions.items():
            for needed in definition.needs:
                readers[needed].append(name)
        return _reached(names, readers.__getitem__)

    @cached_property
    def published_names(self) -> frozenset[str]:
        """What every run works out: the levels, the alerts and the schedules."""
        names = {
            one.name for one in self.definitions.values() if one.message or (one.kind == "schedule" and one.visible)
        }
        for index in self.indices.values():
            names |= {index.calendar, index.start_on or index.calendar}
            if index.publication:
                names |= {index.published, index.publication.level, *(index.publication.rebased or ())}
        return frozenset(names)

    def needed_since(self, prefix: str) -> dict[str, float]:
        """The date of the first rules by which each definition is behind what this one index publishes."""
        found: dict[str, float] = {}
        for day, rules in reversed(self.eras or ((-math.inf, self),)):
            roots = (rules.published_names | rules.ending_inputs) & rules.definitions.keys()
            own = (name for name in roots if rules.definitions[name].index == prefix)
            found |= dict.fromkeys(rules.needed_by(own), day)
        return found

    @cached_property
    def once_known_ahead(self) -> frozenset[str]:
        """What is known ahead by the rules that first have it, whatever an amendment makes of it."""
        first = {name: rules for _, rules in reversed(self.eras) for name in rules.definitions}
        return self.known_ahead | {name for name, rules in first.items() if name in rules.known_ahead}

    def versions_of(self, name: str) -> list[tuple[int, Definition]]:
        """Of a constant: what amendments have made of it, each with its date."""
        amended = [other for other in self.definitions if other.startswith(f"{name}@")] if self.amended else []
        return [(parse_day(other.rpartition("@")[2]), self.definitions[other]) for other in sorted(amended)]

    @cached_property
    def groups(self) -> list[list[str]]:
        """Each definition, or each loop of them, after all that it depends on."""
        return components({name: definition.needs for name, definition in self.definitions.items()})

    @cached_property
    def looped(self) -> frozenset[str]:
        """The definitions that depend on their own earlier values."""
        loops = (group for group in self.groups if len(group) > 1 or group[0] in self.definitions[group[0]].needs)
        return frozenset(name for group in loops for name in group)

    @cached_property
    def known_ahead(self) -> frozenset[str]:
        """What follows from calendars, constants and the inputs declared `known ahead`."""
        news = [one.name for one in self.of_kind("input") if one.input and one.dated and not one.input.ahead]
        return frozenset({*self.definitions, EVERY_DAY} - self.dependents(news))


def _reached(names: Iterable[str], onward: Callable[[str], Iterable[str]]) -> set[str]:
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting.extend(onward(name))
    return found


def components(edges: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """Tarjan's strongly connected components, each after those it depends on, whatever the order of `edges`."""
    rank: dict[str, int] = {}
    low: dict[str, int] = {}
    stack: list[str] = []
    found: list[list[str]] = []
    for root in sorted(edges):
        work = [] if root in rank else [(root, iter(sorted(edges[root])))]
        while work:
            name, targets = work[-1]
            if name not in rank:
                rank[name] = low[name] = len(rank)
                stack.append(name)
            target = next((other for other in targets if other in edges and other not in rank), None)
            if target is not None:
                work.append((target, iter(sorted(edges[target]))))
                continue
            work.pop()
            low[name] = min([low[name], *(low[other] for other in edges[name] if other in low)])
            if low[name] == rank[name]:
                members = [stack.pop()]
                while members[-1] != name:
                    members.append(stack.pop())
                found.append(sorted(members))
                for member in members:
                    del low[member]
    return found
