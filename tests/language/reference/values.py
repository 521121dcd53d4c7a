"""A value is a float, a bool, a str, a date or a time on the index's clock. Missing is None; a failure is raised."""

import math
import operator
import statistics
from bisect import bisect
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import reduce


class Failure(Exception):
    pass


def attempt(work, *arguments):
    """The value, or the failure as a value, for the forms that may turn out not to need it."""
    try:
        return work(*arguments)
    except Failure as failure:
        return failure


def settle(value):
    if isinstance(value, Failure):
        raise Failure(*value.args)
    return value


def lacking(values):
    """Whether any is missing. A failure prevails."""
    return None in [settle(value) for value in values]


def apply(function, *values):
    if lacking(values):
        return None
    try:
        result = function(*values)
    except (ValueError, ZeroDivisionError) as fault:
        raise Failure("domain") from fault
    if type(result) is int:
        return float(result)
    return result if result == result else None


def both(*truths):
    if any(truth is False for truth in truths):
        return False
    return None if lacking(truths) else True


def negate(truth):
    return not truth if isinstance(truth, bool) else truth


def whole(number):
    if number % 1 != 0:
        raise Failure("fraction")
    return int(number)


def rounded(number, decimals):
    if abs(whole(decimals)) > 20:
        raise Failure("domain")
    digits = Decimal(f"{number:.15g}" if abs(number) < 10 ** (13 - decimals) else repr(number))
    return float(digits.quantize(Decimal(1).scaleb(-int(decimals)), ROUND_HALF_UP, Context(prec=400)))


OPERATORS = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge, ">": operator.gt},
}

FUNCTIONS = {
    "abs": abs,
    "sqrt": math.sqrt,
    "ln": math.log,
    "exp": math.exp,
    "floor": math.floor,
    "ceil": math.ceil,
    "mod": operator.mod,
    "round": rounded,
    "min": min,
    "max": max,
    "clamp": lambda x, low, high: min(max(x, low), high),
    "normal_cdf": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "act": lambda a, b: (b - a).days,
    "act360": lambda a, b: (b - a).days / 360,
    "act365": lambda a, b: (b - a).days / 365,
    "year": lambda day: day.year,
    "month": lambda day: day.month,
    "day_of_month": lambda day: day.day,
    "day_of_week": lambda day: day.isoweekday(),
    "at": datetime.combine,
    "just_before": lambda time: time - timedelta(microseconds=1),
    "clock_minutes": lambda a, b: (b - a) / timedelta(minutes=1),
}


def total(terms):
    """In order, which Python's own `sum` does not promise."""
    return reduce(operator.add, terms, 0.0)


def percentile(share, terms):
    if not 0 <= share <= 1:
        raise Failure("domain")
    ordered, rank = sorted(terms), share * (len(terms) - 1)
    low, high = ordered[math.floor(rank)], ordered[math.ceil(rank)]
    return low + (high - low) * (rank % 1)


def spline(at, points):
    x, y = zip(*sorted(points), strict=True)
    widths = [b - a for a, b in zip(x, x[1:], strict=False)]
    slopes = [(y[n + 1] - y[n]) / width for n, width in enumerate(widths)]
    bends = [0.0] * len(x)
    for _ in range(60):  # Each sweep at least halves the error of the second derivatives.
        for n in range(1, len(x) - 1):
            pull = 6 * (slopes[n] - slopes[n - 1]) - widths[n - 1] * bends[n - 1] - widths[n] * bends[n + 1]
            bends[n] = pull / (2 * (widths[n - 1] + widths[n]))
    n = min(max(bisect(x, at) - 1, 0), len(x) - 2)
    inside = min(max(at, x[0]), x[-1])
    run, twist = inside - x[n], (bends[n + 1] - bends[n]) / widths[n]
    slope = slopes[n] - widths[n] * (2 * bends[n] + bends[n + 1]) / 6
    height = y[n] + slope * run + bends[n] * run**2 / 2 + twist * run**3 / 6
    return height + (slope + bends[n] * run + twist * run**2 / 2) * (at - inside)


# For each, the fewest terms with which it has a value, and that value.
REDUCTIONS = {
    "sum": (0, total),
    "product": (0, lambda terms: reduce(operator.mul, terms, 1.0)),
    "count": (0, lambda terms: sum(term is not False for term in terms)),
    "any": (0, any),
    "all": (0, all),
    "mean": (1, lambda terms: total(terms) / len(terms)),
    "median": (1, statistics.median),
    "min": (1, min),
    "max": (1, max),
    "stdev": (2, statistics.stdev),
    "percentile": (1, percentile),
    "argmin": (1, lambda pairs: min(pairs, key=lambda pair: pair[0])[1]),
    "argmax": (1, lambda pairs: max(pairs, key=lambda pair: pair[0])[1]),
    "spline": (2, spline),
}
