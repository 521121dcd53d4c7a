"""What a run has to say besides its levels."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from ...data.inputs.declared import spec_of
from ...days import iso, to_date
from ...diagnostics import counted
from ...model.graph import Definition, MessageKind
from ..run.alerts import Alarm
from ..run.evaluation import Evaluation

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


def alerts_of(evaluation: Evaluation, *kinds: MessageKind) -> list[Definition]:
    alerts = (evaluation.model.definitions[name] for name in sorted(evaluation.alarms))
    return [alert for alert in alerts if alert.message and alert.message.kind in kinds]


def first_stop(evaluation: Evaluation) -> tuple[float, Notice | None]:
    stops = [(evaluation.alarms[alert.name], alert) for alert in alerts_of(evaluation, "stop")]
    found = [
        (float(one.hits[0, 0]), describe(alert, one, 1)) for one, alert in stops if one.count_through(evaluation.last)
    ]
    return min(found, key=lambda stop: stop[0], default=(np.inf, None))


def notices_of(evaluation: Evaluation, last: float) -> list[Notice]:
    found = []
    for name, alarm in sorted(evaluation.alarms.items(), key=lambda item: (item[1].hits[:1, 0].tolist(), item[0])):
        alert = evaluation.model.definitions[name]
        assert alert.message
        count = alarm.count_through(last)
        if count and alert.message.kind in ("notice", "warn", "withhold"):
            daily = alert.schedule == evaluation.model.indices[alert.index].calendar
            found.append(describe(alert, alarm, count, daily))
    inputs = [one for one in evaluation.used if one.input]
    absent = sorted({spec_of(one).table for one in inputs if not evaluation.dataset.sources.has(spec_of(one).table)})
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
