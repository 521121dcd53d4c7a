"""The values of a form at many points, or its value and exact gradient at one."""

from __future__ import annotations

import numpy as np

from ...operations.builtins import OPERATIONS
from ...operations.values import Array
from .forms import Fold, Form, Operation, Polynomial, stretched

_SMOOTH = {name: function.smooth for name, function in OPERATIONS.items() if function.smooth}
_FOLDS = {"sum": (np.add, 0.0), "max": (np.maximum, -np.inf), "min": (np.minimum, np.inf)}


def _operands(operation: Operation) -> dict[int, Form]:
    """Each once, by its identity: a square has the same one twice."""
    return {id(arg): arg for arg in operation.args}


def _terms(fold: Fold, inner: Array, neutral: float) -> Array:
    flat = (
        np.broadcast_to(inner, (*fold.inner.shape, inner.shape[-1])) if inner.shape[:-1] != fold.inner.shape else inner
    )
    return np.where(fold.used[..., None], flat.reshape(-1, inner.shape[-1]).take(fold.index, axis=0), neutral)


def values_at(form: Form, points: Array) -> Array:
    """`points` has one column z a point; the result has them along its last axis."""
    if isinstance(form, Polynomial):
        linear: Array = form.linear @ points
        return linear + np.einsum("...ip,ip->...p", form.square @ points, points) if form.quadratic else linear
    if isinstance(form, Operation):
        found = {key: values_at(arg, points) for key, arg in _operands(form).items()}
        return _SMOOTH[form.name].value(*(found[id(arg)] for arg in form.args))  # type: ignore[no-any-return]
    if isinstance(form, Fold):
        operation, neutral = _FOLDS[form.name]
        return operation.reduce(_terms(form, values_at(form.inner, points), neutral))  # type: ignore[no-any-return]
    return form[..., None]


def with_gradient(form: Form, point: Array) -> tuple[Array, Array | None]:
    """The value, with a last axis of one, and the gradient by z along the last axis; None for a constant."""
    if isinstance(form, Polynomial):
        if not form.quadratic:
            return (form.linear @ point)[..., None], form.linear
        half = (form.square.reshape(-1, len(point)) @ point).reshape(form.linear.shape)
        return ((form.linear + half) @ point)[..., None], form.linear + 2 * half
    if isinstance(form, Operation):
        known = {key: with_gradient(arg, point) for key, arg in _operands(form).items()}
        args = [known[id(arg)] for arg in form.args]
        function, derivatives = _SMOOTH[form.name]
        value = function(*(arg for arg, _ in args))
        parts = [
            slope * inner
            for slope, (_, inner) in zip(derivatives(*(arg for arg, _ in args), value), args, strict=True)
            if inner is not None
        ]
        return value, sum(parts[1:], parts[0]) if parts else None
    if isinstance(form, Fold) and form.squared:
        return _sum_of_squares(form.squared, point)
    if isinstance(form, Fold):
        operation, neutral = _FOLDS[form.name]
        inner, gradient = with_gradient(form.inner, point)
        terms = _terms(form, inner, neutral)
        value = operation.reduce(terms)
        if gradient is None:
            return value, None
        slopes = _terms(form, gradient, 0.0)
        return value, slopes.sum(axis=0) if form.name == "sum" else np.take_along_axis(
            slopes, (terms == value).argmax(axis=0)[None], 0
        )[0]
    return form[..., None], None


def _sum_of_squares(terms: Polynomial, point: Array) -> tuple[Array, Array]:
    if terms.homogeneous:
        half = terms.square.reshape(-1, len(point)).dot(point).reshape(terms.linear.shape)
        residuals = half.dot(point)
        return residuals @ residuals[:, None], 4 * residuals.dot(half)
    residuals, slopes = with_gradient(terms, point)
    return residuals[:, 0] @ residuals, 2 * (residuals[:, 0] @ slopes)


def incomplete(form: Form) -> Array:
    """Which elements rest on a missing number."""
    if isinstance(form, Polynomial):
        return np.isnan(form.linear.sum(axis=-1) + (form.square.sum(axis=(-1, -2)) if form.quadratic else 0))  # type: ignore[no-any-return]
    if isinstance(form, Operation):
        return stretched(sum(incomplete(arg) * 1 for arg in _operands(form).values()), form.shape) > 0
    if isinstance(form, Fold):
        return np.asarray(_terms(form, incomplete(form.inner)[..., None], False).any(axis=0))[..., 0]
    return np.isnan(form)
