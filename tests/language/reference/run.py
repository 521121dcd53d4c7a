"""A run: its first and last days, its alerts and its published levels."""

import re
from collections import defaultdict
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from itertools import product

from indexrules.diagnostics import Source, Span
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f
from indexrules.syntax.parser import parse_expression

from .index import Index
from .rulebook import ALWAYS, is_dated
from .schedules import between, months_later
from .values import Failure, apply, attempt, both, negate, rounded


class Run:
    """`files` maps file names to texts, and `tables` names to rows. If `faults` is not empty, the run is an error."""

    def __init__(self, files, name, tables, parameters=()):
        self.files, self.tables, self.faults = files, tables, set()
        settings = {name: self._setting(text) for name, text in dict(parameters).items()}
        self.main = Index(self, name, settings)
        self.rules_day = date.max
        """The rules in force on this day apply."""
        self.days, self.levels, self.notices, self.stopped = [], {}, defaultdict(set), None

    def _setting(self, text):
        return lambda: self.main.constant(parse_expression(Span(Source("", text), 0, len(text))))

    def indices(self, index=None):
        index = index or self.main
        return [index, *(inner for used in index.used.values() for inner in self.indices(used))]

    @cached_property
    def _amendment_days(self):
        books = [index.book for index in self.indices()]
        dated = [
            pair for book in books for rules in (*book.versions.values(), *book.base_cases.values()) for pair in rules
        ]
        return {ALWAYS, *(since for since, _ in dated)}

    def era(self, day=date.max):
        """The first day of the rules by which `day` is seen: its own, unless it is seen from an earlier day."""
        return max(since for since in self._amendment_days if since <= min(day, self.rules_day))

    @contextmanager
    def under_rules_of(self, day):
        before, self.rules_day = self.rules_day, day
        try:
            yield
        finally:
            self.rules_day = before

    @cached_property
    def _dated_inputs(self):
        return [one.input(rule.name.text) for one in self.indices() for rule in one.rules(s.Input) if is_dated(rule)]

    @cached_property
    def first(self):
        rows = [one.day_of(row[0]) for one in self._dated_inputs for row in one.rows]
        return min(rows + [index.start for index in self.indices()])

    @cached_property
    def last(self):
        named = [self.main.find(name.text) for end in self.main.book.every(s.End) for name in end.inputs]
        inputs = [index.input(name) for index, name in named]
        inputs = inputs or [one for one in self._dated_inputs if one.required and not one.timed]
        return max(one.day_of(row[0]) for one in inputs for row in one.rows)

    @cached_property
    def horizon(self):
        return months_later(self.last, 24)

    @cached_property
    def long_ago(self):
        return months_later(self.first, -72)

    def calculate(self):
        main = self.main
        schedules = [index.schedule(rule.name.text) for index in self.indices() for rule in index.rules(s.Schedule)]
        schedules += [
            index.schedule(part.days)
            for index in self.indices()
            for (since, rule), *_ in index.book.versions.values()
            if since == ALWAYS and isinstance(rule, s.Schedule)
            for part in rule.walk()
            if isinstance(part, f.Rolled | f.Offset)
        ]
        if (on := main.rule("start").on) and not main.schedule(on.schedule.text).has(main.start, main.start):
            self.faults.add("start")
        for day in between(main.start, self.last):
            if self._raised(main, day, "stop"):
                self.stopped = day
                break
            if any(isinstance(attempt(schedule.has, day, day), Failure) for schedule in schedules):
                self.faults.add("schedule")
            for index in self.indices():
                self._watch(index, day)
            for word in ("notice", "warn"):
                for alert in self._raised(main, day, word):
                    self.notices[re.match(r"\w*", alert.message.text)[0]].add(day)
            if not self.withholds(main, day) and main.schedule("calendar").has(day, day):
                self.days.append(day)
                self.levels[day] = attempt(self._level, day)
        return self

    def _watch(self, index, day):
        """A used index must hold up too, whether or not its level is read."""
        if day < index.start:
            return
        if self._raised(index, day, "assert"):
            self.faults.add("assertion")
        publishes = index.schedule("calendar").has(day, day) and not self.withholds(index, day)
        if publishes and not isinstance(attempt(index.read, "published", [day], day), float):
            self.faults.add("level")

    def column(self, name):
        """{members: {day: value}} on the published days. A failure is given as a value."""
        index, name = self.main.find(name)

        def on(day, members):
            with self.under_rules_of(day):
                return attempt(index.read, name, [day] * index.is_dated(name) + list(members), day)

        return {members: {day: on(day, members) for day in self.days} for members in product(*index.dimensions(name))}

    def withholds(self, index, day):
        return bool(self._raised(index, day, "withhold"))

    def _level(self, day):
        publish = self.main.rule("published")
        level = self.main.read(publish.name.text, [day], day)
        if publish.rebased:
            value, on = self.main.constant(publish.rebased.value), self.main.constant(publish.rebased.day)
            level = apply(lambda level, base: level * value / base, level, self.main.read(publish.name.text, [on], on))
        return apply(rounded, level, publish.decimals.value)

    def _raised(self, index, day, word):
        """The alerts whose conditions hold, or the assertions whose conditions do not."""
        with self.under_rules_of(day):
            return self._raised_that_day(index, day, word)

    def _raised_that_day(self, index, day, word):
        raised = []
        for since, alert in index.book.unnamed:
            if not isinstance(alert, s.Alert) or alert.word != word or day < since:
                continue
            if not index.schedule(alert.on.schedule.text if alert.on else "calendar").has(day, day):
                continue
            for place, counts in index.place(day, alert.wheres).terms(alert.binders):
                truth = place and place.attempt(alert.test)
                fires = attempt(both, counts, negate(truth) if word == "assert" else truth)
                if fires is True:
                    raised.append(alert)
                elif fires is not False and word not in ("notice", "warn"):
                    self.faults.add(word)
        return raised
