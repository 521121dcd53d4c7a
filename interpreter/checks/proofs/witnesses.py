"""Searches for values on which a condition holds: usual ones, the ends of ranges, and the edges of its comparisons."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...days import iso
from ...model import core
from ...model.analysis.ranges import Ranges
from ...model.core import TODAY, Compare, Const, Domain, Expr, Members, Var, joined_by
from ...model.graph import Model
from ...operations.reductions import ALL_OF
from ...operations.types import CONDITION, DATE, NUMBER, TEXT, TIME
from .concrete import Concrete, Leaf, LeafKey, NoValue, Opaque, Point, allows, exact

Choice = dict[LeafKey, Any]
_STEPS = 30_000
_ROUNDS = 60
_LEAVES_MOVED = 12
_SOME_MONDAY = 19_730.0


class Search:
    def __init__(self, model: Model, ranges: Ranges, recurrences: str, index: str = "") -> None:
        self.world = Concrete(model, ranges, recurrences, _STEPS)
        start = model.definitions.get(model.indices[index].start)
        self.start = exact((start and Ranges(model).named(start.name).point) or _SOME_MONDAY)
        self._tests: list[Expr] = []
        self._domains: Mapping[Var, Domain] = {}
        self._variables: list[Var] = []

    def witness(self, tests: Iterable[Expr], domains: Mapping[Var, Domain], also: Iterable[Expr] = ()) -> str | None:
        """Values on which all the tests hold, in words, with those of the formulas in `also`."""
        self._tests, self._domains = list(tests), domains
        wanted = {variable for test in self._tests for variable in test.free}
        while (
            more := {inner for variable in wanted if variable in domains for inner in domains[variable].free} - wanted
        ):
            wanted |= more
        self._variables = sorted(wanted, key=lambda variable: variable.number)
        with suppress(Opaque):
            for choice in self._choices():
                with suppress(NoValue):
                    point = self._point(choice)
                    if all(self._holds(test, point) for test in self._tests):
                        return self._in_words(point, also)
        return None

    def _holds(self, test: Expr, point: Point) -> bool:
        """Where a side is a float, a difference must be more than round-off to count."""
        if isinstance(test, core.Not) and isinstance(test.operand, Compare):
            left, right = (self.world.value(side, point) for side in test.operand.formulas)
            if float in (type(left), type(right)) and abs(left - right) <= 1e-9 * max(abs(left), abs(right), 1e-3):
                return False
        return bool(self.world.value(test, point))

    def _point(self, choice: Choice) -> Point:
        world, point = self.world, dict[Var, Any]()
        world.chosen, world.used = dict(choice), {}
        for variable in self._variables:
            domain = self._domains.get(variable, Members(variable.dimension) if variable.dimension else None)
            if domain is not None:
                if not (listed := world.domain(domain, point)):
                    raise NoValue
                world.leaves[variable,] = Leaf("member", options=tuple(listed))
                if world.chosen.get((variable,), listed[0]) not in listed:
                    raise NoValue
            elif variable == TODAY:
                world.leaves.setdefault(
                    (variable,), Leaf(DATE, options=tuple(self.start + days for days in (1, 0, 2, 3)))
                )
            point[variable] = world.leaf((variable,), lambda: Leaf(NUMBER, options=(Fraction(1), Fraction(2))))
        for test in (part.bare for whole in self._tests for part in joined_by("and", whole)):
            self._impose(test, point)
        return point

    def _impose(self, test: Expr, point: dict[Var, Any]) -> None:
        """An assumed equation is met by setting its left side, where that is free to be chosen."""
        world = self.world
        if isinstance(test, core.Reduce) and test.reduction is ALL_OF:
            for inner in world.points(test, point):
                self._impose(test.terms[0].bare, dict(inner))
        elif isinstance(test, Compare) and test.relation == "=" and isinstance(left := test.left.bare, core.Read):
            world.value(left, point)
            key, value = (left.name, *(world.value(arg, point) for arg in left.places)), world.value(test.right, point)
            if key in world.leaves and (world.leaves[key].type == TEXT or allows(world.leaves[key], value)):
                world.chosen[key] = value

    def _choices(self) -> Iterator[Choice]:
        yield {}
        parts = [part for test in self._tests for part in test.walk()]
        edges = [part for part in parts if isinstance(part, Compare) and part.free <= set(self._variables)]
        constants = [exact(part.value) for part in parts if isinstance(part, Const)]
        listed = (self.world.model.dimensions[part.dimension].members for part in parts if isinstance(part, Members))
        constants += [exact(member) for members in listed for member in (members or ())[:_LEAVES_MOVED]]
        luck, base = random.Random(0), Choice()
        for _ in range(_ROUNDS):
            keys = list(self.world.leaves)
            for key in keys if len(keys) <= _LEAVES_MOVED else luck.sample(keys, _LEAVES_MOVED):
                for value in self._values(key, base, edges, constants):
                    yield base | {key: value}
            if not keys:
                return
            moved = [key for key in self.world.leaves if luck.random() < 0.6]
            base = {
                key: luck.choice(self._values(key, base, edges if len(moved) < 4 else [], constants)) for key in moved
            }

    def _values(self, key: LeafKey, base: Choice, edges: list[Compare], constants: list[Any]) -> list[Any]:
        leaf = self.world.leaves[key]
        if leaf.type not in (NUMBER, DATE, TIME):
            return [*leaf.options[:40], *(text for text in constants if isinstance(text, str) and leaf.type == TEXT)]
        marks = [
            mark
            for edge in edges
            if {edge.left.type, edge.right.type}.isdisjoint((TEXT, CONDITION))
            and (mark := self._crossing(key, base, edge)) is not None
        ]
        if leaf.type == NUMBER:
            marks += [Fraction(0), *(value for value in constants if not isinstance(value, str))]
        marks = sorted(set(marks))
        between = [(low + high) / 2 for low, high in zip(marks, marks[1:], strict=False)]
        near = [mark + step for mark in marks for step in (1, -1, Fraction(1, 1000), Fraction(-1, 1000))]
        found = [value for value in dict.fromkeys([*marks, *leaf.options, *between, *near]) if allows(leaf, value)]
        return [value for value in found if key != (TODAY,) or value >= self.start]

    def _crossing(self, key: LeafKey, base: Choice, edge: Compare) -> Any:
        """Where the two sides meet as this one value moves, by secants: exact when they are linear in it."""

        def gap(value: Any) -> Any:
            point = self._point(base | {key: value})
            return self.world.value(edge.left, point) - self.world.value(edge.right, point)

        with suppress(NoValue, ArithmeticError):
            first = base.get(key, self.world.leaves[key].options[0])
            (x0, y0), (x1, y1) = (first, gap(first)), (first + 1, gap(first + 1))
            for _ in range(12):
                if y1 == 0 or y0 == y1:
                    break
                x0, y0, x1 = x1, y1, Fraction(x1 - y1 * (x1 - x0) / (y1 - y0)).limit_denominator(10**9)
                y1 = gap(x1)
            return x1 if y0 != y1 else None
        return None

    def _in_words(self, point: Point, also: Iterable[Expr]) -> str:
        found = {
            self._title(key, point): self._shown(value, self.world.leaves[key].type)
            for key, value in self.world.used.items()
        }
        chosen = [
            f"{name} = {value}"
            for name, value in found.items()
            if name != "t" or len(found) == 1 or point[TODAY] != self.start + 1
        ]
        results = []
        for part in also:
            with suppress(NoValue, Opaque):
                if (
                    part.span.words
                    and part.span.words not in found
                    and not isinstance(part, Const)
                    and part.type == NUMBER
                ):
                    results.append(f"{part.span.words} = {self._shown(self.world.value(part, point), NUMBER)}")
        values = ", ".join(chosen[:10]) + ", ..." * (len(chosen) > 10) or "the values in the file"
        return values + (f", so that {' and '.join(list(dict.fromkeys(results))[:3])}" if results else "")

    def _title(self, key: LeafKey, point: Point) -> str:
        if isinstance(key[0], Var):
            return key[0].name
        name, *places = key[1:] if key[0] == "in" else key
        dated = self.world.model.definitions[str(name)].dated
        words = [self._shown(place, NUMBER) for place in places]
        if dated:
            lag = places[0] - point.get(TODAY, self.start)
            words[0] = "t" + (f"{float(lag):+g}" if lag else "")
        return f"{words[0]} in {name}" if key[0] == "in" else f"{name}[{', '.join(words)}]" if words else str(name)

    def _shown(self, value: Any, type: str) -> str:
        if isinstance(value, bool | str):
            return str(value).lower() if isinstance(value, bool) else value
        if type == DATE:
            literal = any(isinstance(part, Const) and part.type == DATE for test in self._tests for part in test.walk())
            return iso(value) if literal else "start" + (f" + {value - self.start}" if value != self.start else "")
        return f"{float(value):.10g}"
