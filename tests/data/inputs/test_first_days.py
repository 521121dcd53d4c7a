"""The day on which each member of a dimension first has data."""

import datetime
import math

import pytest

from indexrules.api import load
from indexrules.data.files.sources import Sources
from indexrules.data.inputs.feed import Feed
from indexrules.data.tables.symbols import Symbols
from indexrules.ledger.records import RecordedDataset
from support import HEAD, frame, rule_file

STOCKS = "dimension stock from prices.asset\n"
CLOSE = "input close[t, asset in stock] from prices\n"
LONG = "date,asset,close,volume\n2024-01-04,A,1,1\n2024-01-02,B,,\n2024-01-02,A,1,\n2024-01-03,B,,5\n2024-01-04,B,2,5\n"
LONG += "2024-01-04,C,n/a,"
WIDE = "date,B,A,C\n2024-01-04,2,1,\n2024-01-02,,1,"


def january(day):
    return (datetime.date(2024, 1, day) - datetime.date(1970, 1, 1)).days


def model_of(rules):
    with rule_file(HEAD, rules, "level[t] = 1") as path:
        return load(path, None)


def first_days(rules, **tables):
    """The same whether or not the inputs have been read."""
    model, found = model_of(rules), []
    for read in (False, True):
        feed = Feed(model, Sources({name: frame(text) for name, text in tables.items()}), Symbols())
        for one in model.of_kind("input") * read:
            list(feed.rows(one))
        found.append(dict(zip(feed.members("stock"), feed.first_days("stock").tolist(), strict=True)))
    assert found[0] == found[1]
    return found[0]


@pytest.mark.parametrize("prices", [LONG, WIDE])
def test_an_empty_cell_is_no_row(prices):
    assert first_days(STOCKS + CLOSE, prices=prices) == {"A": january(2), "B": january(4), "C": math.inf}


def test_a_value_in_any_column_that_is_read_counts():
    rules = STOCKS + CLOSE + "input volume[t, asset in stock] from prices"
    assert first_days(rules, prices=LONG) == {"A": january(2), "B": january(3), "C": math.inf}


def test_the_earliest_of_several_sources_counts_and_a_named_member_is_there_all_along():
    rules = 'dimension stock from "C", "Z", prices.asset, members.asset\n' + CLOSE
    rules += "input member[t, asset in stock] as flag from members, spanning start to end"
    found = first_days(rules, prices=LONG, members="asset,start,end\nB,2024-01-01,\nA,2024-01-03,\nD,2024-01-09,")
    assert found == {"A": january(2), "B": january(1), "C": -math.inf, "D": january(9), "Z": -math.inf}


@pytest.mark.parametrize(
    "rules",
    [
        'dimension stock from "A", "B"\n' + CLOSE,
        STOCKS + "input close[t, asset in stock] from prices, known ahead",
        STOCKS + "input close[asset in stock] from prices",
        STOCKS,
    ],
)
def test_members_that_are_known_all_along(rules):
    found = first_days(rules, prices="date,asset,close\n2024-01-02,A,1\n2024-01-03,B,1")
    assert found == {"A": -math.inf, "B": -math.inf}


def test_numbered_members_of_a_timestamped_table_come_on_the_day_of_the_index_s_clock():
    rules = 'timezone "America/New_York"\ndimension stock as number from quotes.strike\n'
    rules += "input bid[time, strike in stock] from quotes"
    quotes = "time,strike,bid\n2024-01-03T02:00:00Z,100,1\n2024-01-03T12:00:00Z,90,1"
    assert first_days(rules, quotes=quotes) == {90: january(3), 100: january(2)}


def test_a_ledger_s_members_are_known_all_along():
    feed = RecordedDataset({}, Symbols()).feed(model_of('dimension stock from "A", "B"\n'))
    assert feed.first_days("stock").tolist() == [-math.inf, -math.inf]
