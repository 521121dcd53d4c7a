import pytest

import indexrules
from support import BASKET, HOLDINGS, HOLDINGS_PRICES, cli, write


@pytest.fixture
def files(tmp_path):
    return write(tmp_path / "old.rules", HOLDINGS), write(tmp_path / "prices.csv", HOLDINGS_PRICES.to_csv(index=False))


def changed(files, old, new):
    return write(files[0].with_name("new.rules"), HOLDINGS.replace(old, new))


def test_layout_is_no_change_and_algebra_is_marked(files):
    assert indexrules.diff(files[0], changed(files, "= sum(held", "=   # all\n        sum( held")).changes == []
    (change,) = indexrules.diff(
        files[0], changed(files, "scale * close[t, i]", "(2 * close[t, i]) * scale / 2")
    ).changes
    assert change.name == "held" and change.equivalent
    difference = indexrules.diff(files[0], changed(files, ">= floor", "> floor"))
    assert not difference.changes[0].equivalent and "level" in difference.dependents


def test_the_effect_on_the_levels(files):
    effect = indexrules.diff(files[0], files[0], files[1], new_parameters={"floor": 2}).effect
    assert (effect.first_day, effect.starts_in) == ("2024-01-03", "held")
    assert (effect.largest.date, effect.largest.points, effect.final.points) == ("2024-01-04", 6, 0)
    assert effect.largest.basis_points == pytest.approx(6 / 64 * 1e4)
    assert "floor: 5 -> 2" in cli("diff", files[0], "--set", "floor=2").out


def test_files_with_nothing_in_common_can_be_compared(files):
    other = write(files[0].with_name("basket.rules"), BASKET)
    assert indexrules.diff(files[0], other, files[1], end="2024-01-03").effect.first_day == "2024-01-02"
