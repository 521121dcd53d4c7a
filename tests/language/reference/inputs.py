"""An input's rows, and its value on a day or at a time. A table is a list of rows, each a dict of texts."""

from collections import defaultdict
from datetime import UTC, date, datetime
from functools import cached_property

from indexrules.syntax import statements as s
from indexrules.syntax import tree as f

from .rulebook import is_dated
from .values import Failure, total

KINDS = {"number": float, "date": date.fromisoformat, "text": str}


class Input:
    def __init__(self, index, rule):
        self.index, self.rule = index, rule
        self.switches = {option.word for option in rule.options if isinstance(option, s.Switch)}
        self.options = {type(option): option for option in rule.options}
        self.kind = rule.kind.text if rule.kind else "number"
        self.timed = is_dated(rule) and rule.places[0].text == "time"
        self.keys = [place for place in rule.places if isinstance(place, f.In)]
        self.required = "optional" not in self.switches and s.Default not in self.options
        self.table = index.run.tables.get(rule.source.table.text)

    @cached_property
    def rows(self):
        """(day or instant, keys, value, row), for each row that gives a value."""
        only, column = self.rule.only, (self.rule.source.column or self.rule.name).text
        return [
            (self._when(row), self._keys(row), self.kind == "flag" or self._cell(row[column]), row)
            for row in self.table or ()
            if (not only or row[only.column] == only.text) and (self.kind == "flag" or row[column])
            if all(row[place.item.text] for place in self.keys)
        ]

    @cached_property
    def by_keys(self):
        found, on = defaultdict(list), self.options.get(s.On)
        for when, keys, value, row in sorted(self.rows, key=lambda row: row[0]):
            if not on or self.index.schedule(on.schedule.text).has(self.day_of(when), date.max):
                found[keys].append((when, value, row))
        return dict(found)

    @cached_property
    def days(self):
        return {self.day_of(when) for rows in self.by_keys.values() for when, _, _ in rows}

    def day_of(self, when):
        return when.astimezone(self.index.zone).date() if self.timed else when

    def value(self, when, keys):
        if self.table is None and self.required:
            raise Failure("missing-table")
        found = [value for at, value, row in self.by_keys.get(keys, ()) if self._applies(at, row, when)]
        if found and "summed" in self.switches:
            return total(found)
        if found:
            return found[-1]
        if s.Default in self.options and (self.kind != "flag" or self.table is None):
            return self.index.constant(self.options[s.Default].value)
        return False if self.kind == "flag" else None

    def key_values(self, column, day):
        at = [place.item.text for place in self.keys].index(column)
        on_day = (keys for keys, rows in self.by_keys.items() if any(self.day_of(row[0]) == day for row in rows))
        return sorted({keys[at] for keys in on_day})

    def _applies(self, at, row, when):
        if self.timed:
            return self.day_of(at) == when.date() and at <= self.index.instant(when)
        if span := self.options.get(s.Spanning):
            return at <= when <= date.fromisoformat(row[span.last] or "9999-12-31")
        return at <= when if "carried forward" in self.switches else at == when

    def _when(self, row):
        if self.timed:
            time = datetime.fromisoformat(row["time"])
            return time.astimezone(UTC) if time.tzinfo else self.index.instant(time)
        if span := self.options.get(s.Spanning):
            return date.fromisoformat(row[span.first])
        column = self.options[s.Dated].column if s.Dated in self.options else "date"
        return date.fromisoformat(row[column]) if is_dated(self.rule) else date.min

    def _keys(self, row):
        return tuple(self._key(place.collection.text, row[place.item.text]) for place in self.keys)

    def _key(self, collection, text):
        if collection in ("numbers", "dates", "texts"):
            return KINDS[collection[:-1]](text)
        members = self.index.members(collection)
        return {float: float, date: date.fromisoformat}.get(type(members[0]), str)(text) if members else text

    def _cell(self, text):
        percent = self.rule.unit and self.rule.unit.words[0] == "percent"
        return float(text) / 100 if percent else KINDS[self.kind](text)
