"""The language's promises, on the same generated cases in every run. `make fuzz` tries new ones."""

from collections import Counter

import pytest
from hypothesis import given, settings, strategies

from .findings import Finding, finding_of
from .fuzz import main
from .generator import generate
from .outcomes import FAILED, by_reference
from .trials import TRIALS, Trial

CASES = {
    "agreement": 30,
    "same_meaning": 10,
    "order_and_names": 6,
    "closed_past": 6,
    "dated_amendments": 6,
    "every_command": 3,
    "mangled_text": 16,
}


def drawn_seeds(number):
    """A smaller seed is no smaller a case, so Hypothesis only draws them, and reduction.py does the shrinking."""
    seeds = []

    @settings(max_examples=number)
    @given(strategies.binary(min_size=4, max_size=4))
    def draw(seed):
        seeds.append(int.from_bytes(seed))

    draw()
    return seeds


@pytest.mark.parametrize("name", TRIALS)
def test_the_property_holds(name):
    trial, words = TRIALS[name], []
    for seed in drawn_seeds(CASES[name]):
        words.append(finding := finding_of(trial.check, trial.case_for(seed)))
        if isinstance(finding, Finding):
            _, case, finding = trial.reduce(trial.case_for(seed), finding, seconds=15)
            files = "".join(f"\n--- {file}\n{text}" for file, text in case.files.items())
            pytest.fail(f"{finding}\n{files}\nFor its data: make fuzz ONLY={name} SEED={seed} CASES=1", pytrace=False)
    assert words.count("runs") >= len(words) // 2 or name == "mangled_text", words


def test_most_cases_run_and_most_of_their_values_are_present():
    outcomes = [by_reference(generate(seed)) for seed in range(40)]
    running = [outcome for outcome in outcomes if not outcome.error]
    values = Counter(
        value if value in (None, FAILED) else "present"
        for outcome in running
        for (column, _), value in outcome.values.items()
        if column.startswith("x") and "_probe" not in column
    )
    assert len(running) >= 0.75 * len(outcomes)
    assert values["present"] >= 0.55 * values.total()
    assert values[None] and values[FAILED]


def test_the_fuzzer_goes_on_after_a_finding_and_leaves_it_small(tmp_path, monkeypatch, capsys):
    def agreement(case):
        if "param lag" in "".join(case.files.values()):
            raise Finding("it has a lag", "")
        return "runs"

    monkeypatch.setitem(TRIALS, "agreement", Trial(agreement))
    assert main(["--only", "agreement", "--seed", "7", "--cases", "2", "--into", str(tmp_path)]) == 1
    assert "2 cases from seed 7; 2 findings." in capsys.readouterr().out
    assert sum(len(path.read_text().splitlines()) for path in (tmp_path / "agreement-7").glob("*.rules")) < 10
    assert main(["--replay", str(tmp_path / "agreement-7")]) == 1
