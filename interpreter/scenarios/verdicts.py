"""Runs a golden scenario and holds what comes out against what it expects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..days import iso, parse_day
from ..diagnostics import Diagnostic, RulesError, error
from ..engine.inspection.headings import find_members, split_heading
from ..engine.inspection.probe import Cell
from ..engine.publishing.faults import first_fault
from ..engine.publishing.levels import Outcome, evaluate, publish
from ..engine.run.dataset import Dataset
from ..engine.run.evaluation import Evaluation
from ..engine.run.options import Options
from ..engine.run.state import State
from ..model.graph import Definition, Model
from ..model.lowering.inputs import setting_value
from ..operations.types import NUMBER, TEXT
from ..operations.values import has_failed
from .reading import Scenario, read_scenarios, scenario_files

PUBLISHED = "published"
_REMEDY = "Hold the rule file and the scenario's derivation against the rulebook; one of them is wrong."


@dataclass(frozen=True)
class Verdict:
    """One scenario's result. It has passed if there are no `failures`."""

    name: str
    file: str
    failures: tuple[Diagnostic, ...]

    @property
    def passed(self) -> bool:
        return not self.failures


@dataclass
class Trial:
    """One run of a scenario, with the values that its expectations rest on."""

    scenario: Scenario
    failures: list[Diagnostic] = field(default_factory=list)
    evaluation: Evaluation | None = None
    cells: list[Cell] = field(default_factory=list)

    def fail(self, message: str, *place: str, details: Iterable[str] = ()) -> None:
        said, row = f"{self.scenario.name}: {message}", self.scenario.line(*place)
        self.failures.append(
            Diagnostic("scenario", said, _REMEDY, details=tuple(details), path=str(self.scenario.path), row=row)
        )


def run_scenarios(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = ()) -> list[Verdict]:
    """Runs the golden scenarios in these files and folders; with none, those in ./golden or the shipped ones."""
    verdicts = []
    for path in scenario_files([paths] if isinstance(paths, str | os.PathLike) else paths):
        try:
            verdicts += [Verdict(one.name, str(path), tuple(try_out(one).failures)) for one in read_scenarios(path)]
        except RulesError as failure:
            verdicts.append(Verdict(path.name, str(path), failure.diagnostics))
    return verdicts


def try_out(
    scenario: Scenario, model: Model | None = None, dataset: Dataset | None = None, stepwise: bool = False
) -> Trial:
    """The whole index is run if the scenario expects a published level, a notice, a stop or an error."""
    trial, entry = Trial(scenario), scenario.entry
    names = {split_heading(heading)[0] for heading in entry.get("expect", ())}
    until = parse_day(entry["to"]) if "to" in entry else None
    options = Options(until, beyond_data=until is not None, keep_all=True, stepwise=stepwise, as_published=True)
    try:
        model, dataset, outcome = model or scenario.model(), dataset or scenario.dataset(), None
        wanted = [model.lookup(name).name for name in sorted(names)]
        if PUBLISHED in names or entry.keys() & {"error", "notices", "no_notices", "stops"}:
            trial.evaluation = evaluate(model, dataset, options, wanted)
            # The search for a base date that works takes many runs, so it is made only if its words are expected.
            outcome = publish(trial.evaluation, until, advise="works" in str(entry.get("error")))
        else:
            trial.evaluation = Evaluation(model, dataset, wanted, options)
        for heading, values in entry.get("expect", {}).items():
            _compare(trial, outcome, heading, values)
    except RulesError as failure:
        _judge_error(trial, failure)
        return trial
    if outcome:
        _judge_outcome(trial, outcome)
    return trial


def _judge_error(trial: Trial, failure: RulesError) -> None:
    expected, lines = trial.scenario.entry.get("error"), str(failure).splitlines()
    if expected is None:
        trial.fail("it does not run.", details=lines)
    elif expected["code"] not in {found.code for found in failure.diagnostics}:
        trial.fail(f"expected the error `{expected['code']}`, and got another.", "error", details=lines)
    elif absent := [text for text in expected.get("contains", ()) if text not in str(failure)]:
        trial.fail(f"the error does not say “{absent[0]}”.", "error", details=lines)
    elif trial.evaluation and (fault := first_fault(trial.evaluation)) and isinstance(fault.finding, Cell):
        trial.cells.append(fault.finding)


def _judge_outcome(trial: Trial, outcome: Outcome) -> None:
    entry, said = trial.scenario.entry, [*map(str, outcome.notices), *map(str, outcome.warnings)]
    if "error" in entry:
        trial.fail(f"expected the error `{entry['error']['code']}`, and the run succeeded.", "error")
    stopped = outcome.stop.days[0].isoformat() if outcome.stop else None
    if stopped != entry.get("stops"):
        trial.fail(
            f"expected a stop on {entry.get('stops', 'no day')}, actual {stopped or 'no day'}.", "stops", details=said
        )
    for text in entry.get("notices", ()):
        if not any(text in notice for notice in said):
            trial.fail(f"no notice says “{text}”.", "notices", details=said)
    for text in entry.get("no_notices", ()):
        if any(text in notice for notice in said):
            trial.fail(f"a notice says “{text}”.", "no_notices", details=said)
    for name, alarm in outcome.evaluation.alarms.items():
        notices = [notice for notice in outcome.notices if alarm.texts and alarm.texts[0] in notice.message]
        if any(
            notice is outcome.stop or any(text in notice.message for text in entry.get("notices", ()))
            for notice in notices
        ):
            trial.cells += [Cell(name, tuple(hit)) for hit in alarm.hits[:1].tolist()]


def _compare(trial: Trial, outcome: Outcome | None, heading: str, values: str | dict[str, str]) -> None:
    assert trial.evaluation
    state, (name, names) = trial.evaluation.state, split_heading(heading)
    definition = state.model.definitions[name]
    if definition.dated != isinstance(values, dict) or name in state.timed:
        remedy = "Give a dated definition as {date: value}, and a constant as one value."
        raise error("schema", f"The expected values of `{name}` do not fit its heading.", remedy)
    members = find_members(state, definition, names)
    for date, text in _dated(values):
        day = float(parse_day(date)) if date else 0.0
        cell = Cell(name, (day,) * definition.dated + members)
        actual, shown = trial.evaluation.probe.stored_value(cell), trial.evaluation.probe.stored(cell)
        if outcome and name == PUBLISHED:
            actual = float(next(iter(outcome.levels[outcome.days == day]), np.nan))
        trial.cells.append(cell)
        if not _agrees(state, definition, text, actual, float(trial.scenario.entry["tolerance"])):
            if definition.type == NUMBER:
                shown = repr(actual) if actual == actual else "a failure" if has_failed(actual) else "missing"
            when = f" on {iso(day)}" if date else ""
            trial.fail(f"{heading}{when}: expected {text}, actual {shown}.", "expect", heading, date)


def _dated(values: str | dict[str, str]) -> Iterator[tuple[str, str]]:
    yield from values.items() if isinstance(values, dict) else [("", values)]


def _agrees(state: State, definition: Definition, text: str, actual: float, tolerance: float) -> bool:
    if text == "missing":
        return actual != actual and not has_failed(actual)
    expected = state.symbols.code(
        text if definition.type == TEXT else setting_value(definition.name, text, definition.type).value
    )
    return abs(actual - expected) <= (tolerance if definition.type == NUMBER else 0)
