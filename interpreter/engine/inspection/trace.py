"""Follows a missing value back to the input row or the formula where it began."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import assert_never

from ...data.inputs.declared import spec_of
from ...data.inputs.feed import Feed
from ...days import SECONDS_A_DAY, iso
from ...diagnostics import Diagnostic, Span
from ...model import core
from ...model.core import Expr
from ...model.graph import Definition
from ...operations.arithmetic import DIVIDE
from ...operations.dates import ON_OTHER_CLOCK
from ...operations.rounding import MOD
from ...operations.values import FAILED_TEST
from .probe import Cell, Part, Point, Probe, place_types

_CHAIN_ENDS = 5
_MORE_HISTORY = "Add earlier data, or start the index later."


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
        if definition.dated and extent and cell.places[0] / (SECONDS_A_DAY if spec.timed else 1) < extent.first:
            return Diagnostic("missing-history", f"{said} Its first is on {iso(extent.first)}.", _MORE_HISTORY)
        return Diagnostic("missing-value", said, f"Add the row to `{spec.table}`.")

    def _step(self, formula: Expr, point: Point) -> Part | Diagnostic:
        probe, kind = self.probe, self.probe.lacks(formula, point)
        if isinstance(formula, core.Named) and formula.arguments:
            given = zip(formula.parameters, formula.arguments, strict=True)
            self.calls.append(
                f"in {formula.label}({', '.join(f'{name} = {probe.shown(one, point)}' for name, one in given)})"
            )
        elif isinstance(formula, core.Optimise) and kind != FAILED_TEST:
            return self._unsolved(formula, point)
        elif isinstance(formula, core.Cases) and len(chosen := probe.chosen(formula, point)) == 1:
            if formula.origin == "written":
                self.deciding = [Part(test, point) for test in formula.tests]
            elif isinstance(chosen[0][1], core.Missing) and formula.origin != "lowering":
                return self._not_begun(formula, point)
            return Part(chosen[0][1], point)
        elif isinstance(formula, core.Else):
            self.deciding = [Part(formula.value, point)]
        # A failure is followed in preference to a missing value, which `else` might have caught.
        missing = None
        for part in probe.operands(formula, point):
            if (lacking := probe.lacks(*part)) == kind:
                return part
            missing = missing or (part if lacking else None)
        if missing and (kind != FAILED_TEST or isinstance(formula, core.Optimise)):
            return missing
        return self._cause(formula, point)

    def _not_begun(self, cases: core.Cases, point: Point) -> Diagnostic:
        title = self.probe.title(self.chain.pop() if len(self.chain) > 1 else self.chain[0])
        if cases.origin == "publication":
            said = f"There is no {title}: that index has not started, or its level is withheld."
            return Diagnostic("missing-history", said, "Start this index later, or the other one earlier.", cases.span)
        bases = cases.tests[: 1 if cases.origin == "amendments" else -1]
        day = max(self.probe.shown(test.formulas[1], point) for test in bases)
        if cases.origin == "amendments":
            said, remedy = f"There is no {title}: it begins with the amendment of {day}.", "Give it a base case there."
        else:
            said = f"There is no {title}: its {'last ' * (len(bases) > 1)}base case is on {day}."
            remedy = "Start the index later, or give the recurrence an earlier base case."
        return Diagnostic("missing-history", said, remedy, cases.span)

    def _unsolved(self, formula: core.Optimise, point: Point) -> Diagnostic:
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

    def _cause(self, formula: Expr, point: Point) -> Part | Diagnostic:
        """Of a part whose operands are not to blame."""
        span, words, title = formula.span, formula.span.words, self.probe.title(self.chain[-1])
        match formula:
            case core.Read():
                return self._enter(self.probe.cell(formula, point), span)
            case core.Missing() if self._never_had_a_value(self.chain[-1]):
                said = f"There is no {title}: it has had no value up to that day."
                return Diagnostic("missing-history", said, _MORE_HISTORY, span, details=self._rows(True))
            case core.Missing() | core.Fail():
                own = self.probe.filled(formula.text, formula.fills, point) if isinstance(formula, core.Fail) else ""
                said = f"{title}: {own or 'The formula gives `missing`.'}"
                return Diagnostic(
                    "rule-failed", said, "Correct the data, or amend the rule.", span, details=self._rows()
                )
            case core.Cases():
                return self._no_single_case(formula, point, title)
            case core.OnExchange():
                return self._unrecorded([formula.code], title, span)
            case core.Shift() | core.Latest() | core.Between() | core.InSchedule():
                return self._off_the_days(formula, formula.schedule, title)
            case core.Variable():
                said = f"A window of {title} reaches back before the first day."
                return self._beyond_a_record(self.chain[-1].name, span) or Diagnostic(
                    "missing-history", said, _MORE_HISTORY, span
                )
            case core.NotAfter():
                said = f"`{words}` comes after the day that is being worked out, for {title}."
                return Diagnostic(
                    "look-ahead",
                    said,
                    "Read `t` or an earlier day, or count along a schedule that is known ahead.",
                    span,
                )
            case core.Call():
                return self._outside_domain(formula, point, title)
            case core.Root():
                self.deciding = [Part(formula, point)]
                return self._without_value(f"`{words}` has no solution in its range for {title}.", span)
            case core.Reduce() if self.probe.lacks(formula, point) == FAILED_TEST:
                said = f"`{words}` has no value for {title}."
                return self._beyond_a_record(self.chain[-1].name, span) or Diagnostic(
                    "domain", said, "Check its share and its range.", span
                )
            case core.Reduce():
                return self._without_value(f"`{words}` has too few terms for {title}.", span)
            case core.Pick() | core.State():
                return self._without_value(f"`{words}` is read for what is no member, for {title}.", span)
            case (
                core.Const() | core.Named() | core.Compare() | core.Logic() | core.Not() | core.IsMissing()
                | core.Else() | core.Rank() | core.Repeat() | core.Optimise()
            ):  # fmt: skip
                return self._without_value(f"`{words}` has no value for {title}.", span)
            case _:
                assert_never(formula)

    def _without_value(self, said: str, span: Span) -> Diagnostic:
        return Diagnostic("missing-value", said, "Correct the data, or add `else`.", span, details=self._rows())

    def _no_single_case(self, cases: core.Cases, point: Point, title: str) -> Diagnostic:
        count = len(self.probe.chosen(cases, point))
        tests = tuple(f"{test.span.words} is {self.probe.shown(test, point)}" for test in cases.tests)
        code, said = ("case-overlap", f"{count} cases hold") if count else ("case-gap", "No case holds")
        self.deciding = [Part(test, point) for test in cases.tests]
        details = tests + self._rows(True)
        return Diagnostic(code, f"{said} for {title}.", "Make exactly one case hold.", cases.span, details=details)

    def _outside_domain(self, call: core.Call, point: Point, title: str) -> Diagnostic:
        shown = (one for one in call.operands if not isinstance(one, core.Const) and one.span.words)
        values = tuple(f"{one.span.words} is {self.probe.shown(one, point)}" for one in shown)
        if call.function is ON_OTHER_CLOCK:
            said = f"`{call.span.words}` falls in the repeated hour of the other index's clock, for {title}."
            return Diagnostic("calendar", said, "Declare the input in this index, or give that day a case.", call.span)
        by_zero = call.function in (DIVIDE, MOD) and self.probe.value(call.operands[1], point) == 0
        code, what = ("zero-divisor", "divides by zero") if by_zero else ("domain", "has no value")
        self.deciding = [Part(call, point)]
        said, remedy = f"`{call.span.words}` {what} for {title}.", "Correct the data, or add a case for this."
        return Diagnostic(code, said, remedy, call.span, details=values + self._rows())

    def _off_the_days(self, formula: Expr, schedule: str, title: str) -> Diagnostic:
        said = (
            f"`{formula.span.words}` is needed for {title}. "
            f"It falls outside the days of `{schedule.partition('#')[0]}`, or is not a whole number of them away."
        )
        return self._beyond_a_record(schedule, formula.span) or Diagnostic(
            "missing-history", said, _MORE_HISTORY, formula.span
        )

    def _beyond_a_record(self, name: str, span: Span) -> Diagnostic | None:
        """If this counts along an exchange whose record is short."""
        model = self.state.model
        parts = (part for needed in sorted(model.needed_by([name])) for part in model.definitions[needed].parts)
        codes = [
            part.code for part in parts if isinstance(part, core.OnExchange) and part.code in self.state.unrecorded
        ]
        return self._unrecorded(codes, self.probe.title(self.chain[-1]), span) if codes else None

    def _unrecorded(self, codes: list[str], title: str, span: Span) -> Diagnostic:
        records = (
            f"{code} from {iso(first)} to {iso(last)}"
            for code, (first, last) in self.state.unrecorded.items()
            if code in codes
        )
        said = f"{title} needs days that the calendar does not record. It has {' and '.join(records)}."
        remedy = "Keep the run within those days, upgrade exchange_calendars, or take the days from a table."
        return Diagnostic("calendar", said, remedy, span)

    def _never_had_a_value(self, cell: Cell) -> bool:
        store = self.state.stores.get(cell.name)
        days = store.rows.days[store.rows.days < cell.places[0]].tolist() if store and store.rows else []
        earlier = (self.probe.stored_value(Cell(cell.name, (day, *cell.places[1:]))) for day in days)
        return bool(days) and all(value != value for value in earlier)

    def _rows(self, with_definitions: bool = False) -> tuple[str, ...]:
        """The inputs that the deciding conditions read, each with its file and row."""
        lines = []
        for read in (read for part in self.deciding for read in islice(self.probe.reads(*part), 200)):
            cell, definition = self.probe.cell(*read), self.state.model.definitions[read[0].name]
            origins = self.probe.loader.origins(self.state, definition, cell.places) if definition.input else []
            if origins or with_definitions:
                lines.append(
                    f"{self.probe.title(cell)} is {self.probe.shown(*read)}"
                    + "".join(f", {one.path}:{one.row}" for one in origins)
                )
            if len(set(lines)) == 8:
                break
        return tuple(dict.fromkeys(lines))
