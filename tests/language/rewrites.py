"""Changes to a case that must change no value, or none up to a day."""

import re
import textwrap
from dataclasses import replace
from datetime import date, datetime, timedelta

from indexrules.syntax import statements as s

from .generator.scope import VARIABLES, substitute, words

_NUMBERS = ("close", "volume", "rate", "amount", "spread", "level", "bid")


def shuffled(case, random):
    def mixed(items):
        return random.sample(items, len(items))

    def text(statement):
        if not isinstance(statement, s.Amend):
            return statement.span.text
        changes = [textwrap.dedent("    " + change.span.text) for change in mixed(statement.changes)]
        return f"amend from {statement.since.text} {statement.reason.span.text}\n" + textwrap.indent(
            "\n".join(changes), "    "
        )

    files = {
        name: "\n".join(text(one) for one in mixed(case.statements(name)) if not isinstance(one, s.Remark)) + "\n"
        for name in case.rule_files()
    }
    tables = {}
    for name, rows in case.tables.items():
        columns = mixed(list(rows[0]))
        tables[name] = [{column: row[column] for column in columns} for row in mixed(rows)]
    return replace(case, files=case.files | files, tables=tables)


def renamed(case, random):
    """The case with other names in another alphabetical order, and the old name for each new one."""
    mentioned = words(" ".join(case.rule_files().values()))
    found = {part for word in mentioned for part in word.split(".")}
    old = sorted(word for word in found if re.fullmatch(r"[a-z]+\d+", word) and not re.match(r"act|e\d", word))
    new = [f"{random.choice(['a', 'mid', 'zz'])}{number}" for number in random.sample(range(1000), len(old))]
    names = dict(zip(old, new, strict=True)) | dict(
        zip(VARIABLES, random.sample(VARIABLES, len(VARIABLES)), strict=True)
    )
    dotted = {word: ".".join(names.get(part, part) for part in word.split(".")) for word in mentioned}
    files = {name: substitute(text, dotted) for name, text in case.rule_files().items()}
    parameters = {names.get(name, name): value for name, value in case.parameters.items()}
    return replace(case, files=case.files | files, parameters=parameters), dict(zip(new, old, strict=True))


def _is_later(case, table, row, cut):
    if any(re.search(rf"from {table}\b.*known ahead", text) for text in case.files.values()):
        return False
    if "time" in row:
        # Late enough to be a later day on every clock.
        return datetime.fromisoformat(row["time"]).date() > cut + timedelta(1)
    return date.fromisoformat(row.get("date") or row.get("from") or "0001-01-01") > cut


def _removed(case, cut, random):
    kept = {name: [row for row in rows if not _is_later(case, name, row, cut)] for name, rows in case.tables.items()}
    return replace(case, tables={name: kept[name] or rows for name, rows in case.tables.items()})


def _changed(case, cut, random):
    def other(row):
        return row | {column: str(random.randint(1, 20)) for column in _NUMBERS if column in row}

    tables = {
        name: [other(row) if _is_later(case, name, row, cut) else row for row in rows]
        for name, rows in case.tables.items()
    }
    return replace(case, tables=tables)


def _added(case, cut, random):
    last = max(case.tables["prices"], key=lambda row: row["date"])
    days = [str(date.fromisoformat(last["date"]) + timedelta(later)) for later in (1, 7, 35)]
    assets = ["A", "B", *["AA"] * (random.random() < 0.3)]
    more = {"prices": [last | {"date": day, "asset": asset} for day in days for asset in assets]}
    more["rates"] = [{"date": day, "rate": "3"} for day in days]
    return replace(case, tables={name: rows + more.get(name, []) for name, rows in case.tables.items()})


LATER_DATA = {"removed": _removed, "changed": _changed, "added": _added}
