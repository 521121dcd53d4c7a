"""The typed dependency graph of a rule file and everything it uses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..diagnostics import NOWHERE, Diagnostic, Source, Span, error, nearest
from ..syntax.tree import Node
from .core import EVERY_DAY, Expr, Var, names_in
from .statements import Remark, Statement

Cell = float | str | None
Unit = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Bound:
    relation: str
    value: float
    words: str = field(compare=False)


@dataclass(frozen=True)
class Key:
    """A column that tells an input's rows apart."""

    column: str
    type: str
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


@dataclass(frozen=True)
class Message:
    """What an assertion or alert says. Each `{...}` in the text is replaced by one of `fills`."""

    kind: str
    text: str
    fills: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Definition:
    """A node of the graph: a parameter, table column, input, schedule, formula or alert."""

    name: str
    kind: str
    type: str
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

    @cached_property
    def parts(self) -> tuple[Expr, ...]:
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
    type: str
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
    """Whether its givens confine it to one period between amendments."""


@dataclass
class Index:
    """One methodology in the graph. The names of a used one start with its `prefix`, such as `dm.`."""

    prefix: str
    title: str = ""
    source: str = ""
    is_library: bool = False
    statements: list[Statement] = field(default_factory=list)
    """As written: those in force at first, and then the amendments'."""
    start_on: str | None = None
    start_parameter: str | None = None
    ends_with: tuple[str, ...] = ()
    publication: Publication | None = None
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    charts: tuple[str, ...] = ()
    correction_days: int | None = None
    timezone: str | None = None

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
    functions: dict[str, Node] = field(default_factory=dict)
    called: set[str] = field(default_factory=set)
    files: dict[str, Source] = field(default_factory=dict)
    """Every file that was read, by the chain of names that led to it."""
    settings: Mapping[str, str] = field(default_factory=dict)
    errors: list[Diagnostic] = field(default_factory=list)
    amended: bool = False

    @property
    def main(self) -> Index:
        return self.indices[""]

    def of_kind(self, kind: str) -> list[Definition]:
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
        tests = (part for one in self.definitions.values() for part in one.parts if part.is_call("else", "is_missing"))
        parts = [part for test in tests for part in test.args[0].walk()]
        read = {part.attr for part in parts if part.op == "read"} & self.definitions.keys()
        parts += [part for name in self.needed_by(read) for part in self.definitions[name].parts]
        return frozenset(
            part.key
            for part in parts
            if part.op == "call" and len(part.args) == 2 and all(arg.op != "const" for arg in part.args)
        )

    def needed_by(self, names: Iterable[str]) -> set[str]:
        """These definitions and all that they depend on."""
        found, waiting = set(), list(names)
        while waiting:
            name = waiting.pop()
            if name not in found and name in self.definitions:
                found.add(name)
                waiting.extend(self.definitions[name].needs)
        return found

    def dependents(self, names: Iterable[str]) -> set[str]:
        """These definitions and all that depend on them."""
        found = set(names)
        while more := {name for name, other in self.definitions.items() if other.needs & found} - found:
            found |= more
        return found

    @cached_property
    def looped(self) -> frozenset[str]:
        """The definitions that depend on their own earlier values."""
        needs = {name: definition.needs for name, definition in self.definitions.items()}
        return frozenset(name for group in components(needs) for name in group if len(group) > 1 or name in needs[name])

    @cached_property
    def known_ahead(self) -> frozenset[str]:
        """What follows from calendars, constants and the inputs declared `known ahead`."""
        news = [one.name for one in self.of_kind("input") if one.input and one.dated and not one.input.ahead]
        return frozenset({*self.definitions, EVERY_DAY} - self.dependents(news))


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
                members = stack[stack.index(name) :]
                del stack[-len(members) :]
                found.append(sorted(members))
                for member in members:
                    del low[member]
    return found
