"""`no-base-case`: a recurrence with no beginning, or one that is needed before it begins.

The first days of the index are played through with days as offsets from `start` and every value unknown. Only what is
missing whatever the data is reported.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...diagnostics import Diagnostic
from ...model import core
from ...model.analysis.lags import Lags
from ...model.core import TODAY, Expr, Read, T, Var
from ...model.graph import Definition, Index, Model, components
from ...operations.reductions import ALL_OF, ANY_OF
from ...operations.types import DATE, NUMBER

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
_FURTHEST = 300
_LONGEST_CHAIN = 700
"""Beyond it nothing is reported here, and a run finds what is missing."""
Days = Mapping[Var, float]


class Gap(NamedTuple):
    """A read that finds nothing: on the day `offset` from the start, or, with None, however far back it goes."""

    read: Read | None
    """None while it is the definition itself that has not begun."""
    offset: float | None


def missing_base_cases(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    looped = model.looped
    same_day = {name: lags.same_day(definition) for name, definition in model.definitions.items()}
    if model.errors or any(len(group) > 1 or group[0] in same_day[group[0]] for group in components(same_day)):
        return
    for index in model.indices.values():
        play = _Play(model, lags, index)
        level = index.publication.level if index.publication else None
        tried = [(name, play.latest) for name in sorted(looped) if model.definitions[name].index == index.prefix]
        reported = set()
        for name, offset in [(level, day) for day in range(play.latest + 1) if level in model.definitions] + tried:
            gap = play.of_definition(model.definitions[name or ""], offset, Read(name or "", T))
            if gap and gap.read and gap.read.name not in reported:
                reported.add(gap.read.name)
                yield _finding(gap.read, gap.offset, model.definitions[gap.read.name])


def _finding(read: Read, offset: float | None, target: Definition) -> Diagnostic:
    span = read.span if read.span.source.path else target.span
    day = "start" if not offset else f"start {'+' if offset > 0 else '-'} {abs(offset):.0f}"
    head = f"{target.label}[{day}{', ...' * bool(target.members)}]"
    if offset is None:
        said = f"`{target.label}` is worked out from its earlier values, and none of them comes first."
        return Diagnostic("no-base-case", said, f"Add a base case: `{head} = ...`.", span)
    said = f"`{span.words}` is needed for the day `{day}`, and `{target.label}` has no value then."
    return Diagnostic("no-base-case", said, f"Define `{head}`, or give the first days a case of their own.", span)


class _Play:
    def __init__(self, model: Model, lags: Lags, index: Index) -> None:
        self.model, self.ranges, self.index = model, lags.ranges, index
        start = model.definitions.get(index.start)
        self.start_keys = {
            Read(index.start, type=DATE).key,
            *([start.body.key] if start and start.body else []),
        }
        own = [one for one in model.definitions.values() if one.index == index.prefix]
        parts = [part for one in own for part in one.parts if isinstance(part, core.Shift) and not part.free]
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
        if isinstance(part, core.Variable):
            return days.get(part.var)
        if isinstance(part, core.Shift | core.Between) and part.schedule == self.index.calendar:
            left, right = (self.number(arg, days) for arg in part.formulas)
            if left is None or right is None:
                return None
            return right + left if isinstance(part, core.Shift) else right - left
        point = self.ranges.of(part).point if part.type == NUMBER else None
        return point if point is None or abs(point) < 1e9 else None

    def truth(self, test: Expr, days: Days) -> bool | None:
        match test := test.bare:
            case core.Logic():
                found, settles = [self.truth(side, days) for side in (test.left, test.right)], test.word == "or"
                return settles if settles in found else None if None in found else not settles
            case core.Not():
                return None if (inner := self.truth(test.operand, days)) is None else not inner
            case core.Compare():
                left, right = self.number(test.left, days), self.number(test.right, days)
                return None if left is None or right is None else bool(_RELATIONS[test.relation](left, right))
        return None

    def of_definition(self, definition: Definition, offset: float, read: Read) -> Gap | None:
        if (
            not definition.body
            or not definition.dated
            or definition.index != self.index.prefix
            or self.earliest < -_FURTHEST
            or len(self._open) > _LONGEST_CHAIN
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
        return Gap(read, offset) if gap and gap.read is None else gap

    def of(self, part: Expr, days: Days) -> Gap | None:
        key = (id(part), *days.values())
        if key not in self._parts:
            self._parts[key] = self._of(part, days)
        return self._parts[key]

    def _of(self, part: Expr, days: Days) -> Gap | None:
        match part:
            case Read():
                return self._of_read(part, days)
            case core.Cases():
                return self._of_cases(part, days)
            case core.Else() | core.Logic():
                gaps = [self.of(side, days) for side in part.formulas]
                return gaps[-1] if all(gaps) else None
            case core.Reduce():
                return self._of_reduction(part, days)
            case core.Call() | core.Compare() | core.Not() | core.Named() | core.Pick():
                return next(filter(None, (self.of(operand, days) for operand in part.formulas)), None)
        return None

    def _of_reduction(self, part: core.Reduce, days: Days) -> Gap | None:
        if isinstance(domain := part.domains[0], core.Window) and domain.schedule == self.index.calendar:
            length, last = self.number(domain.length, days), self.number(domain.through, days)
            if length and last is not None:
                days = {**days, part.variables[0]: last - length + 1}
        sure = isinstance(domain, core.Members | core.Window) and part.reduction not in (ANY_OF, ALL_OF)
        return self.of(part.terms[0] if sure and part.keep.key == core.TRUE.key else part.keep, days)

    def _of_read(self, part: Read, days: Days) -> Gap | None:
        target = self.model.definitions.get(part.name)
        if target is None or part.day is None:
            return None
        if (offset := self.number(part.day, days)) is not None:
            return self.of_definition(target, offset, part)
        names = [name for name, _ in self._open]
        loop = [self.model.definitions[name] for name in names[names.index(part.name) :]] if part.name in names else []
        chooses = any(isinstance(inner, core.Cases) for one in loop for inner in one.parts)
        return Gap(part, None) if loop and not chooses else None

    def _of_cases(self, part: core.Cases, days: Days) -> Gap | None:
        truths = [self.truth(test, days) if test else None for test, _ in part.branches]
        chosen = [value for (_, value), holds in zip(part.branches, truths, strict=True) if holds]
        possible = chosen or [value for (_, value), holds in zip(part.branches, truths, strict=True) if holds is None]
        if part.origin == "recurrence" and possible == [part.otherwise]:
            return Gap(None, 0)
        gaps = [self.of(value, days) for value in possible]
        return gaps[0] if gaps and all(gaps) else None
