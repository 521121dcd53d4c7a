"""Looks past a tree's depth: for why a member's value is zero or false, and for the rows that a value rests on."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..days import iso
from ..engine.inspection.probe import Cell, Part, Point, Probe, identity
from ..model import core
from ..model.core import Expr, Read
from ..operations.reductions import SUM
from ..operations.types import CONDITION, NUMBER
from ..operations.values import FALSE, TRUE

_PARTS_A_FORMULA = 2500
_PARTS_IN_ALL = 25_000
_LONGEST_CHAIN = 3000


@dataclass(frozen=True)
class InputRow:
    """`stale` is set where an earlier day's row stands in for the day's own."""

    name: str
    value: str
    file: str
    row: int
    date: str | None
    stale: bool


class Causes:
    def __init__(self, probe: Probe) -> None:
        self.probe, self.model = probe, probe.state.model
        self.parts_left = _PARTS_IN_ALL
        self._reads: dict[Cell, dict[Cell, str]] = {}

    def _operands(self, formula: Expr, point: Point) -> Iterator[Part]:
        """As the probe's, but a `repeat` or a rank is looked at for the member in question alone."""
        probe = self.probe
        if isinstance(formula, core.Rank):
            own = {**point, formula.member: probe.value(formula.at, point)}
            yield from (Part(part, own) for part in (formula.among, formula.within, *formula.keys))
        elif isinstance(formula, core.Repeat) and formula.member and formula.at:
            first = np.array([probe.value(formula.first, each) for each in probe.members(formula.member, point)])
            own = {**point, formula.member: probe.value(formula.at, point), formula.state: first, formula.counter: 1.0}
            yield from (Part(part, own) for part in (formula.first, formula.until, formula.following))
        elif isinstance(formula, core.Reduce) and formula.reduction is SUM:
            terms = [term for term in probe.terms(formula, point) if term.counts]
            terms.sort(key=lambda term: -abs(np.nan_to_num(probe.value(formula.terms[0], term.point), nan=np.inf)))
            yield from (Part(formula.terms[0] if term.counts == TRUE else formula.keep, term.point) for term in terms)
        else:
            yield from self.probe.operands(formula, point)

    def _body(self, cell: Cell) -> Part | None:
        body = self.model.definitions[cell.name].body
        return Part(body, self.probe.point_of(cell)) if body and self.probe.exists(cell) else None

    def reads(self, cell: Cell) -> dict[Cell, str]:
        """What a value was made from, in order, each with the input that it stands in for, if any."""
        if cell not in self._reads:
            found, seen = self._reads.setdefault(cell, {}), set[object]()
            waiting = [(body, "")] if (body := self._body(cell)) else []
            while waiting and len(seen) < _PARTS_A_FORMULA:
                part, replaced = waiting.pop()
                if (mark := identity(part)) in seen:
                    continue
                seen.add(mark)
                if isinstance(part.formula, Read):
                    found.setdefault(self.probe.cell(part.formula, part.point), replaced)
                inner = [(operand, replaced) for operand in self._operands(*part)]
                if isinstance(part.formula, core.Else) and len(inner) > 1:
                    inner[1] = (inner[1][0], self._main_input(part.formula.value) or replaced)
                waiting += reversed(inner)
            self.parts_left -= len(seen)
        return self._reads[cell]

    def _main_input(self, formula: Expr) -> str:
        sources = (self.model.definitions[part.name] for part in formula.walk() if isinstance(part, Read))
        return next((one.name for one in sources if one.input and one.dated and one.type == NUMBER), "")

    def inputs(self, shown: list[Cell]) -> list[InputRow]:
        """The rows behind these values: those read directly, those behind the first's own day, and stale ones."""
        day = shown[0].places[0] if self.model.definitions[shown[0].name].dated else None
        waiting, seen, rows = (
            deque((cell, "") for cell in shown),
            set[tuple[Cell, str]](),
            dict[tuple[str, str, int], InputRow](),
        )
        while waiting:
            cell, replaced = item = waiting.popleft()
            definition = self.model.definitions[cell.name]
            if item in seen or any(place != place for place in cell.places):
                continue
            seen.add(item)
            for origin in (
                self.probe.loader.origins(self.probe.state, definition, cell.places) if definition.input else ()
            ):
                carried = bool(definition.input and definition.input.carried) and bool(origin.day < cell.places[0])
                value, key = self.probe.stored(cell), (definition.name, origin.path, origin.row)
                stale = carried or replaced == cell.name or (key in rows and rows[key].stale)
                rows[key] = InputRow(
                    self.probe.title(cell),
                    value,
                    origin.path,
                    origin.row,
                    iso(origin.day) if definition.dated else None,
                    stale,
                )
            nearby = not definition.dated or cell.places[0] == day or replaced or cell.name not in self.model.looped
            if nearby and self.parts_left > 0:
                for read, stands_in in self.reads(cell).items():
                    carries = replaced if self.model.definitions[read.name].type == NUMBER else ""
                    (waiting.appendleft if stands_in or carries else waiting.append)((read, stands_in or carries))
        return sorted(rows.values(), key=lambda row: not row.stale)

    def why_nothing(self, cell: Cell) -> list[Cell]:
        """The chain of zero or false values of the same member, back to the decision that began it."""
        chain, decided = [cell], False
        while len(chain) < _LONGEST_CHAIN and (body := self._body(chain[-1])):
            source = self.model.definitions[chain[-1].name]
            decided |= source.schedule not in (None, "every_day", self.model.indices[source.index].calendar)
            following = next(self._zero_reads(body, cell.places[-1]), None)
            if following is None or following in chain[-50:]:
                break
            target = self.model.definitions[following.name]
            if (
                decided
                and following.name in self.model.looped
                and target.schedule == self.model.indices[target.index].calendar
            ):
                break
            chain.append(following)
        return chain

    def _zero_reads(self, part: Part, member: float) -> Iterator[Cell]:
        formula, point = part
        if isinstance(formula, Read):
            if formula.args and (cell := self.probe.cell(formula, point)).places[-1] == member:
                yield cell
            return
        if isinstance(formula, core.Reduce):
            return
        operands = list(self._operands(formula, point))
        if isinstance(formula, core.Repeat) and len(operands) == 3 and self.probe.holds(*operands[1]):
            operands = [
                Part(inner.operand, operands[1].point) for inner in formula.until.walk() if isinstance(inner, core.Not)
            ] + operands
        for operand in reversed(operands) if isinstance(formula, core.Cases) else operands:
            if operand.formula.type in (NUMBER, CONDITION) and self.probe.value(*operand) == FALSE:
                yield from self._zero_reads(operand, member)
