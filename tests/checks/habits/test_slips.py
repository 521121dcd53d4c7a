import pytest

from support import HEAD, closes, frame, run_text

RULES = """
    param fee = 0.5% per year
    input close[t] from prices
    input paid[t] from payments, default 0
    level[t] = close[t] + paid[t] - fee * act360(t-1, t)
"""


@pytest.mark.parametrize(
    ("more", "fee", "paid_on", "said"),
    [
        ("", "0.01", "2024-01-05", None),
        ("", "75%", "2024-01-05", None),
        ("", "0.75", "2024-01-05", "fee=0.75 is 75%"),
        ("", "1%", "2024-01-06", "2024-01-06 is not an index day"),
        ('amend from 2024-01-03 "Dearer"\n    param fees = 1% per year', "1%", "2024-01-05", "replace `fee`"),
        ("levl[t] = close[t]", "1%", "2024-01-05", "replace `level`"),
        ("function cost(x) = x\nfunction costs(x) = 2 * x\nassert cost(1) = 1", "1%", "2024-01-05", "replace `cost`"),
        ("something_else[t] = close[t]", "1%", "2024-01-05", None),
    ],
)
def test_a_run_warns_of_a_slip_that_would_otherwise_be_silent(more, fee, paid_on, said):
    data = {"prices": closes(A=range(1, 9)), "payments": frame(f"date,paid\n{paid_on},1")}
    warnings = run_text(HEAD, RULES, more, data=data, parameters={"fee": fee}).warnings
    assert [said in str(warning) for warning in warnings if said] == [True] * len(warnings) == [True] * bool(said)
