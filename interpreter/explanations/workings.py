"""One formula, worked through on one day: the case taken, its text with the numbers in place, its largest terms."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..engine.inspection.probe import Point, Probe, Term
from ..model import core
from ..model.core import Cases, Expr, Named, Optimise, Reduce
from ..operations.arithmetic import SAME_NAME
from ..operations.order_statistics import ARGMIN, LEAST
from ..operations.reductions import ALL_OF, SUM
from ..operations.types import DATE, NUMBER, TIME
from ..operations.values import FAILED_TEST, FALSE, TRUE

_LARGEST_TERMS = 5
_MOST_STEPS = 10
Names = Mapping[str, Expr]


@dataclass
class Step:
    """A definition's formula, or a function, `where` or sum inside it, which then has a `label`."""

    label: str
    formula: str = ""
    numbers: str = ""
    value: str = ""
    cases: list[str] = field(default_factory=list)
    terms: list[str] = field(default_factory=list)
    constraints: list[str] = field(default_factory=list)


def _flat(text: str) -> str:
    return " ".join(re.sub(r'("[^"\n]*")|#[^\n]*', r"\1", text).split())


class Workings:
    def __init__(self, probe: Probe, point: Point) -> None:
        self.probe, self.point = probe, point
        self.steps: list[Step] = []
        self._done: set[bytes] = set()

    def through(self, formula: Expr, label: str = "", names: Names | None = None) -> list[Step]:
        if formula.key in self._done or len(self.steps) >= _MOST_STEPS:
            return self.steps
        self._done.add(formula.key)
        names = {**(names or {}), **self._wheres(formula)}
        step, tests = Step(label), list[Expr]()
        self.steps.append(step)
        while isinstance(formula, Cases) and len(chosen := self.probe.chosen(formula, self.point)) == 1:
            step.cases += self._why(formula, chosen[0][0], names)
            tests += formula.tests if formula.origin == "written" else ()
            formula = chosen[0][1]
        step.formula, step.value = _flat(formula.span.text), self.probe.shown(formula, self.point)
        step.numbers = self.in_numbers(formula, names)
        if isinstance(formula, Reduce):
            step.terms = self._terms(formula, names)
        elif isinstance(formula, Optimise):
            step.constraints = self._constraints(formula)
        for part in (part for whole in (formula, *tests) for part in self._operands(whole)):
            if isinstance(part, Named):
                self.through(
                    part.body, part.span.words, dict(zip(part.parameters, part.arguments, strict=True)) or names
                )
            elif isinstance(part, Cases) or (isinstance(part, Reduce | Optimise) and part is not formula):
                self.through(part, part.span.words, names)
        return self.steps

    def _wheres(self, formula: Expr) -> Names:
        return {
            part.label: part
            for part in formula.walk()
            if isinstance(part, Named) and part.span.text == part.label and part.free <= self.point.keys()
        }

    def _why(self, cases: Cases, taken: Expr | None, names: Names) -> list[str]:
        if cases.origin == "recurrence":
            return ["the base case"] * bool(taken and taken is not cases.tests[-1])
        if cases.origin != "written":
            return []
        said = [
            f"`{_flat(test.span.text)}`: {self.in_numbers(test, names)}"
            for test in cases.tests
            if taken in (None, test)
        ]
        return [f"the case if {said[0]}"] if taken else [f"`otherwise`, as these are false: {'; '.join(said)}"]

    def _operands(self, formula: Expr) -> list[Expr]:
        """The parts that are shown as one number each."""
        of_numbers = {one.type for one in formula.args}.isdisjoint((DATE, TIME)) and not core.calls(formula, SAME_NAME)
        spelled_out = (
            core.Compare | core.Logic | core.Not | core.IsMissing | core.Else | core.InSchedule | core.NotAfter
        )
        if isinstance(formula, spelled_out) or (isinstance(formula, core.Call) and of_numbers):
            return [part for operand in formula.formulas for part in self._operands(operand)]
        return [] if isinstance(formula, core.Const | core.Missing | core.Fail) else [formula]

    def in_numbers(self, formula: Expr, names: Names, point: Point | None = None) -> str:
        point, whole = point or self.point, formula.span
        inside = [
            part
            for part in self._operands(formula)
            if part.span.source == whole.source and whole.start <= part.span.start < part.span.end <= whole.end
        ]
        pieces, done = [], whole.start

        def value(part: Expr) -> str:
            shown = self.probe.shown(part, point)
            return f"({shown})" if shown.startswith("-") and part is not formula else shown

        def plain(end: int) -> str:
            text = _flat(f".{whole.source.text[done:end]}.")[1:-1]
            return re.sub(r'"[^"]*"|\w+', lambda word: value(names[word[0]]) if word[0] in names else word[0], text)

        for part in sorted(inside, key=lambda part: (part.span.start, -part.span.end)):
            if part.span.start >= done:
                pieces += [plain(part.span.start), value(part)]
                done = part.span.end
        return "".join([*pieces, plain(whole.end)])

    def _terms(self, formula: Reduce, names: Names) -> list[str]:
        """Those with no value come first, and then the largest."""
        probe, operand = self.probe, formula.terms[0]
        terms = [term for term in probe.terms(formula, self.point) if term.counts != FALSE]
        sign = -1 if formula.reduction in (LEAST, ARGMIN, ALL_OF) else 1

        def without_value(term: Term) -> Expr | None:
            values = (one for one in formula.terms if probe.lacks(one, term.point))
            return formula.keep if term.counts != TRUE else next(values, None)

        def size(term: Term) -> tuple[bool, float]:
            if without_value(term):
                return True, 0
            value = probe.value(operand, term.point)
            return False, abs(value) if formula.reduction is SUM else sign * value

        lines = []
        for term in sorted(terms, key=size, reverse=True)[:_LARGEST_TERMS]:
            which = ", ".join(
                f"{one.name} = {probe.state.show(term.point[one], one.type)}" for one in formula.variables
            )
            if lacking := without_value(term):
                outcome = "fails" if probe.lacks(lacking, term.point) == FAILED_TEST else "is missing"
                what = "its condition" if lacking is formula.keep else "the term"
                lines.append(
                    f"{which}: {what} {outcome}: {self.in_numbers(lacking, names, term.point)}".removesuffix(": ")
                )
            else:
                numbers, value = self.in_numbers(operand, names, term.point), probe.shown(operand, term.point)
                lines.append(f"{which}: {numbers}" + f" = {value}" * (numbers != value and operand.type == NUMBER))
        return lines + [f"... and {len(terms) - len(lines):,} more of {len(terms):,} terms"] * (len(terms) > len(lines))

    def _constraints(self, formula: Optimise) -> list[str]:
        self.probe.answer(formula, self.point)
        solver = self.probe.state.solvers[formula.key]
        limit = [f"{formula.limit.name} = {solver.limit:.10g}"] * bool(formula.relaxation)
        return [f"by {solver.method}", *limit, *(f"binding: {words}" for words in solver.binding())]
