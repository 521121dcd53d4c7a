import pandas as pd
import pytest

import indexrules
from indexrules.demo import demo_parameters
from support import BASKET, cli, closes, refusal, write


def before(market, day):
    prices = market["prices"]
    today = prices[prices.date == day]
    return market | {"prices": prices[prices.date < day]}, dict(zip(today.asset, today.close, strict=True))


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("jump", "2020-07-31"),
        ("jump", "2020-08-12"),
        ("jpm-gtr", "2020-08-12"),
        ("global-trends", "2020-07-31"),
        ("core-bond", "2020-07-31"),
        ("us-low-volatility", "2020-09-18"),
        ("us-1000", "2020-09-02"),
        ("tactical-blend", "2020-08-12"),
        ("spxfd356", "2020-08-12"),
    ],
)
def test_the_closing_prices_give_the_closing_level_after_any_others(market, name, day):
    parameters, (history, prices) = demo_parameters(name), before(market, day)
    live = indexrules.Indicative(name, history, on=day, parameters=parameters)
    prices = {asset: price for asset, price in prices.items() if asset in live.assets}
    moved = live.update({asset: 1.03 * price for asset, price in prices.items()})
    closing = live.update(prices)
    assert closing.indicative and moved.level != closing.level
    assert closing.level == indexrules.run(name, market, parameters=parameters, end=day).levels[day]


def test_the_command_marks_its_level_and_stores_nothing(tmp_path):
    rules = write(tmp_path / "basket.rules", BASKET)
    prices = write(tmp_path / "prices.csv", closes("2024-01-02", A=[10], B=[20]).to_csv(index=False))
    now = write(tmp_path / "now.txt", "Ticker;Last\nA;10,5\n")
    asked = ("indicative", rules, "--on", "2024-01-03", "--data", prices, "--prices", now)
    done = cli(*asked, "--price", "B=21")
    assert "31.50" in done.out and "indicative" in done.out
    assert len(list(tmp_path.iterdir())) == 3
    assert "no price" in cli(*asked, "--price", "B=-1").err
    assert "no asset `BB`" in cli(*asked, "--price", "BB=1").err
    assert "B" in cli(*asked).err


@pytest.mark.parametrize("name", ["jpm-gtr", "jump", "core-bond", "us-low-volatility", "us-1000"])
def test_the_weights_of_a_constituent_file_are_the_shares_at_the_close(market, name):
    held = indexrules.constituents(name, "2020-08-12", market, parameters=demo_parameters(name))
    assert held.weight.sum() == pytest.approx(1) and (held.shares > 0).all()
    if name != "core-bond":
        value = held.shares * pd.Series(before(market, "2020-08-12")[1])[held.index]
        assert held.weight.tolist() == pytest.approx((value / value.sum()).tolist())


def test_the_pro_forma_file_shows_what_the_rebalancing_brings(market):
    def file(day, **options):
        return indexrules.constituents("jump", day, market, parameters=demo_parameters("jump"), **options)

    pending = file("2020-08-04", pro_forma=True)
    assert list(pending.index) == list(file("2020-08-07").index) != list(file("2020-08-04").index)
    assert "2020-07-31" in refusal(file, "2020-08-01").remedy


def test_an_update_says_when_a_price_is_implausible_or_the_history_ends_early():
    data, parameters = {"prices": closes("2024-01-02", JPM=[100, 101])}, {"base_date": "2024-01-02"}
    live = indexrules.Indicative("jpm-gtr", data, on="2024-01-04", parameters=parameters)
    assert "split may be missing" in live.update({"JPM": 1010}).notices[0]
    assert live.update({"JPM": 102}).notices == ()
    late = indexrules.Indicative("jpm-gtr", data, on="2024-01-08", parameters=parameters)
    assert late.update({"JPM": 102}).notices == ("The data ends on 2024-01-03, 2 index days early.",)
