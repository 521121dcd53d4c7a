"""What the product and the reference make of a case, in one shape."""

import re
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

import indexrules
from indexrules.syntax import statements as s
from indexrules.syntax import tree as f

from .reference import Failure, Run
from .reference.rulebook import ALWAYS, Rulebook

FAILED = "a failure"


@dataclass
class Outcome:
    """`values` maps (column, day) to a value, None or FAILED. A run that ends in an error has only `error`."""

    values: dict = field(default_factory=dict)
    alerts: dict = field(default_factory=dict)
    stopped: date | None = None
    warnings: frozenset = frozenset()
    error: str = ""
    message: str = ""


def shown(case):
    """The definitions and schedules of the main index, each with the day from which it is declared."""
    versions = Rulebook(case.files, "index").versions
    return {name: first for name, (first, *_) in versions.items() if isinstance(first[1], s.Definition | s.Schedule)}


def probed(case):
    """With a probe for each name. A run shows nothing for a failure or a missing value; the probe tells them apart."""
    lines = []
    for name, (since, rule) in shown(case).items():
        if isinstance(rule, s.Schedule):
            line = f"{name}_probe[t] = t in {name}"
        else:
            heading = ", ".join(place.span.text for place in rule.places)
            places = ", ".join(place.item.text if isinstance(place, f.In) else "t" for place in rule.places)
            on = f" {rule.on.span.text}" if rule.on else ""
            line = f"{name}_probe[{heading}]{on} = {name}[{places}] is missing".replace("[]", "")
        lines.append(line if since == ALWAYS else f'amend from {since} "A probe"\n    {line}')
    return case.with_file("index.rules", "\n".join([case.files["index.rules"], *lines, ""]))


def columns(case):
    rules = shown(case)
    return [name for name in rules if isinstance(rules[name][1], s.Definition)] + [f"{name}_probe" for name in rules]


@contextmanager
def on_disk(case):
    with tempfile.TemporaryDirectory() as folder:
        yield case.write(Path(folder)), Path(folder) / "data"


def by_product(case, stepwise=False, end=None):
    with on_disk(probed(case)) as (path, data):
        try:
            options = {"parameters": case.parameters, "show": columns(case), "stepwise": stepwise, "end": end}
            result = indexrules.run(path, data, **options)
        except indexrules.RulesError as error:
            return Outcome(error=error.diagnostics[0].code, message=str(error).replace(f"{path.parent}/", ""))
    table = result.table
    days = [stamp.date() for stamp in table.index]
    values = {(name, day): _plain(value) for name in table for day, value in zip(days, table[name], strict=True)}
    alerts = {}
    for notice in result.notices:
        if notice.kind in ("notice", "warn") and (title := re.search(r"Alert\d+", notice.message)):
            alerts.setdefault(title[0], set()).update(notice.days)
    stopped = result.stopped and result.stopped.days[0]
    return Outcome(values, alerts, stopped, frozenset(warning.code for warning in result.warnings))


def by_reference(case):
    names, limit = columns(case), sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 20_000))
    try:
        run = Run(probed(case).files, "index", case.tables, case.parameters).calculate()
        values = {("level", day): level for day, level in run.levels.items()}
        for name in names:
            for members, column in run.column(name).items():
                heading = heading_of(name, members)
                values |= {(heading, day): FAILED if isinstance(v, Failure) else _plain(v) for day, v in column.items()}
    finally:
        sys.setrecursionlimit(limit)
    return Outcome(values, dict(run.notices), run.stopped, error=", ".join(sorted(run.faults)))


def heading_of(name, members):
    if name == "level":
        return "level unrounded"
    texts = [f"{member:g}" if isinstance(member, float) else str(member) for member in members]
    return f"{name}[{', '.join(texts)}]" if members else name


def _plain(value):
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return value if value == value else None
