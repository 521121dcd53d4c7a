"""How to spell what a spreadsheet, Python or R calls by another name."""

from __future__ import annotations

_SPELLINGS = {
    "if ifs ifelse iif where switch": "Write cases: `(| a if condition | b otherwise)`.",
    "log": "Write `ln(x)` for the natural logarithm, or `ln(x) / ln(10)` for that to base 10.",
    "log10 log2 log1p": "Write it with `ln`, as in `ln(x) / ln(10)`.",
    "pow power": "Write a power with `^`.",
    "shift lag offset prev previous": "Read an earlier day in square brackets: `x[t-1]`.",
    "diff pct_change": "Write the change out, as in `x[t] - x[t-1]` or `x[t] / x[t-1] - 1`.",
    "average avg rolling": "Range over a window or a dimension: `mean(x[d] for d in last 20 days)`.",
    "std sd": "Write `stdev(x[d] for d in last 20 days)`.",
    "sumproduct dot": "Write `sum(a[i] * b[i] for i in ...)`.",
    "sumif sumifs countif countifs": "Add a condition: `sum(x[i] for i in ... if condition)`, and likewise `count`.",
    "prod": "Write `product(x[i] for i in ...)`.",
    "cumsum cumprod cummax": "Write a recurrence: `total[start] = ...` and `total[t] = total[t-1] + x[t]`.",
    "len length": "Write `count(i for i in ...)`.",
    "iferror ifna fillna coalesce": "Write `(x else y)`.",
    "isna isnan isnull isblank": "Write `x is missing`.",
    "na nan none null": "Write `missing`.",
    "true false": "Write `true` and `false` in small letters.",
    "and or not": "Write `a and b`, `a or b` and `not a`.",
    "clip": "Write `clamp(x, low, high)`.",
    "pmin pmax minimum maximum": "Write `min(a, b)` or `max(a, b)`.",
    "pnorm normsdist cdf": "Write `normal_cdf(x)`.",
    "yearfrac": "Write `act360(a, b)` or `act365(a, b)`.",
    "weekday": "Write `day_of_week(t)`, in which Monday is 1.",
    "today": "The day being worked out is `t`.",
}
_BY_WORD = {word: advice for words, advice in _SPELLINGS.items() for word in words.split()}


def our_spelling(name: str) -> str | None:
    """Also for a method or a module's function, such as `close.shift` and `np.log`."""
    return _BY_WORD.get(name.lower().rpartition(".")[2])
