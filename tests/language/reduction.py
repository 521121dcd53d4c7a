"""Makes a failing case small, by dropping statements, parts of formulas, tables and rows."""

import time
from dataclasses import replace
from functools import partial

from indexrules.diagnostics import Source
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f
from indexrules.syntax.parser import parse

from .generator.scope import words
from .reference.rulebook import is_base_case

_USED = ("sub.rules", "core.rules")


def reduced(case, still_fails, seconds, subject=""):
    deadline, size = time.monotonic() + seconds, None

    def worth_keeping(smaller):
        return time.monotonic() < deadline and _broken(smaller) <= _broken(case) and still_fails(smaller)

    while size != _size(case):
        size = _size(case)
        for smaller in (
            partial(_slices, subject=subject),
            _fewer_statements,
            _fewer_tables,
            _simpler_formulas,
            _fewer_rows,
        ):
            tried = 0
            while time.monotonic() < deadline:
                candidates = enumerate(list(smaller(case))[tried:], tried)
                found = next((one for one in candidates if worth_keeping(one[1])), None)
                if not found:
                    break
                tried, case = found
    return case


def _size(case):
    return sum(map(len, case.files.values())), sum(map(len, case.tables.values()))


def _broken(case):
    return sum(len(parse(Source(name, text)).errors) for name, text in case.rule_files().items())


def _spliced(case, name, span, text):
    whole = case.files[name]
    lines = (whole[: span.start] + text + whole[span.end :]).splitlines()
    return case.with_file(name, "".join(f"{line}\n" for line in lines if line.strip()))


def _slices(case, subject):
    """For each name, the case without all that neither it nor the level needs: many statements go in one try."""
    for name in case.rule_files():
        for one in case.statements(name):
            if one.span.text.startswith("level[t] =") and one.span.text != "level[t] = 1":
                yield _spliced(case, name, one.span, "level[t] = 1")
    names = [_declared(one) for name in case.rule_files() for one in case.statements(name)]
    for kept in [subject] if subject else ["level", *filter(None, names)]:
        smaller = case
        while (pruned := _without_unused(smaller, {kept, "close", "level", *case.parameters})) != smaller:
            smaller = pruned
        if smaller != case:
            yield smaller


def _declared(statement):
    declares = hasattr(statement, "name") and not isinstance(statement, s.Publish | s.Broken)
    return statement.name.text if declares else None


def _without_unused(case, kept):
    for name in case.rule_files():
        for statement in case.statements(name):
            text = " ".join(one.span.text for one in getattr(statement, "changes", [statement]))
            kept = kept | {part for word in words(text) for part in word.split(".")} - {_declared(statement)}
    for name in case.rule_files():
        for statement in reversed(case.statements(name)):
            if _declared(statement) not in {None, *kept} and not isinstance(statement, s.Table | s.FileTable):
                case = _spliced(case, name, statement.span, "")
    return case


def _fewer_statements(case):
    for name in sorted(case.rule_files(), key=lambda name: name != "index.rules"):
        for statement in reversed(case.statements(name)):
            for part in [statement, *getattr(statement, "changes", ()), *getattr(statement, "wheres", ())]:
                smaller, declared = _spliced(case, name, part.span, ""), _declared(part)
                if isinstance(part, s.Publish | s.Start) or (declared and is_base_case(part) and declared != "level"):
                    continue
                if part is statement and declared in words(smaller.files[name]) and not is_base_case(part):
                    continue
                unset = {key: value for key, value in case.parameters.items() if key != declared or name in _USED}
                yield replace(smaller, parameters=unset)


def _fewer_tables(case):
    text = " ".join(case.files.values())
    files = {
        name: body
        for name, body in case.files.items()
        if name == "index.rules" or f'"{name.removesuffix(".rules")}"' in text
    }
    tables = {name: rows for name, rows in case.tables.items() if name in text}
    if (files, tables) != (case.files, case.tables):
        yield replace(case, files=files, tables=tables)


def _simpler_formulas(case):
    for name in case.rule_files():
        for statement in case.statements(name):
            if isinstance(statement, s.Table | s.Input | s.Param):
                continue
            headings = [one.places for one in statement.walk() if isinstance(one, s.Definition | s.Where)]
            for node in statement.walk():
                if any(node in places for places in headings):
                    continue
                if not isinstance(node, f.Formula | f.Days) or isinstance(node, f.Group) or not node.parts:
                    continue
                inner = [
                    part for child in node.parts for part in (child.parts if isinstance(child, f.Case) else [child])
                ]
                own = getattr(node, "name", None)
                texts = [part.span.text for part in inner if isinstance(part, f.Formula | f.Days) and part is not own]
                for text in [_stand_in(node), *texts[:3]]:
                    if len(text) < len(node.span.text):
                        yield _spliced(case, name, node.span, text)
            for node in statement.walk():
                if isinstance(node, f.Group) and isinstance(node.inner, f.Group | f.Value | f.Name | f.Read | f.Call):
                    yield _spliced(case, name, node.span, node.inner.span.text)


def _stand_in(node):
    if isinstance(node, f.Compare | f.Logic | f.Not | f.IsMissing | f.In):
        return "true"
    return "t" if isinstance(node, f.Nearest) else "1"


def _fewer_rows(case):
    """The prices keep their first and last days, which bound the run."""
    for name, rows in case.tables.items():
        if name == "prices":
            parts = [[row for row in rows if row["asset"] != asset] for asset in "DCB"]
        else:
            parts = [rows[: len(rows) // 2], rows[len(rows) // 2 :]]
        yield from (replace(case, tables=case.tables | {name: part}) for part in parts if 0 < len(part) < len(rows))
