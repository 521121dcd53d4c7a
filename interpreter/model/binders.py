"""Lowers the forms that bind a variable: reductions, ranks, iteration, roots and optimisation."""

from __future__ import annotations

from collections.abc import Sequence

from ..diagnostics import Span, error, nearest
from ..syntax.tree import Node
from . import core
from .builtins import MEMBER, ORDERED, REDUCTIONS
from .core import CONDITION, DATE, NUMBER, TRUE, Expr, Problem, Var, call, condition, const, var
from .formulas import (
    check_member,
    common_type,
    lower,
    lower_value,
    lowers,
    moved,
    negated,
    step_schedule,
    typed,
    with_wheres,
)
from .scope import AlreadyReported, Family, Scope, Value

_NO_DIMENSION = Expr("dimension", "")


class Bindings:
    """The variables of a `for`, each with its domain, and the scope inside it."""

    def __init__(self, binders: Node | None, scope: Scope) -> None:
        self.variables: list[Var] = []
        self.domains: list[Expr] = []
        self.filters: list[Expr] = []
        for binder in binders.children if binders else ():
            name = binder[0].value
            if name in scope.locals:
                raise error(
                    "duplicate", f"`{name}` already has a meaning here.", "Pick another letter.", binder[0].span
                )
            domain, subset = _domain(binder[1], scope)
            variable = scope.fresh(name, domain.type, domain.attr if domain.op == "dimension" else "")
            if subset:
                self.filters.append(typed(subset.at([var(variable)], binder[1].span), CONDITION, binder[1].span))
            self.variables.append(variable)
            self.domains.append(domain)
            scope = scope.bind({name: var(variable)})
        self.scope = scope

    def reduce(self, name: str, keep: Expr, operands: Sequence[Expr], type: str, span: Span) -> Expr:
        keep = core.every(*self.filters, keep, span=span)
        return Expr("reduce", name, (*self.domains, keep, *operands), type, span, tuple(self.variables))


def _domain(node: Node, scope: Scope) -> tuple[Expr, Family | None]:
    """What a variable ranges over. A condition with one open place, such as `eligible[t]`, also picks its members."""
    if node.kind == "range":
        ends = (lower(node[0], scope, NUMBER), lower(node[1], scope, NUMBER))
        return Expr("range", None, ends, NUMBER, node.span), None
    if node.kind == "window":
        last = lower(node[2] if len(node.children) > 2 else Node("name", node.span, value="t"), scope, DATE)
        length = lower(node[0], scope, NUMBER)
        if node[1].kind == "month_steps":
            after = moved(last, negated(length, node[0].span), node[1], scope, node.span)
            return Expr("period", scope.calendar, (after, last), DATE, node.span), None
        return Expr("window", step_schedule(node[1], scope), (length, last), DATE, node.span), None
    if node.kind == "period":
        first, last = lower(node[2], scope, DATE), lower(node[3], scope, DATE)
        after = first if node[1].value == "after" else core.shift(core.EVERY_DAY, first, -1)
        return Expr("period", step_schedule(node[0], scope), (after, last), DATE, node.span), None
    if node.kind == "listed_keys":
        table = scope.entry(node[1], "input")
        columns = [key.column for key in table.keys] if table.timed else []
        if node[0].value not in columns:
            remedy = nearest(node[0].value, columns, "Name a key of an input whose first place is `time`.")
            raise error("dimension", f"`{node[1].value}` has no key `{node[0].value}` to list.", remedy, node.span)
        position = columns.index(node[0].value)
        day = lower(node[2], scope, DATE)
        return Expr("keys", (table.name, position), (day,), table.keys[position].type, node.span), None
    entry = scope.find(node.value) if node.kind == "name" and node.value not in scope.locals else None
    if entry and entry.kind == "dimension":
        return Expr("dimension", entry.name, type=entry.type, span=node.span), None
    if node.kind == "name" and node.value not in scope.locals:
        scope.entry(node, "dimension", "definition", "column", "input")
    subset = lower_value(node, scope)
    if subset is core.MISSING:
        raise AlreadyReported
    if isinstance(subset, Expr) or len(subset.dimensions) != 1 or not subset.dimensions[0]:
        remedy = (
            "Give a dimension, a range such as `1..20`, a window such as `last 20 days`, "
            "or a condition such as `held[t]`."
        )
        raise error("dimension", f"`{node.span.words}` is nothing to range over.", remedy, node.span)
    return _members(subset.dimensions[0], scope), subset


def _members(dimension: str, scope: Scope) -> Expr:
    return Expr("dimension", dimension, type=scope.names.dimensions[dimension].type)


@lowers("reduce")
def _reduce(node: Node, scope: Scope) -> Expr:
    name = node[0].value
    if name not in REDUCTIONS:
        remedy = nearest(name, REDUCTIONS, f"Use one of {', '.join(REDUCTIONS)}.")
        raise error("unknown-name", f"`{name}` cannot range over members.", remedy, node[0].span)
    form = REDUCTIONS[name]
    given = [part for part in node.children[1:] if part.kind not in ("binders", "filter")]
    bindings = Bindings(node.find("binders"), scope)
    if len(given) != form.settings + len(form.operands) or (form.result == MEMBER and len(bindings.variables) > 1):
        raise error(
            "type", f"`{name}` is not written this way.", f"Write `{name}({form.example} for i in ...)`.", node.span
        )
    settings = [lower(part, scope, NUMBER) for part in given[: form.settings]]
    pairs = zip(given[form.settings :], form.operands, strict=True)
    operands = [lower(part, bindings.scope, wanted) for part, wanted in pairs]
    keep = lower(found[0], bindings.scope, CONDITION) if (found := node.find("filter")) else TRUE
    type = operands[0].type if form.result == ORDERED else form.result
    if form.result == MEMBER:
        type = bindings.variables[0].type
        operands.append(var(bindings.variables[0]))
    if name == "count" and operands[0].type != CONDITION:
        operands = [TRUE if operands[0].op == "var" else condition("=", operands[0], operands[0], span=given[0].span)]
    return bindings.reduce(name, keep, [*operands, *settings], type, node.span)


@lowers("condition")
def _quantified(node: Node, scope: Scope) -> Expr:
    """A constraint or assumption, for each member of its `for`."""
    bindings = Bindings(node.find("binders"), scope)
    test = lower(node[0], bindings.scope, CONDITION)
    keep = lower(node[2], bindings.scope, CONDITION) if len(node.children) > 2 else TRUE
    return bindings.reduce("all", keep, [test], CONDITION, node.span) if bindings.variables else test


def _across(place: Node, scope: Scope) -> tuple[Expr, Expr, Var, Scope]:
    """For a form that works on all members at once: their dimension, the one wanted, and its stand-in inside."""
    at = lower(place, scope)
    if at is core.MISSING:
        raise AlreadyReported
    if place.kind != "name" or at.op != "var" or not at.attr.dimension:
        remedy = "Use a letter that stands for a member, such as the `i` of `weight[t, i in stock]`."
        raise error("dimension", f"`{place.span.words}` does not range over a dimension.", remedy, place.span)
    member = scope.fresh(place.value, at.type, at.attr.dimension)
    return _members(member.dimension, scope), at, member, scope.bind({place.value: var(member)})


def _clause(node: Node, kind: str, scope: Scope, wanted: str, otherwise: Expr) -> Expr:
    return lower(found[0], scope, wanted) if (found := node.find(kind)) else otherwise


@lowers("rank")
def _rank(node: Node, scope: Scope) -> Expr:
    if node[0].value != "rank":
        raise error("syntax", "Only `rank` takes `by`.", "Write `rank(i by x[t, i])`.", node[0].span)
    members, at, member, inner = _across(node[1], scope)
    keys = [lower(key[0], inner) for key in node[2].children]
    for key in keys:
        if key.type == CONDITION:
            typed(key, NUMBER, key.span)
    among, within = (
        _clause(node, "among", inner, CONDITION, TRUE),
        _clause(node, "within", inner, core.UNKNOWN, const(0)),
    )
    directions = tuple(-1 if key.find("DESCENDING") else 1 for key in node[2].children)
    return Expr("rank", directions, (members, at, among, within, *keys), NUMBER, node.span, (member,))


def _state(unknown: Var, scope: Scope) -> Value:
    if not unknown.dimension:
        return Expr("state", unknown, (), unknown.type)

    def at(places: Sequence[Expr], span: Span) -> Expr:
        check_member(places[0], scope.names.dimensions[unknown.dimension].type, unknown.dimension, scope, span)
        return Expr("state", unknown, (places[0],), unknown.type, span)

    return Family((unknown.dimension,), at)


@lowers("repeat")
def _repeat(node: Node, scope: Scope) -> Expr:
    slots, counting = node.find("slots"), node.find("counting")
    start, step, until, limit = (part for part in node.children[1:] if part.kind not in ("slots", "counting", "local"))
    if slots and len(slots.children) > 1:
        raise error("dimension", "`repeat` works on one dimension.", "Leave the other places out.", slots.span)
    alone = (_NO_DIMENSION, const(0), scope.fresh("", NUMBER), scope)
    members, at, member, inner = _across(slots[0], scope) if slots else alone
    first = lower(start, inner, ORDERED)
    state = scope.fresh(node[0].value, first.type, member.dimension)
    counter = scope.fresh(counting[0].value if counting else "", NUMBER)
    inner = inner.bind({state.name: _state(state, scope), counter.name: var(counter)})
    inner = with_wheres(node.every("local"), inner)
    following = lower(step, inner, ORDERED)
    args = (members, at, first, following, lower(until, inner, CONDITION), lower(limit, scope, NUMBER))
    return Expr("repeat", None, args, common_type([first, following], node.span), node.span, (state, member, counter))


@lowers("root")
def _root(node: Node, scope: Scope) -> Expr:
    equation = node[3]
    if (
        node[0].kind != "name"
        or equation.kind != "compare"
        or [one.value for one in equation.every("relation")] != ["="]
    ):
        raise error(
            "syntax", "A root needs a name and one equation.", "Write `x in 0..1 such that f(x) = y`.", node.span
        )
    unknown = scope.fresh(node[0].value, NUMBER)
    inner = with_wheres(node.every("local"), scope.bind({unknown.name: var(unknown)}))
    residual = call("-", lower(equation[0], inner, NUMBER), lower(equation[2], inner, NUMBER), span=equation.span)
    args = (lower(node[1], scope, NUMBER), lower(node[2], scope, NUMBER), residual)
    return Expr("root", None, args, NUMBER, node.span, (unknown,))


@lowers("optimise")
def _optimise(node: Node, scope: Scope) -> Expr:
    head = node[0]
    if head.kind != "read" or len(head.children) != 2:
        raise error("syntax", "An optimisation starts with its unknown.", "Write `w[i] that minimises ...`.", head.span)
    members, at, member, each = _across(head[1], scope)
    relaxing, constraints = node.find("relaxing"), node.find("constraints")
    unknown = scope.fresh(head[0].value, NUMBER, member.dimension)
    limit = scope.fresh(relaxing[0].value if relaxing else "", NUMBER)
    inner = scope.bind({unknown.name: _state(unknown, scope), limit.name: var(limit)})
    inner = with_wheres(node.every("local"), inner)
    relaxation = [lower(part, scope, NUMBER) for part in relaxing.children[1:]] if relaxing else [const(0)] * 2
    goals = [lower(goal[1], inner, NUMBER) for goal in node.every("goal")]
    rules = [lower(rule, inner) for rule in (constraints.children if constraints else ())]
    for part in (*goals, *rules):
        if at.attr in part.free:
            remedy = "Range over the members with another letter, as in `w[j] >= 0 for j in ...`."
            raise error("dimension", f"`{member.name}` names the answer, and has no meaning here.", remedy, part.span)
    senses = tuple(1 if goal[0].value.startswith("min") else -1 for goal in node.every("goal"))
    problem = Problem(senses, node.find("grid") is not None, relaxing is not None)
    if len(goals) > 1 and not problem.on_grid:
        remedy = "Add `in steps of ...`, or put the second aim into the objective with a small weight."
        raise error("optimisation", "Only a search over a grid can break ties.", remedy, node.every("goal")[1].span)
    options = (_clause(node, "among", each, CONDITION, TRUE), _clause(node, "grid", scope, NUMBER, const(0)))
    args = (members, at, *options, *relaxation, *goals, *rules)
    return Expr("optimise", problem, args, NUMBER, node.span, (unknown, member, limit))
