"""The second pass over the statements: each declared name becomes one or more nodes of the graph."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace

from ..days import day_number
from ..diagnostics import RulesError, error
from ..syntax.tree import Node, number_value
from . import core
from .binders import Bindings
from .core import (
    CONDITION,
    DATE,
    EVERY_DAY,
    NUMBER,
    TEXT,
    TIME,
    UNKNOWN,
    WEEKDAYS,
    Expr,
    T,
    call,
    condition,
    const,
    var,
)
from .formulas import common_type, lower, lower_body, member_slot, message, typed, with_wheres
from .graph import Bound, Definition, Input, Message, Unit
from .schedules import WEEKDAY_TEST, ScheduleLowering
from .scope import Entry, Scope
from .statements import Statement
from .tables import unit_from

_RELATIONS = {"above": ">", "below": "<", "at least": ">=", "at most": "<="}
_SETTING_FORMS = {
    NUMBER: "a number, such as 100 or 2.5%",
    DATE: "a date, such as 2024-01-31",
    CONDITION: "true or false",
    TIME: "a time of day, such as 15:30",
}


def _described(entry: Entry) -> Definition:
    """The node with all but its formula: where it stands, and what is said about it."""
    statements = entry.statements
    main = next((one for one in statements if not one.base_day), statements[0] if statements else None)
    return Definition(
        entry.name,
        entry.kind,
        entry.type,
        span=main.node.span if main else core.T.span,
        unit=next((_unit(unit) for one in statements if (unit := one.node.find("unit"))), None),
        index=entry.module.prefix,
        section=main.section if main else "",
        remarks=tuple(remark for one in statements for remark in one.remarks),
    )


def _unit(node: Node) -> Unit:
    return unit_from([word.value for word in node.children])


def _constant(node: Node, scope: Scope, wanted: str) -> Expr:
    value = lower(node, scope, wanted)
    value = value.args[0] if value.is_call("per") else value
    if value.op != "const":
        raise error("type", "A plain value is needed here.", "Write the value itself, not a formula.", node.span)
    return value


def _bounds(node: Node, scope: Scope, type: str) -> tuple[Bound, ...]:
    wanted = type if type == DATE else NUMBER
    return tuple(
        Bound(_RELATIONS[bound[0].value], _constant(bound[1], scope, wanted).attr, bound.span.words)
        for bound in node.every("bound")
    )


def _days(node: Node, scope: Scope, otherwise: str) -> str:
    return scope.schedule(on[0]) if (on := node.find("on")) else otherwise


def parameter(entry: Entry, scope: Scope, passed: tuple[Node, Scope] | None, settings: Mapping[str, str]) -> Definition:
    """Its value is the one set for this run, or else the one that `use` passes, or else its default."""
    node = entry.statements[0].node
    value = None if node.find("kind") else lower(node[1], scope)
    type = value.type if value else entry.type
    unit = _described(entry).unit
    if value and value.is_call("per"):
        unit = unit_from(["number", *(word.attr for word in value.args[1:])])
    if passed and entry.statements[0].since is None:
        value = lower(passed[0], replace(passed[1], work=scope.work), type)
    if entry.name in settings and type != UNKNOWN and entry.statements[0].since is None:
        value = setting_value(entry.name, settings[entry.name], type)
    return replace(_described(entry), type=type, body=value, unit=unit, bounds=_bounds(node, scope, type))


def setting_value(name: str, text: str, type: str) -> Expr:
    text = text.strip()
    try:
        if type == TEXT:
            return const(text.strip('"'), TEXT)
        if type == DATE:
            return const(day_number(datetime.date.fromisoformat(text)), DATE)
        if type == CONDITION:
            return const(["false", "true"].index(text.lower()), CONDITION)
        if type == TIME:
            moment = datetime.time.fromisoformat(text)
            return const(3600 * moment.hour + 60 * moment.minute + moment.second, TIME)
        if abs(number := number_value(re.sub(r"\s+per\s+\w+$", "", text))) < float("inf"):
            return const(number)
    except ValueError:
        pass
    raise error("setting", f"`{text}` is not a value for `{name}`.", f"Give {_SETTING_FORMS[type]}.")


def column(entry: Entry, scope: Scope, cells: tuple[float | str | None, ...], unit: Unit | None) -> Definition:
    member = scope.fresh("member", entry.keys[0].type, entry.keys[0].dimension)
    return replace(_described(entry), members=(member,), cells=cells, unit=unit)


def data_input(entry: Entry, scope: Scope) -> list[Definition]:
    node = entry.statements[0].node
    source, only, spanning, listed, default, dated = map(
        node.find, ("column", "only", "spanning", "listed", "default", "dated")
    )
    assert source
    flag = entry.type == CONDITION and len(source.children) == 1
    unit = node.find("unit")
    for option in node.every("carried", "spanning", "on", "dated"):
        if not entry.dated or (entry.timed and option.kind != "dated"):
            raise error("type", "This option is for an input whose first place is `t`.", "Remove it.", option.span)
    for option in node.every("summed", "bound"):
        if entry.type != NUMBER or (option.kind == "summed" and entry.timed):
            raise error("type", "This option is for daily or constant numbers.", "Remove it.", option.span)
    if spanning and not flag:
        raise error("type", "Only a flag can span days.", "Add `as flag`.", spanning.span)
    spec = Input(
        source[0].value,
        None if flag else source[-1].value if len(source.children) > 1 else node[0].value,
        entry.keys,
        date_column=None if not entry.dated or spanning else dated[0].value if dated else TIME if entry.timed else DATE,
        timed=entry.timed,
        percent=bool(unit and unit[0].value == "percent"),
        only=(only[0].value, only[1].value if len(only.children) > 1 else "") if only else None,
        spanning=(spanning[0].value, spanning[1].value) if spanning else None,
        listed_in=listed[0].value if listed else None,
        default=_constant(default[0], scope, entry.type).attr if default else None,
        optional=bool(default or node.find("optional")),
        carried=bool(node.find("carried")),
        summed=bool(node.find("summed")),
        ahead=bool(node.find("ahead")),
    )
    members = tuple(scope.fresh(key.column, key.type, key.dimension) for key in entry.keys)
    days = _days(node, scope, EVERY_DAY) if entry.dated else None
    declared = replace(
        _described(entry), schedule=days, members=members, input=spec, bounds=_bounds(node, scope, NUMBER)
    )
    found = [declared]
    inner = scope.bind({"t": T} | {member.name: var(member) for member in members})
    for position, check in enumerate(node.every("plausible")):
        if not entry.dated or entry.timed:
            raise error(
                "type", "This option is for an input whose first place is `t`.", "Use `warn` on its own.", check.span
            )
        said, test = message("implausible", check[0], inner), lower(check[1], inner, CONDITION)
        alert = Definition(
            f"{entry.name}#{position}", "alert", CONDITION, check.span, days, members, test, message=said
        )
        found.append(replace(alert, index=declared.index, section=declared.section))
    return found


def schedule(entry: Entry, scope: Scope) -> list[Definition]:
    declared = replace(_described(entry), schedule=EVERY_DAY)
    if not entry.statements:
        return [replace(declared, body=WEEKDAY_TEST if entry.name == WEEKDAYS else core.on_schedule(WEEKDAYS, T))]
    lowering = ScheduleLowering(entry.name, scope)
    body = lowering.lower(entry.statements[0].node[-1])
    return [replace(declared, name=name, body=days) for name, days in {entry.name: body, **lowering.parts}.items()]


def start(entry: Entry, scope: Scope) -> list[Definition]:
    declared = replace(_described(entry), body=lower(entry.statements[0].node[0], scope, DATE))
    today = condition("=", T, Expr("read", entry.name, (), DATE))
    body = core.every(core.on_schedule(scope.calendar, T), today)
    return [declared, Definition(f"{entry.name}#day", "schedule", CONDITION, declared.span, EVERY_DAY, body=body)]


def formula(entry: Entry, scope: Scope) -> Definition:
    """One node for all clauses: each base case holds on its day, and the general one on the days after."""
    general = next((one for one in entry.statements if not one.base_day), None)
    members = tuple(member_slot(slot, scope) for slot in _member_slots(general or entry.statements[0], entry))
    named = [one.node for one in entry.statements if one.node.find("on")]
    if named and not entry.dated:
        raise error(
            "dimension", "Only a definition with a day has a schedule.", "Write `name[t] on ...`.", named[0].span
        )
    days = _days(named[-1], scope, "") if named else scope.calendar if entry.dated else None

    def clause(statement: Statement) -> Expr:
        names = [slot[0].value for slot in _member_slots(statement, entry)]
        inner = scope.bind(dict(zip(names, map(var, members), strict=True)) | ({"t": T} if entry.dated else {}))
        body = next(part for part in reversed(statement.node.children) if part.kind != "local")
        return lower_body(body, statement.node.every("local"), inner)

    args: list[Expr] = []
    later = []
    for statement in entry.statements:
        if statement.base_day:
            if statement.base_day.kind == "name" and not scope.find(statement.base_day.value):
                remedy = f"Call the day `t`, or write `{statement.base_day.value} in` and a dimension."
                raise error("dimension", "This is neither the day nor a member.", remedy, statement.base_day.span)
            day = lower(statement.base_day, scope, DATE)
            value = _as_of_today(clause(statement), day)
            args += [condition("=", T, day, span=statement.base_day.span), value]
            later.append(condition(">", T, day, span=statement.base_day.span))
    body = clause(general) if general else core.MISSING
    if args:
        args += [core.every(*later), body]
        body = Expr(
            "cases", "recurrence", (*args, core.MISSING), common_type(args[1::2], body.span), _described(entry).span
        )
    return replace(_described(entry), type=body.type, schedule=days, members=members, body=body)


def _member_slots(statement: Statement, entry: Entry) -> tuple[Node, ...]:
    return slots.children[entry.dated :] if (slots := statement.node.find("slots")) else ()


def alert(entry: Entry, scope: Scope) -> Definition:
    """True where it has something to say, so an assertion's condition is turned around."""
    node = entry.statements[0].node
    bindings = Bindings(node.find("binders"), scope.bind({"t": T}))
    for domain in bindings.domains:
        if domain.op != "dimension":
            raise error(
                "dimension", "This ranges over a dimension.", "Use `all(...)` or `any(...)` inside.", domain.span
            )
    inner = with_wheres(node.every("local"), bindings.scope)
    written = next(part for part in node.children if part.kind not in ("ALERT", "text", "binders", "on", "local"))
    kind, text = node[0].value if node.kind == "alert" else "assert", node.find("text")
    test = lower(written, inner, CONDITION)
    test = core.every(*bindings.filters, condition("not", test, span=written.span) if kind == "assert" else test)
    said = message(kind, text, inner) if text else Message(kind, f"`{written.span.words}` does not hold")
    days = _days(node, scope, scope.calendar)
    return replace(_described(entry), schedule=days, members=tuple(bindings.variables), body=test, message=said)


def published(entry: Entry, scope: Scope) -> list[Definition]:
    """The level as others see it: rounded, and missing before the start and on withheld days."""
    node, prefix = entry.statements[0].node, scope.module.prefix
    level = typed(
        lower(Node("read", node[0].span, (node[0], Node("name", node.span, value="t"))), scope.bind({"t": T})),
        NUMBER,
        node[0].span,
    )
    if not node[1].value.isdigit() or int(node[1].value) > 15:
        raise error(
            "type", "A level is published to a whole number of decimals, 15 at most.", "Write, say, 2.", node[1].span
        )
    if prefix + "start" not in scope.names.entries:
        raise error("no-start", "A published index needs a first day.", "Add `start base_date`.", node.span)
    declared = _described(entry)
    if rebased := node.find("rebased"):
        value, day = lower(rebased[0], scope, NUMBER), lower(rebased[1], scope, DATE)
        extra = [
            replace(declared, name=f"{entry.name}#{part.type}", type=part.type, body=part) for part in (value, day)
        ]
    else:
        extra, level = [], call("round", level, const(int(node[1].value)), span=node.span)
    shown = [condition(">=", T, Expr("read", prefix + "start", (), DATE))]
    for other in scope.names.entries.values():
        if other.module is entry.module and other.kind == "alert" and other.statements[0].node[0].value == "withhold":
            if other.statements[0].node.find("binders"):
                remedy = "Use `any(... for i in ...)` in the condition."
                raise error("dimension", "A level is withheld as a whole.", remedy, other.statements[0].node.span)
            withheld = Expr("read", other.name, (T,), CONDITION)
            shown.append(condition("not", call("else", withheld, core.FALSE, type=CONDITION)))
    body = Expr("cases", "publication", (core.every(*shown), level, core.MISSING), NUMBER, node.span)
    return [replace(declared, schedule=scope.calendar, body=body), *extra]


def claim_scope(node: Node, scope: Scope) -> Scope:
    """In a claim, a name that nothing declares stands for any number."""
    bound = {binder[0].value for binder in node.walk() if binder.kind == "binder"}
    heads = {id(part[0]) for part in node.walk() if part.kind in ("read", "call", "reduce", "rank", "days_of")}
    heads |= {id(part[1]) for part in node.walk() if part.kind == "binder"}
    words = dict.fromkeys(part.value for part in node.walk() if part.kind == "name" and id(part) not in heads)
    free = [word for word in words if word not in (*bound, "t") and "." not in word and not scope.find(word)]
    return scope.bind({"t": T} | {word: var(scope.fresh(word, NUMBER)) for word in free})


def raise_problems(scope: Scope) -> None:
    if scope.work.problems:
        raise RulesError(*(found for problem in scope.work.problems for found in problem.diagnostics))


def _as_of_today(formula: Expr, day: Expr) -> Expr:
    """A base case holds on its own day only, so that day is `t`."""
    return formula.rewrite(lambda old, new: var(core.TODAY, old.span) if old.key == day.key else new)
