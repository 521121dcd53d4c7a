"""One index's statements, with its includes, the file that it extends and its amendments put together."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from indexrules.diagnostics import Source, Span
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f
from indexrules.syntax.parser import parse
from indexrules.syntax.tables import table_rows

ALWAYS = date.min


@dataclass
class TableColumn:
    table: str
    cells: dict


def literal(node):
    match node:
        case f.Number() | f.Truth():
            return node.value
        case f.Date():
            return date.fromisoformat(node.text)
        case f.Text():
            return node.text
    return None


def is_dated(rule):
    return isinstance(rule, s.Definition | s.Input) and bool(rule.places) and not isinstance(rule.places[0], f.In)


def is_base_case(rule):
    return isinstance(rule, s.Definition) and is_dated(rule) and rule.places[0].span.text != "t"


def _subject(rule):
    """What a variant gives again in order to replace the statement."""
    if is_base_case(rule):
        return rule.name.text, rule.places[0].shape()
    if isinstance(rule, s.Calendar | s.Start | s.End | s.Publish | s.Heading):
        return type(rule), getattr(rule, "word", "")
    return rule.name.text if hasattr(rule, "name") else rule


class Rulebook:
    def __init__(self, files, name):
        self.files, self.bindings, self._included = files, {}, set()
        self.versions, self.base_cases, self.unnamed = defaultdict(list), defaultdict(list), []
        rules = self._read(name)
        for rule in rules:
            self._add(ALWAYS, rule)
        for amendment in sorted(self.every(s.Amend), key=lambda one: one.since.text):
            for rule in amendment.changes:
                self._add(literal(amendment.since), rule)

    def every(self, kind):
        return [rule for _, rule in self.unnamed if isinstance(rule, kind)]

    def in_force(self, name, day):
        """What an amendment adds holds on earlier days too."""
        versions = self.versions[name]
        return next((rule for since, rule in reversed(versions) if since <= day), versions[0][1])

    def _read(self, name):
        rules, inherited = [], []
        statements = parse(Source(name, self.files[f"{name}.rules"])).statements
        for rule in sorted(statements, key=lambda rule: not isinstance(rule, s.Extends)):
            if isinstance(rule, s.Extends):
                inherited = self._read(rule.file.text)
            elif isinstance(rule, s.Include):
                self.bindings |= {setting.name.text: setting.value.text for setting in rule.settings}
                if rule.file.text not in self._included:
                    self._included.add(rule.file.text)
                    rules += self._read(rule.file.text)
            else:
                rules.append(rule)
        given = {_subject(rule) for rule in rules}
        return [rule for rule in inherited if _subject(rule) not in given] + rules

    def _add(self, since, rule):
        match rule:
            case s.FileTable():
                text = self.files[rule.file.text]
                span = Span(Source(rule.file.text, text), 0, len(text))
                self._add(since, s.Table(rule.name, table_rows(span, text, ","), span=span))
            case s.Table():
                self._add_table(since, rule)
            case s.Calendar():
                self.versions["calendar"].append((since, rule))
            case s.Start():
                self.versions["start"].append((since, rule))
            case s.Publish():
                self.versions["published"].append((since, rule))
            case s.Definition() if is_base_case(rule):
                self.base_cases[rule.name.text].append((since, rule))
            case _ if hasattr(rule, "name"):
                self.versions[rule.name.text].append((since, rule))
            case _:
                self.unnamed.append((since, rule))

    def _add_table(self, since, table):
        heading, *rows = table.rows
        if since == ALWAYS:
            self.versions[table.name.text].append((since, table))
        for at, title in enumerate(heading.cells[1:], 1):
            name = title.text.split()[0]
            earlier = self.in_force(name, since).cells if name in self.versions else {}
            cells = earlier | {literal(row.cells[0]): literal(row.cells[at]) for row in rows}
            self.versions[name].append((since, TableColumn(table.name.text, cells)))
