"""Values as they are written, in formulas and in tables."""

from __future__ import annotations

from typing import assert_never

from ...diagnostics import error
from ...operations.types import CONDITION, DATE, NUMBER, TEXT, TIME, UNKNOWN
from ...syntax import tree
from ..core import Const, Missing, Unit, const
from ..files.modules import date_value

_DIMENSIONLESS = ("percent", "fraction", "ratio", "number")


def literal(node: tree.Value) -> Const | Missing:
    match node:
        case tree.Number():
            if abs(node.value) == float("inf"):
                raise error("syntax", "This number is too large.", "Numbers end at about 1e308.", node.span)
            return const(node.value, NUMBER, node.span)
        case tree.Date():
            return const(date_value(node), DATE, node.span)
        case tree.Clock():
            hours, minutes, seconds = (*map(int, node.text.split(":")), 0)[:3]
            if hours > 23 or max(minutes, seconds) > 59:
                raise error(
                    "syntax", f"There is no time {node.text}.", "Use the 24-hour clock, as in 15:30.", node.span
                )
            return const(3600 * hours + 60 * minutes + seconds, TIME, node.span)
        case tree.Text():
            return const(node.text, TEXT, node.span)
        case tree.Truth():
            return const(node.value, CONDITION, node.span)
        case tree.Missing():
            return Missing(type=UNKNOWN, span=node.span)
        case _:
            assert_never(node)


def unit_from(*words: str) -> Unit:
    """`USD`, `share` is USD per share."""
    powers: dict[str, int] = {}
    for position, word in enumerate(words):
        if word not in _DIMENSIONLESS:
            word = word.removesuffix("s") if word.islower() else word
            powers[word] = powers.get(word, 0) + (-1 if position else 1)
    return tuple(sorted(item for item in powers.items() if item[1]))
