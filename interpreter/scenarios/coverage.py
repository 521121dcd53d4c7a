"""Which definitions and cases the scenarios' expected values depend on.

Each expected value is followed back through the very cases and terms that made it. Being worked out is not enough.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..catalog import is_shipped
from ..diagnostics import Diagnostic, Span
from ..engine.inspection.probe import Cell, Part, Point, identity
from ..model.core import Between, Cases, Expr, InSchedule, Latest, Read, Shift, name_read_by
from ..model.graph import Definition
from .reading import OVERRIDE, Scenario
from .verdicts import Trial

Target = tuple[str, int, int]
"""A file, a place in it, and the number of a case there; -1 for a whole definition."""

_PARTS_A_SCENARIO = 60_000
_TELLING = ("notice", "withhold", "stop")


@dataclass(frozen=True)
class Coverage:
    total: int
    uncovered: list[Diagnostic]


class Subject:
    """The files under test: a user's own, and the shipped ones that a scenario names."""

    def __init__(self, scenarios: Iterable[Scenario]) -> None:
        self._named = {scenario.rule_file for scenario in scenarios}
        self._files: dict[str, str] = {"": ""}

    def file(self, span: Span) -> str:
        """Empty if the span lies outside them."""
        path = span.source.path
        if path not in self._files:
            whole = Path(path).resolve()
            inside = whole in self._named or not (is_shipped(path) or path.endswith(OVERRIDE))
            self._files[path] = str(whole) if inside else ""
        return self._files[path]


def is_rule(definition: Definition) -> bool:
    """Doubts about the data and assertions are not part of the methodology's results."""
    return definition.message is None or definition.message.kind in _TELLING


def _targets(definition: Definition, subject: Subject) -> Iterator[tuple[Target, Span, str]]:
    if not is_rule(definition) or definition.kind not in ("definition", "schedule", "alert"):
        return
    if (file := subject.file(definition.span)) and "#" not in definition.name and definition.dated:
        yield (
            (file, definition.span.start, -1),
            definition.span,
            f"this {definition.message.kind if definition.message else definition.kind}",
        )
    for cases in (
        part for part in definition.parts if isinstance(part, Cases) and part.origin in ("written", "recurrence")
    ):
        for number, (test, value) in enumerate(cases.branches[: -1 if cases.origin == "recurrence" else None]):
            if file := subject.file(cases.span):
                own = (test or value).span
                span = own if own.source == cases.span.source else cases.span
                yield (
                    (file, cases.span.start, number),
                    span,
                    f"case {number + 1} of {len(cases.branches) - (cases.origin == 'recurrence')}",
                )


def measure(trials: list[Trial]) -> Coverage:
    subject = Subject(trial.scenario for trial in trials)
    models = [trial.evaluation.model for trial in trials if trial.evaluation]
    everything = {
        target: (span, what)
        for model in models
        for one in model.definitions.values()
        for target, span, what in _targets(one, subject)
    }
    remaining = set(everything)
    for trial in trials:
        if trial.evaluation and not trial.failures:
            _Slice(trial, subject, remaining).follow()
    remedy = "Add a scenario that expects a value which depends on it."
    findings = [
        Diagnostic(
            "uncovered", f"No expected value depends on {everything[one][1]}.", remedy, everything[one][0], "warning"
        )
        for one in sorted(remaining)
    ]
    return Coverage(len(everything), findings)


class _Slice:
    """Nearest first, and only into definitions beneath which something is still uncovered."""

    def __init__(self, trial: Trial, subject: Subject, remaining: set[Target]) -> None:
        assert trial.evaluation
        self.probe, self.model, self.subject, self.remaining = (
            trial.evaluation.probe,
            trial.evaluation.model,
            subject,
            remaining,
        )
        self._own = {
            name: {target for target, _, _ in _targets(one, subject)} for name, one in self.model.definitions.items()
        }
        self._beneath: dict[str, set[Target]] = {}
        self._cells, self._seen = deque(trial.cells), set(trial.cells)
        self._allowance = _PARTS_A_SCENARIO

    def _worthwhile(self, name: str) -> bool:
        if name not in self._beneath:
            self._beneath[name] = set().union(*(self._own[other] for other in self.model.needed_by([name])))
        self._beneath[name] &= self.remaining
        return bool(self._beneath[name])

    def _reach(self, cell: Cell) -> None:
        if cell not in self._seen and all(place == place for place in cell.places):
            self._seen.add(cell)
            self._cells.append(cell)

    def follow(self) -> None:
        while self._cells and self._allowance > 0:
            cell = self._cells.popleft()
            if not self._worthwhile(cell.name):
                continue
            definition = self.model.definitions[cell.name]
            if definition.schedule:
                self._reach(Cell(definition.schedule, cell.places[:1]))
            if definition.body and self.probe.exists(cell):
                self.remaining.discard((self.subject.file(definition.span), definition.span.start, -1))
                self._walk(cell.name, Part(definition.body, self.probe.point_of(cell)))

    def _walk(self, name: str, whole: Part) -> None:
        seen, waiting = set(), [whole]
        while waiting and self._worthwhile(name):
            formula, point = part = waiting.pop()
            if (mark := identity(part)) in seen:
                continue
            seen.add(mark)
            self._allowance -= 1
            if isinstance(formula, Cases):
                for chosen in self.probe.chosen(formula, point)[:1]:
                    self.remaining.discard(
                        (self.subject.file(formula.span), formula.span.start, formula.branches.index(chosen))
                    )
            elif isinstance(formula, Read) and self._worthwhile(formula.name):
                self._reach(self.probe.cell(formula, point))
            elif isinstance(formula, Shift | Latest | InSchedule | Between) and self._worthwhile(formula.schedule):
                self._reach(Cell(formula.schedule, (self._day_of(formula, point),)))
            if self._matters(formula):
                waiting.extend(self.probe.operands(formula, point))

    def _day_of(self, formula: Shift | Latest | InSchedule | Between, point: Point) -> float:
        """The day of its schedule that a count or a test rests on."""
        if isinstance(formula, Between):
            through = self.probe.value(formula.through, point)
            return float(self.probe.state.schedules[formula.schedule].latest_one(through))
        return self.probe.value(formula.day if isinstance(formula, InSchedule) else formula, point)

    def _matters(self, formula: Expr) -> bool:
        """A reduction may have thousands of terms, so it is opened only if something uncovered lies within."""
        if not formula.bound:
            return True
        for part in formula.walk():
            if isinstance(part, Cases):
                file = self.subject.file(part.span)
                if any((file, part.span.start, number) in self.remaining for number in range(len(part.branches))):
                    return True
            elif (name := name_read_by(part)) and self._worthwhile(name):
                return True
        return False
