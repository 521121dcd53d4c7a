"""`no-base-case`: a recurrence with no beginning, or one that is needed before it begins.

The first days of the index are played through with days as offsets from `start` and every value unknown. Only what is
missing whatever the data is reported.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..diagnostics import Diagnostic
from ..model.core import TODAY, Expr, T, Var
from ..model.graph import Definition, Index, Model, components
from ..model.lags import Lags

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
_FURTHEST = 300
Days = Mapping[Var, float]


class Gap(NamedTuple):
    """A read that finds nothing: on the day `offset` from the start, or, with None, however far back it goes."""

    read: Expr
    offset: float | None


def missing_base_cases(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    looped = model.looped
    same_day = {name: lags.same_day(definition) for name, definition in model.definitions.items()}
    if any(len(group) > 1 or group[0] in same_day[group[0]] for group in components(same_day)):
        return
    for index in model.indices.values():
        play = _Play(model, lags, index)
        level = index.publication.level if index.publication else None
        tried = [(name, play.latest) for name in sorted(looped) if model.definitions[name].index == index.prefix]
        reported = set()
        for name, offset in [(level, day) for day in range(play.latest + 1) if level in model.definitions] + tried:
            gap = play.of_definition(model.definitions[name or ""], offset, Expr("read", name, (T,)))
            if gap and gap.read.attr not in reported:
                reported.add(gap.read.attr)
                yield _finding(gap, model.definitions[gap.read.attr])


def _finding(gap: Gap, target: Definition) -> Diagnostic:
    span = gap.read.span if gap.read.span.source.path else target.span
    day = "start" if not gap.offset else f"start {'+' if gap.offset > 0 else '-'} {abs(gap.offset):.0f}"
    head = f"{target.label}[{day}{', ...' * bool(target.members)}]"
    if gap.offset is None:
        said = f"`{target.label}` is worked out from its earlier values, and none of them comes first."
        return Diagnostic("no-base-case", said, f"Add a base case: `{head} = ...`.", span)
    said = f"`{span.words}` is needed for the day `{day}`, and `{target.label}` has no value then."
    return Diagnostic("no-base-case", said, f"Define `{head}`, or give the first days a case of their own.", span)


class _Play:
    def __init__(self, model: Model, lags: Lags, index: Index) -> None:
        self.model, self.ranges, self.index = model, lags.ranges, index
        start = model.definitions.get(index.start)
        self.start_keys = {
            Expr("read", index.start, (), "date").key,
            *([start.body.key] if start and start.body else []),
        }
        own = [one for one in model.definitions.values() if one.index == index.prefix]
        parts = [part for one in own for part in one.parts if part.op == "shift" and not part.free]
        offsets = [0, *(int(offset) for part in parts if (offset := self.number(part, {})) is not None)]
        self.earliest, self.latest = min(offsets) - 3, min(max(offsets), _FURTHEST) + 3
        self._known: dict[tuple[str, float], Gap | None] = {}
        self._open: list[tuple[str, float]] = []
        self._parts: dict[tuple[object, ...], Gap | None] = {}

    def number(self, part: Expr, days: Days) -> float | None:
        """A day's offset from the start, or a number, where the data cannot change it."""
        part = part.bare
        if part.key in self.start_keys:
            return 0
        if part.op == "var":
            return days.get(part.attr)
        if part.op in ("shift", "between") and part.attr == self.index.calendar:
            left, right = (self.number(arg, days) for arg in part.args)
            return None if left is None or right is None else right + left if part.op == "shift" else right - left
        return self.ranges.of(part).point if part.type == "number" else None

    def truth(self, test: Expr, days: Days) -> bool | None:
        test = test.bare
        if test.is_call("and", "or"):
            found, settles = [self.truth(arg, days) for arg in test.args], test.attr == "or"
            return settles if settles in found else None if None in found else not settles
        if test.is_call("not"):
            return None if (inner := self.truth(test.args[0], days)) is None else not inner
        if test.is_call(*_RELATIONS):
            left, right = (self.number(arg, days) for arg in test.args)
            return None if left is None or right is None else bool(_RELATIONS[test.attr](left, right))
        return None

    def of_definition(self, definition: Definition, offset: float, read: Expr) -> Gap | None:
        if (
            not definition.body
            or not definition.dated
            or definition.index != self.index.prefix
            or self.earliest < -_FURTHEST
        ):
            return None
        state = (definition.name, max(offset, self.earliest))
        if state in self._open:
            return Gap(read, None)
        if state not in self._known:
            self._open.append(state)
            self._known[state] = self.of(definition.body, {TODAY: state[1]})
            self._open.pop()
        gap = self._known[state]
        return Gap(read, offset) if gap and gap.read is definition.body else gap

    def of(self, part: Expr, days: Days) -> Gap | None:
        key = (id(part), *days.values())
        if key not in self._parts:
            self._parts[key] = self._of(part, days)
        return self._parts[key]

    def _of(self, part: Expr, days: Days) -> Gap | None:
        if part.op == "read":
            return self._of_read(part, days)
        if part.op == "cases":
            return self._of_cases(part, days)
        if part.is_call("else", "and", "or"):
            gaps = [self.of(arg, days) for arg in part.args]
            return gaps[-1] if all(gaps) else None
        if part.op == "reduce":
            (domain, *_), keep, operands = part.reduction
            length, last = (self.number(arg, days) for arg in domain.args) if domain.op == "window" else (None, None)
            if length and last is not None and domain.attr == self.index.calendar:
                days = {**days, part.bound[0]: last - length + 1}
            sure = keep.op == "const" and part.attr not in ("any", "all") and domain.op in ("dimension", "window")
            return self.of(operands[0] if sure else keep, days)
        if part.op in ("call", "apply", "pick") and not part.is_call("is_missing"):
            return next(filter(None, (self.of(arg, days) for arg in part.args)), None)
        return None

    def _of_read(self, part: Expr, days: Days) -> Gap | None:
        target = self.model.definitions.get(part.attr)
        if target is None or not target.dated:
            return None
        if (offset := self.number(part.args[0], days)) is not None:
            return self.of_definition(target, offset, part)
        names = [name for name, _ in self._open]
        loop = (
            [self.model.definitions[name].body for name in names[names.index(part.attr) :]]
            if part.attr in names
            else []
        )
        return (
            Gap(part, None)
            if loop and not any(inner.op == "cases" for body in loop if body for inner in body.walk())
            else None
        )

    def _of_cases(self, part: Expr, days: Days) -> Gap | None:
        truths = [self.truth(test, days) if test else None for test, _ in part.branches]
        chosen = [value for (_, value), holds in zip(part.branches, truths, strict=True) if holds]
        possible = chosen or [value for (_, value), holds in zip(part.branches, truths, strict=True) if holds is None]
        if part.attr == "recurrence" and possible == [part.args[-1]]:
            return Gap(part, 0)
        gaps = [self.of(value, days) for value in possible]
        return gaps[0] if gaps and all(gaps) else None
