"""The small, closed set of typed nodes that every written form is lowered to.

Names, `where`, functions and amendments are settled before a node is made. Each stage matches on `Expr` and ends in
`assert_never`, so mypy finds the stage that a new node lacks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from hashlib import blake2b
from typing import Literal, TypeVar, cast

from ..diagnostics import NOWHERE, Span
from ..operations.declaration import Function, Reduction
from ..operations.types import CONDITION, DATE, NUMBER, ORDERED, UNKNOWN, Type
from ..syntax.node import node

EVERY_DAY, WEEKDAYS = "every_day", "weekdays"
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
Unit = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Var:
    """A day, a member or an unknown. `number` tells it from the other variables of its definition."""

    number: int
    name: str = field(compare=False, repr=False)
    type: Type
    dimension: str = ""

    def __hash__(self) -> int:
        return self.number


TODAY = Var(0, "t", DATE)
_NO_VARIABLES = frozenset[Var]()
_N = TypeVar("_N", bound="Node")


@dataclass(eq=False, repr=False)
class Node:
    """Never changed once made. Its positional fields are its meaning; keyword fields are only for display."""

    type: Type = field(default=NUMBER, kw_only=True)
    span: Span = field(default=NOWHERE, kw_only=True)

    def __post_init__(self) -> None:
        args: list[Part] = []
        marks: list[object] = [type(self).__name__, str(self.type)]
        variables: list[Var] = []
        free, depth = _NO_VARIABLES, 0
        for name in self._meaning():
            value = getattr(self, name)
            for one in value if type(value) is tuple else (value,):
                if isinstance(one, Node):
                    args.append(one)  # type: ignore[arg-type]
                    marks.append(one.key)
                    free, depth = free | one.free if free else one.free, max(depth, one.depth)
                elif type(one) is Var:
                    variables.append(one)
                    marks += one.number, str(one.type), one.dimension
                else:
                    marks.append(one)
            marks.append(None)
        refers = type(self) in (Variable, State)
        self.args: tuple[Part, ...] = tuple(args)
        """Its operands, of whichever field."""
        self.bound: tuple[Var, ...] = () if refers else tuple(variables)
        self.key: bytes = blake2b(repr(marks).encode(errors="surrogatepass"), digest_size=16).digest()
        """Equal for formulas that mean the same, wherever they were written."""
        if variables:
            free = free.union(variables) if refers else free.difference(variables)
        self.free: frozenset[Var] = free
        self.depth: int = depth + 1

    def _meaning(self) -> tuple[str, ...]:
        """The names of its positional fields."""
        return self.__match_args__

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(getattr(self, name)) for name in self._meaning())})"

    @property
    def head(self) -> str:
        """What it is, apart from its operands and the variables that it binds."""
        values = [getattr(self, name) for name in self._meaning()]
        listed = (one for value in values for one in (value if type(value) is tuple else (value,)))
        return repr(
            [type(self).__name__, *("" if isinstance(one, Node) or one in self.bound else one for one in listed)]
        )

    @property
    def formulas(self) -> list[Expr]:
        """Its operands, other than what a reduction ranges over."""
        return [arg for arg in self.args if not isinstance(arg, Domain)]

    @property
    def bare(self) -> Expr:
        """The formula itself, where this is only a name for it."""
        return self.body.bare if isinstance(self, Named) else cast("Expr", self)

    def walk(self) -> Iterator[Part]:
        """Every distinct part, this one first."""
        seen, waiting = set(), [cast("Part", self)]
        while waiting:
            part = waiting.pop()
            if id(part) not in seen:
                seen.add(id(part))
                yield part
                waiting.extend(reversed(part.args))

    def mapped(self: _N, change: Callable[[Part], Part]) -> _N:
        """With `change` applied to each operand, and to each formula that it only displays."""
        changes: dict[str, object] = {}
        for own in fields(self):
            value = getattr(self, own.name)
            if isinstance(value, Node):
                new: object = change(cast("Part", value))
            elif type(value) is tuple and value and isinstance(value[0], Node):
                new = tuple(map(change, value))
            else:
                continue
            if new != value:
                changes[own.name] = new
        return replace(self, **changes) if changes else self  # type: ignore[arg-type]

    def rewrite(self, change: Callable[[Part, Part], Part]) -> Expr:
        """Applies `change(original, with its operands rewritten)` to every part, from the leaves up."""
        done: dict[int, Part] = {}

        def visit(part: Part) -> Part:
            if id(part) not in done:
                done[id(part)] = change(part, part.mapped(visit))
            return done[id(part)]

        return cast("Expr", visit(cast("Part", self)))


# Values and names


@node
class Const(Node):
    """A condition is 1 or 0, a date its day's number, and a time its seconds."""

    value: float | str
    unit: Unit | None = field(default=None, kw_only=True)


@node
class Missing(Node):
    pass


@node
class Fail(Node):
    text: str
    fills: tuple[Expr, ...] = field(default=(), kw_only=True)


@node
class Variable(Node):
    var: Var


@node
class State(Node):
    """The values so far of a `repeat`, or the unknown of an optimisation."""

    var: Var
    member: Expr | None


@node
class Read(Node):
    """`day` is a time if the input is timestamped."""

    name: str
    day: Expr | None = None
    members: tuple[Expr, ...] = ()

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.day, *self.members) if self.day else self.members


@node
class Named(Node):
    """A `where` or a function of the rule file, written out. The label and the arguments are there to be shown."""

    label: str
    body: Expr
    parameters: tuple[str, ...] = field(default=(), kw_only=True)
    arguments: tuple[Expr, ...] = field(default=(), kw_only=True)


# Operations


@node
class Call(Node):
    function: Function
    operands: tuple[Expr, ...]


@node
class Compare(Node):
    relation: str
    left: Expr
    right: Expr


@node
class Logic(Node):
    word: Literal["and", "or"]
    left: Expr
    right: Expr


@node
class Not(Node):
    operand: Expr


@node
class IsMissing(Node):
    operand: Expr


@node
class Else(Node):
    value: Expr
    fallback: Expr


@node
class Cases(Node):
    origin: Literal["written", "recurrence", "amendments", "publication", "lowering"]
    tests: tuple[Expr, ...]
    values: tuple[Expr, ...]
    otherwise: Expr | None

    @property
    def branches(self) -> list[tuple[Expr | None, Expr]]:
        """Each condition with its value; `otherwise` has no condition."""
        tested: list[tuple[Expr | None, Expr]] = list(zip(self.tests, self.values, strict=True))
        return [*tested, (None, self.otherwise)] if self.otherwise else tested


# Days


@node
class Shift(Node):
    """So many of the schedule's days on or back. Zero steps give the day itself."""

    schedule: str
    day: Expr
    steps: Expr


@node
class Latest(Node):
    """The schedule's last day on or before `day`."""

    schedule: str
    day: Expr


@node
class InSchedule(Node):
    schedule: str
    day: Expr


@node
class Between(Node):
    """The signed number of the schedule's days after one day and through another."""

    schedule: str
    after: Expr
    through: Expr


@node
class OnExchange(Node):
    code: str
    aspect: str
    day: Expr


@node
class NotAfter(Node):
    """The day, or a failure if it comes after `limit`. model/analysis/foresight.py puts these in."""

    day: Expr
    limit: Expr


# What a variable ranges over


@node
class Members(Node):
    dimension: str


@node
class Range(Node):
    low: Expr
    high: Expr


@node
class Window(Node):
    schedule: str
    length: Expr
    through: Expr


@node
class Period(Node):
    schedule: str
    after: Expr
    through: Expr


@node
class Keys(Node):
    """The values that one key of a timestamped input has on a day."""

    name: str
    position: int
    day: Expr


# Forms that bind a variable


@node
class Reduce(Node):
    reduction: Reduction
    variables: tuple[Var, ...]
    domains: tuple[Domain, ...]
    keep: Expr
    terms: tuple[Expr, ...]
    settings: tuple[Expr, ...] = ()


@node
class Pick(Node):
    """The value that a formula over `member` has for the member `at`."""

    member: Var
    at: Expr
    value: Expr


@node
class Rank(Node):
    member: Var
    at: Expr
    among: Expr
    within: Expr
    keys: tuple[Expr, ...]
    descending: tuple[bool, ...]


@node
class Repeat(Node):
    """Without a `member` it has a single value."""

    state: Var
    counter: Var
    member: Var | None
    at: Expr | None
    first: Expr
    following: Expr
    until: Expr
    limit: Expr


@node
class Root(Node):
    unknown: Var
    low: Expr
    high: Expr
    residual: Expr


@node
class Optimise(Node):
    """With a `step` it is a search of a grid. `relaxation` is empty, or the limit's first value and its increment."""

    unknown: Var
    member: Var
    limit: Var
    at: Expr
    among: Expr
    step: Expr | None
    relaxation: tuple[Expr, ...]
    goals: tuple[Expr, ...]
    minimises: tuple[bool, ...]
    constraints: tuple[Expr, ...]


Expr = (
    Const
    | Missing
    | Fail
    | Variable
    | State
    | Read
    | Named
    | Call
    | Compare
    | Logic
    | Not
    | IsMissing
    | Else
    | Cases
    | Shift
    | Latest
    | InSchedule
    | Between
    | OnExchange
    | NotAfter
    | Reduce
    | Pick
    | Rank
    | Repeat
    | Root
    | Optimise
)
Domain = Members | Range | Window | Period | Keys
Part = Expr | Domain
AlongSchedule = Shift | Latest | InSchedule | Between | Window | Period
Iterating = Repeat | Root | Optimise


def const(value: float | str, type: Type = NUMBER, span: Span = NOWHERE) -> Const:
    return Const(value if isinstance(value, str) else float(value), type=type, span=span)


def number_of(formula: Part) -> float | None:
    """The value of a constant that is not a text."""
    return formula.value if isinstance(formula, Const) and isinstance(formula.value, float) else None


def var(variable: Var, span: Span = NOWHERE) -> Variable:
    return Variable(variable, type=variable.type, span=span)


def call(function: Function, *operands: Expr, type: Type | None = None, span: Span = NOWHERE) -> Call:
    given = function.gives if function.gives not in (ORDERED, UNKNOWN) else operands[0].type
    return Call(function, operands, type=type or given, span=span)


def calls(formula: Part, *functions: Function) -> bool:
    return isinstance(formula, Call) and formula.function in functions


def compare(relation: str, left: Expr, right: Expr, span: Span = NOWHERE) -> Compare:
    return Compare(relation, left, right, type=CONDITION, span=span)


def negation(test: Expr, span: Span = NOWHERE) -> Not:
    return Not(test, type=CONDITION, span=span)


def is_missing(value: Expr, span: Span = NOWHERE) -> IsMissing:
    return IsMissing(value, type=CONDITION, span=span)


def or_else(value: Expr, fallback: Expr, span: Span = NOWHERE) -> Else:
    return Else(value, fallback, type=value.type, span=span)


def every(*tests: Expr, span: Span = NOWHERE) -> Expr:
    first, *rest = [test for test in tests if test.key != TRUE.key] or [TRUE]
    return Logic("and", first, every(*rest, span=span), type=CONDITION, span=span) if rest else first


def either(first: Expr, *rest: Expr, span: Span = NOWHERE) -> Expr:
    return Logic("or", first, either(*rest, span=span), type=CONDITION, span=span) if rest else first


def only_if(test: Expr, value: Expr, otherwise: Expr | None = None) -> Cases:
    return Cases("lowering", (test,), (value,), otherwise or MISSING, type=value.type, span=value.span)


def joined_by(word: str, formula: Expr) -> list[Expr]:
    """The operands of a run of `and` or of `or`."""
    if isinstance(whole := formula.bare, Logic) and whole.word == word:
        return [*joined_by(word, whole.left), *joined_by(word, whole.right)]
    return [formula]


def shift(schedule: str, day: Expr, steps: Expr | int, span: Span = NOWHERE) -> Shift:
    return Shift(schedule, day, const(steps) if isinstance(steps, int) else steps, type=DATE, span=span)


def on_schedule(schedule: str, day: Expr, span: Span = NOWHERE) -> InSchedule:
    return InSchedule(schedule, day, type=CONDITION, span=span)


def substituted(formula: Expr, values: Mapping[Var, Expr]) -> Expr:
    """A variable that is put in another's place keeps that one's span."""

    def change(_: Part, part: Part) -> Part:
        if isinstance(part, Variable) and part.var in values:
            new = values[part.var]
            return var(new.var, part.span) if isinstance(new, Variable) else new
        return part

    return formula.rewrite(change)


def renamed(formula: Expr, variables: Mapping[Var, Var]) -> Expr:
    """With other variables, both where they are bound and where they are used."""

    def change(_: Part, part: Part) -> Part:
        values = {name: getattr(part, name) for name in part._meaning()}
        new = {name: variables[one] for name, one in values.items() if type(one) is Var and one in variables}
        if isinstance(part, Reduce):
            return replace(part, variables=tuple(variables.get(one, one) for one in part.variables))
        return replace(part, **new) if new else part  # type: ignore[arg-type]

    return formula.rewrite(change)


def name_read_by(part: Part) -> str | None:
    """The definition, input or schedule that this one part consults."""
    if isinstance(part, Read | Keys):
        return part.name
    return part.schedule if isinstance(part, AlongSchedule) and part.schedule != EVERY_DAY else None


def names_in(formula: Expr) -> set[str]:
    """The definitions, inputs and schedules that a formula reads, also for the text of a `fail`."""
    parts = list(formula.walk())
    shown = (names_in(fill) for part in parts if isinstance(part, Fail) for fill in part.fills)
    return {name for part in parts if (name := name_read_by(part))}.union(*shown)


TRUE, FALSE, MISSING, T = const(1, CONDITION), const(0, CONDITION), Missing(type=UNKNOWN), var(TODAY)
