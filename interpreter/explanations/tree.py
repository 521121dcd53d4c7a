"""Why a value is what it is. It reads the values of an ordinary run, which keeps no trace for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..api import Name, Parameters, load
from ..data.files.sources import Data
from ..days import DateLike, iso, parse_day
from ..diagnostics import error
from ..engine.inspection.headings import find_members, split_heading
from ..engine.inspection.probe import Cell
from ..engine.inspection.trace import Tracer
from ..engine.publishing.days_due import nearest_days
from ..engine.publishing.levels import evaluate, publish
from ..engine.publishing.notices import first_stop
from ..engine.run.dataset import Dataset
from ..engine.run.evaluation import Evaluation
from ..engine.run.options import Options
from ..model.analysis.ranges import Ranges
from ..model.graph import Definition, Model
from .causes import Causes, InputRow
from .workings import Step, Workings

_OPERANDS = 8
_INPUTS = 25
_DECISIONS = 4


@dataclass
class Branch:
    """One value, how it was worked out, and the values that it was made from."""

    name: str
    value: str
    kind: str
    section: str = ""
    place: str = ""
    remarks: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    operands: list[Branch] = field(default_factory=list)
    more_operands: int = 0


@dataclass
class Explanation:
    """`str()` gives it as text. For a member's zero or false, `because` is the decision that it goes back to."""

    index: str
    date: str
    value: float | str | None
    tree: Branch
    notes: list[str]
    because: list[Branch]
    inputs: list[InputRow]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        lines = [*self.notes, *_lines(self.tree, "")]
        if self.because:
            lines += [
                "",
                f"Why it is {self.tree.value}:",
                *(line for branch in self.because for line in _lines(branch, "  ")),
            ]
        lines += ["", "Inputs used:" if self.inputs else "No input rows were used directly."]
        lines += [
            f"  {row.name} = {row.value}   {row.file}:{row.row}{f'   STALE, from {row.date}' * row.stale}"
            for row in self.inputs[:_INPUTS]
        ]
        return "\n".join(
            lines
            + [f"  ... and {len(self.inputs) - _INPUTS:,} more; --format json lists them."]
            * (len(self.inputs) > _INPUTS)
        )


def _lines(branch: Branch, indent: str) -> Iterator[str]:
    about = "; ".join(filter(None, (branch.kind, branch.section, branch.place) if branch.steps else (branch.kind,)))
    yield f"{indent}{branch.name} = {branch.value}" + f"   ({about})" * bool(about)
    inner = indent + "  | "
    yield from (inner + remark for remark in branch.remarks)
    for step in branch.steps:
        yield from [f"{inner}where {step.label}"] * (step.label not in ("", step.formula))
        deeper = inner + "  " * (step.label not in ("", step.formula))
        yield from (f"{deeper}takes {case}" for case in step.cases)
        yield from (
            f"{deeper}{'  = ' if at else ''}{text}"
            for at, text in enumerate(dict.fromkeys((step.formula, step.numbers, step.value)))
            if text
        )
        yield from (f"{deeper}    {line}" for line in (*step.terms, *step.constraints))
    for operand in branch.operands:
        yield from _lines(operand, indent + "    ")
    yield from [f"{indent}    ... and {branch.more_operands:,} more operands"] * bool(branch.more_operands)


def explain(
    name: Name,
    definition: str,
    on: DateLike,
    data: Data = (),
    *,
    members: Iterable[str] = (),
    depth: int = 2,
    parameters: Parameters | None = None,
) -> Explanation:
    """`definition` may name its members itself, as in `weight[AAPL]`."""
    model, day = load(name, parameters), parse_day(on)
    heading, named = split_heading(definition)
    target = model.lookup(heading)
    if target.input and target.input.timed:
        raise error("type", f"`{heading}` has many rows a day.", "Explain a definition that reads it.")
    evaluation = _run_to(model, Dataset(data), day, heading)
    target = next((one for since, one in reversed(model.versions_of(heading)) if since <= day), target)
    state, notes = evaluation.state, list[str]()
    used = _day_to_explain(evaluation, target, day, notes)
    named += [members] if isinstance(members, str) else members
    if target.members and not named:
        values = np.nan_to_num(np.abs(state.numbers(target, np.array([used]))[0]), nan=-1)
        places = np.unravel_index(values.argmax(), values.shape) if values.size else ()
        named = [
            state.show(state.members(one.dimension).values[at], one.type)
            for one, at in zip(target.members, places, strict=False)
        ]
        notes.append(
            f"No member was named, so this is for {', '.join(named)}, whose value is largest. Choose one with --member."
        )
    cell = Cell(target.name, (used,) * target.dated + find_members(state, target, named))
    explainer = _Explainer(evaluation, used)
    tree, value = explainer.branch(cell, depth), evaluation.probe.stored_value(cell)
    if tree.value == "missing" and target.kind != "schedule":
        notes.append(f"It is missing because: {Tracer(evaluation.probe, evaluation.first).trace(cell).message}")
    chain = explainer.causes.why_nothing(cell)[1:] if value == 0 and target.members else []
    because = [explainer.branch(link, 0, True) for link in chain[-_DECISIONS:]]
    plain = None if value != value or np.isinf(value) else value if target.type == "number" else tree.value
    rows = Causes(evaluation.probe).inputs(chain[-1:]) if chain else explainer.causes.inputs(explainer.shown)
    return Explanation(model.main.title, iso(used), plain, tree, notes, because, rows)


def _run_to(model: Model, dataset: Dataset, day: int, name: str) -> Evaluation:
    """A day before the index starts is run to the start, so that the nearest day with a value can be named."""
    until = max(day, int(Ranges(model).named(model.main.start).point or day))
    evaluation = evaluate(model, dataset, Options(until, keep_all=True), [name])
    if model.main.start in evaluation.state.stores and evaluation.state.constant(model.main.start) > evaluation.last:
        publish(evaluation)
    return evaluation


def _day_to_explain(evaluation: Evaluation, target: Definition, day: int, notes: list[str]) -> float:
    state, index = evaluation.state, evaluation.model.indices[target.index]
    if not target.schedule:
        return day
    days = state.schedules[target.schedule].rows.days
    days = days[(days >= evaluation.first) & (days <= evaluation.last) & (days < first_stop(evaluation)[0])]
    start = state.constant(index.start) if index.start in state.stores else -np.inf
    if day < start:
        days = days[(days >= start) | ~np.isnan(state.numbers(target, days).reshape(len(days), -1)).all(axis=1)]
    if day in days:
        return float(day)
    if (
        target.schedule != index.calendar
        and day in state.schedules[index.calendar].rows.by_day
        and days.min(initial=np.inf) < day <= evaluation.last
    ):
        notes.append(f"`{target.name}` exists on the days of `{target.schedule}`; the last before {iso(day)} is shown.")
        return float(days[days < day][-1])
    raise error("date", f"`{target.name}` has no value on {iso(day)} in this run.", nearest_days(days, day))


class _Explainer:
    def __init__(self, evaluation: Evaluation, day: float) -> None:
        self.probe, self.model, self.day = evaluation.probe, evaluation.model, day
        self.causes = Causes(self.probe)
        self.shown: list[Cell] = []
        self._worked: set[Cell] = set()

    def branch(self, cell: Cell, depth: int, worked: bool = False) -> Branch:
        """A value at the tree's edge, or one met before, is only named."""
        definition = self.model.definitions[cell.name]
        kind = {"param": "parameter", "column": "table", "input": "input"}.get(definition.kind, "")
        branch = Branch(
            self.probe.title(cell), self.probe.stored(cell), kind, definition.section, definition.span.place
        )
        worked |= not self.shown or (depth > 0 and cell not in self._worked and not kind)
        self.shown.append(cell)
        if worked or "@" in cell.name:
            day = cell.places[0] if definition.dated else self.day
            in_force = [remark for remark in definition.remarks if (remark.since or day) <= day]
            branch.remarks = [
                f"{one.kind}{f' from {iso(one.since)}' if one.since else ''}: {one.text}" for one in in_force
            ]
        if worked and definition.body and self.probe.exists(cell):
            self._worked.add(cell)
            branch.steps = Workings(self.probe, self.probe.point_of(cell)).through(definition.body)
            reads = (
                [read for read in self.causes.reads(cell) if read.name.rpartition(".")[2] != "start"] if depth else []
            )
            listed = _fair_sample(reads, cell)
            branch.operands, branch.more_operands = (
                [self.branch(read, depth - 1) for read in listed],
                len(reads) - len(listed),
            )
        return branch


def _fair_sample(reads: list[Cell], reader: Cell) -> list[Cell]:
    """Each definition that is read appears, the reader's own member first, before any appears again."""
    turn: dict[Cell, int] = {}
    seen: dict[str, int] = {}
    for read in sorted(reads, key=lambda read: read.places[1:] != reader.places[1:]):
        turn[read] = seen[read.name] = seen.get(read.name, 0) + 1
    chosen = set(sorted(reads, key=turn.__getitem__)[: max(_OPERANDS, len(seen))])
    return [read for read in reads if read in chosen and (turn[read] <= 2 or len(reads) <= _OPERANDS)]
