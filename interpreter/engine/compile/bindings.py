"""Variables in the generated code.

Each is either a scalar or lies along an axis, counted from the last. An inner variable takes the axis before those it
depends on, so outer values broadcast into it. The day is an axis when many days are worked out at once, and a scalar
when they are stepped. A part with no axis is compiled to plain Python arithmetic.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ...model.core import Part, Var


@dataclass(frozen=True)
class Binding:
    value: str
    sizes: tuple[tuple[int, str], ...] = ()
    """Each axis that it varies along, with that axis's length."""
    level: int = 0
    place: str | None = None
    """Its position in its dimension, when that needs no look-up."""
    axis: int | None = None
    """The axis along which it runs through its whole dimension in order; for a state, its members' axis."""
    symbolic: bool = False
    """Whether it is the unknown of an optimisation."""


Env = Mapping[Var, Binding]


def axes(env: Env, *formulas: Part, without: tuple[Var, ...] = ()) -> dict[int, str]:
    """The axes that these formulas vary along, each with its length."""
    variables = (variable for formula in formulas for variable in formula.free if variable not in without)
    return dict(size for variable in variables for size in env[variable].sizes)


def next_axis(used: Mapping[int, str]) -> int:
    return max(used, default=-1) + 1


def level_of(env: Env, *formulas: Part) -> int:
    return max((env[variable].level for formula in formulas for variable in formula.free), default=0)
