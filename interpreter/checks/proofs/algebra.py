"""Formulas as sympy expressions, built node by node: no text of a rule file is ever given to sympy to parse."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, assert_never

import sympy

from ...model import core
from ...model.analysis.context import Context
from ...model.analysis.ranges import Ranges
from ...model.core import TODAY, Const, Expr, Part, Read, Var, Variable, compare, const, joined_by
from ...model.graph import Model
from ...operations.arithmetic import ABS, MAX, MIN
from ...operations.reductions import ALL_OF, MEAN, SUM
from ...operations.types import DATE, NUMBER
from .ordering import Ordering

_CALLS = 600_000
_LARGEST_EXPANSION = 5000


class TooHard(BaseException):
    """The allowance of work is spent. Not an Exception, since sympy catches those in places."""


class Split(Exception):
    """The formula depends on this condition, which the facts leave open."""

    def __init__(self, test: Expr) -> None:
        super().__init__()
        self.test = test


@contextmanager
def bounded_work(calls: int = _CALLS) -> Iterator[None]:
    """Counts function calls, not seconds, so a verdict does not depend on the machine's speed."""

    def tick(frame: object, event: str, argument: object) -> None:
        nonlocal calls
        calls -= 1
        if calls < 0:
            raise TooHard

    before = sys.gettrace()
    sys.settrace(tick)
    try:
        yield
    finally:
        sys.settrace(before)


def tidy(value: Any) -> Any:
    """One canonical quotient of expanded polynomials, which is 0 for an identity."""
    return sympy.cancel(sympy.together(_expanded(value))) if value != 0 else value


def _expanded(value: Any, deep: bool = True) -> Any:
    """sympy expands a power in one call, which no count of calls can stop, so its size is judged first."""
    _terms_of(sympy.sympify(value))
    return sympy.expand(value, deep=deep)


def _terms_of(value: Any) -> int:
    sizes = [_terms_of(arg) for arg in value.args]
    if value.is_Pow and value.exp.is_Rational:
        power = min(int(abs(value.exp)), _LARGEST_EXPANSION)
        size = math.comb(sizes[0] + power - 1, power)
    else:
        size = sum(sizes) if value.is_Add else math.prod(sizes) if value.is_Mul else 1
    if size > _LARGEST_EXPANSION:
        raise TooHard
    return size


class Algebra:
    """Definitions are written out to `depth`; beyond it, and where their cases are open, they are unknown functions."""

    def __init__(
        self, model: Model, ranges: Ranges | None, facts: tuple[Expr, ...] = (), depth: int = 0, splits: bool = False
    ) -> None:
        """With no `ranges`, nothing is assumed of any name, and parameters stay symbols."""
        self.model, self.ranges, self.depth, self.splits = model, ranges, depth, splits
        self.facts = Context().assuming(core.every(*facts)).facts
        self._fresh = count(1_000_000)
        self._equations = [found for fact in self.facts for found in _equations(fact)]

    def of(self, formula: Part, depth: int | None = None, dummies: Mapping[Var, Any] | None = None) -> Any:
        depth, dummies = self.depth if depth is None else depth, dummies or {}

        def inner(part: Expr) -> Any:
            return self.of(part, depth, dummies)

        if (assumed := self._assumed(formula)) is not None:
            return inner(assumed)
        match formula:
            case core.Named():
                return inner(formula.body)
            case Const(str() as text):
                return sympy.Symbol(f"text {text.encode().hex()}")
            case Const():
                return sympy.Rational(*_ratio(float(formula.value)))
            case Variable(var):
                return dummies[var] if var in dummies else sympy.Symbol(f"v{var.number}", **self._signs(formula))
            case core.Pick():
                return inner(self.substituted(formula.value, {formula.member: formula.at}))
            case Read() if (body := self._written_out(formula, depth)) is not None:
                return self.of(body, depth - 1, dummies)
            case core.Cases():
                if (chosen := self._chosen(formula, self.splits and not formula.free & dummies.keys())) is not None:
                    return inner(chosen)
                when = sympy.Function("when")
                branches = (when(inner(test) if test else 1, tidy(inner(value))) for test, value in formula.branches)
                return sympy.Function("cases")(*sorted(branches, key=sympy.default_sort_key))
            case core.Call():
                return self._call(formula, [inner(operand) for operand in formula.operands], bool(dummies))
            case core.Compare(relation, left, right) if relation not in ("=", "!=") and left.type == NUMBER:
                gap = inner(left) - inner(right)
                return sympy.Function("below" + "_or_at" * len(relation[1:]))(tidy(gap if "<" in relation else -gap))
            case core.Logic() | core.Compare("=" | "!="):
                return self._symmetric(formula, [inner(side) for side in formula.formulas])
            case core.Compare() | core.Not():
                return self._of_tidied(formula, [inner(operand) for operand in formula.formulas])
            case core.IsMissing() | core.Else():
                # `x / x` is missing where `x` is, so nothing may cancel or be written out in what is tested.
                tested, *fallback = formula.formulas
                return self._unknown(formula, self._verbatim(tested, dummies), *map(tidy, map(inner, fallback)))
            case core.Reduce() if formula.reduction in (SUM, MEAN):
                return self._sum(formula, depth, dummies)
            case (
                core.Missing() | core.Fail() | core.State() | Read() | core.Shift() | core.Latest()
                | core.InSchedule() | core.Between() | core.OnExchange() | core.NotAfter() | core.Reduce()
                | core.Rank() | core.Repeat() | core.Root() | core.Optimise() | core.Members() | core.Range()
                | core.Window() | core.Period() | core.Keys()
            ):  # fmt: skip
                own = {one: sympy.Dummy(real=True) for one in formula.bound}
                args = (self.of(arg, depth, {**dummies, **own}) for arg in formula.args)
                return self._unknown(formula, *_with_bound_names(list(own.values()), *args))
            case _:
                assert_never(formula)

    def _verbatim(self, formula: Part, dummies: Mapping[Var, Any]) -> Any:
        if isinstance(formula, core.Named):
            return self._verbatim(formula.body, dummies)
        if isinstance(formula, Variable | Const):
            return self.of(formula, 0, dummies)
        own = {one: sympy.Dummy(real=True) for one in formula.bound}
        args = (self._verbatim(arg, {**dummies, **own}) for arg in formula.args)
        return self._unknown(formula, *_with_bound_names(list(own.values()), *args))

    def _unknown(self, formula: Part, *args: Any) -> Any:
        name = f"f{formula.head.encode().hex()}"
        signs = self._signs(formula)
        return sympy.Function(name, **signs)(*args) if args else sympy.Symbol(name, **signs)

    def _symmetric(self, formula: Expr, args: list[Any]) -> Any:
        return self._unknown(formula, *sorted(map(tidy, args), key=sympy.default_sort_key))

    def _of_tidied(self, formula: Expr, args: list[Any]) -> Any:
        pairs = zip(args, formula.args, strict=True)
        return self._unknown(formula, *(tidy(arg) if part.type == NUMBER else arg for arg, part in pairs))

    def _signs(self, formula: Part) -> dict[str, bool]:
        """From what holds of every value of the same name, so that equal values always get equal symbols."""
        if self.ranges is None or formula.type != NUMBER or not isinstance(formula, Variable | Read):
            return {"real": True}
        found = self.ranges.of(formula, Context(() if formula.args else self.facts))
        return {
            "positive"
            if found.positive
            else "nonnegative"
            if found.low >= 0
            else "negative"
            if found.negative
            else "real": True
        }

    def _assumed(self, formula: Part) -> Expr | None:
        for left, right, general in self._equations:
            if left.key == formula.key:
                return right
            if general and isinstance(left, Read) and isinstance(formula, Read) and left.name == formula.name:
                pairs = list(zip(left.places, formula.places, strict=True))
                members = {own.var: other for own, other in pairs if isinstance(own, Variable) and own.var in general}
                alike = all(self.substituted(own, members).key == other.key for own, other in pairs)
                if len(members) == len(general) and alike:
                    return self.substituted(right, members)
        return None

    def substituted(self, formula: Expr, values: Mapping[Var, Expr]) -> Expr:
        """With new numbers for its own bound variables, so that none can capture a variable of `values`."""
        bound = sorted({variable for part in formula.walk() for variable in part.bound}, key=lambda one: one.number)
        return core.substituted(
            core.renamed(formula, {one: replace(one, number=next(self._fresh)) for one in bound}), values
        )

    def _written_out(self, read: Read, depth: int) -> Expr | None:
        definition = self.model.definitions.get(read.name)
        if definition is None or self.ranges is None or definition.type == DATE:
            return None
        if definition.cells and isinstance(member := read.members[0], Const):
            members = self.model.dimensions[definition.dimensions[0]].members or ()
            cell = definition.cells[members.index(member.value)] if member.value in members else None
            return None if cell is None else const(cell, definition.type)
        if depth <= 0 or definition.body is None or self.ranges.is_free(definition):
            return None
        places = dict(zip((TODAY,) * definition.dated + definition.members, read.places, strict=True))
        body = self.substituted(definition.body, places).bare
        while isinstance(body, core.Cases):
            if (chosen := self._chosen(body, self.splits and depth == self.depth and body.origin == "written")) is None:
                return None
            body = chosen.bare
        return None if isinstance(body, core.Iterating | core.Missing) else body

    def _decided(self, test: Expr) -> bool | None:
        return Ordering(self.model, self.ranges).decides(test, self.facts) if self.ranges else None

    def _chosen(self, cases: core.Cases, may_split: bool) -> Expr | None:
        truths = [self._decided(test) for test in cases.tests]
        if True in truths:
            return cases.values[truths.index(True)]
        if None in truths and may_split:
            raise Split(cases.tests[truths.index(None)])
        return None if None in truths else cases.otherwise

    def _call(self, formula: core.Call, args: list[Any], in_sum: bool) -> Any:
        function = formula.function
        if function in (MIN, MAX, ABS):
            first, other = args[0], -args[0] if function is ABS else args[1]
            test = compare(">=", formula.operands[0], const(0) if function is ABS else formula.operands[1])
            larger = self._decided(test)
            if larger is None:
                larger = sympy.factor_terms(tidy(first - other)).is_nonnegative
            if larger is not None:
                return first if larger == (function is not MIN) else other
            if self.splits and not in_sum:
                raise Split(test)
        if function.algebra and (found := function.algebra(sympy, *args)) is not None:
            return found
        return self._symmetric(formula, args) if function in (MIN, MAX) else self._of_tidied(formula, args)

    def _sum(self, formula: core.Reduce, depth: int, dummies: Mapping[Var, Any]) -> Any:
        """Each term's constant factors are taken outside, and what is left is an unknown function of its summand."""
        domains, keep, (term,) = formula.domains, formula.keep, formula.terms
        own = [sympy.Dummy(real=True) for _ in formula.bound]
        inner = {**dummies, **dict(zip(formula.bound, own, strict=True))}
        over = [self.of(part, depth, inner) for part in (*domains, keep)]
        size = Ranges(self.model).size(formula)

        def total(summand: Any) -> Any:
            if summand == 1 and size:
                return sympy.Integer(size)
            named = _with_bound_names(own, summand, *over)
            return sympy.Function("total", **{"nonnegative" if summand.is_nonnegative else "real": True})(*named)

        parts = (
            part.as_independent(*own, as_Add=False)
            for part in sympy.Add.make_args(_expanded(self.of(term, depth, inner), deep=False))
        )
        if not _over_all_members(formula):
            parts = (self._with_divisor_inside(*part) for part in parts)
        found = sympy.Add(*(factor * total(summand) for factor, summand in parts))
        return found / total(sympy.S.One) if formula.reduction is MEAN else found

    def _with_divisor_inside(self, factor: Any, summand: Any) -> tuple[Any, Any]:
        """A sum of no terms is 0 even if their divisor is too, so only a divisor known not to be 0 may cancel."""
        above, below = sympy.fraction(factor)
        not_zero = (
            fact.left
            for fact in self.facts
            if isinstance(fact, core.Compare) and fact.relation in (">", "<", "!=") and core.number_of(fact.right) == 0
        )
        if below.is_nonzero or any(self.of(formula) == below for formula in not_zero):
            return factor, summand
        return above, summand / below


def _with_bound_names(own: list[Any], *args: Any) -> Any:
    """Names a form's variables by how many are bound inside it: equal forms stay equal, and nested ones stay apart."""
    whole = sympy.Tuple(*args)
    height = len({symbol for symbol in whole.free_symbols if symbol.name.startswith("bound")}) if own else 0
    return whole.xreplace({dummy: sympy.Symbol(f"bound {height + at}", real=True) for at, dummy in enumerate(own)})


def _ratio(value: float) -> tuple[int, int]:
    return Fraction(repr(value)).as_integer_ratio()


def _equations(fact: Expr, general: tuple[Var, ...] = ()) -> Iterator[tuple[Expr, Expr, tuple[Var, ...]]]:
    """Each assumed `name = formula`, with the variables for all of whose members it holds."""
    match fact := fact.bare:
        case core.Reduce() if fact.reduction is ALL_OF and _over_all_members(fact):
            for part in joined_by("and", fact.terms[0]):
                yield from _equations(part, general + fact.variables)
        case core.Compare("=", left, right) if left.type != DATE and isinstance(left := left.bare, Read | Variable):
            if all(part.key != left.key for part in right.walk()):
                yield left, right, general


def _over_all_members(formula: core.Reduce) -> bool:
    return formula.keep.key == core.TRUE.key and all(isinstance(one, core.Members) for one in formula.domains)
