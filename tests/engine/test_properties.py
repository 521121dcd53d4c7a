import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indexrules
from indexrules.demo import demo_parameters
from support import HEAD, ROOT, closes, run_text

NAMES = ["a", "b", "c", "d"]
FRAME = """
    dimension stock from prices.asset
    input close[t, asset in stock] from prices
    schedule review = each Wednesday or start
    schedule high = days where (mean(close[t, j] for j in stock) else 0) > 10
    level[t] = 1
"""


def formulas(position):
    """Over the day and a member. They read earlier definitions today, and any definition on an earlier day."""
    today = [f"{name}[t, i]" for name in NAMES[:position]] + ["close[t, i]"]
    past = [f"{name}[{day}, i]" for name in [*NAMES, "close"] for day in ("t-1", "t-1", "t-2", "last review before t", "last high before t")]
    leaf = st.one_of(st.sampled_from(today), st.sampled_from([*past, "0", "1", "2.5", "act(t-1, t)", "(t - start)"]))
    series = st.sampled_from([*NAMES[:position], "close"])

    def grow(inner):
        test = st.builds("{} {} {}".format, inner, st.sampled_from(["<", ">=", "="]), inner)
        test = st.one_of(test, st.builds("({} {} not {})".format, test, st.sampled_from(["and", "or"]), test), st.builds("{} is missing".format, inner))
        reduction = st.sampled_from(["sum", "mean", "max", "median", "stdev", "product"])
        return st.one_of(
            st.builds("({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "else"]), inner),
            st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
            st.builds("{}({})".format, st.sampled_from(["abs", "sqrt", "ln"]), inner),
            st.builds("(| {} if {} | {} otherwise)".format, inner, test, inner),
            st.builds("(| {} if {} | {} if {})".format, inner, test, inner, test),
            st.builds("({0}({1}[t, j] for j in stock if close[t, j] > {2}))".format, reduction, series, st.sampled_from(["0", "9", "close[t, i]"])),
            st.builds("{}({}[e, i] for e in last 3 {})".format, reduction, series, st.sampled_from(["days", "days of high", "days of review"])),
            st.builds("count({}[e, i] > 9 for e in last 4 days)".format, series),
            st.builds("rank(i by {}[t, i] among close[t, i] > 8)".format, series),
        )

    return st.recursive(leaf, grow, max_leaves=6)


@st.composite
def rule_files(draw):
    lines = []
    for position, name in enumerate(NAMES):
        lines += [f"{name}[start, i in stock] = close[start, i]", f"{name}[t, i in stock] = ({draw(formulas(position))}) else 3"]
    return lines


@st.composite
def prices(draw, days=40):
    luck = np.random.default_rng(draw(st.integers(0, 10_000)))
    table = luck.integers(7, 14, (days, 3)) + draw(st.sampled_from([0, 1])) * luck.random((days, 3))
    table[5:-1][luck.random((days - 6, 3)) < 0.05] = np.nan
    return closes("2023-12-27", A=table[:, 0], B=table[:, 1], C=table[:, 2])


def table_of(lines, data, **options):
    return run_text(HEAD, FRAME, "\n".join(lines), data={"prices": data}, show=NAMES, **options).table


@given(rule_files(), prices(), st.randoms(use_true_random=False))
@settings(max_examples=120)
def test_generated_rules_give_the_same_bits_however_they_are_run(lines, data, luck):
    planned = table_of(lines, data)
    assert table_of(lines, data, stepwise=True).equals(planned)
    assert table_of(luck.sample(lines, len(lines)), data.sample(frac=1, random_state=luck.randrange(100))).equals(planned)
    shorter = table_of(lines, data[data.date <= "2024-01-25"])
    pd.testing.assert_frame_equal(shorter.astype(float), planned[: len(shorter)].astype(float), check_exact=True)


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
@settings(max_examples=4)
def test_the_order_of_rows_and_of_statements_changes_nothing(small_market, luck):
    text = (ROOT / "rules" / "downside-mitigation.rules").read_text()
    statements = pd.Series(text.splitlines()).groupby(np.cumsum([line[:1].strip() != "" for line in text.splitlines()])).agg("\n".join).tolist()
    shuffled = {name: table.sample(frac=1, random_state=luck.randrange(100)) for name, table in small_market.items()}
    options = {"parameters": SMALL, "show": ["level"]}
    assert run_text("\n".join(luck.sample(statements, len(statements))), data=shuffled, **options).table.equals(
        indexrules.run("downside-mitigation", small_market, **options).table
    )


@given(st.integers(1, 11), st.integers(0, 400), st.sampled_from([2, 3, 0.1, 1.05]))
@settings(max_examples=8)
def test_a_split_with_matching_prices_leaves_the_level_alone(small_market, number, offset, ratio):
    asset, day = f"SYN{number:03d}", pd.Timestamp("2019-06-01") + pd.Timedelta(days=offset)
    split = dict(small_market, splits=pd.concat([small_market["splits"], pd.DataFrame({"date": [day], "asset": asset, "ratio": ratio})]))
    for name, column in (("prices", "close"), ("dividends", "amount")):
        split[name] = table = small_market[name].copy()
        table.loc[(table.asset == asset) & (table.date >= day), column] /= ratio
    np.testing.assert_allclose(jump(split)["level unrounded"], jump(small_market)["level unrounded"], rtol=1e-11)


@pytest.mark.parametrize("name", ["jpm-gtr", "jump", "global-trends", "core-bond", "us-low-volatility", "us-1000", "tactical-blend", "spxfd356"])
def test_a_shipped_index_gives_the_same_bits_stepwise(market, name):
    options = {"parameters": demo_parameters(name), "end": "2020-10-30", "show": ["level"]}
    assert indexrules.run(name, market, stepwise=True, **options).table.equals(indexrules.run(name, market, **options).table)
