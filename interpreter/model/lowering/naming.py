"""`where` and functions: each is written out at the place where it is used, so naming a part changes nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ... import limits
from ...diagnostics import Span, counted, error
from ...syntax import statements as s
from ...syntax import tree
from ...syntax.node import Node
from ...syntax.parser import parse_expression
from .. import core
from ..core import Expr, Named, Var
from ..graph import FILL
from .scope import Entry, Family, Local, Scope, Value
from .steps import on_clock


def lower_body(body: tree.Formula, wheres: Sequence[s.Where], scope: Scope) -> Expr:
    return with_wheres(wheres, replace(scope, body=body)).lower(body)


def with_wheres(wheres: Sequence[s.Where], scope: Scope) -> Scope:
    locals: dict[str, Local] = dict(scope.locals)
    home = replace(scope, locals=locals)
    for where in wheres:
        if where.name.text in locals:
            raise error("duplicate", f"`{where.name.text}` already has a meaning here.", "Rename it.", where.name.span)
        locals[where.name.text] = _Where(where, home)
    return home


class _Where:
    """Lowered once for each meaning that the variables around its uses have."""

    def __init__(self, node: s.Where, home: Scope) -> None:
        self.node, self.home = node, home
        self._mentioned = _free_names(node.body) - {place_parts(place)[0].text for place in node.places}
        self._lowered: dict[tuple[object, ...], Value] = {}
        self._lowering = False

    @cached_property
    def _names(self) -> set[str]:
        """The names that it mentions, itself or through other `where`s."""
        found, waiting = set[str](), [self]
        while waiting:
            new = waiting.pop()._mentioned - found
            found |= new
            waiting += [other for name in new if isinstance(other := self.home.locals.get(name), _Where)]
        return found

    def __call__(self, place: Scope) -> Value:
        known = self.home.locals
        given = [
            name for name in sorted(self._names & place.locals.keys()) if place.locals[name] is not known.get(name)
        ]
        around = {name: place.locals[name] for name in given if name in place.own or not self.home.find(name)}
        if (meaning := tuple(around.items())) not in self._lowered:
            if self._lowering:
                said = f"`{self.node.name.text}` is defined in terms of itself."
                raise error("cycle", said, "Use `repeat`, or a recurrence.", self.node.span)
            self._lowering = True
            try:
                self._lowered[meaning] = self._lower(self.home.bind(around, own=True))
            finally:
                self._lowering = False
        return self._lowered[meaning]

    def _lower(self, scope: Scope) -> Value:
        where = self.node
        if not where.places:
            body = scope.value(where.body)
            if isinstance(body, Family) or body is core.MISSING:
                return body
            return Named(where.name.text, body, type=body.type, span=where.name.span)
        if len(where.places) > 1:
            remedy = "Use a function or a definition."
            raise error("dimension", "A `where` has at most one place.", remedy, where.places[1].span)
        member = member_place(where.places[0], scope)
        value = scope.bind({member.name: core.var(member)}, own=True).lower(where.body)

        def at(places: Sequence[Expr], span: Span) -> Expr:
            scope.check_member(places[0], member.type, member.dimension, span)
            return core.Pick(member, places[0], value, type=value.type, span=span)

        return Family((member.dimension,), at)


def _free_names(node: Node) -> set[str]:
    if isinstance(node, tree.Name):
        return {node.text}
    if isinstance(node, tree.Fail):
        text = node.message.span
        inside = (
            Span(text.source, text.start + one.start(1), text.start + one.end(1)) for one in FILL.finditer(text.text)
        )
        return set().union(*(_free_names(parse_expression(span)) for span in inside))
    found: set[str] = set().union(*map(_free_names, node.parts))
    if isinstance(node, tree.Reduce | tree.Condition):
        return found - {binder.variable.text for binder in node.binders}
    return found


def place_parts(place: tree.Formula) -> tuple[tree.Name, tree.Name]:
    """The letter and the dimension of `i in stock`."""
    match place:
        case tree.In(tree.Name() as name, tree.Name() as dimension, False):
            return name, dimension
    remedy = "The day comes first, as `t`; each later place reads like `i in stock`."
    raise error("dimension", "This place needs a name and its dimension.", remedy, place.span)


def member_place(place: tree.Formula, scope: Scope) -> Var:
    name, over = place_parts(place)
    dimension = scope.dimension(over)
    return scope.fresh(name.text, dimension.type, dimension.name)


def _passed(value: Value, ours: str, theirs: str) -> Value:
    """An argument as a function of another index sees it: with its times on that index's clock."""
    if not isinstance(value, Family):
        return on_clock(value, ours, theirs)

    def at(places: Sequence[Expr], span: Span) -> Expr:
        return on_clock(value.at([on_clock(place, theirs, ours) for place in places], span), ours, theirs)

    return value if ours == theirs else Family(value.dimensions, at)


def written_out(function: Entry, node: tree.Call, scope: Scope) -> Expr:
    declared = function.clauses[0].node
    assert isinstance(declared, s.Function)
    parameters = [parameter.text for parameter in declared.parameters]
    values = [scope.value(argument) for argument in node.arguments]
    scope.names.called.add(function.name)
    if function.name in scope.calling:
        loop = " -> ".join((*scope.calling[scope.calling.index(function.name) :], function.name))
        raise error("cycle", f"A function cannot call itself: {loop}.", "Use `repeat`, or a recurrence.", node.span)
    if len(scope.calling) >= limits.IMPORT_DEPTH * 2:
        raise error("limit", "Functions call each other too deeply.", "Use definitions for some of them.", node.span)
    if len(values) != len(parameters):
        said = f"`{node.name.text}` takes {counted(len(parameters), 'argument')}, not {len(values)}."
        raise error("type", said, f"Write `{node.name.text}({', '.join(parameters)})`.", node.span)
    arguments = dict(zip(parameters, values, strict=True))
    ours, theirs = scope.clock, scope.names.clocks[function.module.prefix]
    same_call = (ours, function.name, *(value if isinstance(value, Family) else value.key for value in values))
    if same_call not in scope.work.calls:
        passed = {name: _passed(value, ours, theirs) for name, value in arguments.items()}
        inner = Scope(scope.names, function.module, scope.work, passed, (*scope.calling, function.name))
        scope.work.calls[same_call] = on_clock(lower_body(declared.body, declared.wheres, inner), theirs, ours)
    body = scope.work.calls[same_call]
    shown = {name: value for name, value in arguments.items() if not isinstance(value, Family)}
    return Named(
        function.name, body, parameters=tuple(shown), arguments=tuple(shown.values()), type=body.type, span=node.span
    )
