"""Lowers values, operators, reads and function calls to the core, checking names, types and dimensions."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, reduce
from typing import TypeVar

from .. import limits
from ..diagnostics import RulesError, Span, counted, error, nearest
from ..syntax.parser import parse_expression
from ..syntax.tree import Node, number_value
from . import core
from .builtins import ANYTHING, FUNCTIONS, ORDERED, REDUCTIONS
from .core import CONDITION, DATE, EVERY_DAY, NUMBER, TEXT, TIME, UNKNOWN, WEEKDAYS, Expr, call, condition, const
from .graph import Key, Message
from .modules import date_value
from .scope import Entry, Family, Local, Scope, Value, article

Lowering = Callable[[Node, Scope], Value]
FILL = re.compile(r"\{([^{}\"]+)\}")
_LOWERINGS: dict[str, Lowering] = {}
_CONVERSIONS = {
    CONDITION: "Compare it with something, as in `x > 0`.",
    NUMBER: "To turn a condition into a number, use cases: `(| 1 if condition | 0 otherwise)`.",
    DATE: "Give a day, such as `t`, `t-1` or `last review`.",
}


_L = TypeVar("_L", bound=Lowering)


def lowers(*kinds: str) -> Callable[[_L], _L]:
    def register(lowering: _L) -> _L:
        _LOWERINGS.update(dict.fromkeys(kinds, lowering))
        return lowering

    return register


def lower_value(node: Node, scope: Scope) -> Value:
    """A mistake is noted and stands as `missing`, so that the rest of the formula is still checked."""
    scope.spend(node.span)
    try:
        value = _LOWERINGS[node.kind](node, scope)
    except RulesError as failure:
        if scope.work.terms >= limits.FORMULA_TERMS:
            raise
        scope.work.problems.append(failure)
        return core.MISSING
    if isinstance(value, Expr) and value.depth > 2 * limits.NESTING:
        message = f"With its functions written out, this formula is nested more than {2 * limits.NESTING} deep."
        raise error("limit", message, "Give some of its parts definitions of their own.", node.span)
    return value


def lower(node: Node, scope: Scope, wanted: str = ANYTHING) -> Expr:
    return typed(single(lower_value(node, scope), node.span), wanted, node.span)


def single(value: Value, span: Span) -> Expr:
    if isinstance(value, Family):
        places = ", ".join(name or "a day" for name in value.dimensions)
        remedy = f"Say which, in square brackets: it still needs {places}."
        raise error("dimension", f"`{span.words}` stands for many values, and one is needed here.", remedy, span)
    return value


def typed(formula: Expr, wanted: str, span: Span) -> Expr:
    allowed = (NUMBER, DATE, TIME) if wanted == ORDERED else (wanted,)
    if wanted in (ANYTHING, UNKNOWN) or formula.type in (UNKNOWN, *allowed):
        return formula
    message = f"`{span.words}` is {article(formula.type)}, and {article(wanted)} is needed here."
    hint = wanted != NUMBER or formula.type == CONDITION
    raise error("type", message, (hint and _CONVERSIONS.get(wanted)) or f"Put {article(wanted)} in its place.", span)


def common_type(formulas: Sequence[Expr], span: Span) -> str:
    shared = next((formula.type for formula in formulas if formula.type != UNKNOWN), UNKNOWN)
    for formula in formulas:
        typed(formula, shared, formula.span if formula.span.source.path else span)
    return shared


def message(kind: str, text: Node, scope: Scope) -> Message:
    whole = text.span
    spans = [
        replace(whole, start=whole.start + m.start(1), end=whole.start + m.end(1)) for m in FILL.finditer(whole.text)
    ]
    return Message(kind, text.value, tuple(lower(parse_expression(span), scope) for span in spans))


@lowers("NUMBER", "DATE", "CLOCK", "STRING", "true", "false", "missing")
def literal(node: Node, scope: Scope | None = None) -> Expr:
    if node.kind == "NUMBER":
        if (value := number_value(node.value)) == float("inf"):
            raise error("syntax", "This number is too large.", "Numbers end at about 1e308.", node.span)
        return const(value, NUMBER, node.span)
    if node.kind == "DATE":
        return const(date_value(node), DATE, node.span)
    if node.kind == "CLOCK":
        hours, minutes, seconds = (*map(int, node.value.split(":")), 0)[:3]
        if hours > 23 or max(minutes, seconds) > 59:
            raise error("syntax", f"There is no time {node.value}.", "Use the 24-hour clock, as in 15:30.", node.span)
        return const(3600 * hours + 60 * minutes + seconds, TIME, node.span)
    if node.kind == "STRING":
        return const(node.value, TEXT, node.span)
    if node.kind == "missing":
        return Expr("missing", type=UNKNOWN, span=node.span)
    return const(node.kind == "true", CONDITION, node.span)


@lowers("quantity")
def _quantity(node: Node, scope: Scope) -> Expr:
    units = (const(unit.value, TEXT) for unit in node.children[1:])
    return call("per", literal(node[0]), *units, span=node.span)


@lowers("fail")
def _fail(node: Node, scope: Scope) -> Expr:
    said = message("fail", node[0], scope)
    return Expr("fail", said.text, (), UNKNOWN, node.span, shown=tuple(("", fill) for fill in said.fills))


@lowers("group")
def _group(node: Node, scope: Scope) -> Value:
    return lower_value(node[0], scope)


@lowers("name")
def _name(node: Node, scope: Scope) -> Value:
    if node.value in scope.locals:
        local = scope.locals[node.value]
        value = local() if callable(local) else local
        return core.var(value.attr, node.span) if isinstance(value, Expr) and value.op == "var" else value
    entry = scope.entry(node)
    if entry.kind not in ("param", "column", "input", "definition"):
        uses = {
            "schedule": f"Write `last {node.value}` for its latest day, or `t in {node.value}` to test a day.",
            "dimension": f"Range over it, as in `sum(x[i] for i in {node.value})`.",
            "function": f"Call it with round brackets: `{node.value}(...)`.",
            "use": f"Name one of its definitions, as in `{node.value}.level[t]`.",
        }
        raise error("type", f"`{node.value}` is {article(entry.kind)}, not a value.", uses[entry.kind], node.span)
    return _reader(entry, scope, node.span)


def _reader(entry: Entry, scope: Scope, span: Span) -> Value:
    if entry.type == UNKNOWN:
        scope.work.untyped.add(entry.name)
    keys = (Key("day", TIME if entry.timed else DATE),) * entry.dated + entry.keys

    def at(places: Sequence[Expr], where: Span) -> Expr:
        for place, key in zip(places, keys, strict=True):
            check_member(place, key.type, key.dimension, scope, where)
        return Expr("read", entry.name, tuple(places), entry.type, where)

    return Family(tuple(key.dimension for key in keys), at) if keys else at((), span)


def check_member(place: Expr, type: str, dimension: str, scope: Scope, span: Span) -> None:
    span = place.span if place.span.source.path else span
    if dimension and place.op == "var" and place.attr.dimension not in ("", dimension):
        mine, theirs = (scope.names.dimensions[name] for name in (place.attr.dimension, dimension))
        if not mine.sources or mine.sources != theirs.sources:
            local = dimension.removeprefix(scope.module.prefix)
            said = f"`{place.attr.name}` ranges over `{mine.name}`, and this place takes a member of `{dimension}`."
            remedy = (
                f"Check the order in the brackets. For the member of the same name, write `{local}({place.attr.name})`."
            )
            raise error("dimension", said, remedy, span)
    typed(place, type, span)
    members = scope.names.dimensions[dimension].members if dimension else None
    if place.op == "const" and members is not None and place.attr not in members:
        remedy = nearest(str(place.attr), map(str, members))
        raise error("dimension", f"{span.words} is not a member of `{dimension}`.", remedy, span)


@lowers("read")
def _read(node: Node, scope: Scope) -> Value:
    family = lower_value(node[0], scope)
    places = [lower(place, scope) for place in node.children[1:]]
    if family is core.MISSING:
        return family
    if isinstance(family, Expr) or len(places) > len(family.dimensions):
        takes = 0 if isinstance(family, Expr) else len(family.dimensions)
        said = f"`{node[0].value}` takes {counted(takes, 'place')} in square brackets, not {len(places)}."
        raise error("dimension", said, "Give the places that its definition has.", node.span)
    if len(places) == len(family.dimensions):
        return family.at(places, node.span)
    complete = family.at
    return Family(family.dimensions[len(places) :], lambda rest, span: complete([*places, *rest], span))


def step_schedule(step: Node | None, scope: Scope) -> str:
    """The schedule along which `days`, `weekdays`, `calendar days` or `days of ...` count."""
    if step is None or step.kind == "index_days":
        return scope.calendar
    if step.kind in ("month_steps", "minutes"):
        raise error("type", "Days are counted here.", "Write `days`, `weekdays` or `calendar days`.", step.span)
    return scope.schedule(step[0]) if step.kind == "days_of" else WEEKDAYS if step.kind == "weekdays" else EVERY_DAY


def negated(formula: Expr, span: Span) -> Expr:
    return const(-formula.attr, NUMBER, span) if formula.op == "const" else call("neg", formula, span=span)


def moved(day: Expr, steps: Expr, step: Node | None, scope: Scope, span: Span) -> Expr:
    if steps.op == "const" and steps.attr % 1:
        raise error("type", "A day moves by a whole number of steps.", "Use a whole number.", span)
    if step and step.kind == "month_steps":
        return call("add_months", day, steps, type=DATE, span=span)
    return core.shift(step_schedule(step, scope), day, steps, span)


@lowers("add")
def _add(node: Node, scope: Scope) -> Expr:
    left, right = lower(node[0], scope, ORDERED), lower(node[2], scope, ORDERED)
    sign, step = node[1].value, node[3] if len(node.children) > 3 else None
    if sign == "-" and DATE in (left.type, right.type) and right.type != NUMBER:
        days = (typed(right, DATE, node[2].span), typed(left, DATE, node[0].span))
        return Expr("between", step_schedule(step, scope), days, NUMBER if right.type == DATE else UNKNOWN, node.span)
    typed(right, NUMBER, node[2].span)
    if step is None and left.type in (NUMBER, UNKNOWN):
        return call(sign, left, right, type=left.type, span=node.span)
    steps = right if sign == "+" else negated(right, node[2].span)
    if step and step.kind == "minutes":
        return call("+", typed(left, TIME, node[0].span), call("*", steps, const(60)), type=TIME, span=node.span)
    if left.type == TIME:
        raise error("type", "A time moves by minutes.", "Write, for example, `+ 10 minutes`.", node.span)
    return moved(typed(left, DATE, node[0].span), steps, step, scope, node.span)


@lowers("multiply", "power")
def _multiply(node: Node, scope: Scope) -> Expr:
    operator = node[1].value if node.kind == "multiply" else "^"
    return call(operator, lower(node[0], scope, NUMBER), lower(node[-1], scope, NUMBER), span=node.span)


@lowers("signed")
def _signed(node: Node, scope: Scope) -> Expr:
    value = lower(node[1], scope, NUMBER)
    return value if node[0].value == "+" else negated(value, node.span)


@lowers("compare")
def _compare(node: Node, scope: Scope) -> Expr:
    sides = [lower(side, scope) for side in node.children[::2]]
    shared = common_type(sides, node.span)
    tests = []
    for left, relation, right in zip(sides, node.children[1::2], sides[1:], strict=False):
        if shared in (TEXT, CONDITION) and relation.value not in ("=", "!="):
            raise error("type", f"{article(shared).capitalize()} has no order.", "Use `=` or `!=`.", relation.span)
        for member, other in ((left, right), (right, left)):
            if shared == TEXT and member.op == "var" and other.op == "const":
                check_member(other, TEXT, member.attr.dimension, scope, node.span)
        operator = relation.value if shared != CONDITION else "same" if relation.value == "=" else "differ"
        tests.append(condition(operator, left, right, span=node.span))
    return core.every(*tests, span=node.span)


@lowers("and", "or", "not")
def _logic(node: Node, scope: Scope) -> Expr:
    return condition(node.kind, *(lower(part, scope, CONDITION) for part in node.children), span=node.span)


@lowers("is_missing", "is_present")
def _presence(node: Node, scope: Scope) -> Expr:
    absent = condition("is_missing", lower(node[0], scope), span=node.span)
    return absent if node.kind == "is_missing" else condition("not", absent, span=node.span)


@lowers("else")
def _else(node: Node, scope: Scope) -> Expr:
    sides = [lower(side, scope) for side in node.children]
    return call("else", *sides, type=common_type(sides, node.span), span=node.span)


@lowers("member", "not_member")
def _member(node: Node, scope: Scope) -> Expr:
    if node[1].kind != "name":
        raise error("type", "`in` takes a schedule or a dimension.", "For a range, write `a <= x <= b`.", node[1].span)
    entry = scope.entry(node[1], "schedule", "dimension")
    if entry.kind == "schedule":
        inside = core.on_schedule(entry.name, lower(node[0], scope, DATE), node.span)
    else:
        members = Expr("dimension", entry.name, type=entry.type)
        other = scope.fresh("member", entry.type, entry.name)
        same = condition("=", core.var(other), lower(node[0], scope, entry.type))
        inside = Expr("reduce", "any", (members, core.TRUE, same), CONDITION, node.span, (other,))
    return inside if node.kind == "member" else condition("not", inside, span=node.span)


@lowers("latest", "previous", "following")
def _nearest_day(node: Node, scope: Scope) -> Expr:
    schedule = scope.schedule(node[0])
    day = lower(node[1] if len(node.children) > 1 else Node("name", node.span, value="t"), scope, DATE)
    if node.kind == "latest":
        return Expr("latest", schedule, (day,), DATE, node.span)
    return core.shift(schedule, day, -1 if node.kind == "previous" else 1, node.span)


@lowers("cases")
def _cases(node: Node, scope: Scope) -> Expr:
    rest = [case for case in node.children if len(case.children) == 1]
    if len(rest) > 1:
        raise error("syntax", "Only one case can be `otherwise`.", "Give the others a condition.", rest[1].span)
    tested = [case for case in node.children if case not in rest]
    args = [part for case in tested for part in (lower(case[1], scope, CONDITION), lower(case[0], scope))]
    values = args[1::2] + [lower(case[0], scope) for case in rest]
    if not tested:
        return values[0]
    return Expr("cases", "written", (*args, *values[len(tested) :]), common_type(values, node.span), node.span)


@lowers("call")
def _call(node: Node, scope: Scope) -> Value:
    name, given = node[0].value, node.children[1:]
    entry = scope.find(name)
    if entry and entry.kind == "dimension" and len(given) == 1:
        return call("named", lower(given[0], scope, entry.type), type=entry.type, span=node.span)
    if (entry and entry.kind == "function") or name not in {*FUNCTIONS, *REDUCTIONS}:
        return _apply(scope.entry(node[0], "function"), node, scope)
    if name not in FUNCTIONS or (name in REDUCTIONS and len(given) == 1):
        remedy = f"Write `{name}({REDUCTIONS[name].example} for i in ...)`."
        raise error("type", f"`{name}` needs something to range over.", remedy, node.span)
    takes, gives = FUNCTIONS[name]
    takes = (ORDERED,) * len(given) if name in REDUCTIONS else takes
    if len(given) != len(takes):
        said = f"`{name}` takes {counted(len(takes), 'argument')}, not {len(given)}."
        raise error("type", said, f"Write `{name}({', '.join(takes)})`.", node.span)
    args = [lower(arg, scope, wanted) for arg, wanted in zip(given, takes, strict=True)]
    if name == "clamp":
        return call("min", call("max", args[0], args[1], span=node.span), args[2], span=node.span)
    if name in REDUCTIONS:
        shared = common_type(args, node.span)
        return reduce(lambda left, right: call(name, left, right, type=shared, span=node.span), args)
    return call(name, *args, type=gives, span=node.span)


def _apply(function: Entry, node: Node, scope: Scope) -> Expr:
    """A function is written out where it is called, so that the engine and the checks see one formula."""
    declared = function.statements[0].node
    parameters = [parameter.value for parameter in declared[1].children]
    values = [lower_value(arg, scope) for arg in node.children[1:]]
    scope.names.called.add(function.name)
    if function.name in scope.calling:
        loop = " -> ".join((*scope.calling[scope.calling.index(function.name) :], function.name))
        raise error("cycle", f"A function cannot call itself: {loop}.", "Use `repeat`, or a recurrence.", node.span)
    if len(scope.calling) >= limits.IMPORT_DEPTH * 2:
        raise error("limit", "Functions call each other too deeply.", "Use definitions for some of them.", node.span)
    if len(values) != len(parameters):
        said = f"`{node[0].value}` takes {counted(len(parameters), 'argument')}, not {len(values)}."
        raise error("type", said, f"Write `{node[0].value}({', '.join(parameters)})`.", node.span)
    same_call = (function.name, *(value.key if isinstance(value, Expr) else value for value in values))
    if same_call not in scope.work.calls:
        arguments = dict(zip(parameters, values, strict=True))
        inner = replace(scope, module=function.module, locals=arguments, calling=(*scope.calling, function.name))
        scope.work.calls[same_call] = lower_body(declared[2], declared.every("local"), inner)
    body = scope.work.calls[same_call]
    shown = tuple((name, value) for name, value in zip(parameters, values, strict=True) if isinstance(value, Expr))
    return Expr("apply", function.name, (body,), body.type, node.span, shown=shown)


def lower_body(body: Node, wheres: Sequence[Node], scope: Scope) -> Expr:
    """A statement's formula with its `where` clauses, which can read the unknown of a `repeat`, root or optimum."""
    if body.kind in ("repeat", "optimise", "root"):
        return lower(replace(body, children=(*body.children, *wheres)), scope)
    return lower(body, with_wheres(wheres, scope))


def with_wheres(wheres: Sequence[Node], scope: Scope) -> Scope:
    locals: dict[str, Local] = dict(scope.locals)
    inner = replace(scope, locals=locals)
    for position, where in enumerate(wheres):
        if where[0].value in scope.locals or any(where[0].value == other[0].value for other in wheres[:position]):
            raise error("duplicate", f"`{where[0].value}` already has a meaning here.", "Rename it.", where[0].span)
        locals[where[0].value] = _where(where, inner)
    return inner


def _where(where: Node, scope: Scope) -> Callable[[], Value]:
    name, slots = where[0].value, where.find("slots")
    started = False

    @cache
    def value() -> Value:
        nonlocal started
        if started:
            raise error(
                "cycle", f"`{name}` is defined in terms of itself.", "Use `repeat`, or a recurrence.", where.span
            )
        started = True
        if slots is None:
            body = lower(where[-1], scope)
            return Expr("apply", name, (body,), body.type, where[0].span)
        if len(slots.children) > 1:
            raise error("dimension", "A `where` has at most one place.", "Use a function or a definition.", slots.span)
        member = member_slot(slots[0], scope)
        body = lower(where[-1], scope.bind({member.name: core.var(member)}))
        members = Expr("dimension", member.dimension, type=member.type)

        def at(places: Sequence[Expr], span: Span) -> Expr:
            check_member(places[0], member.type, member.dimension, scope, span)
            return Expr("pick", None, (members, places[0], body), body.type, span, (member,))

        return Family((member.dimension,), at)

    return value


def slot_parts(slot: Node) -> tuple[Node, Node]:
    if slot.kind != "member" or slot[0].kind != "name" or slot[1].kind != "name":
        remedy = "The day comes first, as `t`; each later place reads like `i in stock`."
        raise error("dimension", "This place needs a name and its dimension.", remedy, slot.span)
    return slot[0], slot[1]


def member_slot(slot: Node, scope: Scope) -> core.Var:
    name, over = slot_parts(slot)
    dimension = scope.dimension(over)
    return scope.fresh(name.value, dimension.type, dimension.name)
