"""What a run has to say besides its levels."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from ..data.inputs.declared import spec_of
from ..days import iso, to_date
from ..diagnostics import Diagnostic, counted
from ..model.graph import Definition
from .alerts import Alarm
from .doubts import doubts
from .evaluation import Evaluation

_DAYS_LISTED = 12
_OPENINGS = {"withhold": "Level withheld: ", "stop": "Stopped: "}


@dataclass(frozen=True)
class Notice:
    """`kind` is notice, warn, withhold or stop, as the rule file says, or absent for tables that were not given."""

    kind: str
    message: str
    days: tuple[datetime.date, ...] = ()
    section: str = ""

    def __str__(self) -> str:
        return self.message


def notices_of(evaluation: Evaluation, last: float) -> list[Notice]:
    found = []
    for name, alarm in sorted(evaluation.alarms.items(), key=lambda item: (item[1].hits[:1, 0].tolist(), item[0])):
        alert = evaluation.model.definitions[name]
        assert alert.message
        count = int(np.searchsorted(alarm.hits[:, 0], last, "right"))
        if count and alert.message.kind in ("notice", "warn", "withhold"):
            daily = alert.schedule == evaluation.model.indices[alert.index].calendar
            found.append(describe(alert, alarm, count, daily))
    inputs = [one for stage in evaluation.stages for one in stage.definitions if one.input]
    absent = sorted({spec_of(one).table for one in inputs if not evaluation.market.sources.has(spec_of(one).table)})
    return found + [Notice("absent", f"Tables not given, and taken as empty: {', '.join(absent)}.")] * bool(absent)


def describe(alert: Definition, alarm: Alarm, count: int, daily: bool = True) -> Notice:
    """Its first message, and then how often it came and for how long."""
    assert alert.message
    kind, days = alert.message.kind, np.unique(alarm.hits[:count, 0])
    cited = f" [{alert.section}]" if alert.section and "§" not in alarm.texts[0] else ""
    text = f"{iso(days[0])} {alert.index.replace('.', ': ')}{_OPENINGS.get(kind, '')}{alarm.texts[0]}{cited}"
    if count > 1:
        text += "" if text.endswith((".", "]", "!", "?")) else "."
        text += f" In all {counted(count, 'time')} on {counted(len(days), 'day')}"
        if daily:
            text += f", for at most {counted(int(alarm.runs[:count].max()), 'day')} in a row"
        text += f": {', '.join(map(iso, days))}." if len(days) <= _DAYS_LISTED else f"; the last on {iso(days[-1])}."
    return Notice(kind, text, tuple(map(to_date, days)), alert.section)


def warnings_of(evaluation: Evaluation, last: float) -> list[Diagnostic]:
    """Doubts about the data: the reader's, the engine's, and those that the inputs declare."""
    found = [*evaluation.loader.feed.warnings, *doubts(evaluation, last)]
    for name, alarm in sorted(evaluation.alarms.items()):
        alert = evaluation.model.definitions[name]
        count = int(np.searchsorted(alarm.hits[:, 0], last, "right"))
        if count and alert.message and alert.message.kind == "implausible":
            cases = [
                f"{iso(day)}: {text}" + (f" ({origin.path}:{origin.row})" if origin.path and position else "")
                for position, (day, text, origin) in enumerate(
                    zip(alarm.hits[:count, 0], alarm.texts, alarm.origins, strict=False)
                )
            ]
            more = cases[1:] + [f"... and {count - len(cases):,} more"] * (count > len(cases))
            origin, remedy = alarm.origins[0], "Check it against another source."
            found.append(
                Diagnostic(
                    "implausible", cases[0], remedy, alert.span, "warning", tuple(more), origin.path, origin.row or None
                )
            )
    return list({(one.code, one.file, one.line, one.message.partition(" of `")[0]): one for one in found}.values())
