"""The syntax tree of formulas and schedules. syntax/statements.py has the statements that hold them."""

from __future__ import annotations

from typing import Literal

from .node import Node, node

# Words and values


@node
class Name(Node):
    """Perhaps with dots, as in `bond.level`."""

    text: str


@node
class Number(Node):
    text: str

    @property
    def value(self) -> float:
        return number_value(self.text)


@node
class Date(Node):
    text: str


@node
class Clock(Node):
    text: str


@node
class Text(Node):
    """With its quotes and escapes taken off."""

    text: str


@node
class Truth(Node):
    value: bool


@node
class Missing(Node):
    pass


@node
class Quantity(Node):
    """`0.5% per year`."""

    number: Number
    per: tuple[str, ...]


@node
class Fail(Node):
    message: Text


# Operators


@node
class Group(Node):
    inner: Formula

    def shape(self) -> object:
        return self.inner.shape()


@node
class Step(Node):
    """What is counted: `days`, `days of review`, `calendar days`, `weekdays`, `months` or `minutes`."""

    unit: Literal["days", "calendar days", "weekdays", "months", "minutes"]
    of: Name | None = None


@node
class Add(Node):
    left: Formula
    sign: str
    right: Formula
    step: Step | None


@node
class Multiply(Node):
    left: Formula
    operator: str
    right: Formula


@node
class Power(Node):
    base: Formula
    exponent: Formula


@node
class Signed(Node):
    sign: str
    operand: Formula


@node
class Compare(Node):
    """A chain, with one relation fewer than sides."""

    sides: tuple[Formula, ...]
    relations: tuple[str, ...]


@node
class Logic(Node):
    word: Literal["and", "or"]
    left: Formula
    right: Formula


@node
class Not(Node):
    operand: Formula


@node
class IsMissing(Node):
    operand: Formula
    negated: bool


@node
class Else(Node):
    value: Formula
    fallback: Formula


@node
class In(Node):
    """`t in review`, `i in horizon`; in a heading, a place such as `i in stock`."""

    item: Formula
    collection: Formula
    negated: bool


@node
class Read(Node):
    name: Name
    places: tuple[Formula, ...]


@node
class Call(Node):
    name: Name
    arguments: tuple[Formula, ...]


@node
class Nearest(Node):
    """`last review`, `last review before d`, `next review after d`. With no day, it is `t`."""

    way: Literal["on or before", "before", "after"]
    schedule: Name
    day: Formula | None


@node
class Case(Node):
    value: Formula
    test: Formula | None


@node
class Cases(Node):
    cases: tuple[Case, ...]


# Forms that bind a variable


@node
class Range(Node):
    low: Formula
    high: Formula


@node
class Window(Node):
    length: Formula
    step: Step
    through: Formula | None


@node
class Period(Node):
    step: Step
    includes_first: bool
    first: Formula
    last: Formula


@node
class Keys(Node):
    """`strike of bid on t`."""

    key: Name
    input: Name
    day: Formula


Domain = Name | Read | Range | Window | Period | Keys


@node
class Binder(Node):
    variable: Name
    domain: Domain


@node
class Reduce(Node):
    name: Name
    arguments: tuple[Formula, ...]
    binders: tuple[Binder, ...]
    filter: Formula | None


@node
class SortKey(Node):
    value: Formula
    descending: bool


@node
class Rank(Node):
    name: Name
    member: Formula
    keys: tuple[SortKey, ...]
    among: Formula | None
    within: Formula | None


@node
class Repeat(Node):
    state: Name
    places: tuple[Formula, ...]
    first: Formula
    counter: Name | None
    following: Formula
    until: Formula
    limit: Formula


@node
class Root(Node):
    unknown: Formula
    low: Formula
    high: Formula
    equation: Formula


@node
class Goal(Node):
    minimises: bool
    value: Formula


@node
class Condition(Node):
    """A constraint or an assumption, for each member of its `for`."""

    test: Formula
    binders: tuple[Binder, ...]
    filter: Formula | None


@node
class Relaxing(Node):
    limit: Name
    first: Formula
    increment: Formula


@node
class Optimise(Node):
    unknown: Formula
    among: Formula | None
    step: Formula | None
    goals: tuple[Goal, ...]
    constraints: tuple[Condition, ...]
    relaxing: Relaxing | None


Value = Number | Date | Clock | Text | Truth | Missing
Formula = (
    Value
    | Name
    | Quantity
    | Fail
    | Group
    | Add
    | Multiply
    | Power
    | Signed
    | Compare
    | Logic
    | Not
    | IsMissing
    | Else
    | In
    | Read
    | Call
    | Nearest
    | Cases
    | Reduce
    | Rank
    | Repeat
    | Root
    | Optimise
)

# Schedules


@node
class Joined(Node):
    word: Literal["or", "and", "except"]
    left: Days
    right: Days


@node
class Weekdays(Node):
    pass


@node
class Exchange(Node):
    code: str
    aspect: str
    """`open`, `as scheduled` or `closing early`."""


@node
class DatesOf(Node):
    input: Name


@node
class EachWeekday(Node):
    weekday: Name


@node
class NthDay(Node):
    """`third Friday of March, June`; `last day of each month in open`."""

    ordinal: str
    day: Name
    months: tuple[Name, ...]
    among: Name | None


@node
class DaysWhere(Node):
    step: Step
    test: Formula


@node
class Rolled(Node):
    days: Days
    forward: bool
    to: Name | None


@node
class Offset(Node):
    """`5 days after X`."""

    count: Number | Name
    step: Step
    after: bool
    days: Days


Days = Name | Date | Joined | Weekdays | Exchange | DatesOf | EachWeekday | NthDay | DaysWhere | Rolled | Offset


def number_value(text: str) -> float:
    """A literal's value. A percentage is shifted in decimal, so that 0.85% is exactly the float 0.0085."""
    text = text.replace("_", "")
    if not text.endswith("%"):
        return float(text)
    digits, _, exponent = text[:-1].lower().partition("e")
    return float(f"{digits}e{int(exponent[:12] or 0) - 2}")
