"""Formulas as sympy expressions, built node by node: no text of a rule file is ever given to sympy to parse."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from itertools import count
from typing import Any

import sympy

from ..model.context import Context
from ..model.core import DATE, NUMBER, TODAY, Expr, Var, condition, joined_by
from ..model.graph import Model
from ..model.ranges import Ranges
from .ordering import Ordering

_CALLS = 600_000
_LARGEST_EXPONENT = 12
_LARGEST_BITS = 2000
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
        self.facts = Context().assuming(condition("and", *facts)).facts
        self._fresh = count(1_000_000)
        self._equations = [found for fact in self.facts for found in _equations(fact)]

    def of(self, formula: Expr, depth: int | None = None, dummies: Mapping[Var, Any] | None = None) -> Any:
        depth, dummies, formula = self.depth if depth is None else depth, dummies or {}, formula.bare

        def inner(part: Expr) -> Any:
            return self.of(part, depth, dummies)

        if (assumed := self._assumed(formula)) is not None:
            return inner(assumed)
        match formula.op:
            case "const":
                return (
                    sympy.Symbol(f"text {formula.attr.encode().hex()}")
                    if isinstance(formula.attr, str)
                    else sympy.Rational(*_ratio(formula.attr))
                )
            case "var":
                return (
                    dummies[formula.attr]
                    if formula.attr in dummies
                    else sympy.Symbol(f"v{formula.attr.number}", **self._signs(formula))
                )
            case "pick":
                return inner(self.substituted(formula.args[2], {formula.bound[0]: formula.args[1]}))
            case "read" if (body := self._written_out(formula, depth)) is not None:
                return self.of(body, depth - 1, dummies)
            case "cases" if (
                chosen := self._chosen(formula, self.splits and not formula.free & dummies.keys())
            ) is not None:
                return inner(chosen)
            case "call":
                return self._call(formula, [inner(arg) for arg in formula.args], bool(dummies))
            case "reduce" if formula.attr in ("sum", "mean"):
                return self._sum(formula, depth, dummies)
        if formula.op == "cases":
            branches = (
                sympy.Function("when")(inner(test) if test else 1, tidy(inner(value)))
                for test, value in formula.branches
            )
            return sympy.Function("cases")(*sorted(branches, key=sympy.default_sort_key))
        own = {
            **dummies,
            **{variable: sympy.Symbol(f"bound {formula.depth} {at}") for at, variable in enumerate(formula.bound)},
        }
        return self._unknown(formula, *(self.of(arg, depth, own) for arg in formula.args))

    def _unknown(self, formula: Expr, *args: Any) -> Any:
        attr = formula.attr.number if isinstance(formula.attr, Var) else formula.attr
        name = f"f{repr((formula.op, attr)).encode().hex()}"
        return (
            sympy.Function(name, **self._signs(formula))(*args) if args else sympy.Symbol(name, **self._signs(formula))
        )

    def _signs(self, formula: Expr) -> dict[str, bool]:
        """From what holds of every value of the same name, so that equal values always get equal symbols."""
        if self.ranges is None or formula.type != NUMBER or formula.op not in ("var", "read"):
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

    def _assumed(self, formula: Expr) -> Expr | None:
        for left, right, general in self._equations:
            if left.key == formula.key:
                return right
            if general and left.op == formula.op == "read" and left.attr == formula.attr:
                pairs = list(zip(left.args, formula.args, strict=True))
                members = {mine.attr: theirs for mine, theirs in pairs if mine.op == "var" and mine.attr in general}
                if len(members) == len(general) and all(
                    self.substituted(mine, members).key == theirs.key for mine, theirs in pairs
                ):
                    return self.substituted(right, members)
        return None

    def substituted(self, formula: Expr, values: Mapping[Var, Expr]) -> Expr:
        """With new names for its own bound variables, so that none can capture a variable of `values`."""
        bound = {variable for part in formula.walk() for variable in part.bound}
        renamed = {
            variable: Var(next(self._fresh), variable.name, variable.type, variable.dimension)
            for variable in sorted(bound, key=lambda one: one.number)
        }

        def change(_: Expr, part: Expr) -> Expr:
            if part.op == "var" and part.attr in values and part.attr not in renamed:
                return values[part.attr]
            attr = renamed.get(part.attr, part.attr) if isinstance(part.attr, Var) else part.attr
            return Expr(part.op, attr, part.args, part.type, part.span, tuple(map(renamed.__getitem__, part.bound)))

        return formula.rewrite(change)

    def _written_out(self, read: Expr, depth: int) -> Expr | None:
        definition = self.model.definitions.get(read.attr)
        if definition is None or self.ranges is None or definition.type == DATE:
            return None
        if definition.cells and read.args[0].op == "const":
            members = self.model.dimensions[definition.dimensions[0]].members or ()
            cell = definition.cells[members.index(read.args[0].attr)] if read.args[0].attr in members else None
            return None if cell is None else Expr("const", cell, (), definition.type)
        if depth <= 0 or definition.body is None or self.ranges.is_free(definition):
            return None
        body = self.substituted(
            definition.body, dict(zip((TODAY,) * definition.dated + definition.members, read.args, strict=True))
        ).bare
        while body.op == "cases":
            if (chosen := self._chosen(body, self.splits and depth == self.depth and body.attr == "written")) is None:
                return None
            body = chosen.bare
        return None if body.op in ("optimise", "repeat", "root", "missing") else body

    def _decided(self, test: Expr) -> bool | None:
        return Ordering(self.model, self.ranges).decides(test, self.facts) if self.ranges else None

    def _chosen(self, cases: Expr, may_split: bool) -> Expr | None:
        truths = [self._decided(test) for test, _ in cases.branches if test]
        if True in truths:
            return cases.branches[truths.index(True)][1]
        if None in truths and may_split:
            raise Split(cases.args[2 * truths.index(None)])
        return cases.args[-1] if None not in truths and len(truths) < len(cases.branches) else None

    def _call(self, formula: Expr, args: list[Any], in_sum: bool) -> Any:
        name, first, last = formula.attr, args[0], args[-1]
        if name in ("+", "-", "*", "neg", "per"):
            return (
                first + last
                if name == "+"
                else first - last
                if name == "-"
                else first * last
                if name == "*"
                else -first
                if name == "neg"
                else first
            )
        if name == "/" and last != 0:
            return first / last
        small = not last.is_number or abs(last) <= _LARGEST_EXPONENT
        if (
            name == "^"
            and small
            and all(
                abs(number.p).bit_length() + number.q.bit_length() < _LARGEST_BITS
                for number in first.atoms(sympy.Rational)
            )
        ):
            return first**last
        if name in ("sqrt", "ln", "exp"):
            return {"sqrt": sympy.sqrt, "ln": sympy.log, "exp": sympy.exp}[name](first)
        if name in ("act360", "act365", "act"):
            return (last - first) / int(name[3:] or 1)
        if name == "normal_cdf":
            return sympy.Rational(1, 2) + sympy.erf(_expanded(first / sympy.sqrt(2))) / 2
        if name in (">", ">=", "<", "<=") and formula.args[0].type == NUMBER:
            return sympy.Function("below" + "_or_at" * len(name[1:]))(
                tidy(first - last if "<" in name else last - first)
            )
        if name in ("and", "or", "=", "!="):
            return self._unknown(formula, *sorted(map(tidy, args), key=sympy.default_sort_key))
        if name in ("min", "max", "abs"):
            other = -first if name == "abs" else last
            test = condition(">=", formula.args[0], Expr("const", 0.0) if name == "abs" else formula.args[1])
            larger = self._decided(test)
            if larger is None and (gap := sympy.factor_terms(tidy(first - other))).is_nonnegative is not None:
                larger = bool(gap.is_nonnegative)
            if larger is not None:
                return first if larger == (name != "min") else other
            if self.splits and not in_sum:
                raise Split(test)
            return (
                sympy.Abs(first)
                if name == "abs"
                else self._unknown(formula, *sorted(map(tidy, args), key=sympy.default_sort_key))
            )
        return self._unknown(
            formula, *(tidy(arg) if part.type == NUMBER else arg for arg, part in zip(args, formula.args, strict=True))
        )

    def _sum(self, formula: Expr, depth: int, dummies: Mapping[Var, Any]) -> Any:
        """Each term's constant factors are taken outside, and what is left is an unknown function of its summand."""
        domains, keep, (term,) = formula.reduction
        own = [sympy.Dummy(real=True) for _ in formula.bound]
        inner = {**dummies, **dict(zip(formula.bound, own, strict=True))}
        over = [self.of(part, depth, inner) for part in (*domains, keep)]
        listed = [self.model.dimensions[one.attr].members if one.op == "dimension" else None for one in domains]

        def total(summand: Any) -> Any:
            if summand == 1 and all(listed) and keep.op == "const" and keep.attr:
                return sympy.prod(len(members or ()) for members in listed)
            whole = sympy.Tuple(summand, *over)
            height = len({symbol for symbol in whole.free_symbols if symbol.name.startswith("summed")})
            named = whole.xreplace(
                {dummy: sympy.Symbol(f"summed {height + at}", real=True) for at, dummy in enumerate(own)}
            )
            return sympy.Function("total", **{"nonnegative" if summand.is_nonnegative else "real": True})(*named)

        parts = (
            part.as_independent(*own, as_Add=False)
            for part in sympy.Add.make_args(_expanded(self.of(term, depth, inner), deep=False))
        )
        if keep.op != "const" or any(one.op != "dimension" for one in domains):
            parts = (self._with_divisor_inside(*part) for part in parts)
        found = sympy.Add(*(factor * total(summand) for factor, summand in parts))
        return found / total(sympy.S.One) if formula.attr == "mean" else found

    def _with_divisor_inside(self, factor: Any, summand: Any) -> tuple[Any, Any]:
        """A sum of no terms is 0 even if their divisor is too, so only a divisor known not to be 0 may cancel."""
        above, below = sympy.fraction(factor)
        not_zero = (
            fact.args[0]
            for fact in self.facts
            if fact.is_call(">", "<", "!=") and fact.args[1].op == "const" and fact.args[1].attr == 0
        )
        if below.is_nonzero or any(self.of(formula) == below for formula in not_zero):
            return factor, summand
        return above, summand / below


def _ratio(value: float) -> tuple[int, int]:
    return Fraction(repr(value)).as_integer_ratio()


def _equations(fact: Expr, general: tuple[Var, ...] = ()) -> Iterator[tuple[Expr, Expr, tuple[Var, ...]]]:
    """Each assumed `name = formula`, with the variables for all of whose members it holds."""
    fact = fact.bare
    if (
        fact.op == "reduce"
        and fact.attr == "all"
        and fact.reduction[1].op == "const"
        and all(one.op == "dimension" for one in fact.reduction[0])
    ):
        for part in joined_by("and", fact.args[-1]):
            yield from _equations(part, general + fact.bound)
    elif fact.is_call("=") and fact.args[0].type != DATE:
        left = fact.args[0].bare
        if left.op in ("read", "var") and all(part.key != left.key for part in fact.args[1].walk()):
            yield left, fact.args[1], general
