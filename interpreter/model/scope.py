"""What the names in a formula stand for while it is lowered."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from .. import limits
from ..diagnostics import RulesError, Span, error, nearest
from ..syntax.tree import Node
from .builtins import FUNCTIONS, REDUCTIONS
from .core import EVERY_DAY, UNKNOWN, WEEKDAYS, Expr, Var
from .graph import Dimension, Key
from .modules import Module
from .statements import Statement

_PRIVATE_SUFFIXES = ("@", "#", " ")


class AlreadyReported(RulesError):
    """A formula reads something whose own statement is at fault. One message is enough."""


@dataclass
class Entry:
    """A declared name, as far as it is known before any formula is lowered."""

    name: str
    kind: str
    module: Module
    statements: list[Statement] = field(default_factory=list)
    type: str = UNKNOWN
    dated: bool = False
    keys: tuple[Key, ...] = ()
    timed: bool = False


@dataclass(frozen=True)
class Family:
    """Values that still need members, such as `weight[t]` or the unknown of an optimisation."""

    dimensions: tuple[str, ...]
    at: Callable[[Sequence[Expr], Span], Expr]


Value = Expr | Family
Local = Value | Callable[[], Value]


@dataclass
class Names:
    """Every name in force during one period between amendments."""

    entries: dict[str, Entry] = field(default_factory=dict)
    dimensions: dict[str, Dimension] = field(default_factory=dict)
    called: set[str] = field(default_factory=set)
    incomplete: set[str] = field(default_factory=set)
    """Prefixes of the modules in which an import failed, so that unknown names there prove nothing."""


@dataclass
class Work:
    """What is shared by all the scopes of one statement."""

    numbers: Iterator[int] = field(default_factory=lambda: count(1))
    terms: int = 0
    calls: dict[tuple[object, ...], Expr] = field(default_factory=dict)
    untyped: set[str] = field(default_factory=set)
    problems: list[RulesError] = field(default_factory=list)


@dataclass(frozen=True)
class Scope:
    names: Names
    module: Module
    work: Work = field(default_factory=Work)
    locals: Mapping[str, Local] = field(default_factory=dict)
    calling: tuple[str, ...] = ()

    @property
    def calendar(self) -> str:
        return self.module.prefix + "calendar"

    def bind(self, values: Mapping[str, Local]) -> Scope:
        return replace(self, locals={**self.locals, **values})

    def fresh(self, name: str, type: str, dimension: str = "") -> Var:
        return Var(next(self.work.numbers), name, type, dimension)

    def spend(self, span: Span) -> None:
        self.work.terms += 1
        if self.work.terms == limits.FORMULA_TERMS:
            message = f"With its functions written out, this formula has over {limits.FORMULA_TERMS:,} terms."
            raise error("limit", message, "Give some of its parts definitions of their own.", span)
        if self.work.terms > limits.FORMULA_TERMS:
            raise AlreadyReported

    def qualified(self, name: str) -> str:
        """The name in the whole graph, through `use` prefixes and the aliases of `include`."""
        module = self.module
        *path, last = name.split(".")
        for part in path:
            if part not in module.used:
                return self.module.prefix + name
            module = module.used[part]
        if last in (EVERY_DAY, WEEKDAYS):
            return last
        seen = {last}
        while last in module.aliases and module.aliases[last].value not in seen:
            last = module.aliases[last].value
            seen.add(last)
        return replace(self, module=module).qualified(last) if "." in last else module.prefix + last

    def find(self, name: str) -> Entry | None:
        return self.names.entries.get(self.qualified(name))

    def entry(self, node: Node, *kinds: str) -> Entry:
        entry = self.find(node.value)
        owner = entry or self.find(node.value.partition(".")[0])
        if (owner and owner.kind == "broken") or (not entry and self.module.prefix in self.names.incomplete):
            raise AlreadyReported
        if entry is None:
            raise error(
                "unknown-name", f"Nothing is called `{node.value}`.", self._advice(node.value, kinds), node.span
            )
        if kinds and entry.kind not in kinds:
            message = f"`{node.value}` is {article(entry.kind)}, and {article(kinds[0])} is needed here."
            raise error("type", message, self._advice(node.value, kinds), node.span)
        return entry

    def _advice(self, name: str, kinds: tuple[str, ...]) -> str:
        if name == "t":
            return "Give this definition a day, as in `name[t] = ...`, or pass `t` to the function."
        prefix = self.module.prefix
        known = [
            entry.name.removeprefix(prefix)
            for entry in self.names.entries.values()
            if (not kinds or entry.kind in kinds) and not any(mark in entry.name for mark in _PRIVATE_SUFFIXES)
        ]
        extra = [*FUNCTIONS, *REDUCTIONS] if "function" in kinds else [] if kinds else list(self.locals)
        return nearest(name, known + extra, f"Declare it as {article(kinds[0] if kinds else 'definition')} first.")

    def dimension(self, node: Node) -> Dimension:
        return self.names.dimensions[self.entry(node, "dimension").name]

    def schedule(self, node: Node) -> str:
        if node.value.rpartition(".")[2] == "start":
            return f"{self.entry(node).name}#day"
        return self.entry(node, "schedule").name


def article(noun: str) -> str:
    noun = {"param": "parameter", "column": "table column", "use": "index"}.get(noun, noun)
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
