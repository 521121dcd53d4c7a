"""Looks at one part of a formula, on one day and for one member, after a run.

It compiles with the run's own compiler and reads the run's own values, so what it shows is what the run did; and the
run itself records nothing for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, assert_never

import numpy as np

from ...model import core
from ...model.core import TODAY, Expr, Var, names_in
from ...model.graph import FILL, Definition
from ...operations.reductions import OF_CONDITIONS, Terms
from ...operations.types import CONDITION, DATE, TIME, Type
from ...operations.values import FAILED_TEST, FALSE, MISSING, MISSING_TEST, TRUE, Value, both, has_failed
from ..compile.aggregates import bind_domains
from ..compile.bindings import Binding
from ..compile.compiler import Compiler
from ..run.loading import Loader
from ..run.state import State

Point = Mapping[Var, Any]
"""A value for each variable; for the state of a `repeat` or an optimisation, an array over its members."""


class Part(NamedTuple):
    formula: Expr
    point: Point


class Cell(NamedTuple):
    """One value of a definition: its day, if it has days, and then its members."""

    name: str
    places: tuple[float, ...]


class Term(NamedTuple):
    point: Point
    counts: int


class Probe:
    def __init__(self, state: State, loader: Loader) -> None:
        self.state, self.loader = state, loader
        self._compiled: dict[tuple[bytes, str], tuple[list[Var], Callable[..., Any]]] = {}

    def _run(self, formula: Expr, point: Point, what: str, write: Callable[[Compiler, dict[Var, Binding]], str]) -> Any:
        if (formula.key, what) not in self._compiled:
            compiler, free, env = Compiler(self.state), list(formula.free), {}
            for position, variable in enumerate(free):
                name, whole = f"given{position}", isinstance(point[variable], np.ndarray)
                known = compiler.state.members(variable.dimension).place if variable.dimension and not whole else None
                env[variable] = Binding(
                    name, place=compiler.code.call(known.get, name) if known else None, axis=0 if whole else None
                )
            compiler.code.line(f"return {write(compiler, env)}")
            self._compiled[formula.key, what] = (
                free,
                compiler.code.function(*(binding.value for binding in env.values())),
            )
        free, function = self._compiled[formula.key, what]
        with np.errstate(all="ignore"):
            return function(*(point[variable] for variable in free))

    def value(self, formula: Expr, point: Point) -> float:
        return float(self._run(formula, point, "value", lambda compiler, env: compiler.emit(formula, env)))

    def truth(self, test: Expr, point: Point) -> int:
        return int(self._run(test, point, "truth", lambda compiler, env: compiler.test(test, env)))

    def holds(self, test: Expr, point: Point) -> bool:
        return self.truth(test, point) == TRUE

    def lacks(self, formula: Expr, point: Point) -> int:
        """0 if the part has a value; otherwise MISSING_TEST or FAILED_TEST."""
        value = self.value(formula, point)
        if formula.type == CONDITION:
            return int(value) if value in (FAILED_TEST, MISSING_TEST) else 0
        return 0 if value == value else FAILED_TEST if has_failed(value) else MISSING_TEST

    def shown(self, formula: Expr, point: Point) -> str:
        state = self.state
        if not all(
            name in state.stores or name in state.schedules or name in state.timed for name in names_in(formula)
        ):
            return "(not used)"  # An argument that its function ignores is no part of a run.
        return self.state.show(self.value(formula, point), formula.type)

    def filled(self, text: str, fills: Sequence[Expr], point: Point) -> str:
        values = (self.shown(fill, point) for fill in fills)
        return FILL.sub(lambda _: next(values, "?"), text)

    def terms(self, formula: core.Reduce, point: Point) -> list[Term]:
        """Of a reduction: everything that it ranges over, and whether each passes the filter."""

        def write(compiler: Compiler, env: dict[Var, Binding]) -> str:
            ranging = bind_domains(compiler, replace(formula, keep=core.TRUE), env, may_compact=False)
            keep = compiler.test(formula.keep, ranging.env)
            return ", ".join(
                [ranging.lengths, ranging.keep, keep, *(ranging.env[variable].value for variable in formula.bound)]
            )

        lengths, *columns = self._run(formula, point, "terms", write)
        rows = zip(*(Terms(lengths, 0)(column).tolist() for column in columns), strict=True)
        return [
            Term({**point, **dict(zip(formula.bound, values, strict=True))}, int(both(inside, keep)))
            for inside, keep, *values in rows
            if inside
        ]

    def cell(self, read: core.Read, point: Point) -> Cell:
        return Cell(read.name, tuple(self.value(place, point) for place in read.places))

    def point_of(self, cell: Cell) -> Point:
        definition = self.state.model.definitions[cell.name]
        return dict(zip((TODAY,) * definition.dated + definition.members, cell.places, strict=True))

    def exists(self, cell: Cell) -> bool:
        """Whether the run worked this value out: its day is on its schedule, and its members are members."""
        definition = self.state.model.definitions[cell.name]
        rows = self.state.stores[cell.name].rows if cell.name in self.state.stores else None
        members = zip(definition.dimensions, cell.places[definition.dated :], strict=True)
        on_day = cell.places[0] in rows.by_day if rows else all(place == place for place in cell.places)
        return on_day and all(
            member in self.state.members(dimension).place for dimension, member in members if dimension
        )

    def stored_value(self, cell: Cell) -> float:
        """With a condition as 1 or 0."""
        definition = self.state.model.definitions[cell.name]
        if cell.name in self.state.timed:
            return float(self.state.timed[cell.name].read(*cell.places))
        members = zip(definition.dimensions, cell.places[definition.dated :], strict=True)
        places = [self.state.members(dimension).place.get(member) for dimension, member in members]
        day = np.array(cell.places[:1] if definition.dated else [0.0])
        return (
            MISSING if None in places or np.isnan(day[0]) else float(self.state.numbers(definition, day)[(0, *places)])
        )

    def stored(self, cell: Cell) -> str:
        value, type = self.stored_value(cell), self.state.model.definitions[cell.name].type
        return self.state.show(value * TRUE if type == CONDITION else value, type) if value == value else "missing"

    def title(self, cell: Cell) -> str:
        definition = self.state.model.definitions[cell.name]
        places = ", ".join(
            self.state.show(place, type) for place, type in zip(cell.places, place_types(definition), strict=True)
        )
        return f"{definition.label}[{places}]" if places else definition.label

    def chosen(self, cases: core.Cases, point: Point) -> list[tuple[Expr | None, Expr]]:
        """The cases that hold: one, unless something is wrong."""
        tests = [self.truth(test, point) for test in cases.tests]
        holding = [branch for branch, test in zip(cases.branches, tests, strict=False) if test == TRUE]
        return holding or ([] if any(test != FALSE for test in tests) else cases.branches[len(tests) :])

    def members(self, variable: Var | None, point: Point) -> list[Point]:
        if variable is None:
            return [point]
        return [{**point, variable: member} for member in self.state.members(variable.dimension).values.tolist()]

    def answer(self, formula: core.Optimise, point: Point) -> Value:
        """All the weights. The solver then holds this day's problem."""

        def write(compiler: Compiler, env: dict[Var, Binding]) -> str:
            everyone = compiler.whole(formula.member.dimension, 0)
            return compiler.emit(formula, env | dict.fromkeys(formula.at.free, everyone))

        return self._run(formula, point, "answer", write)

    def operands(self, formula: Expr, point: Point) -> Iterator[Part]:
        """The parts that this value was really made from."""
        match formula:
            case core.Cases():
                yield from (Part(test, point) for test in formula.tests)
                yield from (Part(value, point) for _, value in self.chosen(formula, point)[:1])
            case core.Logic():
                yield Part(formula.left, point)
                if self.truth(formula.left, point) != (FALSE if formula.word == "and" else TRUE):
                    yield Part(formula.right, point)
            case core.Else():
                yield Part(formula.value, point)
                if self.lacks(formula.value, point) == MISSING_TEST:
                    yield Part(formula.fallback, point)
            case core.Reduce():
                yield from self._terms(formula, point)
            case core.Pick():
                yield Part(formula.at, point)
                if (member := self.value(formula.at, point)) in self.state.members(formula.member.dimension).place:
                    yield Part(formula.value, {**point, formula.member: member})
            case core.Rank():
                for each in self.members(formula.member, point):
                    ordering = (formula.within, *formula.keys) if self.holds(formula.among, each) else ()
                    yield from (Part(part, each) for part in (formula.among, *ordering))
            case core.Root():
                yield from (Part(formula.low, point), Part(formula.high, point))
                found = self.value(formula, point)
                tried = [found] if found == found else [self.value(end, point) for end in (formula.low, formula.high)]
                yield from (Part(formula.residual, {**point, formula.unknown: unknown}) for unknown in tried)
            case core.Repeat():
                yield from self._rounds(formula, point)
            case core.Optimise():
                yield from self._problem(formula, point)
            case (
                core.Const() | core.Missing() | core.Fail() | core.Variable() | core.State() | core.Read()
                | core.Named() | core.Call() | core.Compare() | core.Not() | core.IsMissing() | core.Shift()
                | core.Latest() | core.InSchedule() | core.Between() | core.OnExchange() | core.NotAfter()
            ):  # fmt: skip
                yield from (Part(arg, point) for arg in formula.formulas)
            case _:
                assert_never(formula)

    def _terms(self, formula: core.Reduce, point: Point) -> Iterator[Part]:
        ends = [end for domain in formula.domains for end in domain.formulas]
        yield from (Part(part, point) for part in (*ends, *formula.settings) if part.free <= point.keys())
        for term in self.terms(formula, point):
            yield from (Part(end, term.point) for end in ends if not end.free <= point.keys())
            yield Part(formula.keep, term.point)
            if term.counts == TRUE or (term.counts and formula.reduction in OF_CONDITIONS):
                yield from (Part(part, term.point) for part in formula.terms)

    def _problem(self, formula: core.Optimise, point: Point) -> Iterator[Part]:
        weights = self.answer(formula, point)
        yield from (Part(formula.among, each) for each in self.members(formula.member, point))
        yield from (Part(option, point) for option in (formula.step, *formula.relaxation) if option)
        reached = float(np.nan_to_num(self.state.solvers[formula.key].limit))
        solved = {
            **point,
            formula.unknown: np.nan_to_num(weights, nan=1 / max(len(weights), 1)),
            formula.limit: reached,
        }
        yield from (Part(part, solved) for part in (*formula.goals, *formula.constraints))

    def _rounds(self, formula: core.Repeat, point: Point) -> Iterator[Part]:
        everyone = self.members(formula.member, point)
        yield from (Part(formula.limit, point), *(Part(formula.first, each) for each in everyone))
        values, going = [self.value(formula.first, each) for each in everyone], list(range(len(everyone)))
        for step in range(1, int(np.nan_to_num(self.value(formula.limit, point))) + 1):
            now = {formula.state: np.array(values) if formula.member else values[0], formula.counter: float(step)}
            yield from (Part(formula.until, {**everyone[at], **now}) for at in going)
            going = [at for at in going if self.truth(formula.until, {**everyone[at], **now}) == FALSE]
            if not going:
                return
            for at in going:
                yield Part(formula.following, {**everyone[at], **now})
                values[at] = self.value(formula.following, {**everyone[at], **now})

    def reads(self, formula: Expr, point: Point) -> Iterator[tuple[core.Read, Point]]:
        """The reads that a value was made from, each once, without going into other definitions."""
        seen, waiting = set(), [Part(formula, point)]
        while waiting:
            part = waiting.pop()
            if (mark := identity(part)) not in seen:
                seen.add(mark)
                if isinstance(part.formula, core.Read):
                    yield part.formula, part.point
                waiting.extend(reversed(list(self.operands(*part))))


def identity(part: Part) -> tuple[object, ...]:
    values = (part.point[variable] for variable in part.formula.free)
    return id(part.formula), *(
        value.tobytes() if isinstance(value, np.ndarray) else value if value == value else None for value in values
    )


def place_types(definition: Definition) -> list[Type]:
    day = TIME if definition.input and definition.input.timed else DATE
    return [day] * definition.dated + [member.type for member in definition.members]
