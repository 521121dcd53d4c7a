import json

import pytest

import indexrules
from indexrules.demo import demo_parameters
from support import HOLDINGS, HOLDINGS_PRICES, cli, refusal, write


@pytest.fixture
def files(tmp_path):
    return write(tmp_path / "old.rules", HOLDINGS), write(tmp_path / "prices.csv", HOLDINGS_PRICES.to_csv(index=False))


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
    write(files[0], HOLDINGS + '    amend from 2024-01-04 "The board halved it"\n        param scale = 1\n')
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
