"""Slips of the pen: what is written reads one way to a person, and another way to the parser."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ...diagnostics import Diagnostic, Source, Span
from ...operations.builtins import FUNCTIONS, REDUCTIONS
from ...operations.dates import DAY_COUNTS
from ...syntax import tree
from ...syntax.node import Node
from ...syntax.parser import parse

_ENDS_IN_DIGITS = re.compile(r"(?<![\w.])\d+$")
_THOUSANDS = re.compile(r"0\d\d(?!\d)")


def slips_of_notation(files: Iterable[Source]) -> Iterator[Diagnostic]:
    for node in (node for source in files for statement in parse(source).statements for node in statement.walk()):
        match node:
            case tree.Else():
                yield from _loose_else(node)
            case tree.Call():
                yield from _commas_in_numbers(node)
                if node.name.text in (count.name for count in DAY_COUNTS) and len(node.arguments) == 2:
                    yield from _swapped(*node.arguments, node, "counts a negative number of days")
            case tree.Range() | tree.Root():
                yield from _swapped(node.low, node.high, node, "runs from a higher end to a lower one")
            case tree.Period():
                yield from _swapped(node.first, node.last, node, "has no days")
            case tree.Compare() if len({relation[0] for relation in node.relations}) == 1 and len(node.sides) > 2:
                ends = {"<": (node.sides[0], node.sides[-1]), ">": (node.sides[-1], node.sides[0])}
                if found := ends.get(node.relations[0][0]):
                    yield from _swapped(*found, node, "can never hold")


def _loose_else(node: tree.Else) -> Iterator[Diagnostic]:
    """`else` binds more loosely than arithmetic, though it is often meant for the one value beside it."""
    value, fallback = node.value, node.fallback
    if isinstance(value, tree.Add | tree.Multiply) and _stands_for_last(value, _number(fallback)):
        said = f"Where `{value.right.span.words}` is missing, all of `{value.span.words}` is {fallback.span.words}."
        meant = f"({value.right.span.words} else {fallback.span.words})"
        yield Diagnostic("loose-else", said, _brackets(meant, f"({value.span.words})"), node.span, "warning")
    first = fallback
    while isinstance(first, tree.Add | tree.Multiply) and not _does_nothing(first):
        first = first.left
    if isinstance(first, tree.Add | tree.Multiply):
        said = f"All of `{fallback.span.words}` is used only where `{value.span.words}` is missing."
        meant = f"({value.span.words} else {first.left.span.words})"
        yield Diagnostic("loose-else", said, _brackets(meant, f"({fallback.span.words})"), node.span, "warning")


def _brackets(meant: str, as_it_is: str) -> str:
    return f"Put in brackets: `{meant}`, or `{as_it_is}` if the whole is meant."


def _stands_for_last(value: tree.Add | tree.Multiply, fallback: float | None) -> bool:
    """A number that leaves the rest as it is. A change or a ratio of one series, though, is meant as a whole."""
    own = _names(value.right)
    if isinstance(value, tree.Add):
        return fallback == 0 and bool(own) and (value.sign == "+" or not own & _names(value.left))
    return fallback == 1 and bool(own) and (value.operator == "*" or not own & _names(value.left))


def _does_nothing(step: tree.Add | tree.Multiply) -> bool:
    """Nobody writes `0 + x`, `0 * x` or `1 * x` for its own sake."""
    left = _number(step.left)
    return left == 0 or (left == 1 and isinstance(step, tree.Multiply) and step.operator == "*")


def _names(formula: Node) -> set[str]:
    """Those of the series that it reads, or else its only name."""
    read = {part.name.text for part in formula.walk() if isinstance(part, tree.Read)}
    return read or ({formula.text} if isinstance(formula, tree.Name) else set())


def _commas_in_numbers(call: tree.Call) -> Iterator[Diagnostic]:
    name, given = call.name.text, call.arguments
    spare = name in FUNCTIONS and len(given) > (2 if name in REDUCTIONS else len(FUNCTIONS[name].takes))
    for left, right in pairwise(given):
        whole, rest = _ENDS_IN_DIGITS.search(left.span.text), re.match(r"\d[\d.]*%?", right.span.text)
        if whole and rest and right.span.start == left.span.end + 1 and (spare or _THOUSANDS.match(rest[0])):
            meant = whole[0] + "." * (whole[0] == "0" or not re.match(r"\d{3}(?!\d)", rest[0])) + rest[0]
            span = Span(call.span.source, left.span.end - len(whole[0]), right.span.start + len(rest[0]))
            said = f"`{span.text}` is two arguments, {whole[0]} and {rest[0]}."
            remedy = f"For one number, write {meant}. For two, put a space after the comma."
            yield Diagnostic("comma", said, remedy, span, "warning")


def _swapped(low: tree.Formula, high: tree.Formula, whole: Node, result: str) -> Iterator[Diagnostic]:
    (low_base, first), (high_base, last) = _offset(low), _offset(high)
    if low_base == high_base and first > last:
        said, remedy = f"`{whole.span.words}` {result}.", f"Swap `{low.span.words}` and `{high.span.words}`."
        yield Diagnostic("swapped", said, remedy, whole.span, "warning")


def _offset(formula: tree.Formula) -> tuple[object, float]:
    """As something, such as `t`, and the number that is added to it."""
    match formula:
        case tree.Group():
            return _offset(formula.inner)
        case tree.Date():
            return tree.Date, float(formula.text.replace("-", ""))
        case tree.Add(step=None) if (step := _number(formula.right)) is not None:
            base, added = _offset(formula.left)
            return base, added + (step if formula.sign == "+" else -step)
    number = _number(formula)
    return (formula.shape(), 0) if number is None else (None, number)


def _number(formula: tree.Formula) -> float | None:
    if isinstance(formula, tree.Signed) and (number := _number(formula.operand)) is not None:
        return number if formula.sign == "+" else -number
    return formula.value if isinstance(formula, tree.Number) else None
