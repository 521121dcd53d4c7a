"""One index: what its names stand for, on which days its definitions exist, and what may be read."""

from datetime import UTC, date, datetime
from functools import cache, cached_property
from zoneinfo import ZoneInfo

from indexrules.data.calendars import exchange
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f

from .formulas import Place, Variable
from .inputs import KINDS, Input
from .rulebook import ALWAYS, Rulebook, TableColumn, is_dated, literal
from .schedules import Schedule, holds
from .values import Failure, apply, attempt, lacking, rounded, settle


class Index:
    def __init__(self, run, file, settings):
        """`settings` has a function for each parameter that is set from outside."""
        self.run, self.book, self.settings = run, Rulebook(run.files, file), settings
        for method in ("find", "members", "input", "schedule", "needs", "known_ahead", "_stored"):
            setattr(self, method, cache(getattr(self, method)))
        self.used = {
            use.name.text: Index(run, use.file.text, {one.name.text: self._later(one.value) for one in use.settings})
            for use in self.rules(s.Use)
        }

    def _later(self, formula):
        return lambda: self.constant(formula)

    # Names

    def rules(self, kind):
        return [versions[0][1] for versions in self.book.versions.values() if isinstance(versions[0][1], kind)]

    def find(self, name):
        """The index that declares the name, and what it is called there; or None."""
        name = self.book.bindings.get(name, name)
        head, dot, rest = name.partition(".")
        if dot:
            return self.used[head].find(rest)
        return (self, name) if name in self.book.versions or name == "calendar" else None

    def rule(self, name, day=ALWAYS):
        return self.book.in_force(name, day) if name in self.book.versions else None

    def needs(self, subject, by=date.max):
        """Every (index, name) that a name or a piece of syntax follows from, by the rules up to a day."""
        found, waiting = set(), self._mentions(subject, by)
        while waiting:
            if (pair := waiting.pop()) not in found:
                found.add(pair)
                waiting += pair[0]._mentions(pair[1], by)
        return found

    def _mentions(self, subject, by):
        nodes = [subject]
        if isinstance(subject, str):
            given = self.book.versions.get(subject, []) + self.book.base_cases.get(subject, [])
            nodes = [rule for since, rule in given if since <= by]
            nodes += [rule for rule in self.book.every(s.Alert) if subject == "published" and rule.word == "withhold"]
        nodes = [node for node in nodes if not isinstance(node, s.Input | s.DataDimension | s.Use | TableColumn)]
        return [pair for node in nodes for name in self._names_in(node, {}) if (pair := self.find(name))]

    def _names_in(self, node, wheres):
        """Once the `where`s and functions are written out, so an argument that is not used does not count."""
        parts = node.parts
        match node:
            case f.Name():
                return {node.text} | (self._names_in(wheres[node.text], wheres) if node.text in wheres else set())
            case s.Definition() | s.Function() | s.Alert():
                wheres = {where.name.text: where.body for where in node.wheres}
                heading = [node.name, *getattr(node, "parameters", ())] if hasattr(node, "name") else []
                parts = [part for part in parts if part not in heading and part not in node.wheres]
            case s.Schedule() | s.Param():
                parts = [part for part in parts if part is not node.name]
            case f.Call() if (found := self.find(node.name.text)) and isinstance(found[0].rule(found[1]), s.Function):
                parts = [node.name]
                for _, function in found[0].book.versions[found[1]]:
                    used = found[0]._names_in(function, {})
                    given = zip(function.parameters, node.arguments, strict=True)
                    parts += [argument for parameter, argument in given if parameter.text in used | {"t"}]
        return set().union(*(self._names_in(part, wheres) for part in parts))

    def inputs_behind(self, subject, by=date.max):
        pairs = self.needs(subject, by) | ({(self, subject)} if isinstance(subject, str) else set())
        inputs = [index.input(name) for index, name in pairs if isinstance(index.rule(name), s.Input)]
        return [one for one in inputs if is_dated(one.rule)]

    def known_ahead(self, subject, by=date.max):
        return all("known ahead" in one.switches for one in self.inputs_behind(subject, by))

    def begins(self, subject):
        """What was known ahead when it was first given keeps its early days."""
        added = self.book.versions[subject][0][0] if subject in self.book.versions else ALWAYS
        return self.run.long_ago if self.known_ahead(subject, added) else self.run.first

    def input(self, name):
        return Input(self, self.rule(name))

    # Members, days and times

    def members(self, dimension):
        index, name = self.find(dimension)
        match rule := index.rule(name):
            case s.RangeDimension():
                return [float(n) for n in range(int(index.constant(rule.low)), int(index.constant(rule.high)) + 1)]
            case s.Table():
                return [literal(row.cells[0]) for row in rule.rows[1:]]
        texts = [one.table.text for one in rule.columns if not one.column]
        for one in rule.columns:
            texts += [row[one.column.text] for row in self.run.tables.get(one.table.text, ()) if one.column]
        return sorted({KINDS[rule.kind.text if rule.kind else "text"](text) for text in texts if text})

    def dimensions(self, name):
        """The members of each place but the day; None for a timestamped input's open keys."""
        rule = self.rule(name)
        if isinstance(rule, TableColumn):
            return [self.members(rule.table)]
        names = [place.collection.text for place in getattr(rule, "places", ()) if isinstance(place, f.In)]
        return [self.members(name) if self.find(name) else None for name in names]

    def schedule(self, days):
        """For a name, or for a piece of syntax."""
        if days == "every_day":
            return Schedule(self.run, lambda day: True)
        if days == "weekdays" or (days == "calendar" and not self.rule(days)):
            return Schedule(self.run, lambda day: day.weekday() < 5)
        if isinstance(days, str) and self.find(days) != (self, days):
            index, name = self.find(days)
            return index.schedule(name)

        def test(day):
            if not isinstance(days, str):
                return holds(self, days, day)
            if isinstance(rule := self.rule(days, self.run.rules_day), s.Schedule | s.Calendar):
                return self.schedule(rule.days).has(day, day)
            return day == self.read(days, [], day)

        return Schedule(self.run, test, self.known_ahead(days), bool(self.inputs_behind(days)), self.begins(days))

    def along(self, step):
        if step and step.of:
            return self.schedule(step.of.text)
        return self.schedule({"calendar days": "every_day", "weekdays": "weekdays"}.get(step and step.unit, "calendar"))

    @cached_property
    def start(self):
        return self.constant(self.rule("start").day)

    @cached_property
    def zone(self):
        if stated := [rule.text.text for rule in self.book.every(s.Heading) if rule.word == "timezone"]:
            return ZoneInfo(stated[0])
        own = [index.rule(name) for index, name in self.needs("calendar") | {(self, "calendar")}]
        for rules in (own, self.rules(s.Schedule)):
            schedules = [rule for rule in rules if isinstance(rule, s.Calendar | s.Schedule)]
            if codes := [part.code for rule in schedules for part in rule.walk() if isinstance(part, f.Exchange)]:
                return ZoneInfo(exchange(codes[0], 0, 0).zone)
        return next((index.zone for index in self.used.values()), UTC)

    def instant(self, time):
        return time.replace(tzinfo=self.zone, fold=0).astimezone(UTC)

    def on_own_clock(self, value, other):
        if not isinstance(value, datetime) or other is self:
            return value
        return other.instant(value).astimezone(self.zone).replace(tzinfo=None)

    # Values

    def place(self, day, wheres=()):
        """Where a statement's formula stands. With no day, only the rules before any amendment apply."""
        return Place(self, day).bind("t", Variable(), day).with_wheres(wheres)

    def constant(self, formula, day=ALWAYS):
        with self.run.under_rules_of(day):
            return self.place(day).value(formula)

    def is_dated(self, name):
        return name == "published" or is_dated(self.rule(name))

    def read(self, name, places, today):
        when, members = (places[0], places[1:]) if self.is_dated(name) else (today, places)
        day = when.date() if isinstance(when, datetime) else when
        if isinstance(day, date) and day > today and not self.known_ahead(name):
            raise Failure("look-ahead")
        if lacking(places):
            return None
        if any(all_ is not None and one not in all_ for one, all_ in zip(members, self.dimensions(name), strict=True)):
            return None
        return settle(self._stored(name, when, tuple(members), self.run.era(day if self.is_dated(name) else date.max)))

    def _stored(self, name, when, members, era):
        """What an amendment adds has that amendment's rules on earlier days too."""
        with self.run.under_rules_of(max(era, self.book.versions[name][0][0])):
            return attempt(self._work_out, name, when, members)

    def _work_out(self, name, when, members):
        day = when.date() if isinstance(when, datetime) else when
        match rule := self.rule(name, self.run.rules_day):
            case s.Input():
                return self.input(name).value(when if is_dated(rule) else date.min, members)
            case TableColumn():
                return rule.cells[members[0]]
            case s.Start():
                return self.start
            case s.Param() if name in self.settings and rule is self.rule(name):
                return self.settings[name]()
            case s.Param():
                return self.place(day).value(rule.default)
            case s.Publish():
                if day < self.start or not self.schedule("calendar").has(day, day) or self.run.withholds(self, day):
                    return None
                level = self.read(rule.name.text, [day], day)
                return level if rule.rebased else apply(rounded, level, rule.decimals.value)
        if is_dated(rule) and not (rule := self._formula_for(name, rule, day)):
            return None
        place = self.place(day)
        for heading, member in zip([one for one in rule.places if isinstance(one, f.In)], members, strict=True):
            place = place.bind(heading.item.text, Variable(self.members(heading.collection.text)), member)
        return place.with_wheres(rule.wheres).value(rule.body)

    def _formula_for(self, name, rule, day):
        """The statement that gives the day's value, or None if the definition does not exist then."""
        schedule = self.schedule(rule.on.schedule.text if rule.on else "calendar")
        if day < self.begins(name) or not schedule.has(day, day):
            return None
        added = self.book.versions[name][0][0]
        bases = [(since, self.constant(one.places[0]), one) for since, one in self.book.base_cases.get(name, ())]
        if given := [one for since, on, one in bases if on == day and since <= self.run.rules_day]:
            return given[-1]
        if first_days := [on for since, on, _ in bases if since == added]:
            return rule if day > max(first_days) else None
        return None if day < added and (self, name) in self.needs(name) else rule
