"""Lowers a schedule to a condition on the day `t`. A part that must be counted along becomes a schedule itself."""

from __future__ import annotations

from dataclasses import replace
from typing import assert_never

from ...diagnostics import Span, error, nearest
from ...operations.arithmetic import ADD
from ...operations.dates import DAY_OF_MONTH, DAY_OF_WEEK, MONTH, YEAR
from ...operations.declaration import Function
from ...operations.types import CONDITION, DATE, NUMBER
from ...syntax import statements as s
from ...syntax import tree
from ...syntax.node import Node
from .. import core
from ..core import EVERY_DAY, FALSE, TRUE, WEEKDAYS, Expr, T, call, compare, const, every, negation, or_else, shift
from ..core import on_schedule as on
from .scope import Entry, Scope
from .steps import negated

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}
BARE_ROWS = "#rows"
WEEKDAY_TEST = compare("<=", call(DAY_OF_WEEK, T), const(5))


class ScheduleLowering:
    def __init__(self, name: str, scope: Scope) -> None:
        self.name, self.scope = name, scope.bind({"t": T})
        self.parts: dict[str, Expr] = {}
        self.unsettled: list[Expr] = []
        """Conditions for the days that the rows given cannot settle."""
        self.written: set[Span] = set()

    def lower(self, node: tree.Days) -> Expr:
        scope, span = self.scope, node.span
        match node:
            case tree.Joined():
                left, right = self.lower(node.left), self.lower(node.right)
                if node.word == "except":
                    return every(left, negation(right), span=span)
                return core.Logic(node.word, left, right, type=CONDITION, span=span)
            case tree.Name() | tree.Date():
                entry = scope.find(node.text)
                single = entry and entry.kind in ("param", "definition") and entry.name.rpartition(".")[2] != "start"
                if isinstance(node, tree.Date) or single:
                    return compare("=", T, scope.lower(node, DATE), span)
                return on(scope.schedule(node), T, span)
            case tree.Weekdays():
                return on(WEEKDAYS, T, span)
            case tree.Exchange():
                return core.OnExchange(node.code, node.aspect, T, type=CONDITION, span=span)
            case tree.DatesOf():
                return self._dates_of(node)
            case tree.EachWeekday():
                return _is(DAY_OF_WEEK, _position(node.weekday, _DAY_NAMES))
            case tree.NthDay():
                return self._nth_day(node)
            case tree.DaysWhere():
                test = scope.lower(node.test, CONDITION)
                self.written.update(part.span for part in test.walk())
                return every(on(scope.along(node.step), T, span), test, span=span)
            case tree.Rolled():
                return self._rolled(node)
            case tree.Offset():
                return self._offset(node)
            case _:
                assert_never(node)

    def _dates_of(self, node: tree.DatesOf) -> Expr:
        """An input that is carried forward or has a default has values on other days too, so its bare rows are read."""
        declared, span = self.scope.entry(node.input, "input").clauses[0].node, node.span
        value = self.scope.lower(tree.Read(node.input, (tree.Name("t", span=span),), span=span))
        assert isinstance(declared, s.Input)
        carried = any(isinstance(one, s.Switch) and one.word == "carried forward" for one in declared.options)
        default = value.type != CONDITION and any(isinstance(one, s.Default) for one in declared.options)
        if isinstance(value, core.Read) and (carried or default):
            value = replace(value, name=value.name + BARE_ROWS)
        return value if value.type == CONDITION else negation(core.is_missing(value), span)

    def _named(self, node: tree.Days) -> str:
        if isinstance(days := self.lower(node), core.InSchedule) and days.day.key == T.key:
            return days.schedule
        name = f"{self.name}#{days.key.hex()[:8]}"
        self.parts[name] = days
        return name

    def _from_data(self, schedule: str) -> bool:
        """Whether its days follow from an input, so that more rows may bring more of them."""
        if schedule in self.parts:
            return any(map(self._from_data, core.names_in(self.parts[schedule])))
        names = self.scope.names
        waiting = [names.entries[schedule]] if schedule in names.entries else []
        seen = set(waiting)
        while waiting:
            if (entry := waiting.pop()).kind == "input":
                return True
            scope = Scope(names, entry.module)
            mentioned = {scope.find(word) for clause in entry.clauses for word in clause.words}
            if any(_in_index_days(part) for clause in entry.clauses for part in clause.node.walk()):
                mentioned.add(names.entries.get(scope.calendar))
            waiting += [other for other in mentioned - seen if other and other.kind not in ("dimension", "use")]
            seen.update(filter(None, mentioned))
        return False

    def _doubt(self, along: str, edge: Expr, *tests: Expr) -> None:
        if self._from_data(along):
            self.unsettled.append(every(on(along, T), core.is_missing(edge), *tests))

    def _looks_ahead(self, node: tree.Days, along: str) -> None:
        """Along fixed days, a run finds out whether the schedule that is looked at has rows that far."""
        if not self._from_data(along):
            self.written.add(node.span)

    def _may_go_beyond(self, source: str, along: str, way: int) -> Expr:
        """Whether it has a day beyond those of `along`, on or back from `t`, or more rows could give it one."""
        if self._from_data(source):
            return TRUE
        other = shift(source, T, way)
        outside = [core.is_missing(core.Latest(along, other, type=DATE))] * (way < 0)
        return every(negation(core.is_missing(other)), *outside)

    def _rolled(self, node: tree.Rolled) -> Expr:
        along = self.scope.schedule(node.to) if node.to else self.scope.calendar
        if not node.forward and _plainly_among(node.days, along, self.scope):
            return self.lower(node.days)
        source, span = self._named(node.days), node.span
        edge, itself = shift(along, T, -1 if node.forward else 1, span), on(source, T, span)
        reached = _has_a_day(source, edge, T, span) if node.forward else _has_a_day(source, _eve(T), _eve(edge), span)
        self._doubt(along, edge, negation(itself), self._may_go_beyond(source, along, -1 if node.forward else 1))
        if not node.forward:
            self._looks_ahead(node, along)
        return every(on(along, T, span), core.either(itself, reached, span=span), span=span)

    def _offset(self, node: tree.Offset) -> Expr:
        along, steps, span = self.scope.along(node.step), self.scope.lower(node.count, NUMBER), node.span
        if (fixed := core.number_of(steps)) is not None and (fixed < 1 or fixed % 1):
            raise error("type", "Count a whole number of days, one or more.", "For none, use `rolled`.", span)
        source = self._named(node.days)
        if node.after:
            back = negated(steps, span)
            far, near = shift(along, T, back, span), shift(along, T, call(ADD, back, const(1)), span)
            self._doubt(along, far, self._may_go_beyond(source, along, -1))
            return every(on(along, T, span), _has_a_day(source, _eve(far), _eve(near), span), span=span)
        near, far = shift(along, T, call(ADD, steps, const(-1)), span), shift(along, T, steps, span)
        self._doubt(along, far, self._may_go_beyond(source, along, 1))
        self._looks_ahead(node, along)
        return every(on(along, T, span), _has_a_day(source, near, far, span), span=span)

    def _nth_day(self, node: tree.NthDay) -> Expr:
        span, last = node.span, node.ordinal == "last"
        months = [_is(MONTH, _position(one, _MONTH_NAMES)) for one in node.months if one.text != "month"]
        in_month = core.either(*months) if months else TRUE
        if node.day.text != "day":
            if node.among:
                raise error(
                    "syntax", "A weekday takes no `in`.", "Add `rolled forward` or `rolled back`.", node.among.span
                )
            days, stride, inside = EVERY_DAY, 7, _is(DAY_OF_WEEK, _position(node.day, _DAY_NAMES))
        else:
            days, stride = self.scope.schedule(node.among) if node.among else self.scope.calendar, 1
            inside = on(days, T, span)
        if last:
            following, no_date_left = shift(days, T, stride, span), _is(DAY_OF_MONTH, 1, shift(EVERY_DAY, T, 1))
            self._doubt(days, following, in_month, negation(no_date_left))
            turns = or_else(negation(_same_month(following), span), FALSE if self._from_data(days) else TRUE)
            return every(inside, in_month, core.either(no_date_left, turns), span=span)
        nth = _ORDINALS[node.ordinal]
        before, first = (shift(days, T, -steps * stride, span) for steps in (nth, nth - 1))
        self._doubt(days, before, in_month, _same_month(shift(WEEKDAYS, T, -nth)))
        counted = [or_else(_same_month(first), FALSE)] * (nth > 1)
        return every(inside, in_month, negation(or_else(_same_month(before), FALSE), span), *counted, span=span)


def _in_index_days(part: Node) -> bool:
    """Whether it counts along the calendar without naming it."""
    match part:
        case tree.NthDay(day=tree.Name("day"), among=None) | tree.Rolled(to=None) | tree.Step("days", None):
            return True
    return False


def _plainly_among(days: tree.Days, along: str, scope: Scope, seen: tuple[Entry, ...] = ()) -> bool:
    """Whether the days are picked from those of `along`, so that rolling them needs no look at later days."""
    match days:
        case tree.DaysWhere():
            by_default = along == WEEKDAYS and not scope.names.entries[scope.calendar].clauses
            return scope.along(days.step) in (along, *[scope.calendar] * by_default)
        case tree.Joined():
            left, right = (_plainly_among(side, along, scope, seen) for side in (days.left, days.right))
            return {"or": left and right, "and": left or right, "except": left}[days.word]
        case tree.Name() if (entry := scope.find(days.text)) and entry.kind == "schedule" and entry not in seen:
            own, declared = Scope(scope.names, entry.module), [clause.node for clause in entry.clauses]
            return entry.name == along or any(
                isinstance(one, s.Schedule) and _plainly_among(one.days, along, own, (*seen, entry)) for one in declared
            )
    return False


def _eve(day: Expr) -> Expr:
    return shift(EVERY_DAY, day, -1, day.span)


def _has_a_day(schedule: str, after: Expr, through: Expr, span: Span) -> Expr:
    return or_else(compare(">", core.Between(schedule, after, through, span=span), const(0)), FALSE, span)


def _same_month(day: Expr) -> Expr:
    return every(*(compare("=", call(part, day), call(part, T)) for part in (MONTH, YEAR)))


def _is(part: Function, number: int, day: Expr = T) -> Expr:
    return compare("=", call(part, day), const(number))


def _position(word: tree.Name, names: tuple[str, ...]) -> int:
    if word.text.lower() not in names:
        said = f"`{word.text}` is not a {'month' if len(names) == 12 else 'weekday'}."
        raise error("unknown-name", said, nearest(word.text, (name.capitalize() for name in names)), word.span)
    return names.index(word.text.lower()) + 1
