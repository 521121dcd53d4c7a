"""The built-in functions and reductions, by the types they take and give.

All are mathematics or calendar arithmetic.
"""

from __future__ import annotations

from typing import NamedTuple

from .core import CONDITION, DATE, NUMBER, TIME

ORDERED, ANYTHING, MEMBER = "number, date or time", "anything", "member"

FUNCTIONS: dict[str, tuple[tuple[str, ...], str]] = {
    **dict.fromkeys(("abs", "sqrt", "ln", "exp", "floor", "ceil", "normal_cdf"), ((NUMBER,), NUMBER)),
    **dict.fromkeys(("round", "mod"), ((NUMBER, NUMBER), NUMBER)),
    **dict.fromkeys(("min", "max"), ((ORDERED, ORDERED), ORDERED)),
    "clamp": ((NUMBER, NUMBER, NUMBER), NUMBER),
    **dict.fromkeys(("act", "act360", "act365"), ((DATE, DATE), NUMBER)),
    **dict.fromkeys(("year", "month", "day_of_month", "day_of_week"), ((DATE,), NUMBER)),
    "at": ((DATE, TIME), TIME),
    "just_before": ((TIME,), TIME),
    **dict.fromkeys(("clock_minutes", "elapsed_minutes"), ((TIME, TIME), NUMBER)),
}


class Reduction(NamedTuple):
    settings: int
    """How many arguments come before those that are worked out for each member."""
    operands: tuple[str, ...]
    result: str
    example: str = "x[i]"


REDUCTIONS = {
    **dict.fromkeys(("sum", "product", "mean", "median", "stdev"), Reduction(0, (NUMBER,), NUMBER)),
    **dict.fromkeys(("min", "max"), Reduction(0, (ORDERED,), ORDERED)),
    **dict.fromkeys(("any", "all"), Reduction(0, (CONDITION,), CONDITION)),
    **dict.fromkeys(("argmin", "argmax"), Reduction(0, (ORDERED,), MEMBER)),
    "count": Reduction(0, (ANYTHING,), NUMBER),
    "percentile": Reduction(1, (NUMBER,), NUMBER, "80%, x[i]"),
    "spline": Reduction(1, (NUMBER, NUMBER), NUMBER, "at, x[i], y[i]"),
}
