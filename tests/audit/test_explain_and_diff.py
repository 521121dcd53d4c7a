import json

import pytest

import indexrules
from indexrules.demo import demo_parameters
from support import BASKET, cli, closes, refusal, write

RULES = """
    param floor = 5
    param scale = 2
    dimension stock from prices.asset
    input close[t, asset in stock] from prices, carried forward
    calendar exchange "XNYS"
    start 2024-01-02
    section "§2 Holdings"
    reading "A close at the floor counts."
    held[t, i in stock] =
        | scale * close[t, i]   if close[t, i] >= floor
        | 0                     otherwise
    level[t] = sum(held[t, i] for i in stock)
    publish level to 2 decimals
"""
PRICES = closes("2024-01-02", A=[10, 11, 12, 12], B=[20, 20, None, 30], C=[1, 2, 3, 6])


@pytest.fixture
def files(tmp_path):
    return write(tmp_path / "old.rules", RULES), write(tmp_path / "prices.csv", PRICES.to_csv(index=False))


def test_an_explanation_has_formula_numbers_case_section_reading_and_inputs(files):
    said = cli("explain", files[0], "held", "--member", "B", "--on", "2024-01-04", "--data", files[1]).out
    wanted = ["scale * close[t, i]", "2 * 20", "20 >= 5", "§2 Holdings", "at the floor", "prices.csv:7", "STALE"]
    assert [text for text in wanted if text not in said] == []


def test_the_tree_goes_as_deep_as_asked_and_a_sum_shows_its_largest_term_first(files):
    shallow, deep = (indexrules.explain(files[0], "level", "2024-01-03", files[1], depth=depth) for depth in (1, 2))
    assert deep.value == 62 and "B" in deep.tree.steps[0].terms[0]
    assert not shallow.tree.operands[0].operands and deep.tree.operands[0].operands
    as_json = cli("explain", files[0], "level", "--on", "2024-01-03", "--data", files[1], "--format", "json").out
    assert json.loads(as_json)["value"] == 62


def test_an_amendment_in_force_is_shown(files):
    write(files[0], RULES + '    amend from 2024-01-04 "The board halved it"\n        param scale = 1\n')
    before, after = (
        str(indexrules.explain(files[0], "held[A]", day, files[1])) for day in ("2024-01-03", "2024-01-04")
    )
    assert "halved" in after and "halved" not in before


@pytest.mark.parametrize(
    ("definition", "day", "nearest"),
    [("hled[A]", "2024-01-03", "held"), ("held[AA]", "2024-01-03", "`A`"), ("level", "2024-03-01", "2024-01-05")],
)
def test_what_does_not_exist_gets_the_nearest_that_does(files, definition, day, nearest):
    assert nearest in refusal(indexrules.explain, files[0], definition, day, files[1]).remedy


def test_why_a_stock_is_not_in_the_index(market):
    name, day, parameters = "downside-mitigation", "2020-08-12", demo_parameters("downside-mitigation")
    held = indexrules.constituents(name, day, market, parameters=parameters).index
    absent = next(f"SYN{number:03d}" for number in range(1, 200) if f"SYN{number:03d}" not in held)
    why = indexrules.explain(name, "shares", day, market, members=[absent], parameters=parameters)
    assert why.value == 0 and "rank" in str(why).partition("Why it is 0")[2]


def test_an_optimisation_shows_its_binding_constraints_and_the_value_of_the_run(market):
    parameters, day = demo_parameters("global-trends"), "2020-07-31"
    ran = indexrules.run("global-trends", market, parameters=parameters, end=day, show=["level"]).table
    level = indexrules.explain("global-trends", "level", day, market, parameters=parameters)
    assert level.value == ran["level unrounded"][day]
    weight = indexrules.explain("global-trends", "erc_weight[TLT]", day, market, parameters=parameters, depth=3)
    assert "binding" in str(weight).lower()


def changed(files, old, new):
    return write(files[0].with_name("new.rules"), RULES.replace(old, new))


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
