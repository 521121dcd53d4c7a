"""What a built-in says of itself. No field has a default, so none of the stages can be left out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal, NamedTuple

from .intervals import Interval
from .types import Type
from .values import Value


class Units(Enum):
    """How a result's unit follows from those of the operands."""

    ALIKE = auto()
    """They must agree, and the result has theirs."""
    FIRST = auto()
    PRODUCT = auto()
    QUOTIENT = auto()
    POWER = auto()
    ROOT = auto()
    PURE = auto()
    """It takes and gives a pure number."""
    DAYS = auto()
    YEARS = auto()
    UNSTATED = auto()


class Requirement(NamedTuple):
    """The operand at `position` must stand in this `relation` to zero."""

    position: int
    relation: Literal["!=", ">", ">="]


class Smooth(NamedTuple):
    """For the solvers: the value, and from the operands and that value, the derivative by each operand."""

    value: Callable[..., Value]
    slopes: Callable[..., tuple[Value, ...]]


class Inline(NamedTuple):
    """Python in place of a call of the kernel, over the operands `{0}` and `{1}`, and `{failed}`."""

    code: str
    scalars_only: bool = False


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Function:
    """Missing or failed wherever an operand is."""

    name: str
    takes: Mapping[str, Type]
    gives: Type
    help: str | None
    """None for an operator, or a step of lowering, which a rule file cannot call by name."""
    kernel: Callable[..., Value]
    """Over scalars or arrays. It gives a failure where it has no answer."""
    inline: Inline | None
    domain: Callable[..., Requirement | None] | None
    """From the operands' ranges, what one of them must satisfy."""
    range: Callable[..., Interval]
    units: Units
    smooth: Smooth | None
    """None if it cannot hold the unknown of an optimisation."""
    algebra: Callable[..., Any] | None
    """From the sympy module and the operands. With None, or where it gives None, it is an unknown function."""
    exact: Callable[..., Any] | None
    """On fractions, to confirm a counterexample. With None, no counterexample passes through it."""
    typeset: Literal["call", "operator", "radical", "bars"]

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True)
class Shorthand:
    """Stands for other functions. `expand` takes a way to call them, and then the operands."""

    name: str
    takes: Mapping[str, Type]
    help: str
    expand: Callable[..., Any]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Reduction:
    name: str
    settings: tuple[str, ...]
    """The numbers that come before the terms, and are worked out once."""
    terms: Mapping[str, Type]
    gives: Type | Literal["member"]
    help: str
    when_empty: str
    kernel: Callable[..., Value]
    """From the layout, the filter, the terms and the settings. If it gives a member, the members follow the terms."""
    range: Callable[[Interval, int | None], Interval]
    """From the first term's range, and the number of terms if that is fixed."""
    units: Literal["of the last term", "if pure", "unstated"]
    in_optimisation: bool
    exact: Callable[[list[Any]], Any] | None
    symbol: str | None

    def __repr__(self) -> str:
        return self.name
