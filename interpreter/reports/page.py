"""One HTML file that works offline: the methodology as mathematics and, with data, its levels."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ..api import Name, Parameters, load, member_names, optional_day
from ..compare.statistics import drawdowns, statistics, yearly_returns
from ..data.files.sources import Data
from ..days import DateLike, iso
from ..engine.publishing.levels import Outcome, calculate
from ..engine.run.dataset import Dataset
from ..engine.run.options import Options
from ..model.graph import Index, Model
from ..operations.types import CONDITION, NUMBER
from ..operations.values import Array
from .diagram import diagram
from .methodology import Methodology, html_table
from .requirements import parameters_of

_MOST_SERIES = 12
_DISCLAIMER = (
    "Calculated from the rule file below. These levels are not official, "
    "and this report is not issued by the index's owner."
)


def report(
    name: Name, data: Data | None = None, *, parameters: Parameters | None = None, end: DateLike | None = None
) -> str:
    """The report's HTML."""
    model = load(name, parameters)
    return render(
        model, calculate(model, Dataset(data), Options(optional_day(end)), model.main.charts) if data else None
    )


def render(model: Model, outcome: Outcome | None, banner: str = "") -> str:
    contents: list[tuple[str, str]] = []

    def part(title: str, body: str, level: int = 2) -> str:
        contents.append((f"level-{level}", title))
        return f'<section id="s-{len(contents)}"><h{level}>{escape(title)}</h{level}>{body}</section>'

    parts = [part(title, body) for title, body in _results(outcome)] if outcome and len(outcome.days) else []
    listed = [one for one in parameters_of(model) if "." not in one.name or one.name in model.settings]
    rows = (
        [
            f'<a href="#d-{escape(one.name)}">{escape(one.name)}</a>',
            escape(one.default or "required"),
            escape(", ".join(one.bounds)),
        ]
        for one in listed
    )
    parts += [part("Parameters", html_table(("Parameter", "Value", "Bounds"), rows))] if listed else []
    for index in model.indices.values():
        parts.append(
            part(
                f"Methodology of {index.prefix[:-1]}: {index.title}" if index.prefix else "Methodology",
                _overview(model, index),
            )
        )
        parts += [
            part(f"Library: {title}" if shared else title, body, 3)
            for title, shared, body in Methodology(model, index).sections()
        ]
    links = "".join(
        f'<a class="{style}" href="#s-{at}">{escape(title)}</a>' for at, (style, title) in enumerate(contents, 1)
    )
    title, script = escape(model.main.title or Path(model.name).stem), _asset("report.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>{title}</title><style>{_asset("report.css")}</style></head>
<body><nav>{links}</nav><main><header><h1>{title}</h1><p class="source">{escape(model.main.source)}</p>
{f'<p class="banner">{escape(banner)}</p>' * bool(banner)}<p class="small">{escape(_DISCLAIMER)}</p></header>
{"".join(parts)}</main><script>{script}</script></body></html>
"""


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def _overview(model: Model, index: Index) -> str:
    drawing = diagram(model, index)
    legend = (
        "What each definition reads, from the inputs down. A dashed line reads an earlier day. "
        "Point at a name to trace it."
    )
    return f'<p class="small">{legend}</p>{drawing}' * bool(drawing)


def _results(outcome: Outcome) -> Iterator[tuple[str, str]]:
    days, levels, model = outcome.days, outcome.levels, outcome.evaluation.model
    assert model.main.publication
    decimals, found = model.main.publication.decimals, statistics(days, levels)
    figures = {
        f"Level on {iso(days[-1])}": f"{levels[-1]:,.{decimals}f}",
        f"Return a year since {iso(days[0])}": f"{found.yearly_return:.2%}",
        "Volatility": f"{found.volatility:.2%}",
        "Largest drawdown": f"{found.largest_drawdown:.2%}",
    }
    charts = [
        _chart("Level", {"level": levels}, decimals=decimals),
        _chart("Drawdown", {"drawdown": drawdowns(levels)}, percent=True, stacked=True),
    ]
    charts += [
        _definition_chart(outcome, name)
        for name in model.main.charts
        if model.definitions[name].type in (NUMBER, CONDITION)
    ]
    data = escape(json.dumps({"days": days.astype(int).tolist(), "charts": charts}, separators=(",", ":")), quote=False)
    tiles = "".join(f"<div><b>{value}</b><span>{label}</span></div>" for label, value in figures.items())
    hint = '<p class="small">Point at a chart to read it, drag to zoom, and double-click to see all of it again.</p>'
    yield (
        "Performance",
        f'<div class="figures">{tiles}</div>{hint}<div id="charts"></div><div id="chart-data" hidden>{data}</div>',
    )
    years = "".join(
        f'<div class="{"down" if value < 0 else "up"}"><span>{year}</span><b>{value:+.2%}</b></div>'
        for year, value in yearly_returns(days, levels).items()
    )
    yield (
        "Yearly returns",
        (
            f'<div class="years">{years}</div><p class="small">The first and last are for the part of the year that '
            "the run covers.</p>"
        ),
    )
    said = [
        *map(str, outcome.notices),
        *(f"{Path(one.file).name}, row {one.line}: {one.message}" for one in outcome.warnings),
    ]
    yield "Notices", f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in said)}</ul>" if said else "<p>None.</p>"


def _definition_chart(outcome: Outcome, name: str) -> dict[str, Any]:
    """Of many members, the largest are drawn, and the rest as one."""
    state = outcome.evaluation.state
    definition = state.model.definitions[name]
    values = state.numbers(definition, outcome.days).reshape(len(outcome.days), -1)
    labels = [", ".join(members) or name for members in member_names(state, definition)]
    sizes = np.nansum(np.abs(values), axis=0)
    ranked = [at for at in np.argsort(-sizes, kind="stable") if sizes[at] or len(sizes) == 1]
    drawn = sorted(ranked if len(ranked) <= _MOST_SERIES else ranked[: _MOST_SERIES - 1])
    series = {labels[at]: values[:, at] for at in drawn}
    stacked = len(series) > 1 and not (values < -1e-9).any()
    if stacked and len(ranked) > len(drawn):
        series[f"{len(ranked) - len(drawn)} others"] = np.nansum(np.delete(values, drawn, axis=1), axis=1)
    share = definition.type == NUMBER and not definition.unit and np.abs(np.nan_to_num(values)).max(initial=0) <= 10
    return _chart(name.replace("_", " ").capitalize(), series, percent=bool(share), stacked=stacked)


def _chart(
    title: str, series: dict[str, Array], percent: bool = False, stacked: bool = False, decimals: int = 2
) -> dict[str, Any]:
    def points(values: Array) -> list[float | None]:
        return [
            value if value - value == 0 else None
            for value in np.round(values * (100 if percent else 1), decimals).tolist()
        ]

    lines = [{"name": name, "values": points(values)} for name, values in series.items()]
    return {"title": title, "unit": "%" * percent, "stacked": stacked, "decimals": decimals, "series": lines}
