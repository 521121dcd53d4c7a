"""What must hold of every case. Each property raises a Finding, or returns a word for the tally."""

import math
import re
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import indexrules
from indexrules.syntax import statements as s

from . import rewrites
from .findings import Finding, gist
from .outcomes import FAILED, by_product, by_reference, on_disk, shown

# A well-typed file may be refused for these, which the generator cannot always foresee.
FAIR_REFUSALS = {"look-ahead", "cycle", "off-schedule", "no-base-case"}
EXCUSES = {"later-member", "unsettled-schedule"}
# By the start of a definition's name. Every other value is compared to the bit.
TOLERANCES = {"near": 1e-9, "solved": 1e-6}


def agreement(case):
    """The reference, planned and stepwise evaluation, and `explain` give the same values and the same failures."""
    planned = by_product(case)
    if planned.error in FAIR_REFUSALS and _refused_without_data(case, planned.error):
        return f"refused: {planned.error}"
    if "no-base-case" in planned.warnings:
        return "warns of no base case"
    expected = by_reference(case)
    if planned.error and not expected.error:
        raise Finding(f"only the product ends in an error: {gist(planned.message)}", planned.message)
    if expected.error and not planned.error:
        raise Finding(f"only the reference ends in an error: {expected.error}", "")
    if not planned.error:
        _compare("the reference", expected, "the product", planned, TOLERANCES)
    _compare("planned", planned, "stepwise", by_product(case, stepwise=True))
    if planned.error:
        return "ends in an error"
    _explain(case, planned)
    return "runs"


def _refused_without_data(case, code):
    with on_disk(case) as (path, _):
        try:
            indexrules.run(path, parameters=case.parameters)
        except indexrules.RulesError as error:
            return error.diagnostics[0].code == code
    return False


def _compare(one, first, other, second, tolerances=None):
    kind = f"{one} and {other} differ"
    if bool(first.error) != bool(second.error):
        raise Finding(f"{kind} in an error", f"{one}: {first.message or 'none'}\n{other}: {second.message or 'none'}")
    if first.values.keys() != second.values.keys():
        raise Finding(f"{kind} in days or members", sorted(first.values.keys() ^ second.values.keys())[:5])
    for key, value in first.values.items():
        tolerance = (tolerances or {}).get(re.match("[a-z]*", key[0])[0], 0)
        if not _same(None if value is FAILED else value, second.values[key], tolerance):
            detail = f"{key[0]} on {key[1]}: {one} has {value!r}, and {other} {second.values[key]!r}"
            raise Finding(f"{kind} in a value", detail, subject=key[0].split("[")[0].removesuffix("_probe"))
    if (first.alerts, first.stopped) != (second.alerts, second.stopped):
        days = {
            title: sorted(first.alerts.get(title, set()) ^ second.alerts.get(title, set()))[:3]
            for title in first.alerts | second.alerts
        }
        raise Finding(f"{kind} in alerts", f"on {days}; stopped: {first.stopped}, {second.stopped}")


def _same(one, other, tolerance):
    if tolerance and isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=tolerance, abs_tol=tolerance)
    return one == other


def _explain(case, planned):
    """Of the last definitions, which rest on the most. The probe shows that a definition exists on the day."""
    values = planned.values
    names = [name for name, (_, rule) in shown(case).items() if isinstance(rule, s.Definition) and name != "level"]
    for name in [name for name in names if not re.fullmatch(r"n\d+|holding", name)][-2:]:
        cells = [key for key in values if key[0].split("[")[0] == name]
        cells = [
            (column, day) for column, day in cells if values[column.replace(name, f"{name}_probe", 1), day] is not None
        ]
        if not cells:
            continue
        column, day = Random(len(cells)).choice(cells)
        with on_disk(case) as (path, data):
            try:
                told = indexrules.explain(path, column, day, data, parameters=case.parameters).value
            except indexrules.RulesError as error:
                raise Finding(f"explain ends in an error: {gist(str(error))}", f"{column} on {day}: {error}") from None
        value = values[column, day]
        if told != (
            value
            if value is None or type(value) is float
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        ):
            raise Finding("explain and run differ", f"{column} on {day}: explain has {told!r}, and run {value!r}")


def same_meaning(case):
    """Naming parts, as `where`s, functions, definitions or in a library, changes no value."""
    first, second = by_product(case), by_product(case.respelt)
    if {first.error, second.error} & FAIR_REFUSALS:
        return "refused"
    for outcome in (first, second):
        outcome.values = {key: value for key, value in outcome.values.items() if not re.match(r"n\d", key[0])}
    _compare("one spelling", first, "another", second)
    return "ends in an error" if first.error else "runs"


def order_and_names(case):
    """Neither the order of statements, rows and columns nor the names chosen change a value."""
    random = Random(0)
    changed, old_names = rewrites.renamed(rewrites.shuffled(case, random), random)
    first, second = by_product(case), by_product(changed)

    def restored(column):
        return re.sub(r"^[a-z]+\d+", lambda name: old_names[name[0]], column)

    second.values = {(restored(column), day): value for (column, day), value in second.values.items()}
    _compare("the file", first, "its rearrangement", second)
    return "ends in an error" if first.error else "runs"


def closed_past(case):
    """Adding, removing or changing later rows changes nothing up to a day, or else a run warns that it may."""
    days = sorted({row["date"] for row in case.tables["prices"] if row["asset"] == "A"})
    random = Random(len(days))
    whole = by_product(case)
    published = sorted({day for _, day in whole.values if str(day) in days})
    if len(published) < 2:
        return "ends in an error" if whole.error else "too short"
    cut = random.choice(published[:-1])
    for name, change in rewrites.LATER_DATA.items():
        after = by_product(change(case, cut, random), end=cut)
        if (whole.warnings | after.warnings) & EXCUSES:
            return "warns"
        # A member that only later rows name has columns in one run alone.
        shared = whole.values.keys() & after.values.keys()
        if "ends-early" not in after.warnings:
            shared |= {key for key in whole.values if key[0] == "level" and key[1] <= cut}
        before, after = (_up_to(outcome, cut, shared) for outcome in (whole, after))
        _compare("the run", before, f"one with later rows {name}", after)
    return "runs"


def dated_amendments(case):
    """The last amendment changes nothing before its date."""
    amendments = [one for one in case.statements("index.rules") if isinstance(one, s.Amend)]
    others = [one for name in case.rule_files() for one in case.statements(name) if isinstance(one, s.Amend)]
    if not amendments or (last := max(amendments, key=lambda one: one.since.text)).since.text < max(
        one.since.text for one in others
    ):
        return "has none"
    text, eve = case.files["index.rules"], date.fromisoformat(last.since.text) - timedelta(1)
    before, after = by_product(case.with_file("index.rules", text.replace(last.span.text, ""))), by_product(case)
    if before.error or after.error:
        return "ends in an error"
    cells = {key for key in before.values if key[1] <= eve}
    _compare("the file", _up_to(before, eve, cells), "its amendment", _up_to(after, eve, cells))
    return "runs"


def _up_to(outcome, cut, cells):
    alerts = {title: {day for day in days if day < cut + timedelta(1)} for title, days in outcome.alerts.items()}
    values = {key: value for key, value in outcome.values.items() if key in cells}
    return replace(outcome, values=values, alerts={title: days for title, days in alerts.items() if days}, stopped=None)
