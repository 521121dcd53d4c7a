"""Running an index from Python: DataFrames or files in, DataFrames out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from .checks.structure.runnable import runnable_model
from .data.files.sources import Data
from .days import DateLike, iso, parse_day, to_date
from .diagnostics import Diagnostic, RulesError, error
from .engine.publishing.levels import Outcome, calculate
from .engine.publishing.notices import Notice
from .engine.run.dataset import Dataset
from .engine.run.options import Options, Progress
from .engine.run.state import State
from .model.build import settings_of
from .model.graph import Definition, Model
from .operations.types import CONDITION, DATE, NUMBER, Type
from .operations.values import Array

if TYPE_CHECKING:
    import pandas as pd

Name = str | os.PathLike[str]
Parameters = Mapping[str, Any]
Column = list[Any]


@dataclass(frozen=True)
class Result:
    """The published levels of one run, and what it had to say."""

    title: str
    decimals: int
    notices: tuple[Notice, ...]
    warnings: tuple[Diagnostic, ...]
    stopped: Notice | None
    """Why the levels end early, if the rulebook stopped the index."""
    _columns: dict[str, Column] = field(repr=False)

    @property
    def table(self) -> pd.DataFrame:
        """By date: `level`, and then one column for each member of each definition shown."""
        import pandas as pd

        columns = {name: column for name, column in self._columns.items() if name != "date"}
        return pd.DataFrame(columns, index=pd.DatetimeIndex(self._columns["date"], name="date"))

    @property
    def levels(self) -> pd.Series:
        return self.table["level"]


def run(
    name: Name,
    data: Data = (),
    *,
    parameters: Parameters | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    show: Iterable[str] = (),
    stepwise: bool = False,
    strict: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Calculates a shipped methodology or a rule file. Raises RulesError if the rules or the data are at fault.

    `data` is a folder, a file, a mapping from table names to DataFrames, or a list of these. `start` and `end` cut the
    result; the index itself always begins on its base date.
    """
    model = load(name, parameters)
    options = Options(until=optional_day(end), stepwise=stepwise, progress=progress)
    shown = showable(model, show)
    return to_result(calculate(model, Dataset(data), options, shown), shown, optional_day(start), strict)


def load(name: Name, parameters: Parameters | None = None) -> Model:
    return runnable_model(os.fspath(name), settings_of(parameters))


def optional_day(date: DateLike | None) -> int | None:
    return None if date is None else parse_day(date)


def showable(model: Model, names: Iterable[str]) -> list[str]:
    shown = [model.lookup(name) for name in ([names] if isinstance(names, str) else names)]
    for definition in shown:
        if definition.input and definition.input.timed:
            raise error(
                "type", f"`{definition.name}` has many rows a day.", "Show a definition that reads it.", definition.span
            )
    return [definition.name for definition in shown]


def to_result(outcome: Outcome, shown: Iterable[str] = (), start: int | None = None, strict: bool = False) -> Result:
    state, index = outcome.evaluation.state, outcome.evaluation.model.main
    assert index.publication
    cautions = [
        *outcome.warnings,
        *(
            Diagnostic("warning", one.message, "Look into it, or run without --strict.")
            for one in outcome.notices
            if one.kind == "warn"
        ),
    ]
    if strict and cautions:
        raise RulesError(*(replace(caution, severity="error") for caution in cautions))
    wanted = outcome.days >= (-np.inf if start is None else start)
    if len(wanted) and not wanted.any():
        raise error(
            "date",
            f"The levels end on {iso(outcome.days[-1])}, before the first day asked for.",
            "Ask for an earlier day.",
        )
    days = outcome.days[wanted]
    columns = {"date": plain_values(state, days, DATE), "level": outcome.levels[wanted].tolist()}
    for name in shown:
        found = columns_of(state, state.model.definitions[name], days)
        columns |= {
            f"{heading} unrounded" if heading in ("level", "date") else heading: column
            for heading, column in found.items()
        }
    return Result(
        index.title, index.publication.decimals, tuple(outcome.notices), tuple(outcome.warnings), outcome.stop, columns
    )


def member_names(state: State, definition: Definition) -> list[tuple[str, ...]]:
    return list(product(*map(state.member_names, definition.dimensions)))


def columns_of(state: State, definition: Definition, days: Array) -> dict[str, Column]:
    names = member_names(state, definition)
    values = state.numbers(definition, days).reshape(len(days), len(names))
    headings = [f"{definition.name}[{', '.join(members)}]" if members else definition.name for members in names]
    return {heading: plain_values(state, values[:, at], definition.type) for at, heading in enumerate(headings)}


def plain_values(state: State, values: Array, type: Type) -> Column:
    """As Python's own numbers, truths, dates and texts, with None for what is missing."""
    if type == DATE:
        return [to_date(value) if value == value else None for value in values.tolist()]
    convert = {NUMBER: float, CONDITION: bool}.get(type, lambda value: state.show(value, type))
    return [convert(value) if value == value else None for value in values.tolist()]
