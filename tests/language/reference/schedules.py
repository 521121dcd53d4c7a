"""A schedule is a test of a day. `today` is the day being worked out, beyond which only what is known ahead is seen."""

import calendar
from datetime import date, timedelta
from functools import cache

from indexrules.data.calendars import exchange
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f

from .values import Failure, attempt, both, negate, settle, whole

DAY = timedelta(1)
EPOCH = date(1970, 1, 1)
ORDINALS = ("first", "second", "third", "fourth")


def between(first, last):
    return [first + DAY * n for n in range((last - first).days + 1)]


def months_later(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + whole(months), 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class Schedule:
    def __init__(self, run, test, known_ahead=True, follows_input=False, begins=None):
        self.begins = begins or run.long_ago
        self.run, self.known_ahead, self.follows_input = run, known_ahead, follows_input
        self._test, self._tested = test, cache(self._tested)
        self._neighbour = cache(self._neighbour)

    def has(self, day, today):
        self._require_seen(day, today)
        return day >= self.begins and settle(self._tested(day, self.run.era(day)))

    def _tested(self, day, era):
        with self.run.under_rules_of(era):
            return attempt(self._test, day)

    def shift(self, day, steps, today):
        """Zero steps give the day itself, and a count that finds no day is missing."""
        seen = date.max if self.known_ahead else today
        for _ in range(abs(whole(steps))):
            day = day and self._neighbour(day, DAY if steps > 0 else -DAY, seen, self.run.era())
        return day

    def latest(self, day, today):
        return day if self.has(day, today) else self.shift(day, -1, today)

    def within(self, first, last, today):
        self._require_seen(last, today)
        return [day for day in between(first, last) if self.has(day, today)]

    def count(self, first, last, today):
        if last < first:
            return -self.count(last, first, today)
        return len(self.within(first + DAY, last, today))

    def _neighbour(self, day, step, today, era):
        """The era only tells the cached answers apart."""
        self._require_seen(day, today)
        while (day := day + step) <= self.run.horizon and (step == DAY or day >= self.begins):
            if self.has(day, today):
                return day
        return None

    def _require_seen(self, day, today):
        if day > today and not self.known_ahead:
            raise Failure("look-ahead")


@cache
def _sessions(code, aspect):
    record = exchange(code, 0, 0)
    return record.first, record.last, set(record.days[aspect])


def holds(index, days, day):
    """Whether `day` is one of those that the syntax `days` stands for."""

    def has(part, other=day):
        return index.schedule(part).has(other, day)

    match days:
        case f.Name():
            return has(days.text)
        case f.Date():
            return day.isoformat() == days.text
        case f.Weekdays():
            return day.weekday() < 5
        case f.EachWeekday():
            return calendar.day_name[day.weekday()] == days.weekday.text
        case f.Exchange():
            first, last, sessions = _sessions(days.code, days.aspect)
            if not first <= (day - EPOCH).days <= last:
                raise Failure("calendar")
            return (day - EPOCH).days in sessions
        case f.DatesOf():
            owner, name = index.find(days.input.text)
            return day in owner.input(name).days
        case f.Joined():
            left, right = attempt(has, days.left), attempt(has, days.right)
            if days.word == "or":
                return not both(negate(left), negate(right))
            return both(left, right if days.word == "and" else negate(right))
        case f.DaysWhere():
            if not index.along(days.step).has(day, day):
                return False
            truth = attempt(index.place(day).value, days.test)
            if not isinstance(truth, bool) and index.start <= day <= index.run.last:
                raise Failure("schedule")
            return truth is True
        case f.NthDay():
            return _is_nth(index, days, day)
        case f.Rolled():
            along = index.schedule(days.to.text if days.to else "calendar")
            if not along.has(day, day):
                return False
            target = index.find(days.to.text if days.to else "calendar")
            if not days.forward and target in _picked_from(index, days.days):
                return has(days.days)
            beyond = along.shift(day, -1 if days.forward else 1, day)
            return any(has(days.days, other) for other in _from_until(day, beyond or day))
        case f.Offset():
            steps = index.constant(days.count, day) * (1 if days.after else -1)
            along = index.along(days.step)
            if not along.has(day, day) or not (farthest := along.shift(day, -steps, day)):
                return False
            nearer = along.shift(farthest, 1 if steps > 0 else -1, day)
            return any(has(days.days, other) for other in _from_until(farthest, nearer))
    raise NotImplementedError(days)


def _picked_from(index, days):
    """The schedules that plainly have all of these days."""
    match days:
        case f.DaysWhere() if days.step.unit == "days":
            return {index.find(days.step.of.text if days.step.of else "calendar")}
        case f.Joined():
            left, right = _picked_from(index, days.left), _picked_from(index, days.right)
            return {"or": left & right, "and": left | right, "except": left}[days.word]
        case f.Name() if found := index.find(days.text):
            rule = found[0].rule(found[1], index.run.rules_day)
            return {found} | (_picked_from(found[0], rule.days) if isinstance(rule, s.Schedule) else set())
    return set()


def _from_until(day, other):
    """`day`, and the days between it and `other`."""
    return [day, *between(min(day, other) + DAY, max(day, other) - DAY)]


def _is_nth(index, days, day):
    weekday = days.day.text
    among = index.schedule(days.among.text if days.among else "calendar" if weekday == "day" else "every_day")

    def counts(other):
        return weekday in ("day", calendar.day_name[other.weekday()]) and among.has(other, day)

    if not {"month", calendar.month_name[day.month]} & {month.text for month in days.months} or not counts(day):
        return False
    first = day.replace(day=1)
    if days.ordinal != "last":
        return sum(map(counts, between(first, day - DAY))) == ORDINALS.index(days.ordinal)
    rest = between(day + DAY, months_later(first, 1) - DAY)
    if any(map(counts, rest)):
        return False
    return not (rest and among.follows_input and among.shift(day, 1, day) is None)
