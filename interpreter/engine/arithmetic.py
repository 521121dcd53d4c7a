"""The built-in functions. Each takes scalars or arrays, and gives a failure where it has no answer."""

from __future__ import annotations

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np

from ..days import SECONDS_A_DAY
from .values import FAILED, MISSING, Value, blank_out, some

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_ZERO = np.array(0.0)
_BISECTIONS = 200
_NEAR_HALF = 2e-14


def _checked(result: Value, *operands: Value) -> Value:
    """A result that is not finite, from operands that are all there, is a failure."""
    if isinstance(result, float):
        if result - result == 0:
            return result
    elif 0 not in np.isfinite(result).tobytes():
        return result
    carried = sum(np.abs(operand) for operand in operands)
    return np.where(np.isfinite(result), result, np.where(np.isnan(carried), carried, FAILED))[()]


def divide(top: Value, bottom: Value) -> Value:
    result = np.divide(top, bottom)
    return result if type(bottom) is float and bottom else blank_out(result, bottom == _ZERO, FAILED)


def power(base: Value, exponent: Value) -> Value:
    if type(exponent) is float and exponent == 2:
        return base * base
    # pow(1, NaN) and pow(NaN, 0) are 1, and a missing value must spread.
    return _checked(np.power(base, exponent) + 0 * (base + exponent), base, exponent)


def _within(function: np.ufunc) -> Callable[..., Value]:
    return lambda *operands: _checked(function(*operands), *operands)


def _extreme(pick: np.ufunc) -> Callable[[Value, Value], Value]:
    def extreme(left: Value, right: Value) -> Value:
        result = pick(left, right)
        return np.where(absent, left + right, result) if some(absent := np.isnan(result)) else result

    return extreme


def decimal_value(value: float, places: int) -> Decimal:
    """Half away from zero, on the first 15 digits: 2.675 gives 2.68, though its float lies just below it."""
    digits = f"{value:.15g}" if abs(value) < 10.0 ** (13 - places) else repr(value)
    return _WIDE.quantize(Decimal(digits), Decimal(1).scaleb(-places)) + 0


def _round_one(value: float, places: float) -> float:
    if value != value or places != places:
        return value + places
    if places % 1 or abs(places) > 20 or value - value != 0:
        return FAILED
    scaled = value * 10.0**places
    if places >= 0 and abs(scaled) < 1e14 and abs(abs(scaled) % 1 - 0.5) > _NEAR_HALF * abs(scaled):
        return float(round(scaled) / 10.0**places)
    return float(decimal_value(float(value), int(places)))


def rounded(values: Value, places: Value) -> Value:
    if isinstance(values, float) and isinstance(places, float):
        return _round_one(values, places)
    values, places = np.broadcast_arrays(np.asarray(values, float), np.asarray(places, float))
    scaled = values * 10.0**places
    result = np.asarray(np.rint(scaled) / 10.0**places + 0.0)
    clear = (
        (np.abs(scaled) < 1e14)
        & (np.abs(np.abs(scaled) % 1 - 0.5) > _NEAR_HALF * np.abs(scaled))
        & (places >= 0)
        & (places <= 20)
        & (places % 1 == 0)
    )
    hard = ~clear & ~np.isnan(scaled)
    result[hard] = [_round_one(*pair) for pair in zip(values[hard].tolist(), places[hard].tolist(), strict=True)]
    return result


def normal_cdf(values: Value) -> Value:
    if not some(~np.isnan(values)):
        return values
    from scipy.special import ndtr

    return ndtr(values) + 0 * values


def _calendar(part: Callable[..., Value]) -> Callable[..., Value]:
    def function(days: Value, *others: Value) -> Value:
        carried = 0 * sum(others, days)
        whole = (np.nan_to_num(operand).clip(-1e6, 1e6).astype(np.int64) for operand in (days, *others))
        return np.where(np.isnan(carried), carried, part(*whole))[()]

    return function


def _months(days: Value) -> Value:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def _first_day(months: Value) -> Value:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def _add_months(days: Value, count: Value) -> Value:
    """The same day of the month, or the month's last if it is shorter."""
    month = _months(days)
    return np.minimum(_first_day(month + count) + days - _first_day(month), _first_day(month + count + 1) - 1)


def elapsed_minutes(zone: str, start: Value, end: Value) -> Value:
    """The minutes that really pass, so an hour more or less across a change of the clocks."""
    import datetime
    from zoneinfo import ZoneInfo

    def instants(times: Value) -> Value:
        distinct, places = np.unique(np.nan_to_num(times), return_inverse=True)
        clocks = (
            datetime.datetime(1970, 1, 1, tzinfo=ZoneInfo(zone)) + datetime.timedelta(seconds=time) for time in distinct
        )
        return np.array([clock.timestamp() for clock in clocks])[places].reshape(np.shape(times)) + 0 * times

    return (instants(end) - instants(start)) / 60


def find_root(residual: Callable[[Value], Value], low: Value, high: Value) -> Value:
    """Bisection to the last bit. Missing where the residual has the same sign at both ends."""
    at_low, at_high = residual(low), residual(high)
    carried = 0 * (at_low + at_high + low + high)
    bracketed = (np.sign(at_low) * np.sign(at_high) <= 0) & (low <= high)
    rising = np.less(at_low, at_high)
    low, high = np.where(at_high == 0, high, low) + carried, np.where(at_low == 0, low, high) + carried
    for _ in range(_BISECTIONS):
        middle = ((low + high) / 2)[()]
        if not some(moving := bracketed & (middle > low) & (middle < high)):
            break
        found = residual(middle)
        beyond = (found > 0) == rising
        spoilt = np.where(moving, 0 * found, 0)
        low = np.where(moving & (~beyond | (found == 0)), middle, low) + spoilt
        high = np.where(moving & (beyond | (found == 0)), middle, high)
    # A jump across zero, as at a pole, is not a root.
    exact = np.abs(residual(low[()])) <= 1e-6 * (np.abs(at_low) + np.abs(at_high))
    return np.where(np.isnan(low), low, np.where(bracketed & exact, low, MISSING))[()]


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "/": divide,
    "^": power,
    "abs": abs,
    "sqrt": _within(np.sqrt),
    "ln": _within(np.log),
    "exp": _within(np.exp),
    "mod": _within(np.mod),
    "floor": np.floor,
    "ceil": np.ceil,
    "round": rounded,
    "min": _extreme(np.minimum),
    "max": _extreme(np.maximum),
    "normal_cdf": normal_cdf,
    "year": _calendar(lambda days: _months(days) // 12 + 1970),
    "month": _calendar(lambda days: _months(days) % 12 + 1),
    "day_of_month": _calendar(lambda days: days - _first_day(_months(days)) + 1),
    "day_of_week": lambda days: (days + 3) % 7 + 1,
    "add_months": _calendar(_add_months),
    "at": lambda day, time: day * SECONDS_A_DAY + time,
    "just_before": lambda time: np.nextafter(time, -np.inf),
    "not_after": lambda day, now: np.where(day > now, FAILED, day)[()],
}
