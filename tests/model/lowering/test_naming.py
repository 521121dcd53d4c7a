"""Naming a part changes no value, wherever the name is used."""

import pytest

from support import HEAD, check_text, closes, codes, run_text

STOCKS = """
    dimension stock from prices.asset
    input close[t, asset in stock] from prices
    table kind | side
          A    | left
          B    | left
          C    | right
    function place_by(key, i) = rank(i by key descending)
    function size_of(t, i) = close[t, i]
    level[t] = 1
"""


def by_member(formula):
    data = {"prices": closes(A=[10], B=[30], C=[20])}
    planned, stepped = (
        run_text(
            HEAD, STOCKS, f"x[t, i in stock] = {formula}", data=data, end="2024-01-01", show=["x"], stepwise=way
        ).table
        for way in (False, True)
    )
    assert planned.equals(stepped)
    return planned.iloc[0, 1:].tolist()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("rank(i by size descending) where size = close[t, i]", [3, 1, 2]),
        ("sum(score[j] for j in stock) + size where score[i in stock] = size where size = close[t, i]", [70, 90, 80]),
        ("s[i] where s[i in stock] = rank(i by size descending) where size = close[t, i]", [3, 1, 2]),
        ("rank(i by twice) where twice = 2 * size where size = close[t, i]", [1, 3, 2]),
        ("min(9, rank(i by close[t, i] among large)) where large = close[t, i] > 15", [9, 2, 1]),
        ("rank(i by close[t, i] within group) where group = side[kind(i)]", [1, 2, 1]),
        ("rank(i by close[t, i] within (close[t, i] > 15))", [1, 2, 1]),
        ("size + rank(i by size) where size = size_of(t, i)", [11, 33, 22]),
        ("place_by(close[t, i], i)", [3, 1, 2]),
        ("rank(i by -inner) where inner = rank(i by size) where size = close[t, i]", [3, 1, 2]),
        ("rank(i by gap[i]) where gap[j in stock] = close[t, j] + 0 * close[t, i]", [1, 3, 2]),
        (
            "repeat w[i] from size next w[i] + 1 until w[i] >= 21 at most n times where size = close[t, i] where n = 5",
            [15, 30, 21],
        ),
        (
            "2 * (repeat w[i] from size next sum(w[j] for j in stock) until false at most 1 times)"
            " where size = close[t, i]",
            [120] * 3,
        ),
        ("(repeat w from 1 next doubled until w > 9 at most 9 times) + 0 where doubled = 2 * w", [16] * 3),
        ("v in 0..top such that v ^ 2 = 10 * close[t, i] + 0 * top where top = 99", [10, 300**0.5, 200**0.5]),
        ("sum(value for j in stock if j != i) where value = close[t, j]", [50, 30, 40]),
        ("sum(total for j in stock) where total = sum(close[t, j] for j in stock)", [180] * 3),
        ("today[i] where today = close[t]", [10, 30, 20]),
        (
            "w[i] among large in steps of half that minimises sum(w[j] * close[t, j] for j in stock)"
            " subject to sum(w[j] for j in stock) = 1 and 0 <= w[j] <= 1 for j in stock"
            " where large = close[t, i] > 15 where half = 50%",
            [0, 0, 1],
        ),
    ],
)
def test_a_name_stands_for_its_formula_and_follows_the_member(formula, expected):
    assert by_member(formula) == pytest.approx(expected, rel=1e-15)


def test_a_name_of_the_file_is_not_captured_by_a_variable():
    rules = "param n = 100\nlevel[t] = sum(v + n for n in 1..3) where v = n"
    assert run_text(HEAD, rules, end="2024-01-01").levels.iloc[0] == 306


def test_a_long_chain_of_names_meets_a_limit_and_one_of_definitions_runs():
    wheres = "".join(f"\n  where x{n} = x{n - 1} + 1" for n in range(1, 2000))
    assert codes(check_text(f"y = x1999{wheres}\n  where x0 = 0")) == {"limit"}

    def chain(length):
        links = "".join(f"x{n}[t] = x{n - 1}[t] + 1\n" for n in range(length, 0, -1))
        return f"level[t] = x{length}[t]\n{links}x0[t] = 0"

    assert run_text(HEAD, chain(3000), end="2024-01-01").levels.iloc[0] == 3000
    assert codes(check_text(HEAD, chain(4100))) == {"limit"}
