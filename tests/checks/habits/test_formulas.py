"""Each likely slip beside right formulas that look like it."""

import pytest

from support import HEAD, check_text, closes, run_text

DECLARED = """
    dimension stock from prices.asset
    input close[t] in USD from prices, above 0
    input price[t, asset in stock] from prices.close, above 0
    input paid[t] in USD from payments, optional
    input split[t] from splits, optional, above 0
    input rate[t] in percent per year from rates
    param fee = 0.5% per year, at least 0, below 1
    param floor = 50%
    param cap = 150%
    gain[t] = close[t] / close[t-1] - 1
    signal[t] = (| 1 if gain[t] > 0 | 0 otherwise)
"""


def findings(formula):
    found = check_text(HEAD, DECLARED, f"level[t] = {formula}").diagnostics
    return [one for one in found if one.code != "unused" and not one.message.startswith("Undecided")]


@pytest.mark.parametrize(
    ("formula", "code", "advice"),
    [
        ("close[t] + paid[t] else 0", "loose-else", "(paid[t] else 0)"),
        ("close[t] * split[t] else 1", "loose-else", "(split[t] else 1)"),
        ("paid[t] else 0 + close[t]", "loose-else", "(paid[t] else 0)"),
        ("min(gain[t], 1,000)", "comma", "write 1000."),
        ("max(gain[t], 0,5)", "comma", "write 0.5."),
        ("min(2,5%, gain[t])", "comma", "write 2.5%."),
        ("rate[t] / 100", "percent", "0.05"),
        ("close[t] * (rate[t] + fee) * act(t-1, t) / 36000", "percent", "0.05"),
        ("0.01 * cap", "percent", "0.05"),
        ("1 - fee * act(t-1, t)", "unit-mismatch", "act360"),
        ("gain[t] - (t - start) * rate[t]", "unit-mismatch", "act360"),
        ("exp(-fee * act(t-1, t))", "unit-mismatch", "act360"),
        ("clamp(gain[t], cap, floor)", "swapped", "clamp(x, floor, cap)"),
        ("max(cap, min(floor, gain[t]))", "swapped", "clamp(x, floor, cap)"),
        ("sum(close[t - n] for n in 5..1)", "swapped", "Swap `5` and `1`"),
        ("sum(close[d] for d in days after t through t-5)", "swapped", "Swap"),
        ("fee * act360(t, t-1)", "swapped", "Swap `t` and `t-1`"),
        ("sum(close[t] for d in last 5 days)", "unused-variable", "`d` in place of `t`"),
        ("sum(price[t, i] * price[t, i] for i in stock, j in stock)", "unused-variable", "`j` in place of `i`"),
        ('price[t, stock("F{year(t)}")]', "braces", "table"),
        ("1 + signal[t] * gain[t]", "same-day", "t-1"),
        ('(| 1 if t in s | 0 otherwise)\nschedule s = exchange "NYSX"', "calendar", "XNYS"),
        ("IF(gain[t] > 0, 1, 0)", "unknown-name", "otherwise"),
        ("1 if gain[t] > 0 else 0", "syntax", "otherwise"),
        ("gain[t] > 0 ? 1 : 0", "syntax", "otherwise"),
        ("np.log(close[t])", "unknown-name", "ln(x)"),
        ("SQRT(close[t])", "unknown-name", "`sqrt`"),
        ("close(t-1)", "type", "close[t-1]"),
        ("close.shift(1)", "unknown-name", "x[t-1]"),
        ("close[t].shift(1)", "syntax", "x[t-1]"),
    ],
)
def test_a_slip_gets_its_remedy(formula, code, advice):
    (found,) = findings(formula)
    assert found.code == code and advice in found.remedy


@pytest.mark.parametrize(
    "formula",
    [
        "close[t] / close[t-1] - 1 else 0",
        "close[t] / close[t-1] else 1",
        "close[t] - close[t-1] else 0",
        "(close[t] + paid[t]) else 0",
        "split[t] else 1 / close[t]",
        "clamp(gain[t],0,1) + max(0,1 - gain[t])",
        "cap * close[t] / 100",
        "1 - fee * act(t-1, t) / 360",
        "1 - (fee * act(t-1, t) + rate[t] * act(t-1, t)) / 365",
        "(1 - fee) ^ act365(t-1, t)",
        "clamp(gain[t], floor, cap)",
        "sum(fee / 360 for d in calendar days after t-1 through t)",
        "sum(close[t] for i in stock if price[t, i] > 1)",
        "1 + signal[t-1] * gain[t] + gain[t] * gain[t]",
    ],
)
def test_a_right_formula_gets_no_word(formula):
    assert findings(formula) == []


def test_a_run_warns_too():
    rules = "input close[t] from prices\nlevel[t] = min(close[t], 1,000)"
    assert [one.code for one in run_text(HEAD, rules, data={"prices": closes(A=[5])}).warnings] == ["comma"]
