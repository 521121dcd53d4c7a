"""One day's objective and constraints, as arrays of functions of the unknown vector w.

Whatever is at most quadratic is multiplied out to its coefficients over z = (w, 1). Only what lies beyond that, such
as a square root, stays a tree. The methods read a problem's form from this, whichever way the rule file wrote it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ... import limits
from ...operations import values
from ...operations.cases import FIRST
from ...operations.reductions import Terms
from ...operations.values import AS_NUMBER, FALSE, MISSING, TRUE, Array, Value
from ..run.timeline import TooLarge


@dataclass(eq=False)
class Polynomial:
    """linear . z + z' square z. A product of two linear forms keeps its `factors`, so that a sum of many is cheap."""

    linear: Array
    dense: Array | None = None
    factors: tuple[Array, Array, Array] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.linear.shape[:-1]

    @property
    def quadratic(self) -> bool:
        return self.dense is not None or self.factors is not None

    @cached_property
    def homogeneous(self) -> bool:
        """Whether it is all in `square`."""
        return not self.linear.any()

    @cached_property
    def square(self) -> Array:
        """Symmetric."""
        size = self.linear.shape[-1]
        _reserve(self.linear.size * size)
        if self.factors is None:
            return np.broadcast_to(0.0 if self.dense is None else self.dense, (*self.shape, size, size))
        scale, left, right = self.factors
        return _symmetric((scale[..., None] * left)[..., :, None] * right[..., None, :])


@dataclass(eq=False)
class Operation:
    name: str
    args: tuple[Form, ...]
    shape: tuple[int, ...]


@dataclass(eq=False)
class Fold:
    """Each element is the sum, maximum or minimum of the elements of `inner` that `index` lists and `used` admits."""

    name: str
    inner: Form
    index: Array
    used: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.index.shape[1:]

    @cached_property
    def squared(self) -> Polynomial | None:
        """If this is one sum of squares of polynomials, as in least squares, those polynomials in a row."""
        inner = self.inner
        if self.name != "sum" or self.shape or not isinstance(inner, Operation) or inner.name != "*":
            return None
        if inner.args[0] is not inner.args[1] or not isinstance(term := inner.args[0], Polynomial):
            return None
        size, used = term.linear.shape[-1], self.index[self.used]
        return Polynomial(term.linear.reshape(-1, size)[used], term.square.reshape(-1, size, size)[used])


Form = Polynomial | Operation | Fold | Array


@dataclass(frozen=True)
class Constraint:
    """`excess` is at most zero, or is zero, wherever `applies` is true."""

    excess: Form
    relation: str
    words: str
    members: list[str]
    applies: Value = TRUE


def _reserve(cells: int) -> None:
    if cells > limits.ARRAY_CELLS:
        raise TooLarge(cells)


def stretched(values: Value, shape: tuple[int, ...]) -> Array:
    """`np.broadcast_to`, which takes long to find that there is nothing to do."""
    return values if np.shape(values) == shape and isinstance(values, np.ndarray) else np.broadcast_to(values, shape)


def _symmetric(square: Array) -> Array:
    return (square + square.swapaxes(-1, -2)) / 2  # type: ignore[no-any-return]


def as_form(value: Value) -> Form:
    return value if isinstance(value, Polynomial | Operation | Fold) else np.asarray(value, float)


def unknown(among: Array) -> Polynomial:
    """w, with zero for the members that take no part."""
    linear = np.zeros((len(among), int(among.sum()) + 1))
    linear[among, np.arange(among.sum())] = 1
    return Polynomial(linear)


def _scaled(form: Polynomial, by: Array) -> Polynomial:
    _reserve(math.prod(np.broadcast_shapes(form.shape, by.shape)) * form.linear.shape[-1])
    dense = None if form.dense is None else form.dense * by[..., None, None]
    return Polynomial(form.linear * by[..., None], dense, form.factors and (form.factors[0] * by, *form.factors[1:]))


def _added(left: Polynomial, right: Polynomial | Array) -> Polynomial:
    if isinstance(right, np.ndarray):
        right = Polynomial(np.concatenate([np.zeros((*right.shape, left.linear.shape[-1] - 1)), right[..., None]], -1))
    squares = [form.square for form in (left, right) if form.quadratic]
    return Polynomial(left.linear + right.linear, sum(squares[1:], squares[0]) if squares else None)


def together(*rules: list[Constraint | Value] | Value) -> list[Constraint | Value]:
    return [rule for part in rules for rule in (part if isinstance(part, list) else [part])]


def apply(name: str, *operands: Value) -> Form:
    return operate(name, *map(as_form, operands))


def operate(name: str, *args: Form) -> Form:
    if name == "neg":
        return -args[0] if isinstance(args[0], np.ndarray) else operate("*", args[0], np.asarray(-1.0))
    left, right = args[0], args[-1]
    if name == "-":
        return operate("+", left, as_form(operate("neg", right)))
    if name in ("+", "*") and isinstance(left, np.ndarray):
        left, right = args = (right, left)
    if name == "/" and isinstance(right, np.ndarray):
        return operate("*", left, np.asarray(np.where(right == 0, np.nan, 1 / right)))
    if name == "^" and isinstance(right, np.ndarray) and right.size == 1 and right.item() in (0.5, 1, 2):
        return left if right.item() == 1 else operate("sqrt", left) if right.item() == 0.5 else operate("*", left, left)
    if isinstance(left, Polynomial) and isinstance(right, Polynomial | np.ndarray):
        if name == "+":
            return _added(left, right)
        if name == "*" and isinstance(right, np.ndarray):
            return _scaled(left, right)
        if name == "*" and isinstance(right, Polynomial) and not left.quadratic and not right.quadratic:
            shape = np.broadcast_shapes(left.linear.shape, right.linear.shape)
            _reserve(math.prod(shape))
            return Polynomial(np.zeros(shape), None, (np.ones(()), left.linear, right.linear))
    return Operation(name, args, np.broadcast_shapes(*(arg.shape for arg in args)))


def numbered(form: Form) -> Array:
    return np.arange(math.prod(form.shape)).reshape(form.shape)


def _folded(name: str, form: Form, index: Array, used: Array) -> Form:
    index, used = np.broadcast_arrays(index, used)
    if name != "sum" or not isinstance(form, Polynomial):
        return Fold(name, form, index, used)
    size, all_used = form.linear.shape[-1], 0 not in used.tobytes()

    def terms(coefficients: Array, trailing: tuple[int, ...]) -> Array:
        _reserve(index.size * math.prod(trailing))
        picked = stretched(coefficients, form.shape + trailing).reshape(-1, *trailing)[index]
        return picked if all_used else np.where(used.reshape(used.shape + (1,) * len(trailing)), picked, 0)

    linear = terms(form.linear, (size,)).sum(axis=0)
    if form.factors is None:
        return Polynomial(linear, None if form.dense is None else terms(form.dense, (size, size)).sum(axis=0))
    scale, left, right = form.factors
    return Polynomial(
        linear,
        _symmetric(
            np.moveaxis(terms(scale[..., None] * left, (size,)), 0, -1) @ np.moveaxis(terms(right, (size,)), 0, -2)
        ),
    )


def _spoilt(form: Form, spread: Value) -> Form:
    """Missing wherever `spread` is."""
    return operate("+", form, np.asarray(0 * spread)) if np.isnan(spread).any() else form


def gather(form: Value, axis: int, places: Value) -> Form:
    form = as_form(form)
    index = np.asarray(values.gather(numbered(form), axis, places))
    if isinstance(form, Polynomial) and not form.quadratic:
        found: Form = Polynomial(form.linear.reshape(-1, form.linear.shape[-1])[index])
    else:
        found = _folded("sum", form, index[None], np.ones((), bool))
    return _spoilt(found, np.where(outside, MISSING, 0)) if values.some(outside := np.less(places, 0)) else found


def choose(case: Array, *branches: Value) -> Form:
    chosen: Form = np.asarray(np.where(np.less(case, FIRST), MISSING, 0))
    for number, branch in enumerate(map(as_form, branches), FIRST):
        index, used = np.broadcast_arrays(numbered(branch), case == number)
        part = (
            np.where(used, branch, 0)
            if isinstance(branch, np.ndarray)
            else _folded("sum", branch, index[None], used[None])
        )
        chosen = (
            np.asarray(chosen + part)
            if isinstance(chosen, np.ndarray) and isinstance(part, np.ndarray)
            else operate("+", chosen, part)
        )
    return chosen


def reduce(
    name: str, lengths: tuple[int, ...], depth: int, keep: Value, term: Value
) -> Form | list[Constraint | Value]:
    if name == "all":
        return [
            replace(rule, applies=values.both(rule.applies, keep))
            if isinstance(rule, Constraint)
            else values.either(values.negate(keep), rule)
            for rule in together(term)
        ]
    lay, form = Terms(lengths, depth), as_form(term)
    count = lay(AS_NUMBER[keep]).sum(axis=0)
    folded = _spoilt(_folded("sum" if name == "mean" else name, form, lay(numbered(form)), lay(keep) != FALSE), count)
    return operate("/", folded, np.asarray(count)) if name == "mean" else folded


def constrain(relation: str, left: Value, right: Value, words: str, members: list[str]) -> list[Constraint]:
    low, high = (right, left) if relation[0] == ">" else (left, right)
    return [Constraint(operate("-", as_form(low), as_form(high)), relation.replace(">", "<"), words, members)]
