"""Decides whether conditions can hold together, knowing only how the things they compare are ordered.

Nothing is rearranged, so what is shown impossible here is impossible in floating point too. The reverse does not hold:
"possible" only means not ruled out, and needs a witness before it is reported.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from ...model import core
from ...model.analysis.ranges import Ranges
from ...model.core import MIRRORED, OPPOSITE, Compare, Const, Expr, Logic, T, compare, const, either, negation
from ...model.graph import Model
from ...operations.arithmetic import SUBTRACT
from ...operations.types import CONDITION, DATE, TEXT

Term = bytes | float | str
"""A formula's key, or a constant."""

Atom = tuple[str, Term, Term]
_STEPS = 4000


def _orders(test: core.Part) -> bool:
    return isinstance(test, Compare) and CONDITION not in (test.left.type, test.right.type)


class Ordering:
    def __init__(self, model: Model, ranges: Ranges, days: str | None = None) -> None:
        """`days` is the schedule that `t` is known to be on."""
        self.model, self.ranges, self.days = model, ranges, days
        self._terms: dict[bytes, Expr] = {}
        self._steps = 0

    def possible(self, tests: Iterable[Expr]) -> bool:
        listed = list(tests)
        self._steps = _STEPS
        return self._search([(test, True) for test in (*listed, *self._axioms(listed))], [], {})

    def decides(self, test: Expr, facts: Iterable[Expr]) -> bool | None:
        known = list(facts)
        return True if not self.possible([*known, negation(test)]) else None if self.possible([*known, test]) else False

    def _axioms(self, tests: list[Expr]) -> Iterator[Expr]:
        """A member is one of its dimension's, and a schedule has no day between two in a row."""
        sides = {
            side.bare.key: side.bare
            for test in tests
            for part in test.walk()
            if _orders(part)
            for side in part.formulas
        }
        steps: dict[tuple[str, bytes], dict[float, Expr]] = {}
        for side in sides.values():
            members = (
                self.model.dimensions[side.var.dimension].members
                if isinstance(side, core.Variable) and side.var.dimension
                else None
            )
            cells = (
                self.model.definitions[side.name].cells
                if isinstance(side, core.Read) and side.name in self.model.definitions
                else ()
            )
            if 0 < len(listed := {one for one in members or cells if one is not None}) <= 30:
                options = [compare("=", side, const(one, side.type)) for one in sorted(listed)]
                yield either(*options)
            if isinstance(side, core.Shift) and (count := core.number_of(side.steps)) is not None:
                steps.setdefault((side.schedule, side.day.key), {0: side.day})[count] = side
        for (schedule, _), days in steps.items():
            ordered = sorted(days)
            for earlier, later in zip(ordered, ordered[1:], strict=False):
                yield compare("<", days[earlier], days[later])
                if later - earlier == 1 and schedule == self.days:
                    yield either(compare("<=", T, days[earlier]), compare(">=", T, days[later]))

    def _search(self, waiting: list[tuple[Expr, bool]], atoms: list[Atom], flags: dict[bytes, bool]) -> bool:
        choices = []
        while waiting:
            self._steps -= 1
            test, holds = waiting.pop()
            test = test.bare
            if isinstance(test, core.Not):
                waiting.append((test.operand, not holds))
            elif isinstance(test, Logic) and test.word == ("and" if holds else "or"):
                waiting += [(test.left, holds), (test.right, holds)]
            elif isinstance(test, Logic):
                choices.append((test, holds))
            elif isinstance(test, Compare) and _orders(test):
                atoms += self._atoms(test.relation if holds else OPPOSITE[test.relation], test.left, test.right)
            elif (bool(test.value) if isinstance(test, Const) else flags.setdefault(test.key, holds)) != holds:
                return False
        if self._steps < 0:
            return True
        if not self._consistent(atoms):
            return False
        if not choices:
            return True
        (test, holds), *others = choices
        return any(self._search([*others, (part, holds)], list(atoms), dict(flags)) for part in test.formulas)

    def _atoms(self, relation: str, left: Expr, right: Expr) -> Iterator[Atom]:
        """A difference compares with zero exactly as its two sides compare with each other."""
        yield self._atom(relation, left, right)
        for one, other, way in ((left.bare, right.bare, relation), (right.bare, left.bare, MIRRORED[relation])):
            if core.calls(one, SUBTRACT) and core.number_of(other) == 0:
                yield self._atom(way, *one.formulas)

    def _atom(self, relation: str, left: Expr, right: Expr) -> Atom:
        if relation in (">", ">="):
            relation, left, right = MIRRORED[relation], right, left
        first, second = self._term(left), self._term(right)
        if relation == "<" and left.type == DATE and (isinstance(first, float) or isinstance(second, float)):
            return ("<=", first + 1, second) if isinstance(first, float) else ("<=", first, float(second) - 1)
        return relation, first, second

    def _term(self, side: Expr) -> Term:
        side = side.bare
        if isinstance(side, Const):
            return side.value
        if side.type not in (TEXT, DATE) and (point := self.ranges.of(side).point) is not None:
            return float(point)
        self._terms[side.key] = side
        return side.key

    def _consistent(self, atoms: list[Atom]) -> bool:
        """No term may come strictly before itself, and none may be forced to equal one that it must differ from."""
        atoms = atoms + [
            bound
            for term in {side for atom in atoms for side in atom[1:]}
            if isinstance(term, bytes)
            for bound in self._bounds(term)
        ]
        terms = {side for atom in atoms for side in atom[1:]}
        for kind in (float, str):
            constants = sorted(term for term in terms if isinstance(term, kind))
            atoms += [("<", low, high) for low, high in zip(constants, constants[1:], strict=False)]
        self._steps -= len(atoms) // 4
        above: dict[Term, set[Term]] = {term: set() for term in terms}
        for relation, low, high in atoms:
            if relation != "!=":
                above[low].add(high)
            if relation == "=":
                above[high].add(low)

        def reaches(start: Term, end: Term) -> bool:
            seen, waiting = {start}, [start]
            while waiting and end not in seen:
                waiting += (new := above[waiting.pop()] - seen)
                seen |= new
            return end in seen

        return not any(
            reaches(high, low) and (relation == "<" or reaches(low, high))
            for relation, low, high in atoms
            if relation in ("<", "!=")
        )

    def _bounds(self, key: bytes) -> Iterator[Atom]:
        term = self._terms[key]
        found = self.ranges.of(term)
        if term.type not in (TEXT, DATE) and not found.empty:
            yield from [("<=", float(found.low), key)] * math.isfinite(found.low)
            yield from [("<=", key, float(found.high))] * math.isfinite(found.high)
            yield from [("!=", key, 0.0)] * found.skips_zero
