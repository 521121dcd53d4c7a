"""Follows a missing value back to the input row or the formula where it began."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from ..data.inputs.declared import spec_of
from ..data.inputs.feed import Feed
from ..days import SECONDS_A_DAY, iso
from ..diagnostics import Diagnostic, Span
from ..model.core import Expr
from ..model.graph import Definition
from .probe import Cell, Part, Point, Probe, place_types
from .values import FAILED_TEST

_CHAIN_ENDS = 5
_MORE_HISTORY = "Add earlier data, or start the index later."
_OUTSIDE = {"/": "zero-divisor", "mod": "zero-divisor", "not_after": "look-ahead"}


def no_rows(feed: Feed, definition: Definition) -> Diagnostic:
    """Why an input has nothing at all."""
    spec = spec_of(definition)
    columns = ", ".join(
        filter(None, (spec.date_column, *(spec.spanning or ()), *(key.column for key in spec.keys), spec.column))
    )
    if not feed.sources.has(spec.table):
        remedy = f"Pass a folder with {spec.table}.csv to --data; its columns are {columns}."
        return Diagnostic("missing-table", f"The table `{spec.table}` is not in the data.", remedy, definition.span)
    if not feed.present(definition):
        said = f"The table `{spec.table}` has no column `{spec.column}`, only {feed.sheets(spec.table)[0].listing}."
        return Diagnostic("missing-column", said, "Add it, or map its heading in data.toml.", definition.span)
    members = [str(member) for key in spec.keys if key.dimension for member in feed.members(key.dimension)[:15]]
    wanted = f" for any of {', '.join(members)}" if members else f" for {spec.only[1]}" if spec.only else ""
    remedy = "Add the rows, or map the data's names under [tickers] in data.toml."
    return Diagnostic(
        "missing-value", f"The table `{spec.table}` has no `{spec.column}`{wanted}.", remedy, definition.span
    )


class Tracer:
    def __init__(self, probe: Probe, first: int) -> None:
        self.probe, self.state, self.first = probe, probe.state, first
        self.chain: list[Cell] = []
        self.calls: list[str] = []
        self.deciding: list[Part] = []

    def trace(self, cell: Cell) -> Diagnostic:
        definition = self.state.model.definitions[cell.name]
        found = self._enter(cell, definition.span)
        while isinstance(found, Part):
            found = self._step(*found)
        steps = [
            f"needed for {self.probe.title(one)}, {self._where(one)}"
            for one in reversed(self.chain)
            if self.state.model.definitions[one.name].kind != "alert"
        ]
        if len(steps) > 2 * _CHAIN_ENDS + 1:
            steps[_CHAIN_ENDS:-_CHAIN_ENDS] = [f"... {len(steps) - 2 * _CHAIN_ENDS} more steps ..."]
        span = found.span if found.span.source.path else self.state.model.definitions[self.chain[-1].name].span
        return replace(found, span=span, details=(*found.details, *reversed(self.calls[-3:]), *steps))

    def _where(self, cell: Cell) -> str:
        definition = self.state.model.definitions[cell.name]
        return definition.span.place + (f" ({definition.section})" if definition.section else "")

    def _enter(self, cell: Cell, span: Span) -> Part | Diagnostic:
        definition, title = self.state.model.definitions[cell.name], self.probe.title(cell)
        for dimension, member, type in zip(
            definition.dimensions,
            cell.places[definition.dated :],
            place_types(definition)[definition.dated :],
            strict=True,
        ):
            if dimension and member not in self.state.members(dimension).place:
                said = f"{self.state.show(member, type)} is not a member of `{dimension}`, so there is no {title}."
                return Diagnostic("missing-value", said, "Add it to the data, or correct its name.", span)
        if definition.input:
            return replace(self._missing_input(definition, cell), span=span)
        if definition.body is None:
            return Diagnostic(
                "missing-value", f"The table's cell for {title} is empty.", "Fill it in.", definition.span
            )
        if definition.dated and cell.places[0] < self.first and not self.probe.exists(cell):
            return Diagnostic(
                "missing-history", f"{title} is needed, and the data starts on {iso(self.first)}.", _MORE_HISTORY, span
            )
        if not self.probe.exists(cell):
            said = f"There is no {title}: that is not a day of `{definition.schedule}`."
            return Diagnostic(
                "off-schedule", said, f"Read it as `{definition.label}[last {definition.schedule}]`.", span
            )
        self.chain.append(cell)
        self.calls, self.deciding = [], []
        return Part(definition.body, self.probe.point_of(cell))

    def _missing_input(self, definition: Definition, cell: Cell) -> Diagnostic:
        spec, feed = spec_of(definition), self.state.feed
        shown = [self.state.show(place, type) for place, type in zip(cell.places, place_types(definition), strict=True)]
        members = (
            f" for {', '.join(shown[definition.dated :])}"
            if definition.members
            else f" for {spec.only[1]}"
            if spec.only
            else ""
        )
        when = (
            f" {'on or before' if spec.carried else 'at or before' if spec.timed else 'on'} {shown[0]}"
            if definition.dated
            else ""
        )
        if not feed.present(definition):
            absent = no_rows(feed, definition)
            return replace(
                absent, message=f"{absent.message} `{spec.column or definition.label}` is needed{members}{when}."
            )
        said = f"The table `{spec.table}` has no `{spec.column}`{members}{when}."
        extent = self.probe.loader.extent(definition)
        if definition.dated and extent and cell.places[0] / (SECONDS_A_DAY if spec.timed else 1) < extent[0]:
            return Diagnostic("missing-history", f"{said} Its first is on {iso(extent[0])}.", _MORE_HISTORY)
        return Diagnostic("missing-value", said, f"Add the row to `{spec.table}`.")

    def _step(self, formula: Expr, point: Point) -> Part | Diagnostic:
        probe = self.probe
        kind = probe.lacks(formula, point)
        if formula.op == "apply":
            given = ", ".join(f"{name} = {probe.shown(value, point)}" for name, value in formula.shown)
            self.calls += [f"in {formula.attr}({given})"] * bool(given)
        if formula.op == "optimise" and kind != FAILED_TEST:
            return self._unsolved(formula, point)
        operands = probe.operands(formula, point)
        if formula.op == "cases" and len(chosen := probe.chosen(formula, point)) == 1:
            if formula.attr == "written":
                self.deciding = [Part(test, point) for test, _ in formula.branches if test]
            if chosen[0][1].op != "missing" or formula.attr == "written":
                return Part(chosen[0][1], point)
            return self._not_begun(formula, point)
        if formula.is_call("else"):
            self.deciding = [Part(formula.args[0], point)]
        # A failure is followed in preference to a missing value, which `else` might have caught.
        missing = None
        for part in operands:
            if (lacking := probe.lacks(*part)) == kind:
                return part
            missing = missing or (part if lacking else None)
        if missing and not (kind == FAILED_TEST and (formula.is_call("/") or formula.op == "cases" and chosen)):
            return missing
        return (
            self._enter(probe.cell(formula, point), formula.span)
            if formula.op == "read"
            else self._cause(formula, point)
        )

    def _not_begun(self, cases: Expr, point: Point) -> Diagnostic:
        title = self.probe.title(self.chain.pop() if len(self.chain) > 1 else self.chain[0])
        if cases.attr == "publication":
            said = f"There is no {title}: that index has not started, or its level is withheld."
            return Diagnostic("missing-history", said, "Start this index later, or the other one earlier.", cases.span)
        said = f"There is no {title}: its base case is on {self.probe.shown(cases.args[0].args[1], point)}."
        return Diagnostic(
            "missing-history", said, "Start the index later, or give the recurrence an earlier base case.", cases.span
        )

    def _unsolved(self, formula: Expr, point: Point) -> Diagnostic:
        self.probe.answer(formula, point)
        conflict = self.state.solvers[formula.key].conflict()
        title, remedy = self.probe.title(self.chain[-1]), "or say what happens then, with `is missing`."
        if conflict:
            said = f"No weights meet the constraints of {title}. These cannot hold together:"
            return Diagnostic(
                "infeasible", said, f"Loosen one of them, {remedy}", formula.span, details=tuple(conflict)
            )
        said = f"The optimisation for {title} is unbounded or did not converge."
        return Diagnostic("unconverged", said, f"Bound the weights or simplify the objective, {remedy}", formula.span)

    def _cause(self, formula: Expr, point: Point) -> Diagnostic:
        probe, words, title = self.probe, formula.span.words, self.probe.title(self.chain[-1])
        if formula.op == "missing" and self._never_had_a_value(self.chain[-1]):
            said = f"There is no {title}: it has had no value up to that day."
            return Diagnostic("missing-history", said, _MORE_HISTORY, formula.span, details=self._rows(True))
        if formula.op in ("fail", "missing"):
            said = (
                probe.filled(formula.attr, [fill for _, fill in formula.shown], point)
                if formula.attr
                else "The formula gives `missing`."
            )
            return Diagnostic(
                "rule-failed",
                f"{title}: {said}",
                "Correct the data, or amend the rule.",
                formula.span,
                details=self._rows(),
            )
        if formula.op == "cases":
            count = len(probe.chosen(formula, point))
            tests = tuple(f"{test.span.words} is {probe.shown(test, point)}" for test, _ in formula.branches if test)
            said = f"{count} cases hold for {title}." if count else f"No case holds for {title}."
            self.deciding = [Part(test, point) for test, _ in formula.branches if test]
            return Diagnostic(
                "case-overlap" if count else "case-gap",
                said,
                "Make exactly one case hold.",
                formula.span,
                details=tests + self._rows(True),
            )
        if formula.op in ("shift", "latest", "between"):
            said = (
                f"`{words}` is needed for {title}. It falls outside the days of `{formula.attr.partition('#')[0]}`, "
                f"or is not a whole number of them away."
            )
            return Diagnostic("missing-history", said, _MORE_HISTORY, formula.span)
        if formula.op == "var":
            return Diagnostic(
                "missing-history",
                f"A window of {title} reaches back before the first day.",
                _MORE_HISTORY,
                formula.span,
            )
        if formula.op == "call":
            values = tuple(
                f"{arg.span.words} is {probe.shown(arg, point)}"
                for arg in formula.args
                if arg.op != "const" and arg.span.words
            )
            code = _OUTSIDE.get(formula.attr, "domain")
            what = {"zero-divisor": "divides by zero", "look-ahead": "is a later day", "domain": "has no value"}[code]
            self.deciding = [Part(formula, point)]
            return Diagnostic(
                code,
                f"`{words}` {what} for {title}.",
                "Correct the data, or add a case for this.",
                formula.span,
                details=values + self._rows(),
            )
        what = "has no solution in its range" if formula.op == "root" else "has too few terms"
        self.deciding = [Part(formula, point)] * (formula.op == "root")
        return Diagnostic(
            "missing-value",
            f"`{words}` {what} for {title}.",
            "Correct the data, or add `else`.",
            formula.span,
            details=self._rows(),
        )

    def _never_had_a_value(self, cell: Cell) -> bool:
        store = self.state.stores.get(cell.name)
        days = store.rows.days[store.rows.days < cell.places[0]].tolist() if store and store.rows else []
        earlier = (self.probe.stored_value(Cell(cell.name, (day, *cell.places[1:]))) for day in days)
        return bool(days) and all(value != value for value in earlier)

    def _rows(self, with_definitions: bool = False) -> tuple[str, ...]:
        """The inputs that the deciding conditions read, each with its file and row."""
        lines = []
        for read in (read for part in self.deciding for read in islice(self.probe.reads(*part), 200)):
            cell, definition = self.probe.cell(*read), self.state.model.definitions[read.formula.attr]
            origins = self.probe.loader.origins(self.state, definition, cell.places) if definition.input else []
            if origins or with_definitions:
                lines.append(
                    f"{self.probe.title(cell)} is {self.probe.shown(*read)}"
                    + "".join(f", {one.path}:{one.row}" for one in origins)
                )
            if len(set(lines)) == 8:
                break
        return tuple(dict.fromkeys(lines))
