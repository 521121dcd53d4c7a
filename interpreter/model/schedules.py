"""Lowers a schedule to a condition on the day `t`. A part that must be counted along becomes a schedule itself."""

from __future__ import annotations

from ..diagnostics import error, nearest
from ..syntax.tree import Node
from .core import CONDITION, DATE, EVERY_DAY, FALSE, NUMBER, WEEKDAYS, Expr, T, call, condition, const, every
from .core import on_schedule as on
from .core import shift as shifted
from .formulas import lower, negated, step_schedule
from .scope import Scope

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": -1}


class ScheduleLowering:
    def __init__(self, name: str, scope: Scope) -> None:
        self.name, self.scope = name, scope.bind({"t": T})
        self.parts: dict[str, Expr] = {}

    def lower(self, node: Node) -> Expr:
        scope, span = self.scope, node.span
        match node.kind:
            case "either" | "both":
                return condition("or" if node.kind == "either" else "and", *map(self.lower, node.children), span=span)
            case "without":
                return every(self.lower(node[0]), condition("not", self.lower(node[1])), span=span)
            case "name" | "DATE":
                entry = scope.find(node.value)
                if entry and entry.name.rpartition(".")[2] == "start":
                    return on(entry.name + "#day", T, span)
                if node.kind == "DATE" or (entry and entry.kind in ("param", "definition")):
                    return condition("=", T, lower(node, scope, DATE), span=span)
                return on(scope.schedule(node), T, span)
            case "every_weekday":
                return on(WEEKDAYS, T, span)
            case "exchange":
                aspect = node[1].value if len(node.children) > 1 else "open"
                return Expr("exchange", (node[0].value, aspect), (T,), CONDITION, span)
            case "dates_of":
                return self._dates_of(node)
            case "each_weekday":
                return _is("day_of_week", _position(node[0], _DAY_NAMES))
            case "nth_day":
                return self._nth_day(node)
            case "days_where":
                return every(on(step_schedule(node[0], scope), T, span), lower(node[1], scope, CONDITION), span=span)
            case "rolled":
                along = scope.schedule(node[2]) if len(node.children) > 2 else scope.calendar
                return self._follows(node[0], along, const(0), 1 if node[1].value == "forward" else -1, node)
            case _:
                along, steps = step_schedule(node[1], scope), lower(node[0], scope, NUMBER)
                if steps.op == "const" and (steps.attr < 1 or steps.attr % 1):
                    raise error("type", "Count a whole number of days, one or more.", "For none, use `rolled`.", span)
                return self._follows(node[3], along, steps, 1 if node[2].value == "after" else -1, node)

    def _named(self, node: Node) -> str:
        days = self.lower(node)
        if days.op == "in":
            return str(days.attr)
        name = f"{self.name}#{days.key.hex()[:8]}"
        self.parts[name] = days
        return name

    def _follows(self, origin: Node, along: str, steps: Expr, direction: int, node: Node) -> Expr:
        """Is `t` the day of `along` that comes `steps` after (or before) a day of `origin`? At 0, the day rolls."""
        source, span = self._named(origin), node.span
        back = negated(steps, span) if direction > 0 else steps
        rolls = steps.op == "const" and steps.attr == 0
        if rolls:
            edge, near = shifted(along, T, -direction, span), shifted(EVERY_DAY, T, direction)
            nearest_day = Expr("latest", source, (T,), DATE, span) if direction > 0 else shifted(source, near, 1, span)
        else:
            edge = shifted(along, T, back, span)
            nearest_day = shifted(source, shifted(along, T, call("+", back, const(direction)), span), -direction, span)
        relation = (">" if direction > 0 else "<") + "=" * (not rolls)
        reached = call("else", condition(relation, nearest_day, edge, span=span), FALSE, type=CONDITION, span=span)
        return every(on(along, T, span), reached, span=span)

    def _nth_day(self, node: Node) -> Expr:
        nth, months = _ORDINALS[node[0].value], node[2]
        if node[1].value == "day":
            days = self.scope.schedule(node[3]) if len(node.children) > 3 else self.scope.calendar
            inside = on(days, T, node.span)
        elif len(node.children) > 3:
            raise error("syntax", "A weekday takes no `in`.", "Add `rolled forward` or `rolled back`.", node[3].span)
        else:
            days, inside = EVERY_DAY, _is("day_of_week", _position(node[1], _DAY_NAMES))
        stride = (7 if days == EVERY_DAY and node[1].value != "day" else 1) * (1 if nth < 0 else -1)

        def same_month(steps: int) -> Expr:
            other = shifted(days, T, steps * stride, node.span)
            same = (condition("=", call(part, other), call(part, T)) for part in ("month", "year"))
            return call("else", every(*same), FALSE, type=CONDITION)

        tests = [inside, condition("not", same_month(abs(nth)), span=node.span)] + [same_month(nth - 1)] * (nth > 1)
        if months[0].value != "month":
            wanted = [_is("month", _position(month, _MONTH_NAMES)) for month in months.children]
            tests.append(condition("not", every(*(condition("not", month) for month in wanted))))
        return every(*tests, span=node.span)

    def _dates_of(self, node: Node) -> Expr:
        value = lower(Node("read", node.span, (node[0], Node("name", node.span, value="t"))), self.scope)
        self.scope.entry(node[0], "input")
        return value if value.type == CONDITION else condition("not", condition("is_missing", value), span=node.span)


def _is(part: str, number: int) -> Expr:
    return condition("=", call(part, T), const(number))


def _position(word: Node, names: tuple[str, ...]) -> int:
    if word.value.lower() not in names:
        remedy = nearest(word.value, (name.capitalize() for name in names))
        raise error(
            "unknown-name", f"`{word.value}` is not a {'month' if len(names) == 12 else 'weekday'}.", remedy, word.span
        )
    return names.index(word.value.lower()) + 1


WEEKDAY_TEST = condition("<=", call("day_of_week", T), const(5))
