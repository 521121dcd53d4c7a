"""What the names in a formula stand for while it is lowered."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from ... import limits
from ...diagnostics import Diagnostic, RulesError, Span, error, nearest
from ...operations.builtins import FUNCTIONS, REDUCTIONS
from ...operations.types import CONDITION, DATE, NUMBER, ORDERED, TIME, UNKNOWN, Type
from ...syntax.tree import Formula, Name, Step
from .. import core
from ..core import EVERY_DAY, WEEKDAYS, Const, Expr, Var, Variable
from ..files.clauses import Clause
from ..files.modules import Module
from ..graph import Dimension, Key
from .foreign_words import our_spelling

_PRIVATE_SUFFIXES = ("@", "#", " ")
_CONVERSIONS = {
    CONDITION: "Compare it with something, as in `x > 0`.",
    NUMBER: "To turn a condition into a number, use cases: `(| 1 if condition | 0 otherwise)`.",
    DATE: "Give a day, such as `t`, `t-1` or `last review`.",
}
Kind = Literal["param", "column", "input", "definition", "schedule", "alert", "dimension", "function", "use", "broken"]


class AlreadyReported(RulesError):
    """A formula reads something whose own statement is at fault. One message is enough."""


@dataclass(eq=False)
class Entry:
    """A declared name, as far as it is known before any formula is lowered."""

    name: str
    kind: Kind
    module: Module
    clauses: list[Clause] = field(default_factory=list)
    type: Type = UNKNOWN
    dated: bool = False
    keys: tuple[Key, ...] = ()
    timed: bool = False


@dataclass(frozen=True)
class Family:
    """Values that still need members, such as `weight[t]` or the unknown of an optimisation."""

    dimensions: tuple[str, ...]
    at: Callable[[Sequence[Expr], Span], Expr]


Value = Expr | Family
Local = Value | Callable[["Scope"], Value]
"""A `where` is a function of the place where it is used."""


@dataclass
class Names:
    """Every name in force between two amendments."""

    lowered: Callable[[Formula, Scope], Value]
    """Lowers one form. It is given, since the forms' modules all need this one."""
    entries: dict[str, Entry] = field(default_factory=dict)
    dimensions: dict[str, Dimension] = field(default_factory=dict)
    clocks: dict[str, str] = field(default_factory=dict)
    """By the prefix of each index: its zones and exchanges, or nothing."""
    called: set[str] = field(default_factory=set)
    incomplete: set[str] = field(default_factory=set)
    """Prefixes of the modules in which an import failed, so that unknown names there prove nothing."""
    reset_days: dict[Span, tuple[Expr, int]] = field(default_factory=dict)
    """The day of each base case that an amendment gives to an older definition, with the amendment's date."""


@dataclass
class Work:
    """What is shared by all the scopes of one statement."""

    numbers: Iterator[int] = field(default_factory=lambda: count(1))
    terms: int = 0
    depth: int = 0
    calls: dict[tuple[object, ...], Expr] = field(default_factory=dict)
    untyped: set[str] = field(default_factory=set)
    problems: list[Diagnostic] = field(default_factory=list)


@dataclass(frozen=True)
class Scope:
    names: Names
    module: Module
    work: Work = field(default_factory=Work)
    locals: Mapping[str, Local] = field(default_factory=dict)
    calling: tuple[str, ...] = ()
    body: Formula | None = None
    """The whole formula of the statement or function."""
    own: frozenset[str] = frozenset()
    """The locals that the statement itself brings, which its `where`s see before the file's names."""

    @property
    def calendar(self) -> str:
        return self.module.prefix + "calendar"

    @property
    def clock(self) -> str:
        return self.names.clocks[self.module.prefix]

    def bind(self, values: Mapping[str, Local], own: bool = False) -> Scope:
        owned = self.own | values.keys() if own else self.own - values.keys()
        return replace(self, locals={**self.locals, **values}, own=owned)

    def fresh(self, name: str, type: Type, dimension: str = "") -> Var:
        return Var(next(self.work.numbers), name, type, dimension)

    def value(self, node: Formula) -> Value:
        """A mistake is noted and stands as `missing`, so that the rest of the formula is still checked."""
        self._spend(node.span)
        self.work.depth += 1
        try:
            value = self.names.lowered(node, self) if self.work.depth <= 4 * limits.NESTING else None
        except RulesError as failure:
            if self.work.terms >= limits.FORMULA_TERMS:
                raise
            self.work.problems += failure.diagnostics
            return core.MISSING
        finally:
            self.work.depth -= 1
        if value is None or (not isinstance(value, Family) and value.depth > 2 * limits.NESTING):
            message = f"With its functions written out, this formula is nested more than {2 * limits.NESTING} deep."
            raise error("limit", message, "Give some of its parts definitions of their own.", node.span)
        return value

    def lower(self, node: Formula, wanted: Type = UNKNOWN) -> Expr:
        if isinstance(value := self.value(node), Family):
            places = ", ".join(name or "a day" for name in value.dimensions)
            said = f"`{node.span.words}` stands for many values, and one is needed here."
            raise error("dimension", said, f"Say which, in square brackets: it still needs {places}.", node.span)
        return typed(value, wanted, node.span)

    def day(self, node: Formula | None, span: Span) -> Expr:
        """A day that is `t` if it is left out."""
        return self.lower(node or Name("t", span=span), DATE)

    def _spend(self, span: Span) -> None:
        self.work.terms += 1
        if self.work.terms == limits.FORMULA_TERMS:
            message = f"With its functions written out, this formula has over {limits.FORMULA_TERMS:,} terms."
            raise error("limit", message, "Give some of its parts definitions of their own.", span)
        if self.work.terms > limits.FORMULA_TERMS:
            raise AlreadyReported

    def qualified(self, name: str) -> str:
        """The name in the whole graph, through `use` prefixes and the aliases of `include`."""
        module, seen = self.module, set()
        while True:
            *path, last = name.split(".")
            for part in path:
                if part not in module.used:
                    return self.module.prefix + name
                module = module.used[part]
            if last in (EVERY_DAY, WEEKDAYS):
                return last
            if last not in module.aliases or module.prefix + last in seen:
                return module.prefix + last
            seen.add(module.prefix + last)
            name = module.aliases[last].text

    def find(self, name: str) -> Entry | None:
        return self.names.entries.get(self.qualified(name))

    def entry(self, name: Name, *kinds: Kind) -> Entry:
        entry = self.find(name.text)
        owner = entry or self.find(name.text.partition(".")[0])
        if (owner and owner.kind == "broken") or (not entry and self.module.prefix in self.names.incomplete):
            raise AlreadyReported
        if entry is None:
            advice = our_spelling(name.text) or self._advice(name.text, kinds)
            raise error("unknown-name", f"Nothing is called `{name.text}`.", advice, name.span)
        if kinds and entry.kind not in kinds:
            message = f"`{name.text}` is {article(entry.kind)}, and {article(kinds[0])} is needed here."
            series = kinds == ("function",) and (entry.dated or entry.keys)
            advice = f"Read it with square brackets, as in `{name.text}[t-1]`." if series else ""
            raise error("type", message, advice or self._advice(name.text, kinds), name.span)
        return entry

    def _advice(self, name: str, kinds: tuple[Kind, ...]) -> str:
        if name == "t":
            return "Give this definition a day, as in `name[t] = ...`, or pass `t` to the function."
        known = [
            entry.name.removeprefix(self.module.prefix)
            for entry in self.names.entries.values()
            if (not kinds or entry.kind in kinds) and not any(mark in entry.name for mark in _PRIVATE_SUFFIXES)
        ]
        extra = [*FUNCTIONS, *REDUCTIONS] if "function" in kinds else [] if kinds else list(self.locals)
        if (own := name.rpartition(".")[2].lower()) in extra:
            return f"Write `{own}`."
        return nearest(name, known + extra, f"Declare it as {article(kinds[0] if kinds else 'definition')} first.")

    def dimension(self, name: Name) -> Dimension:
        return self.names.dimensions[self.entry(name, "dimension").name]

    def members(self, dimension: str, span: Span = core.T.span) -> core.Members:
        return core.Members(dimension, type=self.names.dimensions[dimension].type, span=span)

    def schedule(self, name: Name) -> str:
        if name.text.rpartition(".")[2] == "start":
            return f"{self.entry(name).name}#day"
        return self.entry(name, "schedule").name

    def along(self, step: Step | None) -> str:
        """The schedule along which `days`, `weekdays`, `calendar days` or `days of ...` count."""
        if step is None or step.unit == "days":
            return self.schedule(step.of) if step and step.of else self.calendar
        if step.unit in ("months", "minutes"):
            raise error("type", "Days are counted here.", "Write `days`, `weekdays` or `calendar days`.", step.span)
        return WEEKDAYS if step.unit == "weekdays" else EVERY_DAY

    def check_member(self, place: Expr, type: Type, dimension: str, span: Span) -> None:
        span = place.span if place.span.source.path else span
        if dimension and isinstance(place, Variable) and place.var.dimension not in ("", dimension):
            mine, theirs = (self.names.dimensions[name] for name in (place.var.dimension, dimension))
            if not mine.sources or mine.sources != theirs.sources:
                same = f"{dimension.removeprefix(self.module.prefix)}({place.var.name})"
                said = f"`{place.var.name}` ranges over `{mine.name}`, and this place takes a member of `{dimension}`."
                remedy = f"Check the order in the brackets. For the member of the same name, write `{same}`."
                raise error("dimension", said, remedy, span)
        typed(place, type, span)
        members = self.names.dimensions[dimension].members if dimension else None
        if isinstance(place, Const) and members is not None and place.value not in members:
            remedy = nearest(str(place.value), map(str, members))
            raise error("dimension", f"{span.words} is not a member of `{dimension}`.", remedy, span)

    def raise_problems(self) -> None:
        if self.work.problems:
            raise RulesError(*self.work.problems)


def typed(formula: Expr, wanted: Type, span: Span) -> Expr:
    allowed = (NUMBER, DATE, TIME) if wanted == ORDERED else (wanted,)
    if wanted == UNKNOWN or formula.type in (UNKNOWN, *allowed):
        return formula
    message = f"`{span.words}` is {article(formula.type)}, and {article(wanted)} is needed here."
    hint = wanted != NUMBER or formula.type == CONDITION
    raise error("type", message, (hint and _CONVERSIONS.get(wanted)) or f"Put {article(wanted)} in its place.", span)


def common_type(parts: Sequence[Expr], span: Span) -> Type:
    shared = next((formula.type for formula in parts if formula.type != UNKNOWN), UNKNOWN)
    for formula in parts:
        typed(formula, shared, formula.span if formula.span.source.path else span)
    return shared


def article(noun: str) -> str:
    noun = {"param": "parameter", "column": "table column", "use": "index"}.get(noun, noun)
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
