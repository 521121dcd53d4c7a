"""The checker's verdicts, held against plain Python at sampled and boundary points."""

import itertools
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import check_text, codes

CONSTANTS = (-1, 0, 0.5, 1, 2)
terms = st.recursive(
    st.sampled_from(["x", "y", *map(str, CONSTANTS)]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("abs({})".format, inner),
    ),
    max_leaves=3,
)
bounds = st.tuples(
    st.sampled_from([None, ("above", 0), ("at least", 0), ("at least", -1)]),
    st.sampled_from([None, ("below", 2), ("at most", 1)]),
)
TESTS = {"above": float.__gt__, "at least": float.__ge__, "below": float.__lt__, "at most": float.__le__}


@st.composite
def conditions(draw):
    """Two to three conditions on few terms, so that they often tile the line or nearly do."""
    sides = draw(st.lists(terms, min_size=2, max_size=3))
    atom = st.builds(
        "{} {} {}".format,
        st.sampled_from(sides[:1]),
        st.sampled_from(["<", "<=", ">", ">=", "=", "!="]),
        st.sampled_from(sides[1:]),
    )
    return draw(
        st.lists(
            st.one_of(atom, atom, st.builds("{} {} {}".format, atom, st.sampled_from(["and", "or"]), atom)),
            min_size=2,
            max_size=3,
        )
    )


def declared(x, y):
    return "".join(
        f"input {name}[t] from values{''.join(f', {word} {edge}' for word, edge in filter(None, limits))}\n"
        for name, limits in (("x", x), ("y", y))
    )


def points(x, y):
    near = {edge + step for edge in (*CONSTANTS, -2, 0.25, 3) for step in (0, 1e-9, -1e-9)} | {
        math.nextafter(1, 2),
        -7.3,
        11.0,
    }
    inside = [
        [
            float(value)
            for value in near
            if all(TESTS[word](float(value), float(edge)) for word, edge in filter(None, limits))
        ]
        for limits in (x, y)
    ]
    return [{"x": first, "y": second} for first, second in itertools.product(*inside)]


def in_rules(text):
    return re.sub(r"\b([xy])\b", r"\1[t]", text)


def in_python(text):
    return compile(text.replace(" = ", " == "), "<test>", "eval")


def witness(found):
    return {"x": 1.0, "y": 1.0} | {
        name: float(value)
        for name, value in re.findall(
            r"(?:when|,) ([xy])\[t\] = ([-\d.e]+\d|\d)", found.message.partition(", so that")[0]
        )
    }


@given(bounds, bounds, conditions())
@settings(max_examples=250)
def test_cases_called_sound_have_exactly_one_that_holds(x, y, tests):
    review = check_text(
        declared(x, y) + "z[t] = " + " ".join(f"| {number} if {in_rules(test)}" for number, test in enumerate(tests))
    )
    compiled, doubted = [in_python(test) for test in tests], {found.code for found in review.diagnostics}
    holding = [[eval(test, {}, point) for test in compiled] for point in points(x, y)]
    assert doubted <= {"case-gap", "case-overlap", "unreachable-case"}
    assert "case-gap" in doubted or all(any(row) for row in holding)
    assert "case-overlap" in doubted or all(sum(row) <= 1 for row in holding)
    for found in review.diagnostics:
        if found.code == "unreachable-case":
            assert not any(row[int(found.message.split()[1]) - 1] for row in holding)


@given(bounds, bounds, terms, st.sampled_from(["1 / {}", "ln({})", "sqrt({})"]))
@settings(max_examples=250)
def test_an_operand_called_in_range_is_and_a_counterexample_is_one(x, y, term, form):
    review = check_text(declared(x, y) + "z[t] = " + form.format(in_rules(term)))
    allowed = {
        "1 / {}": lambda value: value != 0,
        "ln({})": lambda value: value > 0,
        "sqrt({})": lambda value: value >= 0,
    }[form]
    if not review.diagnostics:
        assert all(allowed(eval(in_python(term), {}, point)) for point in points(x, y))
    elif review.diagnostics[0].severity == "error":
        value = eval(in_python(term), {}, witness(review.diagnostics[0]))
        assert not allowed(value) or abs(value) < 1e-8


def test_a_test_for_every_day_is_not_taken_for_a_free_choice():
    assert "case-gap" not in codes(check_text("x[t] = | 1 if t in every_day"), "error")


@pytest.mark.parametrize(
    "rules",
    [
        """
        w[t, i in stock] = 1 / place[t, i]
        place[t, i in stock] = rank(i by close[t, i] among close[t, i] > 5)
        prove "the left out weigh nothing": w[t, i] > 0 for i in stock
        """,
        """
        input corr[t, a in stock, b in stock] from corrs
        row_low[t, i in stock] = min(corr[t, i, j] for j in stock)
        column_low[t, i in stock] = min(corr[t, j, i] for j in stock)
        prove "rows are not columns": max(row_low[t, i] for i in stock) = max(column_low[t, i] for i in stock)
        """,
        """
        priced[t, i in stock] = (close[t, i] / close[t, i]) else 0
        prove "a price may be missing": priced[t, i] = priced[t-1, i] for i in stock
        """,
    ],
)
def test_a_false_claim_is_not_called_proved(rules):
    head = "dimension stock from prices.asset\ninput close[t, asset in stock] from prices, above 0"
    assert check_text(head, rules).proved["claims"] == 0
