import datetime
import shutil
import sqlite3

import pandas as pd
import pytest

import indexrules
from indexrules.demo import demo_parameters
from support import BASKET, ROOT, cli, closes, refusal, write

PRICES = closes("2024-01-02", A=[10, 11, 12, 13, 14, 15], B=[20, 20, 21, 21, 22, 22])
LEVELS = ["30.00", "31.00", "33.00", "34.00", "36.00", "37.00"]
FEE = 'amend from {} "A fee"\n    level[t] = sum(close[t, i] for i in stock) - 1\n'


@pytest.fixture
def rules(tmp_path):
    return write(tmp_path / "basket.rules", BASKET)


@pytest.fixture
def ledger(tmp_path):
    return tmp_path / "ledger.db"


@pytest.fixture
def data(tmp_path):
    write(tmp_path / "data" / "prices.csv", PRICES.to_csv(index=False))
    return tmp_path / "data"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def levels(name, ledger, **options):
    return [entry.level for entry in indexrules.history(name, ledger, **options)]


def test_a_close_publishes_what_the_ledger_lacks_and_a_repeat_changes_nothing(rules, data, ledger):
    assert cli("close", rules, "--on", "2024-01-03", "--data", data, "--ledger", ledger).status == 0
    second = cli("close", rules, "--on", "2024-01-07", "--data", data, "--ledger", ledger)
    assert second.out == "date,level\n2024-01-04,33.00\n2024-01-05,34.00\n"
    before = ledger.read_bytes()
    for day in ("2024-01-05", "2024-01-03"):
        assert cli("close", rules, "--on", day, "--data", data, "--ledger", ledger).status == 0
    assert ledger.read_bytes() == before
    assert cli("history", "basket", "--ledger", ledger).out.splitlines()[:2] == ["date,level", "2024-01-02,30.00"]


@pytest.mark.parametrize("arrived", [[], ["A"]])
def test_a_day_whose_prices_are_late_is_refused_unless_carried(small_market, ledger, arrived):
    prices = small_market["prices"]
    others = prices.asset.ne("JPM") & bool(arrived)
    late = small_market | {"prices": prices[(prices.date < "2020-07-01") | others]}
    options = {"parameters": {"base_date": "2020-06-19"}}
    assert refusal(indexrules.close, "jpm-gtr", "2020-07-01", late, ledger, **options).code == "not-arrived"
    assert not ledger.exists()
    carried = indexrules.close("jpm-gtr", "2020-07-01", late, ledger, carry=True, **options).revisions
    assert carried[-1].date == "2020-07-01" and carried[-1].new == carried[-2].new


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("data/prices.csv", "A,11.0", "A,11.5", ["2024-01-03", "close[2024-01-03, A]", "was 11", "prices.csv:3"]),
        ("basket.rules", "for i in stock)", "for i in stock) * 2", ["2024-01-02", "The rule `level`"]),
        ("basket.rules", "base_date = 2024-01-02", "base_date = 2024-01-03", ["2024-01-02", "`base_date`"]),
        ("basket.rules", "publish", FEE.format("2024-01-04") + "publish", ["2024-01-04", "`level`"]),
    ],
)
def test_a_close_that_would_change_a_level_names_the_day_and_the_cause(rules, data, ledger, file, old, new, named):
    indexrules.close(rules, "2024-01-05", data, ledger)
    before = ledger.read_bytes()
    edit(rules.parent / file, old, new)
    refused = cli("close", rules, "--on", "2024-01-08", "--data", data, "--ledger", ledger)
    assert refused.status == 1 and ledger.read_bytes() == before
    assert [text for text in named if text not in refused.err] == []


def test_an_amendment_that_leaves_the_past_alone_is_accepted(rules, data, ledger):
    indexrules.close(rules, "2024-01-05", data, ledger)
    edit(rules, "publish", FEE.format("2024-01-08") + "publish")
    indexrules.close(rules, "2024-01-09", data, ledger)
    assert levels(rules, ledger) == [*LEVELS[:4], "35.00", "36.00"]
    assert indexrules.verify(rules, ledger) == 6


def test_a_restatement_adds_a_version_and_all_verify_with_the_files_gone(rules, data, ledger):
    indexrules.close(rules, "2024-01-05", data, ledger)
    earlier, before = datetime.datetime.now(datetime.UTC), ledger.read_bytes()
    edit(data / "prices.csv", "A,12.0", "A,12.5")
    restate = ("restate", rules, "--data", data, "--ledger", ledger, "--reason", "=A bad close")
    assert cli(*restate, "--dry-run").out == "date,old,new\n2024-01-04,33.00,33.50\n"
    assert ledger.read_bytes() == before
    assert cli(*restate).status == 0
    indexrules.close(rules, "2024-01-08", data, ledger)
    shutil.rmtree(data)
    rules.unlink()
    assert levels("basket", ledger) == ["30.00", "31.00", "33.50", "34.00", "36.00"]
    assert levels("basket", ledger, as_of=earlier) == LEVELS[:4]
    every = cli("history", "basket", "--ledger", ledger, "--all", "--verify")
    assert every.status == 0 and "6 levels" in every.err and "'=A bad close" in every.out


def test_going_past_the_correction_window_takes_a_flag(small_market, ledger):
    options = {"parameters": {"base_date": "2020-01-31", "constituents": 12, "weight_cap": "14%"}}
    indexrules.close("downside-mitigation", "2020-02-14", small_market, ledger, **options)

    def restate(day, **flags):
        prices = small_market["prices"].copy()
        prices.loc[prices.date == day, "close"] *= 1.01
        data = small_market | {"prices": prices}
        return indexrules.restate("downside-mitigation", data, ledger, "A correction", **options, **flags)

    assert refusal(restate, "2020-02-11").code == "correction-window"
    assert restate("2020-02-12").revisions[0].date == "2020-02-12"
    assert restate("2020-02-11", beyond_window=True).revisions[0].date == "2020-02-11"


def test_one_ledger_holds_many_indices(rules, data, ledger):
    indexrules.close(rules, "2024-01-03", data, ledger)
    indexrules.close(rules, "2024-01-05", data, ledger, label="late", parameters={"base_date": "2024-01-04"})
    assert (levels(rules, ledger), levels("late", ledger)) == (LEVELS[:2], LEVELS[2:4])
    assert "late" in refusal(indexrules.history, "lat", ledger).remedy


def test_verify_finds_an_altered_level(rules, data, ledger):
    indexrules.close(rules, "2024-01-05", data, ledger)
    connection = sqlite3.connect(ledger, isolation_level=None)
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        connection.execute("DELETE FROM levels")
    connection.executescript("DROP TRIGGER no_UPDATE_levels; UPDATE levels SET level = '9' WHERE date = '2024-01-04'")
    connection.close()
    assert "2024-01-04" in refusal(indexrules.verify, rules, ledger).message


def test_levels_from_the_first_releases_solver_settings_verify_before_and_after_their_restatement(tmp_path):
    fixture = ROOT / "tests" / "ledger" / "version-1"
    rules, ledger = fixture / "least-risk.rules", shutil.copy(fixture / "least-risk.db", tmp_path)
    assert indexrules.verify(rules, ledger) == 2
    refused = refusal(indexrules.close, rules, "2024-01-04", fixture, ledger)
    assert refused.code == "would-change" and "indexrules was 0.1.0" in str(refused)
    assert cli("restate", rules, "--data", fixture, "--ledger", ledger, "--reason", "Upgrade").status == 0
    indexrules.close(rules, "2024-01-04", fixture, ledger)
    assert indexrules.verify(rules, ledger) == 4


def test_the_version_1_ledger_opens_whole_and_takes_another_close(tmp_path):
    fixture = ROOT / "tests" / "ledger" / "version-1"
    ledger = shutil.copy(fixture / "ledger.db", tmp_path)
    versions = indexrules.history("basket", ledger, all_versions=True)
    assert [(one.date[-2:], one.level, one.version, one.reason) for one in versions] == [
        ("02", "30.00", 1, None),
        ("03", "31.00", 1, None),
        ("04", "33.00", 1, None),
        ("04", "33.50", 2, "A's close was wrong"),
    ]
    assert indexrules.verify("basket", ledger) == 4
    assert indexrules.verify("jpm-gtr", ledger) == 4
    assert [one.new for one in indexrules.close(fixture / "basket.rules", "2024-01-05", fixture, ledger).revisions] == [
        "34.00"
    ]


# From the day before a selection or rebalancing, to a day after it.
REBALANCINGS = {
    "jpm-gtr": ("2020-07-01", "2020-07-07"),
    "downside-mitigation": ("2020-07-30", "2020-08-10"),
    "jump": ("2020-08-06", "2020-08-10"),
    "global-trends": ("2020-06-29", "2020-07-09"),
    "core-bond": ("2020-06-29", "2020-07-09"),
    "us-low-volatility": ("2020-09-15", "2020-09-21"),
    "us-1000": ("2020-09-01", "2020-09-03"),
    "us-low-volatility-from-us-1000": ("2020-09-17", "2020-09-21"),
    "tactical-blend": ("2020-06-22", "2020-07-02"),
    "tactical-blend-from-constituents": ("2020-12-17", "2020-12-21"),
    "examples/core-bond-substitution": ("2020-06-30", "2020-07-02"),
    "examples/global-trends-after-libor": ("2020-06-30", "2020-07-02"),
}


@pytest.mark.parametrize("name", indexrules.list_indices())
def test_closing_day_by_day_gives_the_levels_of_one_run(market, ledger, name):
    first, last = REBALANCINGS.get(name, ("2020-06-30", "2020-07-06"))
    options = {"parameters": demo_parameters(name)}
    whole = indexrules.run(name, market, end=last, **options).levels
    for day in whole[first:].index:
        night = day + pd.Timedelta(hours=23)
        arrived = {table: market[table][market[table].date <= night] for table in ("prices", "dividends", "splits")}
        assert len(indexrules.close(name, day, market | arrived, ledger, **options).revisions) >= 1
    assert [float(level) for level in levels(name, ledger)] == whole.tolist()
    assert indexrules.verify(name, ledger) == len(whole)


def test_a_close_grows_the_ledger_by_the_day_not_by_the_history(market, ledger):
    sizes = []
    for day in ("2020-07-06", "2020-07-07", "2020-07-08"):
        indexrules.close("jump", day, market, ledger, parameters=demo_parameters("jump"))
        sizes.append(ledger.stat().st_size)
    a_day = market["prices"].asset.nunique() * 5 * 8
    assert sizes[0] > 20 * a_day and sizes[2] - sizes[0] <= 2 * (a_day + 4096)


def test_prices_are_not_carried_into_the_future(rules, data, ledger):
    day = datetime.date.today() + datetime.timedelta(days=7)
    assert refusal(indexrules.close, rules, day, data, ledger, carry=True).code == "date"


def test_a_level_that_a_mended_fault_changes_is_named_with_its_release(tmp_path):
    ledger = shutil.copy(ROOT / "tests" / "ledger" / "version-1" / "largest.db", tmp_path)
    assert [entry.level for entry in indexrules.history("largest", ledger)] == ["30.00", "10.00"]
    found = refusal(indexrules.verify, "largest", ledger)
    assert "2024-01-03 is 10.00 in the ledger, and recomputes to 25.00" in found.message
    assert "indexrules 0.2.0" in found.message
