import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import indexrules
from indexrules.demo import demo_parameters
from support import ROOT, run_text

SMALL = {"base_date": "2020-01-31", "constituents": 8, "weight_cap": "14%"}


def jump(data, **options):
    return indexrules.run("jump", data, parameters=SMALL, show=["level"], **options).table


@given(st.integers(0, 1000))
@settings(max_examples=6)
def test_later_data_never_changes_an_earlier_level(small_market, seed):
    luck, prices = np.random.default_rng(seed), small_market["prices"].copy()
    cut = pd.Timestamp("2020-02-03") + pd.Timedelta(days=int(luck.integers(200)))
    later = prices.date > cut
    prices.loc[later, "close"] *= luck.uniform(0.8, 1.2, later.sum())
    newcomer = prices[later & (prices.asset == "JPM")].assign(asset="AAA")
    changed = small_market | {"prices": pd.concat([prices, newcomer])}
    assert jump(changed)[:cut].equals(jump(small_market)[:cut])


@given(st.randoms(use_true_random=False))
@settings(max_examples=4, phases=[Phase.generate])
def test_the_order_of_rows_and_of_statements_changes_nothing(small_market, luck):
    text = (ROOT / "rules" / "downside-mitigation.rules").read_text()
    statements = (
        pd.Series(text.splitlines())
        .groupby(np.cumsum([line[:1].strip() != "" for line in text.splitlines()]))
        .agg("\n".join)
        .tolist()
    )
    shuffled = {name: table.sample(frac=1, random_state=luck.randrange(100)) for name, table in small_market.items()}
    options = {"parameters": SMALL, "show": ["level"]}
    assert run_text("\n".join(luck.sample(statements, len(statements))), data=shuffled, **options).table.equals(
        indexrules.run("downside-mitigation", small_market, **options).table
    )


@given(st.integers(1, 11), st.integers(0, 400), st.sampled_from([2, 3, 0.1, 1.05]))
@settings(max_examples=8)
def test_a_split_with_matching_prices_leaves_the_level_alone(small_market, number, offset, ratio):
    asset, day = f"SYN{number:03d}", pd.Timestamp("2019-06-01") + pd.Timedelta(days=offset)
    split = dict(
        small_market,
        splits=pd.concat([small_market["splits"], pd.DataFrame({"date": [day], "asset": asset, "ratio": ratio})]),
    )
    for name, column in (("prices", "close"), ("dividends", "amount")):
        split[name] = table = small_market[name].copy()
        table.loc[(table.asset == asset) & (table.date >= day), column] /= ratio
    np.testing.assert_allclose(jump(split)["level unrounded"], jump(small_market)["level unrounded"], rtol=1e-11)


@pytest.mark.parametrize(
    "name",
    ["jpm-gtr", "jump", "global-trends", "core-bond", "us-low-volatility", "us-1000", "tactical-blend", "spxfd356"],
)
def test_a_shipped_index_gives_the_same_bits_stepwise(market, name):
    options = {"parameters": demo_parameters(name), "end": "2020-10-30", "show": ["level"]}
    assert indexrules.run(name, market, stepwise=True, **options).table.equals(
        indexrules.run(name, market, **options).table
    )


@pytest.fixture(scope="module")
def copied_rules(tmp_path_factory):
    return shutil.copytree(ROOT / "rules", tmp_path_factory.mktemp("copy") / "rules")


@pytest.mark.parametrize("name", [name for name in indexrules.list_indices() if not name.startswith("spxfv")])
def test_a_users_copy_has_its_claims_watched_and_they_hold(market, copied_rules, name):
    options = {"parameters": demo_parameters(name), "end": "2020-12-31"}
    copy = indexrules.run(copied_rules / f"{name}.rules", market, **options)
    assert copy.levels.equals(indexrules.run(name, market, **options).levels)
