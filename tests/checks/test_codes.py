import json
import re
from pathlib import Path

import pytest

import indexrules
from indexrules.catalog import shipped_files
from support import HEAD, ROOT, check_text, cli, closes, codes, refusal, run_text

HERE = Path(__file__).parent
CODES = sorted(path.stem for path in (HERE / "bad").glob("*.rules"))
AS_PRINTED = {
    "1": ("case-gap", "r = 0.02"),
    "2": ("no-base-case", "exposure[t-1]"),
    "3": ("case-overlap", "t = start"),
    "4": ("look-ahead", "weight[t+2, i]"),
    "5": ("false-claim", "six-month volatility"),
    "6": ("false-claim", "flat market"),
    "7": ("false-claim", "put-call parity"),
    "8": ("zero-divisor", "k2 - k1"),
}


@pytest.mark.parametrize("code", CODES)
def test_the_bad_file_gets_just_its_code_and_the_good_one_none(code):
    assert codes(indexrules.check(HERE / "bad" / f"{code}.rules")) == {code}
    assert indexrules.check(HERE / "good" / f"{code}.rules").diagnostics == ()


def test_every_code_has_an_entry_in_the_docs():
    source = "".join(path.read_text() for path in (ROOT / "interpreter").rglob("*.py"))
    raised = set(re.findall(r'(?:error|Diagnostic|fault|finding|BadCell)\(\s*(?:\w+,\s*)?"([a-z-]+)"', source))
    docs = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    assert {code for code in {*raised, *CODES} if f"`{code}`" not in docs} == set()


@pytest.mark.parametrize("path", sorted((ROOT / "golden" / "as-printed").glob("*.rules")), ids=lambda path: path.stem)
def test_a_formula_as_printed_is_refused_for_the_right_reason(path):
    code, words = AS_PRINTED[path.name[0]]
    errors = [found for found in indexrules.check(path).diagnostics if found.severity != "note"]
    assert {found.code for found in errors} == {code}
    assert words in errors[0].message
    assert errors[0].message in " ".join((ROOT / "docs" / "as-printed.md").read_text().split())


@pytest.mark.parametrize("name", shipped_files())
def test_a_shipped_file_has_no_warning_and_every_claim_is_proved(name):
    review = indexrules.check(name)
    assert codes(review) == set()
    assert "false-claim" not in codes(review, "note")


def test_json_lists_each_finding_with_its_place():
    done = cli("check", HERE / "bad" / "case-gap.rules", "--format", "json")
    (found,) = json.loads(done.out)
    assert done.status == 1
    assert {key: found[key] for key in ("severity", "code", "line", "column")} == {
        "severity": "error",
        "code": "case-gap",
        "line": 3,
        "column": 5,
    }
    assert "x[t] = 0.02" in found["message"] and found["file"].endswith("case-gap.rules")


def test_the_verdict_counts_proofs_and_readings_and_a_flag_lists_them():
    done = cli("check", "jump")
    assert done.status == 0
    assert re.search(r"jump: 0 errors, 0 warnings; \d+ proved .*claims \d+\), \d+ undecided", done.err)
    assert re.search(r"\d+ readings", done.err.splitlines()[-1]) and "exactly 2%" not in done.err
    assert "exactly 2%" in cli("check", "jump", "-v").err


def test_a_price_added_to_a_return_is_a_mismatch():
    text = "input close[t] in USD per share from prices, above 0\ny[t] = close[t] + (close[t] / close[t-1] - 1)"
    assert codes(check_text(text)) == {"unit-mismatch"}


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ("a ^ 2 + b ^ 2 >= 2 * a * b", "proved"),
        ("a / (a + b) < 1 given a > 0 and b > 0", "proved"),
        ("min(a, b) + max(a, b) = a + b", "proved"),
        ("ln(a * b) = ln(a) + ln(b) given a > 0 and b > 0", "proved"),
        ("0 <= clamp(a, 0, 1) <= 1", "proved"),
        ("a * b >= a given a > 0 and b > 0", "error"),
        ("sqrt(a ^ 2) = a", "error"),
        ("a = 1 given a > 1 and a < 0", "error"),
        ("exp(a) >= 1 + a", "note"),
        ("((a + b + c + d + e + f + 1) ^ 12) ^ 12 + exp(a) >= a", "note"),
    ],
)
def test_a_claim_is_proved_refuted_or_left_undecided(claim, outcome):
    review = check_text(f'prove "it": {claim}')
    found = [one.severity for one in review.diagnostics] or ["proved"]
    assert found == [outcome]
    assert review.proved["claims"] == (found == ["proved"])


def test_what_is_undecided_is_watched_by_a_run():
    rules = """
        input close[t] from prices, above 0
        level[start] = 1
        level[t] = level[t-1] + median(close[d] for d in last 1 days of fridays) * 0 + 1
        schedule fridays = weekdays
        prove "it stays small": level[t] < 5.5
    """
    assert codes(check_text(HEAD, rules), "note") == {"false-claim"}
    found = refusal(run_text, HEAD, rules, data={"prices": closes(A=[1] * 9)})
    assert "2024-01-08" in found.message and "it stays small" in found.message


def test_a_lag_that_may_look_ahead_is_undecided_and_fails_when_it_does():
    rules = "input close[t] from prices\nlevel[t] = close[t - (5 - close[t])] else 0"
    assert codes(check_text(HEAD, rules), "note") == {"look-ahead"}
    assert refusal(run_text, HEAD, rules, data={"prices": closes(A=[5, 6, 5])}).code == "look-ahead"


def test_a_divisor_does_not_cancel_out_of_a_sum_that_may_be_empty():
    rules = """
        dimension stock from prices.asset
        input close[t, asset in stock] from prices, above 0
        dear[t] = sum(close[t, i] for i in stock if close[t, i] > 100)
        level[t] = dear[t]
        prove "shares sum to one": sum(close[t, i] / dear[t] for i in stock if close[t, i] > 100) = 1
    """
    assert "false-claim" in codes(check_text(HEAD, rules), "error", "note")
    assert "false-claim" not in codes(check_text(HEAD, rules.rstrip() + " given dear[t] > 0"), "error", "note")
