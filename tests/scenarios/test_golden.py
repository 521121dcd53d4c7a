import pytest

from indexrules.scenarios.reading import read_scenarios, scenario_files
from indexrules.scenarios.verdicts import try_out
from support import HEAD, ROOT, cli, write


@pytest.mark.parametrize("path", scenario_files([ROOT / "golden"]), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_golden_scenarios_pass(path):
    scenarios = list(read_scenarios(path))
    assert scenarios and [str(failure) for one in scenarios for failure in try_out(one).failures] == []


RULES = """
    input x[t] from series
    spare[t] = 2 * x[t]
    level[t] =
        | x[t] + 1   if x[t] > 0
        | 7          otherwise
    notice "Large." when x[t] > 100
"""


def scenario(tmp_path, *lines, x=2):
    write(tmp_path / "mine.rules", HEAD + RULES.replace("\n    ", "\n"))
    top = ["index: mine.rules", "tolerance: 0.001", "scenarios:", "  - name: One day", "    derivation: 2 + 1"]
    table = f'    tables: {{series: "date,x\\n2024-01-01,{x}"}}'
    return write(tmp_path / "mine.yaml", "\n".join([*top, table, *(f"    {line}" for line in lines)]))


def test_a_failure_shows_definition_day_expected_and_actual(tmp_path):
    done = cli("test", scenario(tmp_path, "expect: {level: {2024-01-01: 3.01}}"))
    assert done.status == 1 and "mine.yaml:7" in done.err
    assert "level on 2024-01-01: expected 3.01, actual 3.0" in done.err


@pytest.mark.parametrize(
    ("line", "x", "status"),
    [
        ("error: {code: not-a-number}", "abc", 0),
        ("error: {code: not-a-number}", 2, 1),
        ("error: {code: conflict}", "abc", 1),
        ("notices: [Large]", 200, 0),
        ("notices: [Large]", 2, 1),
        ("no_notices: [Large]", 2, 0),
        ("no_notices: [Large]", 200, 1),
        ("expcet: {}", 2, 1),
    ],
)
def test_errors_and_notices_can_be_expected(tmp_path, line, x, status):
    assert cli("test", scenario(tmp_path, line, x=x)).status == status


def test_coverage_lists_what_no_expected_value_depends_on(tmp_path):
    done = cli("test", scenario(tmp_path, "expect: {level: {2024-01-01: 3}}"), "--coverage")
    assert (
        done.status == 1
        and "spare[t]" in done.out
        and "7          otherwise" in done.out
        and "x[t] + 1" not in done.out
    )


def test_mutation_lists_the_changes_that_no_scenario_catches(tmp_path):
    said = cli("test", scenario(tmp_path, "expect: {level: {2024-01-01: 3}}"), "--mutate").out
    assert "`7` to 8" in said and "`0` to 1" in said
    assert "`+` to `-`" not in said and "`>` to `<` in `x[t] > 0`" not in said


def test_a_mutant_that_could_not_run_counts_as_caught(tmp_path):
    path = scenario(tmp_path, "expect: {level: {2024-01-01: 1}}")
    best = "best[t, i in k] = w[i] in steps of 50% that maximises w[1] subject to 0 <= w[j] <= 1 for j in k"
    rules = f"input x[t] from series\ndimension k = 1..2\n{best} and sum(w[j] for j in k) = 1\n"
    write(tmp_path / "mine.rules", HEAD + rules + "level[t] = best[t, 1] + 0 * x[t]\n")
    done = cli("test", path, "--mutate")
    assert done.status == 0 and "Caught" in done.out and "`=` to `!=`" not in done.out
