"""Lowers the forms that bind a variable: reductions, ranks, iteration, roots and optimisation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

from ...diagnostics import Span, error, nearest
from ...operations.arithmetic import SUBTRACT
from ...operations.builtins import REDUCTIONS, usage
from ...operations.declaration import Reduction
from ...operations.reductions import ALL_OF, COUNT
from ...operations.types import CONDITION, DATE, NUMBER, ORDERED, UNKNOWN, Type
from ...syntax import tree
from .. import core
from ..core import TRUE, Domain, Expr, Var, Variable, call, const, var
from .foreign_words import our_spelling
from .scope import AlreadyReported, Family, Scope, Value, common_type, typed
from .steps import moved, negated


class Bindings:
    """The variables of a `for`, each with its domain, and the scope inside it."""

    def __init__(self, binders: Sequence[tree.Binder], scope: Scope, own: bool = False) -> None:
        self.variables: list[Var] = []
        self.domains: list[Domain] = []
        self.filters: list[Expr] = []
        for binder in binders:
            name, span = binder.variable.text, binder.domain.span
            if name in scope.locals:
                said = f"`{name}` already has a meaning here."
                raise error("duplicate", said, "Pick another letter.", binder.variable.span)
            domain, subset = _domain(binder.domain, scope)
            variable = scope.fresh(name, domain.type, domain.dimension if isinstance(domain, core.Members) else "")
            if subset:
                self.filters.append(typed(subset.at([var(variable)], span), CONDITION, span))
            self.variables.append(variable)
            self.domains.append(domain)
            scope = scope.bind({name: var(variable)}, own)
        self.scope = scope

    def reduce(
        self,
        form: Reduction,
        keep: tree.Formula | None,
        terms: Sequence[Expr],
        type: Type,
        span: Span,
        settings: Sequence[Expr] = (),
    ) -> Expr:
        kept = core.every(*self.filters, self.scope.lower(keep, CONDITION) if keep else TRUE, span=span)
        variables, domains = tuple(self.variables), tuple(self.domains)
        return core.Reduce(form, variables, domains, kept, tuple(terms), tuple(settings), type=type, span=span)


def _domain(node: tree.Domain, scope: Scope) -> tuple[Domain, Family | None]:
    """What a variable ranges over. A condition with one open place, such as `eligible[t]`, also picks its members."""
    span = node.span
    match node:
        case tree.Range():
            return core.Range(scope.lower(node.low, NUMBER), scope.lower(node.high, NUMBER), span=span), None
        case tree.Window():
            through, length = scope.day(node.through, span), scope.lower(node.length, NUMBER)
            if node.step.unit == "months":
                after = moved(through, negated(length, node.length.span), node.step, scope, span)
                return core.Period(scope.calendar, after, through, type=DATE, span=span), None
            return core.Window(scope.along(node.step), length, through, type=DATE, span=span), None
        case tree.Period():
            first, through = scope.lower(node.first, DATE), scope.lower(node.last, DATE)
            after = core.shift(core.EVERY_DAY, first, -1) if node.includes_first else first
            return core.Period(scope.along(node.step), after, through, type=DATE, span=span), None
        case tree.Keys():
            return _keys(node, scope), None
        case tree.Name() | tree.Read():
            return _members(node, scope)
        case _:
            assert_never(node)


def _keys(node: tree.Keys, scope: Scope) -> core.Keys:
    table = scope.entry(node.input, "input")
    columns = [key.column for key in table.keys] if table.timed else []
    if node.key.text not in columns:
        remedy = nearest(node.key.text, columns, "Name a key of an input whose first place is `time`.")
        raise error("dimension", f"`{node.input.text}` has no key `{node.key.text}` to list.", remedy, node.span)
    position = columns.index(node.key.text)
    return core.Keys(table.name, position, scope.lower(node.day, DATE), type=table.keys[position].type, span=node.span)


def _members(node: tree.Name | tree.Read, scope: Scope) -> tuple[Domain, Family | None]:
    if isinstance(node, tree.Name) and node.text not in scope.locals:
        entry = scope.entry(node, "dimension", "definition", "column", "input")
        if entry.kind == "dimension":
            return scope.members(entry.name, node.span), None
    subset = scope.value(node)
    if subset is core.MISSING:
        raise AlreadyReported
    if not isinstance(subset, Family) or len(subset.dimensions) != 1 or not subset.dimensions[0]:
        remedy = (
            "Give a dimension, a range such as `1..20`, a window such as `last 20 days`, "
            "or a condition such as `held[t]`."
        )
        raise error("dimension", f"`{node.span.words}` is nothing to range over.", remedy, node.span)
    return scope.members(subset.dimensions[0]), subset


def reduction(node: tree.Reduce, scope: Scope) -> Expr:
    name, given = node.name.text, node.arguments
    if name not in REDUCTIONS:
        remedy = our_spelling(name) or nearest(name, REDUCTIONS, f"Use one of {', '.join(REDUCTIONS)}.")
        raise error("unknown-name", f"`{name}` cannot range over members.", remedy, node.name.span)
    form, bindings = REDUCTIONS[name], Bindings(node.binders, scope)
    if len(given) != len(form.settings) + len(form.terms) or (form.gives == "member" and len(node.binders) > 1):
        raise error("type", f"`{name}` is not written this way.", f"Write `{usage(form)}`.", node.span)
    settings = [scope.lower(part, NUMBER) for part in given[: len(form.settings)]]
    pairs = zip(given[len(settings) :], form.terms.values(), strict=True)
    terms = [bindings.scope.lower(part, wanted) for part, wanted in pairs]
    if form.gives == "member":
        type, terms = bindings.variables[0].type, [*terms, var(bindings.variables[0])]
    else:
        type = terms[0].type if form.gives == ORDERED else form.gives
    if form is COUNT and terms[0].type != CONDITION:
        member = isinstance(term := terms[0].bare, Variable) and term.var.dimension
        terms = [TRUE if member else core.compare("=", terms[0], terms[0], given[0].span)]
    return bindings.reduce(form, node.filter, terms, type, node.span, settings)


def quantified(node: tree.Condition, scope: Scope) -> Expr:
    """A constraint or assumption, for each member of its `for`."""
    bindings = Bindings(node.binders, scope)
    test = bindings.scope.lower(node.test, CONDITION)
    return bindings.reduce(ALL_OF, node.filter, [test], CONDITION, node.span) if node.binders else test


@dataclass(frozen=True)
class _Across:
    """A form that works on all members at once, and gives the value of the member `at`."""

    at: Variable
    member: Var

    @classmethod
    def of(cls, place: tree.Formula, scope: Scope) -> _Across:
        at = scope.lower(place).bare
        if at is core.MISSING:
            raise AlreadyReported
        if not isinstance(at, Variable) or not at.var.dimension:
            remedy = "Use a letter that stands for a member, such as the `i` of `weight[t, i in stock]`."
            raise error("dimension", f"`{place.span.words}` does not range over a dimension.", remedy, place.span)
        return cls(at, scope.fresh(at.var.name, at.type, at.var.dimension))

    def each(self, formula: Expr) -> Expr:
        """The member is replaced after lowering, so that it is replaced inside each `where` and argument too."""
        return core.substituted(formula, {self.at.var: var(self.member)})


def rank(node: tree.Rank, scope: Scope) -> Expr:
    if node.name.text != "rank":
        raise error("syntax", "Only `rank` takes `by`.", "Write `rank(i by x[t, i])`.", node.name.span)
    across, keys = _Across.of(node.member, scope), [scope.lower(key.value) for key in node.keys]
    for key, written in zip(keys, node.keys, strict=True):
        if key.type == CONDITION:
            typed(key, NUMBER, written.span)
    among = scope.lower(node.among, CONDITION) if node.among else TRUE
    within = scope.lower(node.within) if node.within else const(0)
    if within.type == CONDITION:
        within = core.only_if(within, const(1), const(0))
    directions = tuple(key.descending for key in node.keys)
    among, within, *keys = map(across.each, (among, within, *keys))
    return core.Rank(across.member, across.at, among, within, tuple(keys), directions, span=node.span)


def _state(unknown: Var, scope: Scope) -> Value:
    if not unknown.dimension:
        return core.State(unknown, None, type=unknown.type)

    def at(places: Sequence[Expr], span: Span) -> Expr:
        scope.check_member(places[0], scope.names.dimensions[unknown.dimension].type, unknown.dimension, span)
        return core.State(unknown, places[0], type=unknown.type, span=span)

    return Family((unknown.dimension,), at)


def repeat(node: tree.Repeat, scope: Scope) -> Expr:
    if len(node.places) > 1:
        raise error("dimension", "`repeat` works on one dimension.", "Leave the other places out.", node.places[1].span)
    across = _Across.of(node.places[0], scope) if node.places else None
    first = scope.lower(node.first, ORDERED)
    type = NUMBER if first.type == UNKNOWN and not scope.work.untyped else first.type
    state = scope.fresh(node.state.text, type, across.member.dimension if across else "")
    counter = scope.fresh(node.counter.text if node.counter else "", NUMBER)
    inner = scope.bind({state.name: _state(state, scope), counter.name: var(counter)}, own=node is scope.body)
    parts = first, inner.lower(node.following, ORDERED), inner.lower(node.until, CONDITION)
    first, following, until = map(across.each, parts) if across else parts
    member, at = (across.member, across.at) if across else (None, None)
    limit, type = scope.lower(node.limit, NUMBER), common_type([first, following], node.span)
    return core.Repeat(state, counter, member, at, first, following, until, limit, type=type, span=node.span)


def root(node: tree.Root, scope: Scope) -> Expr:
    name, equation = node.unknown, node.equation
    if not isinstance(name, tree.Name) or not isinstance(equation, tree.Compare) or equation.relations != ("=",):
        remedy = "Write `x in 0..1 such that f(x) = y`."
        raise error("syntax", "A root needs a name and one equation.", remedy, node.span)
    unknown = scope.fresh(name.text, NUMBER)
    inner = scope.bind({unknown.name: var(unknown)}, own=node is scope.body)
    residual = call(SUBTRACT, *(inner.lower(side, NUMBER) for side in equation.sides), span=equation.span)
    return core.Root(unknown, scope.lower(node.low, NUMBER), scope.lower(node.high, NUMBER), residual, span=node.span)


def optimisation(node: tree.Optimise, scope: Scope) -> Expr:
    head, relaxing = node.unknown, node.relaxing
    if not isinstance(head, tree.Read) or len(head.places) != 1:
        raise error("syntax", "An optimisation starts with its unknown.", "Write `w[i] that minimises ...`.", head.span)
    across = _Across.of(head.places[0], scope)
    unknown = scope.fresh(head.name.text, NUMBER, across.member.dimension)
    limit = scope.fresh(relaxing.limit.text if relaxing else "", NUMBER)
    inner = scope.bind({unknown.name: _state(unknown, scope), limit.name: var(limit)}, own=node is scope.body)
    relaxation = (scope.lower(relaxing.first, NUMBER), scope.lower(relaxing.increment, NUMBER)) if relaxing else ()
    goals = tuple(inner.lower(goal.value, NUMBER) for goal in node.goals)
    constraints = tuple(quantified(rule, inner) for rule in node.constraints)
    for part in (*goals, *constraints):
        if across.at.var in part.free:
            said = f"`{across.member.name}` names the answer, and has no meaning here."
            remedy = "Range over the members with another letter, as in `w[j] >= 0 for j in ...`."
            raise error("dimension", said, remedy, part.span)
    if len(goals) > 1 and not node.step:
        remedy = "Add `in steps of ...`, or put the second aim into the objective with a small weight."
        raise error("optimisation", "Only a search over a grid can break ties.", remedy, node.goals[1].span)
    among = across.each(scope.lower(node.among, CONDITION)) if node.among else TRUE
    step = scope.lower(node.step, NUMBER) if node.step else None
    senses = tuple(goal.minimises for goal in node.goals)
    return core.Optimise(
        unknown, across.member, limit, across.at, among, step, relaxation, goals, senses, constraints, span=node.span
    )
