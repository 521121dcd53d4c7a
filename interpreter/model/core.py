"""The small core that every surface form is lowered to.

op          attr            args                                    bound
const       number, text
missing
fail        message
var         Var
read        definition      [day,] members...
call        operator        operands...
apply       function        inlined body
cases       origin          condition, value, ...[, otherwise]
shift       schedule        day, steps (0 is the day itself)
latest      schedule        day (the last one on or before it)
in          schedule        day
between     schedule        from, to (signed count of its days)
exchange    (code, aspect)  day
reduce      reduction       domains..., filter, operands...         one Var a domain
rank        directions      dimension, at, among, within, keys...   member
pick                        dimension, at, value                    member
state       Var             [member]
repeat                      dimension, at, first, next, until, limit    state, member, counter
root                        low, high, residual                     unknown
optimise    Problem         dimension, at, among, step, first limit, increment, goals..., constraints...
                                                                    unknown, member, limit
Domains: dimension (name), range (low, high), window (schedule: count, last day), period (schedule: after, through),
keys ((input, position): day).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any, NamedTuple

from ..diagnostics import NOWHERE, Span

NUMBER, CONDITION, DATE, TIME, TEXT = "number", "condition", "date", "time", "text"
UNKNOWN = "value"
"""The type of `missing`, and of a definition whose own type is still being worked out."""

EVERY_DAY, WEEKDAYS = "every_day", "weekdays"
COMPARISONS = ("<", "<=", ">", ">=", "=", "!=")
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


@dataclass(frozen=True)
class Var:
    """A day, a member or an unknown. `number` tells it from the other variables of its definition."""

    number: int
    name: str = field(compare=False, repr=False)
    type: str
    dimension: str = ""


TODAY = Var(0, "t", DATE)


class Problem(NamedTuple):
    """The shape of an optimisation: +1 to minimise a goal and -1 to maximise it, then its options."""

    senses: tuple[int, ...]
    on_grid: bool
    relaxes: bool


class Expr:
    """An immutable formula. Formulas with equal `key` mean the same, wherever they were written."""

    __slots__ = ("op", "attr", "args", "type", "span", "bound", "shown", "key", "free", "depth")

    def __init__(
        self,
        op: str,
        attr: Any = None,
        args: tuple[Expr, ...] = (),
        type: str = NUMBER,
        span: Span = NOWHERE,
        bound: tuple[Var, ...] = (),
        shown: tuple[tuple[str, Expr], ...] = (),
    ) -> None:
        self.op, self.attr, self.args, self.type, self.span, self.bound = op, attr, args, type, span, bound
        self.shown = shown
        """Values named in a message or passed to a function. They are displayed, and take no part in the result."""
        signature = repr((op, attr, type, bound)).encode() + b"".join(arg.key for arg in args)
        self.key: bytes = blake2b(signature, digest_size=16).digest()
        own = frozenset([attr] if op in ("var", "state") else ())
        self.free: frozenset[Var] = own.union(*(arg.free for arg in args)).difference(bound)
        self.depth: int = 1 + max((arg.depth for arg in args), default=0)

    def __repr__(self) -> str:
        return f"{self.op}<{self.attr}>{list(self.args) or ''}"

    def rebuilt(self, args: tuple[Expr, ...]) -> Expr:
        return Expr(self.op, self.attr, args, self.type, self.span, self.bound, self.shown)

    def is_call(self, *names: str) -> bool:
        return self.op == "call" and self.attr in names

    @property
    def bare(self) -> Expr:
        """The formula itself, where this is a call of a function written in the language."""
        return self.args[0].bare if self.op == "apply" else self

    @property
    def branches(self) -> list[tuple[Expr | None, Expr]]:
        """Of `cases`: each condition with its value; `otherwise` has no condition."""
        pairs: list[tuple[Expr | None, Expr]] = list(zip(self.args[:-1:2], self.args[1::2], strict=True))
        return pairs + [(None, self.args[-1])] * (len(self.args) % 2)

    @property
    def reduction(self) -> tuple[tuple[Expr, ...], Expr, tuple[Expr, ...]]:
        """Of `reduce`: its domains, its filter and its operands."""
        count = len(self.bound)
        return self.args[:count], self.args[count], self.args[count + 1 :]

    def walk(self) -> Iterator[Expr]:
        """Every distinct part, this one first."""
        seen, waiting = set(), [self]
        while waiting:
            part = waiting.pop()
            if id(part) not in seen:
                seen.add(id(part))
                yield part
                waiting.extend(reversed(part.args))

    def rewrite(self, change: Callable[[Expr, Expr], Expr]) -> Expr:
        """Applies `change(original, with its operands rewritten)` to every part, from the leaves up."""
        done: dict[int, Expr] = {}

        def visit(part: Expr) -> Expr:
            if id(part) not in done:
                args = tuple(map(visit, part.args))
                shown = tuple((name, visit(value)) for name, value in part.shown)
                same = args == part.args and shown == part.shown
                new = part if same else Expr(part.op, part.attr, args, part.type, part.span, part.bound, shown)
                done[id(part)] = change(part, new)
            return done[id(part)]

        return visit(self)


def const(value: float | str, type: str = NUMBER, span: Span = NOWHERE) -> Expr:
    return Expr("const", value if isinstance(value, str) else float(value), (), type, span)


def var(variable: Var, span: Span = NOWHERE) -> Expr:
    return Expr("var", variable, (), variable.type, span)


def call(name: str, *args: Expr, type: str = NUMBER, span: Span = NOWHERE) -> Expr:
    return Expr("call", name, args, type, span)


def condition(name: str, *args: Expr, span: Span = NOWHERE) -> Expr:
    return Expr("call", name, args, CONDITION, span)


def every(*conditions: Expr, span: Span = NOWHERE) -> Expr:
    needed = [part for part in conditions if part.key != TRUE.key] or [TRUE]
    return needed[0] if len(needed) == 1 else condition("and", needed[0], every(*needed[1:], span=span), span=span)


def joined_by(name: str, formula: Expr) -> list[Expr]:
    """The operands of a run of `and` or of `or`."""
    if formula.bare.is_call(name):
        return [part for arg in formula.bare.args for part in joined_by(name, arg)]
    return [formula]


def shift(schedule: str, day: Expr, steps: Expr | int, span: Span = NOWHERE) -> Expr:
    return Expr("shift", schedule, (day, const(steps) if isinstance(steps, int) else steps), DATE, span)


def on_schedule(schedule: str, day: Expr, span: Span = NOWHERE) -> Expr:
    return Expr("in", schedule, (day,), CONDITION, span)


TRUE, FALSE, MISSING, T = const(1, CONDITION), const(0, CONDITION), Expr("missing", type=UNKNOWN), var(TODAY)
SCHEDULE_OPS = ("shift", "latest", "in", "between", "window", "period")


def names_in(formula: Expr) -> set[str]:
    """The definitions, inputs and schedules that a formula reads."""
    parts = list(formula.walk())
    parts += [inner for part in parts if part.op == "fail" for _, fill in part.shown for inner in fill.walk()]
    named = {part.attr for part in parts if part.op == "read" or part.op in SCHEDULE_OPS}
    return (named | {part.attr[0] for part in parts if part.op == "keys"}) - {EVERY_DAY}
