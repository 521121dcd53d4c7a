import pytest

import indexrules
from support import HEAD, check_text, closes, codes, refusal, run_text, write

GROWTH = """
    param rate = 10%, at least 0
    table leg | size
          a   | 1
          b   | 2
    step = rate * sum(size[i] for i in leg)
    function grown(x) = x * (1 + step)
    level[start] = 100
    level[t] = grown(level[t-1])
"""


def levels(*texts, **options):
    return run_text(HEAD, *texts, end="2024-01-04", **options).levels.tolist()


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("param rate = 20%", [100, 130, 208, 332.8]),
        ("table leg | size\n          b | 4", [100, 130, 195, 292.5]),
        ("function grown(x) = x + 1", [100, 130, 131, 132]),
        ("level[t] = 2 * level[t-1]", [100, 130, 260, 520]),
    ],
)
def test_an_amendment_applies_from_its_day_and_the_recurrence_carries_across(change, expected):
    assert levels(GROWTH, f'amend from 2024-01-03 "Why"\n    {change}') == expected


def test_amendments_build_on_each_other_and_a_setting_holds_until_the_first():
    changes = 'amend from 2024-01-04 "Second"\n    step = rate\namend from 2024-01-03 "First"\n    param rate = 20%'
    assert levels(GROWTH, changes, parameters={"rate": 0}) == [100, 100, 160, 192]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ("step = 1 / (rate - rate)", "zero-divisor"),
        ("level[t] = level[t] + 1", "cycle"),
        ("param rate = -1", "out-of-range"),
        ("table leg | size\n          c | 4", "amendment"),
        ("level[start] = 5", "amendment"),
        ("step = true", "type"),
    ],
)
def test_the_checker_covers_every_period(change, code):
    assert code in codes(check_text(HEAD, GROWTH, f'amend from 2030-01-03 "Why"\n    {change}'))


def test_an_amendment_leaves_earlier_values_identical_to_the_bit(market):
    options = {"parameters": {"base_date": "2021-01-04"}, "end": "2021-04-30", "show": ["level"]}
    old, new = (
        indexrules.run(name, market, **options).table for name in ("core-bond", "examples/core-bond-substitution")
    )
    assert old[:"2021-02-28"].equals(new[:"2021-02-28"])


def test_a_used_index_keeps_its_own_calendar_parameters_and_rounding(tmp_path):
    write(
        tmp_path / "part.rules", "param size = 1\ncalendar each Monday\nlevel[t] = size * day_of_month(t) / 3\n" + HEAD
    )
    whole = write(
        tmp_path / "whole.rules",
        HEAD + 'use "part" as part with size = 2\nlevel[t] = 100 * part.published[last part.calendar]',
    )
    assert indexrules.run(whole, end="2024-01-08").levels.tolist() == [67] * 5 + [533]
    assert indexrules.run(whole, end="2024-01-01", parameters={"part.size": 3}).levels.tolist() == [100]


def test_a_used_indexs_earlier_fault_is_reported_before_the_start_that_it_spoils(tmp_path):
    part = 'level[t] = | 1 if t < 2024-01-03 | missing otherwise\nassert "It has run dry.": t < 2024-01-03'
    write(tmp_path / "part.rules", HEAD + part)
    whole = """
        use "part" as part
        calendar days of weekdays where part.level[t] is not missing
        start 2024-01-05
        level[t] = part.level[t]
        publish level to 2 decimals
    """
    assert "run dry" in refusal(indexrules.run, write(tmp_path / "whole.rules", whole), end="2024-01-08").message


def test_a_variant_replaces_what_it_gives_again(tmp_path):
    write(tmp_path / "base.rules", GROWTH + "    start 2024-01-01\n    publish level to 2 decimals")
    variant = write(tmp_path / "variant.rules", 'extends "base"\nlevel[start] = 10\nparam rate = 100%')
    assert indexrules.run(variant, end="2024-01-02").levels.tolist() == [10, 40]
    assert refusal(indexrules.run, variant, parameters={"rate": -1}).code == "out-of-range"


def test_import_loops_and_recursive_functions_are_errors(tmp_path):
    write(tmp_path / "a.rules", 'use "b" as b')
    write(tmp_path / "b.rules", 'include "a"')
    assert "a.rules -> b.rules -> a.rules" in indexrules.check(tmp_path / "a.rules").diagnostics[0].message
    assert codes(check_text("function f(x) = g(x)\nfunction g(x) = f(x)\ny = f(1)")) == {"cycle"}


def test_a_rule_file_reads_only_rule_files_and_tables_beside_it(tmp_path):
    write(tmp_path / "secret.csv", "a,b\n1,2")
    for text in ('table x from "../secret.csv"', 'include "../secret.csv"', f'table x from "{tmp_path}/secret.csv"'):
        assert codes(indexrules.check(write(tmp_path / "inner" / "a.rules", text))) == {"import"}


@pytest.mark.parametrize(
    "text",
    [
        "x = " + "(" * 5000 + "1" + ")" * 5000,
        "x = " + "1 + " * 5000 + "1",
        "# " + "x" * 1_100_000,
        "function f0(x) = x\n"
        + "".join(f"function f{n + 1}(x) = f{n}(x + 1) + f{n}(x * 2)\n" for n in range(25))
        + "y = f25(1)",
    ],
    ids=["brackets", "terms", "size", "expansion"],
)
def test_a_file_past_a_limit_is_refused(text):
    assert codes(check_text(text)) == {"limit"}


def test_imports_past_the_depth_limit_are_refused(tmp_path):
    for number in range(30):
        write(tmp_path / f"{number}.rules", f'include "{number + 1}"')
    assert codes(indexrules.check(tmp_path / "0.rules")) == {"limit"}


@pytest.mark.parametrize(
    "text",
    [
        "level[t] = repeat x from 0 next x + 1 until false at most 1e9 times",
        (
            "level[t] = repeat x from 0 next (repeat y from x next y + 1 until false at most 9000 times) until false "
            "at most 9000 times"
        ),
        "level[t] = sum(k for k in 1..1e12)",
        "dimension n = 1..50000\nbig[t, i in n, j in n] = i * j\nlevel[t] = big[t, 1, 1]",
    ],
)
def test_a_run_past_a_limit_is_refused(text):
    assert refusal(run_text, HEAD, text, end="2024-01-02").code == "limit"


def test_a_setting_is_checked_against_its_parameter():
    data = {"prices": closes(JPM=[1, 2])}
    assert "base_date" in refusal(indexrules.run, "jpm-gtr", data, parameters={"basedate": "2024-01-02"}).remedy
    assert "a date" in refusal(indexrules.run, "jpm-gtr", data, parameters={"base_date": "02/01/2024"}).remedy
    assert "--set base_date=" in refusal(indexrules.run, "us-1000", data).remedy


@pytest.mark.parametrize("order", [1, -1])
def test_a_variant_replaces_a_use_wherever_it_stands(tmp_path, order):
    for name, level in (("one", 1), ("two", 2)):
        write(tmp_path / f"{name}.rules", f"{HEAD}level[t] = {level}\n")
    write(tmp_path / "base.rules", HEAD + 'use "one" as part\nlevel[t] = part.level[t]\n')
    variant = write(tmp_path / "variant.rules", "\n".join(['extends "base"', 'use "two" as part'][::order]))
    assert indexrules.run(variant, end="2024-01-01").levels.tolist() == [2]
