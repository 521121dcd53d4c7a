"""Looks at one part of a formula, on one day and for one member, after a run.

It compiles with the run's own compiler and reads the run's own values, so what it shows is what the run did; and the
run itself records nothing for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..model.core import CONDITION, TODAY, Expr, Var
from ..model.formulas import FILL
from ..model.graph import Definition
from .aggregates import bind_domains
from .compiler import Binding, Compiler
from .loading import Loader
from .reductions import Terms
from .state import State
from .values import FAILED_TEST, FALSE, MISSING, MISSING_TEST, TRUE, Value, has_failed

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

    def holds(self, test: Expr, point: Point) -> bool:
        return self.value(test, point) == TRUE

    def lacks(self, formula: Expr, point: Point) -> int:
        """0 if the part has a value; otherwise MISSING_TEST or FAILED_TEST."""
        value = self.value(formula, point)
        if formula.type == CONDITION:
            return int(value) if value in (FAILED_TEST, MISSING_TEST) else 0
        return 0 if value == value else FAILED_TEST if has_failed(value) else MISSING_TEST

    def shown(self, formula: Expr, point: Point) -> str:
        return self.state.show(self.value(formula, point), formula.type)

    def filled(self, text: str, fills: Sequence[Expr], point: Point) -> str:
        values = (self.shown(fill, point) for fill in fills)
        return FILL.sub(lambda _: next(values, "?"), text)

    def terms(self, formula: Expr, point: Point) -> list[Term]:
        """Of a reduction: everything that it ranges over, and whether each passes the filter."""

        def write(compiler: Compiler, env: dict[Var, Binding]) -> str:
            unfiltered = formula.rebuilt(
                (*formula.reduction[0], Expr("const", 1.0, (), CONDITION), *formula.reduction[2])
            )
            ranging = bind_domains(compiler, unfiltered, env, may_compact=False)
            keep = compiler.test(formula.reduction[1], ranging.env)
            return ", ".join(
                [ranging.lengths, ranging.keep, keep, *(ranging.env[variable].value for variable in formula.bound)]
            )

        lengths, *columns = self._run(formula, point, "terms", write)
        rows = zip(*(Terms(lengths, 0)(column).tolist() for column in columns), strict=True)
        return [
            Term({**point, **dict(zip(formula.bound, values, strict=True))}, min(inside, keep))
            for inside, keep, *values in rows
            if inside
        ]

    def cell(self, read: Expr, point: Point) -> Cell:
        return Cell(read.attr, tuple(self.value(arg, point) for arg in read.args))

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
        return MISSING if None in places else float(self.state.numbers(definition, day)[(0, *places)])

    def stored(self, cell: Cell) -> str:
        value, type = self.stored_value(cell), self.state.model.definitions[cell.name].type
        return self.state.show(value * TRUE if type == CONDITION else value, type) if value == value else "missing"

    def title(self, cell: Cell) -> str:
        definition = self.state.model.definitions[cell.name]
        places = ", ".join(
            self.state.show(place, type) for place, type in zip(cell.places, place_types(definition), strict=True)
        )
        return f"{definition.label}[{places}]" if places else definition.label

    def chosen(self, cases: Expr, point: Point) -> list[tuple[Expr | None, Expr]]:
        """The cases that hold: one, unless something is wrong."""
        tests = [self.value(test, point) for test, _ in cases.branches if test]
        holding = [branch for branch, test in zip(cases.branches, tests, strict=False) if test == TRUE]
        return holding or ([] if any(test != FALSE for test in tests) else cases.branches[len(tests) :])

    def members(self, variable: Var, point: Point) -> list[Point]:
        listed = self.state.members(variable.dimension).values.tolist() if variable.dimension else [0.0]
        return [{**point, variable: member} for member in listed]

    def answer(self, formula: Expr, point: Point) -> Value:
        """Of an optimisation: all its weights. The solver then holds this day's problem."""
        member = formula.bound[1]

        def write(compiler: Compiler, env: dict[Var, Binding]) -> str:
            return compiler.emit(formula, env | {formula.args[1].attr: compiler.whole(member.dimension, 0)})

        return self._run(formula, point, "answer", write)

    def operands(self, formula: Expr, point: Point) -> Iterator[Part]:
        """The parts that this value was really made from."""
        args = formula.args
        if formula.op == "cases":
            yield from (Part(test, point) for test, _ in formula.branches if test)
            yield from (Part(value, point) for _, value in self.chosen(formula, point)[:1])
        elif formula.is_call("and", "or", "else"):
            yield Part(args[0], point)
            settled = FALSE if formula.attr == "and" else TRUE
            if (
                self.lacks(args[0], point) == MISSING_TEST
                if formula.attr == "else"
                else self.value(args[0], point) != settled
            ):
                yield Part(args[1], point)
        elif formula.op == "reduce":
            domains, keep, operands = formula.reduction
            yield from (Part(end, point) for domain in domains for end in domain.args if end.free <= point.keys())
            for term in self.terms(formula, point):
                yield from (
                    Part(part, term.point) for part in (keep, *operands[: len(operands) * (term.counts == TRUE)])
                )
        elif formula.op == "pick":
            yield Part(args[1], point)
            if (member := self.value(args[1], point)) in self.state.members(args[0].attr).place:
                yield Part(args[2], {**point, formula.bound[0]: member})
        elif formula.op == "rank":
            for each in self.members(formula.bound[0], point):
                yield from (Part(part, each) for part in (args[2:] if self.holds(args[2], each) else args[2:3]))
        elif formula.op == "root":
            yield from (Part(end, point) for end in args[:2])
            found = self.value(formula, point)
            for unknown in [found] if found == found else [self.value(end, point) for end in args[:2]]:
                yield Part(args[2], {**point, formula.bound[0]: unknown})
        elif formula.op == "repeat":
            yield from self._rounds(formula, point)
        elif formula.op == "optimise":
            yield from self._problem(formula, point)
        else:
            yield from (Part(arg, point) for arg in args)

    def _problem(self, formula: Expr, point: Point) -> Iterator[Part]:
        unknown, member, limit = formula.bound
        weights = self.answer(formula, point)
        yield from (Part(formula.args[2], each) for each in self.members(member, point))
        yield from (Part(option, point) for option in formula.args[3:6])
        reached = np.nan_to_num(self.state.solvers[formula.key].limit)
        solved = {**point, unknown: np.nan_to_num(weights, nan=1 / max(len(weights), 1)), limit: float(reached)}
        yield from (Part(part, solved) for part in formula.args[6:])

    def _rounds(self, formula: Expr, point: Point) -> Iterator[Part]:
        _, _, first, following, until, limit = formula.args
        held, member, counter = formula.bound
        everyone = self.members(member, point)
        yield from (Part(limit, point), *(Part(first, each) for each in everyone))
        values, going = [self.value(first, each) for each in everyone], list(range(len(everyone)))
        for step in range(1, int(np.nan_to_num(self.value(limit, point))) + 1):
            now = {held: np.array(values) if member.dimension else values[0], counter: float(step)}
            yield from (Part(until, {**everyone[at], **now}) for at in going)
            going = [at for at in going if self.value(until, {**everyone[at], **now}) == FALSE]
            if not going:
                return
            for at in going:
                yield Part(following, {**everyone[at], **now})
                values[at] = self.value(following, {**everyone[at], **now})

    def reads(self, formula: Expr, point: Point) -> Iterator[Part]:
        """The reads that a value was made from, each once, without going into other definitions."""
        seen = set()
        waiting = [Part(formula, point)]
        while waiting:
            part = waiting.pop()
            if (mark := identity(part)) not in seen:
                seen.add(mark)
                if part.formula.op == "read":
                    yield part
                waiting.extend(reversed(list(self.operands(*part))))


def identity(part: Part) -> tuple[object, ...]:
    values = (part.point[variable] for variable in part.formula.free)
    return id(part.formula), *(
        value.tobytes() if isinstance(value, np.ndarray) else value if value == value else None for value in values
    )


def place_types(definition: Definition) -> list[str]:
    day = "time" if definition.input and definition.input.timed else "date"
    return [day] * definition.dated + [member.type for member in definition.members]
