"""Lowers each form of formula to the core, checking names, types and dimensions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import assert_never

from ...diagnostics import Span, counted, error
from ...operations.arithmetic import ADD, DIVIDE, MULTIPLY, POWER, SAME_NAME, SUBTRACT
from ...operations.builtins import FUNCTIONS, REDUCTIONS, usage
from ...operations.dates import READING_CLOCKS
from ...operations.declaration import Shorthand
from ...operations.reductions import ANY_OF
from ...operations.types import CONDITION, DATE, NUMBER, ORDERED, TEXT, TIME, UNKNOWN
from ...syntax import tree
from ...syntax.parser import parse_expression
from .. import core
from ..core import Const, Expr, Variable, call, const
from ..graph import FILL, Key, Message, MessageKind
from . import binders, naming
from .literals import literal, unit_from
from .scope import Entry, Family, Scope, Value, article, common_type, typed
from .steps import moved, negated, on_clock

_NOT_VALUES = {
    "schedule": "Write `last {0}` for its latest day, or `t in {0}` to test a day.",
    "dimension": "Range over it, as in `sum(x[i] for i in {0})`.",
    "function": "Call it with round brackets: `{0}(...)`.",
    "use": "Name one of its definitions, as in `{0}.level[t]`.",
}


def lowered(node: tree.Formula, scope: Scope) -> Value:
    span = node.span
    match node:
        case tree.Name():
            return _name(node, scope)
        case tree.Read():
            return _read(node, scope)
        case tree.Number() | tree.Date() | tree.Clock() | tree.Text() | tree.Truth() | tree.Missing():
            return literal(node)
        case tree.Quantity():
            literal(node.number)
            return Const(node.number.value, unit=unit_from("number", *node.per), span=span)
        case tree.Fail():
            said = message("fail", node.message, scope)
            return core.Fail(said.text, fills=said.fills, type=UNKNOWN, span=span)
        case tree.Group():
            return scope.value(node.inner)
        case tree.Add():
            return _add(node, scope)
        case tree.Multiply():
            sides = scope.lower(node.left, NUMBER), scope.lower(node.right, NUMBER)
            return call(MULTIPLY if node.operator == "*" else DIVIDE, *sides, span=span)
        case tree.Power():
            return call(POWER, scope.lower(node.base, NUMBER), scope.lower(node.exponent, NUMBER), span=span)
        case tree.Signed():
            value = scope.lower(node.operand, NUMBER)
            return value if node.sign == "+" else negated(value, span)
        case tree.Compare():
            return _compare(node, scope)
        case tree.Logic():
            sides = scope.lower(node.left, CONDITION), scope.lower(node.right, CONDITION)
            return core.Logic(node.word, *sides, type=CONDITION, span=span)
        case tree.Not():
            return core.negation(scope.lower(node.operand, CONDITION), span)
        case tree.IsMissing():
            absent = core.is_missing(scope.lower(node.operand), span)
            return core.negation(absent, span) if node.negated else absent
        case tree.Else():
            sides = scope.lower(node.value), scope.lower(node.fallback)
            return core.Else(*sides, type=common_type(sides, span), span=span)
        case tree.In():
            inside = _membership(node, scope)
            return core.negation(inside, span) if node.negated else inside
        case tree.Nearest():
            schedule, day = scope.schedule(node.schedule), scope.day(node.day, span)
            if node.way == "on or before":
                return core.Latest(schedule, day, type=DATE, span=span)
            return core.shift(schedule, day, -1 if node.way == "before" else 1, span)
        case tree.Cases():
            return _cases(node, scope)
        case tree.Call():
            return _call(node, scope)
        case tree.Reduce():
            return binders.reduction(node, scope)
        case tree.Rank():
            return binders.rank(node, scope)
        case tree.Repeat():
            return binders.repeat(node, scope)
        case tree.Root():
            return binders.root(node, scope)
        case tree.Optimise():
            return binders.optimisation(node, scope)
        case _:
            assert_never(node)


def message(kind: MessageKind, text: tree.Text, scope: Scope) -> Message:
    def fill(found: re.Match[str]) -> Expr:
        inside = replace(text.span, start=text.span.start + found.start(1), end=text.span.start + found.end(1))
        return scope.lower(parse_expression(inside))

    return Message(kind, text.text, tuple(map(fill, FILL.finditer(text.span.text))))


def _name(node: tree.Name, scope: Scope) -> Value:
    if (local := scope.locals.get(node.text)) is not None:
        value = local(scope) if callable(local) else local
        return core.var(value.var, node.span) if isinstance(value, Variable) else value
    entry = scope.entry(node)
    if entry.kind in _NOT_VALUES:
        said = f"`{node.text}` is {article(entry.kind)}, not a value."
        raise error("type", said, _NOT_VALUES[entry.kind].format(node.text), node.span)
    return _reader(entry, scope, node.span)


def _reader(entry: Entry, scope: Scope, span: Span) -> Value:
    if entry.type == UNKNOWN:
        scope.work.untyped.add(entry.name)
    keys = (Key("day", TIME if entry.timed else DATE),) * entry.dated + entry.keys
    theirs = scope.names.clocks[entry.module.prefix]

    def at(places: Sequence[Expr], where: Span) -> Expr:
        for place, key in zip(places, keys, strict=True):
            scope.check_member(place, key.type, key.dimension, where)
        day = on_clock(places[0], scope.clock, theirs) if entry.dated else None
        read = core.Read(entry.name, day, tuple(places[entry.dated :]), type=entry.type, span=where)
        return on_clock(read, theirs, scope.clock)

    return Family(tuple(key.dimension for key in keys), at) if keys else at((), span)


def _read(node: tree.Read, scope: Scope) -> Value:
    family, places = scope.value(node.name), [scope.lower(place) for place in node.places]
    if family is core.MISSING:
        return family
    if not isinstance(family, Family) or len(places) > len(family.dimensions):
        takes = len(family.dimensions) if isinstance(family, Family) else 0
        said = f"`{node.name.text}` takes {counted(takes, 'place')} in square brackets, not {len(places)}."
        raise error("dimension", said, "Give the places that its definition has.", node.span)
    if len(places) == len(family.dimensions):
        return family.at(places, node.span)
    complete = family.at
    return Family(family.dimensions[len(places) :], lambda rest, span: complete([*places, *rest], span))


def _add(node: tree.Add, scope: Scope) -> Expr:
    left, right = scope.lower(node.left, ORDERED), scope.lower(node.right, ORDERED)
    if node.sign == "-" and DATE in (left.type, right.type) and right.type != NUMBER:
        days = typed(right, DATE, node.right.span), typed(left, DATE, node.left.span)
        return core.Between(
            scope.along(node.step), *days, type=NUMBER if right.type == DATE else UNKNOWN, span=node.span
        )
    typed(right, NUMBER, node.right.span)
    if node.step is None and left.type in (NUMBER, UNKNOWN):
        return call(ADD if node.sign == "+" else SUBTRACT, left, right, type=left.type, span=node.span)
    steps = right if node.sign == "+" else negated(right, node.right.span)
    if node.step and node.step.unit == "minutes":
        return call(ADD, typed(left, TIME, node.left.span), call(MULTIPLY, steps, const(60)), type=TIME, span=node.span)
    if left.type == TIME:
        raise error("type", "A time moves by minutes.", "Write, for example, `+ 10 minutes`.", node.span)
    return moved(typed(left, DATE, node.left.span), steps, node.step, scope, node.span)


def _compare(node: tree.Compare, scope: Scope) -> Expr:
    sides = [scope.lower(side) for side in node.sides]
    shared, tests = common_type(sides, node.span), []
    for left, relation, right in zip(sides, node.relations, sides[1:], strict=False):
        if shared in (TEXT, CONDITION) and relation not in ("=", "!="):
            raise error("type", f"{article(shared).capitalize()} has no order.", "Use `=` or `!=`.", node.span)
        for member, other in ((left, right), (right, left)):
            if shared == TEXT and isinstance(member, Variable) and isinstance(other, Const):
                scope.check_member(other, TEXT, member.var.dimension, node.span)
        tests.append(core.compare(relation, left, right, node.span))
    return core.every(*tests, span=node.span)


def _membership(node: tree.In, scope: Scope) -> Expr:
    if not isinstance(node.collection, tree.Name):
        remedy = "For a range, write `a <= x <= b`."
        raise error("type", "`in` takes a schedule or a dimension.", remedy, node.collection.span)
    entry = scope.entry(node.collection, "schedule", "dimension")
    if entry.kind == "schedule":
        return core.on_schedule(entry.name, scope.lower(node.item, DATE), node.span)
    other = scope.fresh("member", entry.type, entry.name)
    same = core.compare("=", core.var(other), scope.lower(node.item, entry.type))
    return core.Reduce(
        ANY_OF, (other,), (scope.members(entry.name),), core.TRUE, (same,), type=CONDITION, span=node.span
    )


def _cases(node: tree.Cases, scope: Scope) -> Expr:
    rest = [case for case in node.cases if case.test is None]
    if len(rest) > 1:
        raise error("syntax", "Only one case can be `otherwise`.", "Give the others a condition.", rest[1].span)
    tested = [(scope.lower(case.test, CONDITION), scope.lower(case.value)) for case in node.cases if case.test]
    otherwise = [scope.lower(case.value) for case in rest]
    if not tested:
        return otherwise[0]
    tests, values = zip(*tested, strict=True)
    type = common_type([*values, *otherwise], node.span)
    return core.Cases("written", tests, values, next(iter(otherwise), None), type=type, span=node.span)


def _call(node: tree.Call, scope: Scope) -> Expr:
    name, given, entry = node.name.text, node.arguments, scope.find(node.name.text)
    if entry and entry.kind == "dimension" and len(given) == 1:
        return call(SAME_NAME, scope.lower(given[0], entry.type), type=entry.type, span=node.span)
    if (entry and entry.kind == "function") or (name not in FUNCTIONS and name not in REDUCTIONS):
        return naming.written_out(scope.entry(node.name, "function"), node, scope)
    if name not in FUNCTIONS or (name in REDUCTIONS and len(given) == 1):
        raise error(
            "type", f"`{name}` needs something to range over.", f"Write `{usage(REDUCTIONS[name])}`.", node.span
        )
    function = FUNCTIONS[name]
    takes = [ORDERED] * len(given) if name in REDUCTIONS else list(function.takes.values())
    if len(given) != len(takes):
        said = f"`{name}` takes {counted(len(takes), 'argument')}, not {len(given)}."
        raise error("type", said, f"Write `{name}({', '.join(takes)})`.", node.span)
    operands = [scope.lower(one, wanted) for one, wanted in zip(given, takes, strict=True)]
    if isinstance(function, Shorthand):
        expanded: Expr = function.expand(partial(call, type=NUMBER, span=node.span), *operands)
        return expanded
    if name in REDUCTIONS:
        return reduce(partial(call, function, type=common_type(operands, node.span), span=node.span), operands)
    clock = [const(scope.clock or "UTC", TEXT)] * (function in READING_CLOCKS)
    return call(function, *operands, *clock, span=node.span)
