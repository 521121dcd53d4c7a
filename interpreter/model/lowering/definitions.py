"""The second pass over the statements: each declared name becomes one or more nodes of the graph."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ...diagnostics import NOWHERE, error
from ...operations.rounding import ROUND
from ...operations.types import CONDITION, DATE, NUMBER
from ...syntax import statements as s
from ...syntax import tree
from ...syntax.node import Node
from .. import core
from ..core import EVERY_DAY, WEEKDAYS, Expr, Read, T, Var, call, compare, const, var
from ..files.clauses import Clause
from ..graph import Claim, Definition, DefinitionKind, Message, MessageKind
from .binders import Bindings, quantified
from .formulas import message
from .literals import unit_from
from .naming import lower_body, member_place, place_parts, with_wheres
from .schedules import WEEKDAY_TEST, ScheduleLowering
from .scope import Entry, Scope, common_type
from .tables import Column


def described(entry: Entry, kind: DefinitionKind) -> Definition:
    """The node with all but its formula: where it stands, and what is said about it."""
    main = min(entry.clauses, key=lambda one: one.base_day is not None, default=None)
    units = (one.node.unit for one in entry.clauses if isinstance(one.node, s.Definition | s.Param | s.Input))
    return Definition(
        entry.name,
        kind,
        entry.type,
        span=main.node.span if main else NOWHERE,
        unit=next((unit_from(*unit.words) for unit in units if unit), None),
        index=entry.module.prefix,
        section=main.section if main else "",
        remarks=tuple(remark for one in entry.clauses for remark in one.remarks),
    )


def column(entry: Entry, cells: Column, scope: Scope) -> Definition:
    member = scope.fresh("member", entry.keys[0].type, entry.keys[0].dimension)
    return replace(described(entry, "column"), members=(member,), cells=cells.cells, unit=cells.unit)


def schedule(entry: Entry, days: tree.Days | None, scope: Scope) -> list[Definition]:
    declared = replace(described(entry, "schedule"), schedule=EVERY_DAY)
    if days is None:
        return [replace(declared, body=WEEKDAY_TEST if entry.name == WEEKDAYS else core.on_schedule(WEEKDAYS, T))]
    lowering = ScheduleLowering(entry.name, scope)
    bodies = {entry.name: lowering.lower(days)} | lowering.parts
    found = [
        replace(declared, name=name, body=body, written=frozenset(lowering.written)) for name, body in bodies.items()
    ]
    if lowering.unsettled:
        said = Message("unsettled", f"The rows given do not show whether {{t}} is a day of `{entry.name}`.", (T,))
        doubt = core.either(*lowering.unsettled)
        found.append(replace(declared, name=f"{entry.name}#unsettled", kind="alert", body=doubt, message=said))
    return found


def start(entry: Entry, node: s.Start, scope: Scope) -> list[Definition]:
    declared = replace(described(entry, "definition"), body=scope.lower(node.day, DATE))
    body = core.every(core.on_schedule(scope.calendar, T), compare("=", T, Read(entry.name, type=DATE)))
    day = Definition(
        f"{entry.name}#day", "schedule", CONDITION, declared.span, EVERY_DAY, body=body, index=declared.index
    )
    return [declared, day]


def formula(entry: Entry, scope: Scope) -> Definition:
    """One node for all clauses: each base case holds on its day, and the general one on the days after."""
    nodes = [(one, one.node) for one in entry.clauses if isinstance(one.node, s.Definition)]
    general = next((node for clause, node in nodes if not clause.base_day), None)
    members = tuple(member_place(place, scope) for place in (general or nodes[0][1]).places[entry.dated :])
    declared, body = (
        described(entry, "definition"),
        _clause(general, entry, members, scope) if general else core.MISSING,
    )
    tests, values, later = list[Expr](), list[Expr](), list[Expr]()
    for clause, node in nodes:
        if clause.base_day:
            day, span = _base_day(clause.base_day, scope), clause.base_day.span
            tests.append(compare("=", T, day, span))
            values.append(_as_of_today(_clause(node, entry, members, scope), day))
            later.append(compare("!=" if _resets(clause, day, scope) else ">", T, day, span))
    if tests:
        type = common_type([*values, body], body.span)
        branches = (*tests, core.every(*later)), (*values, body)
        body = core.Cases("recurrence", *branches, core.MISSING, type=type, span=declared.span)
    days = _days_of(entry, [node for _, node in nodes], scope)
    return replace(declared, type=body.type, schedule=days, members=members, body=body)


def _days_of(entry: Entry, nodes: list[s.Definition], scope: Scope) -> str | None:
    named = {scope.schedule(node.on.schedule): node for node in nodes if node.on}
    for node in named.values():
        if not entry.dated:
            said = "Only a definition with a day has a schedule."
            raise error("dimension", said, "Write `name[t] on ...`.", node.span)
        if len(named) > 1:
            said = f"The clauses of `{entry.name}` name different schedules."
            raise error("dimension", said, "Put them all on one.", node.span)
    return next(iter(named), scope.calendar) if entry.dated else None


def _clause(node: s.Definition, entry: Entry, members: tuple[Var, ...], scope: Scope) -> Expr:
    names = [place_parts(place)[0].text for place in node.places[entry.dated :]]
    inner = scope.bind(dict(zip(names, map(var, members), strict=True)) | ({"t": T} if entry.dated else {}))
    return lower_body(node.body, node.wheres, inner)


def _base_day(node: tree.Formula, scope: Scope) -> Expr:
    if isinstance(node, tree.Name) and not scope.find(node.text):
        remedy = f"Call the day `t`, or write `{node.text} in` and a dimension."
        raise error("dimension", "This is neither the day nor a member.", remedy, node.span)
    return scope.lower(node, DATE)


def _resets(clause: Clause, day: Expr, scope: Scope) -> bool:
    """Whether an amendment gives this base case to a definition that exists already."""
    if clause.since is None or not scope.module.given_before(clause):
        return False
    scope.names.reset_days[clause.node.span] = day, clause.since
    return True


def _as_of_today(formula: Expr, day: Expr) -> Expr:
    """A base case holds on its own day only, so that day is `t`."""
    return formula.rewrite(lambda old, new: var(core.TODAY, old.span) if old.key == day.key else new)


def alert(entry: Entry, node: s.Alert, scope: Scope) -> Definition:
    """True where it has something to say, so an assertion's condition is turned around."""
    bindings = Bindings(node.binders, with_wheres(node.wheres, scope.bind({"t": T})), own=True)
    for domain in bindings.domains:
        if not isinstance(domain, core.Members):
            raise error(
                "dimension", "This ranges over a dimension.", "Use `all(...)` or `any(...)` inside.", domain.span
            )
    kind, test = cast("MessageKind", node.word), bindings.scope.lower(node.test, CONDITION)
    body = core.every(*bindings.filters, core.negation(test, node.test.span) if kind == "assert" else test)
    unsaid = Message(kind, f"`{node.test.span.words}` does not hold")
    return replace(
        described(entry, "alert"),
        schedule=scope.schedule(node.on.schedule) if node.on else scope.calendar,
        members=tuple(bindings.variables),
        body=body,
        message=message(kind, node.message, bindings.scope) if node.message else unsaid,
    )


def published(entry: Entry, node: s.Publish, scope: Scope) -> list[Definition]:
    """The level as others see it: rounded, and missing before the start and on withheld days."""
    prefix, today = scope.module.prefix, tree.Name("t", span=node.span)
    level = scope.bind({"t": T}).lower(tree.Read(node.name, (today,), span=node.name.span), NUMBER)
    if not node.decimals.text.isdigit() or node.decimals.value > 15:
        said = "A level is published to a whole number of decimals, 15 at most."
        raise error("type", said, "Write, say, 2.", node.decimals.span)
    if prefix + "start" not in scope.names.entries:
        raise error("no-start", "A published index needs a first day.", "Add `start base_date`.", node.span)
    declared, extra = described(entry, "definition"), []
    if node.rebased:
        parts = {NUMBER: scope.lower(node.rebased.value, NUMBER), DATE: scope.lower(node.rebased.day, DATE)}
        extra = [replace(declared, name=f"{entry.name}#{type}", type=type, body=part) for type, part in parts.items()]
    else:
        level = call(ROUND, level, const(node.decimals.value), span=node.span)
    shown: list[Expr] = [compare(">=", T, Read(prefix + "start", type=DATE))]
    for other in (one for one in scope.names.entries.values() if one.module is entry.module and one.kind == "alert"):
        if isinstance(rule := other.clauses[0].node, s.Alert) and rule.word == "withhold":
            if rule.binders:
                remedy = "Use `any(... for i in ...)` in the condition."
                raise error("dimension", "A level is withheld as a whole.", remedy, rule.span)
            shown.append(core.negation(core.or_else(Read(other.name, T, type=CONDITION), core.FALSE)))
    body = core.Cases("publication", (core.every(*shown),), (level,), core.MISSING, span=node.span)
    return [replace(declared, schedule=scope.calendar, body=body), *extra]


def claim(node: s.Prove, scope: Scope) -> Claim:
    """In a claim, a name that nothing declares stands for any number."""
    parts = list(node.walk())
    taken = {"t", *(part.variable.text for part in parts if isinstance(part, tree.Binder))}
    heads: set[Node | None] = {part.domain for part in parts if isinstance(part, tree.Binder)}
    heads |= {part.name for part in parts if isinstance(part, tree.Read | tree.Call | tree.Reduce | tree.Rank)}
    heads |= {part.of for part in parts if isinstance(part, tree.Step)}
    words = dict.fromkeys(part.text for part in parts if isinstance(part, tree.Name) and part not in heads)
    free = [word for word in words if word not in taken and "." not in word and not scope.find(word)]
    bindings = Bindings(node.binders, scope.bind({"t": T} | {word: var(scope.fresh(word, NUMBER)) for word in free}))
    statement = bindings.scope.lower(node.claim, CONDITION)
    givens = (*bindings.filters, *(quantified(part, bindings.scope) for part in node.givens))
    return Claim(node.title.text, statement, givens, node.span, tuple(bindings.variables), scope.module.prefix)
