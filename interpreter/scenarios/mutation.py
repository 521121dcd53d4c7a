"""Changes one constant, operator, comparison or lag at a time, and finds the changes that no scenario catches.

A change is made in the graph, wherever its place in the rule file was written out, so no file is parsed again; and
each scenario's dataset keeps the values that the change leaves alone.
"""

from __future__ import annotations

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from multiprocessing import get_context
from pathlib import Path

from ..checks.structure.cycles import cycles
from ..checks.structure.look_ahead import look_ahead
from ..checks.structure.optimisations import unsupported_optimisations
from ..days import iso
from ..diagnostics import Diagnostic, Span
from ..engine.run.dataset import Dataset
from ..model.analysis.lags import Lags
from ..model.core import Call, Compare, Const, Logic, Optimise, Part, Shift
from ..model.graph import Definition, Model
from ..operations.builtins import OPERATIONS
from ..operations.types import DATE, NUMBER, TIME
from .coverage import Subject, is_rule
from .reading import Scenario, read_scenarios
from .verdicts import try_out

_SWAPS = {"+": "-", "-": "+", "*": "/", "/": "*", "min": "max", "max": "min", "and": "or", "or": "and"}
_SWAPS |= {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "!=", "!=": "="}
Site = tuple[str, int, int, str]
"""A file, a stretch of it, and what stands there."""


@dataclass(frozen=True)
class Mutations:
    total: int
    survivors: list[Diagnostic]


def _changed(value: float, type: str) -> float:
    """A whole number or a date moves by one, away from zero; a time by a minute; anything else by a tenth."""
    if type == TIME:
        return value + 60
    return value * 1.1 if value % 1 else value - 1 if value < 0 else value + 1


def _operator(part: Part) -> str:
    if isinstance(part, Call):
        return part.function.name
    return part.relation if isinstance(part, Compare) else part.word if isinstance(part, Logic) else ""


def _site(part: Part, subject: Subject) -> Site | None:
    file = subject.file(part.span)
    if file and isinstance(part, Const) and part.type in (NUMBER, DATE, TIME):
        return file, part.span.start, part.span.end, "constant"
    if (
        file
        and (operator := _operator(part)) in _SWAPS
        and operator in part.span.text.replace("≤", "<=").replace("≥", ">=")
    ):
        # The comparisons of a chain share a span, and differ in where their right side ends.
        right = part.args[1].span
        inside = right.source == part.span.source and part.span.start < right.end < part.span.end
        return file, part.span.start, right.end if inside else part.span.end, operator
    return None


def _sites(definition: Definition, subject: Subject) -> Iterator[tuple[Site, Span, str]]:
    for part in definition.parts if is_rule(definition) else ():
        if (site := _site(part, subject)) and isinstance(part, Const):
            new = _changed(float(part.value), part.type)
            said = iso(new) if part.type == DATE else "a minute later" if part.type == TIME else f"{abs(new):.10g}"
            yield site, part.span, f"`{part.span.words}` to {said}"
        elif site:
            yield site, part.span, f"`{site[-1]}` to `{_SWAPS[site[-1]]}` in `{part.span.words}`"
    file = subject.file(definition.span)
    for row, cell in enumerate(definition.cells if file and definition.type == NUMBER else ()):
        if isinstance(cell, float):
            name = definition.name.rpartition(".")[2]
            yield (
                (file, definition.span.start, row, name),
                definition.span,
                f"row {row + 1} of `{name}` to {_changed(cell, NUMBER):.10g}",
            )


def _mutated(definition: Definition, site: Site, subject: Subject) -> Definition:
    def change(old: Part, new: Part) -> Part:
        if _site(old, subject) != site:
            return new
        if isinstance(new, Const):
            return replace(new, value=_changed(float(new.value), new.type))
        if isinstance(new, Call):
            return replace(new, function=OPERATIONS[_SWAPS[new.function.name]])
        if isinstance(new, Compare):
            return replace(new, relation=_SWAPS[new.relation])
        assert isinstance(new, Logic)
        return replace(new, word="or" if new.word == "and" else "and")

    if definition.body:
        return replace(definition, body=definition.body.rewrite(change))
    cells = [
        _changed(cell, NUMBER) if row == site[2] and isinstance(cell, float) else cell
        for row, cell in enumerate(definition.cells)
    ]
    return replace(definition, cells=tuple(cells))


@dataclass
class _Witness:
    """A scenario, and the definitions in which each site bears on what it expects."""

    scenario: Scenario
    model: Model
    dataset: Dataset
    seconds: float
    uses: dict[Site, list[str]]


class _Jury:
    def __init__(self, files: tuple[Path, ...]) -> None:
        scenarios = [scenario for path in files for scenario in read_scenarios(path)]
        self.subject = Subject(scenarios)
        self.sites: dict[Site, tuple[Span, str]] = {}
        self.witnesses = [witness for scenario in scenarios if (witness := self._witness(scenario))]
        self.witnesses.sort(key=lambda witness: witness.seconds)

    def _witness(self, scenario: Scenario) -> _Witness | None:
        dataset, began = scenario.dataset(sharing=True), time.perf_counter()
        trial = try_out(scenario, dataset=dataset)
        if trial.failures or not trial.evaluation:
            return None
        seconds, model = time.perf_counter() - began, trial.evaluation.model
        uses: dict[Site, list[str]] = defaultdict(list)
        needed = model.needed_by(trial.evaluation.wanted)
        for name, definition in model.definitions.items():
            for site, span, change in _sites(definition, self.subject):
                self.sites[site] = span, change
                uses[site] += [name] * (name in needed and name not in uses[site])
        return _Witness(scenario, model, dataset, seconds, uses)

    def catches(self, site: Site) -> bool:
        """Scenarios that expect the changed definition itself go first, then the one that caught the last change."""
        able = [witness for witness in self.witnesses if witness.uses.get(site)]
        able.sort(
            key=lambda one: (
                not any(heading.partition("[")[0] in one.uses[site] for heading in one.scenario.entry.get("expect", ()))
            )
        )
        for witness in able:
            changed = {
                name: _mutated(witness.model.definitions[name], site, self.subject) for name in witness.uses[site]
            }
            model = replace(witness.model, definitions=witness.model.definitions | changed)
            if (witness is able[0] and _refused(model, changed)) or try_out(
                witness.scenario, model, witness.dataset
            ).failures:
                self.witnesses.sort(key=lambda one: one is not witness)
                return True
        return False


def _refused(model: Model, changed: dict[str, Definition]) -> bool:
    """A change to a computed lag or to constraints can give a file that would not run, which every scenario reports."""
    parts = [part for one in changed.values() for part in one.parts]
    if not any(
        isinstance(part, Optimise) or (isinstance(part, Shift) and not isinstance(part.steps, Const)) for part in parts
    ):
        return False
    lags = Lags(model)
    return any(any(check(model, lags)) for check in (cycles, look_ahead, unsupported_optimisations))


@cache
def _jury(files: tuple[Path, ...]) -> _Jury:
    return _Jury(files)


def _surviving(files: tuple[Path, ...], sites: list[Site]) -> list[Site]:
    return [site for site in sites if not _jury(files).catches(site)]


def mutate(
    files: list[Path], progress: Callable[[float, str], None] | None = None, workers: int | None = None
) -> Mutations:
    _jury.cache_clear()
    key, survivors = tuple(files), []
    known = _jury(key).sites
    sites = sorted(known)
    batches = [sites[at : at + 20] for at in range(0, len(sites), 20)]
    workers = workers or min(os.cpu_count() or 1, 1 + len(batches) // 10)
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for done, found in enumerate((pool.map if workers > 1 else map)(_surviving, [key] * len(batches), batches), 1):
            survivors += found
            if progress:
                progress(done / len(batches), "mutants")
    remedy = "Add a scenario whose expected values this would move, unless it can make no difference."
    findings = [
        Diagnostic(
            "survivor", f"No scenario catches the change of {known[site][1]}.", remedy, known[site][0], "warning"
        )
        for site in survivors
    ]
    return Mutations(len(sites), findings)
