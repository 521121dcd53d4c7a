"""One formula, worked through on one day: the case taken, its text with the numbers in place, its largest terms."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..engine.probe import Point, Probe
from ..engine.values import TRUE
from ..model.core import NUMBER, Expr

_LARGEST_TERMS = 5
_MOST_STEPS = 10
_SPELLED_OUT: tuple[str, ...] = (
    "+",
    "-",
    "*",
    "/",
    "^",
    "neg",
    "min",
    "max",
    "abs",
    "sqrt",
    "ln",
    "exp",
    "round",
    "and",
    "or",
    "not",
    "else",
)
_SPELLED_OUT += ("<", "<=", ">", ">=", "=", "!=", "is_missing", "mod", "floor", "ceil", "normal_cdf")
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
        while formula.op == "cases" and len(chosen := self.probe.chosen(formula, self.point)) == 1:
            step.cases += self._why(formula, chosen[0][0], names)
            tests += [test for test, _ in formula.branches if test and formula.attr == "written"]
            formula = chosen[0][1]
        step.formula, step.value = _flat(formula.span.text), self.probe.shown(formula, self.point)
        step.numbers = self.in_numbers(formula, names)
        if formula.op == "reduce":
            step.terms = self._terms(formula, names)
        elif formula.op == "optimise":
            step.constraints = self._constraints(formula)
        for part in (part for whole in (formula, *tests) for part in self._operands(whole)):
            if part.op == "apply":
                self.through(part.args[0], part.span.words, dict(part.shown) or names)
            elif part.op == "cases" or (part.op in ("reduce", "optimise") and part is not formula):
                self.through(part, part.span.words, names)
        return self.steps

    def _wheres(self, formula: Expr) -> Names:
        return {
            part.attr: part
            for part in formula.walk()
            if part.op == "apply" and part.span.text == part.attr and part.free <= self.point.keys()
        }

    def _why(self, cases: Expr, taken: Expr | None, names: Names) -> list[str]:
        if cases.attr == "recurrence":
            return ["the base case"] * bool(taken and taken.is_call("="))
        if cases.attr != "written":
            return []
        said = [
            f"`{_flat(test.span.text)}`: {self.in_numbers(test, names)}"
            for test, _ in cases.branches
            if test and taken in (None, test)
        ]
        return [f"the case if {said[0]}"] if taken else [f"`otherwise`, as these are false: {'; '.join(said)}"]

    def _operands(self, formula: Expr) -> list[Expr]:
        """The parts that are shown as one number each."""
        if formula.is_call(*_SPELLED_OUT) and formula.args[0].type != "time" or formula.op == "in":
            return [part for arg in formula.args for part in self._operands(arg)]
        return [] if formula.op in ("const", "missing", "fail") or formula.is_call("per") else [formula]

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

    def _terms(self, formula: Expr, names: Names) -> list[str]:
        probe, operand = self.probe, formula.reduction[2][0]
        counted = [term.point for term in probe.terms(formula, self.point) if term.counts == TRUE]
        sign = -1 if formula.attr in ("min", "argmin", "all") else 1

        def size(point: Point) -> float:
            value = probe.value(operand, point)
            return float("inf") if value != value else abs(value) if formula.attr == "sum" else sign * value

        lines = []
        for point in sorted(counted, key=size, reverse=True)[:_LARGEST_TERMS]:
            which = ", ".join(f"{one.name} = {probe.state.show(point[one], one.type)}" for one in formula.bound)
            numbers, value = self.in_numbers(operand, names, point), probe.shown(operand, point)
            lines.append(f"{which}: {numbers}" + f" = {value}" * (numbers != value and operand.type == NUMBER))
        return lines + [f"... and {len(counted) - len(lines):,} more of {len(counted):,} terms"] * (
            len(counted) > len(lines)
        )

    def _constraints(self, formula: Expr) -> list[str]:
        self.probe.answer(formula, self.point)
        solver = self.probe.state.solvers[formula.key]
        limit = [f"{formula.bound[2].name} = {solver.limit:.10g}"] * formula.attr.relaxes
        return [f"by {solver.method}", *limit, *(f"binding: {words}" for words in solver.binding())]
