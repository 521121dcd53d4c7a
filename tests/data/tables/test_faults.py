"""A cell or a row that cannot be read for certain is refused by file and row."""

from pathlib import Path

import pytest

from support import BASKET, refusal, run_text, write

TOP = "date,asset,close\n2024-01-02,A,10\n"


@pytest.mark.parametrize(
    ("text", "code", "row", "said"),
    [
        (TOP + "2024-01-02,A,11\n", "conflict", 3, "A"),
        (TOP + "2024-01-03,A,0\n", "out-of-range", 3, "above 0"),
        (TOP + "\n2024-01-03,A,-1\n", "out-of-range", 4, "above 0"),
        (TOP + "2024-01-03,A,halted\n", "not-a-number", 3, "halted"),
        (TOP + "2024-01-03,A,inf\n", "not-a-number", 3, "inf"),
        (TOP + "2024-02-30,A,11\n", "not-a-date", 3, "2024-02-30"),
        (TOP + "2024-01-03,A", "truncated", 3, "cut short"),
        (TOP + '2024-01-03,A,"11', "truncated", 3, "cut short"),
        (TOP + "2024-01-03,A,1,100\n2024-01-04,A,9\n", "ragged-row", 3, "4 cells"),
        ("date,asset,close\n01/02/2024,A,10\n01/03/2024,A,10\n", "ambiguous-date", 2, "date_format"),
        ("date,asset,close\n13/01/2024,A,10\n01/14/2024,A,10\n", "not-a-date", 3, "date_format"),
        ("date;asset;close\n2024-01-02;A;1,234\n", "ambiguous-number", 2, "decimal"),
        ("date;asset;close\n2024-01-02;A;1,5\n2024-01-03;A;1.5\n", "not-a-number", 3, "decimal"),
        ("date,asset,closing\n2024-01-02,A,10\n", "columns", None, "closing"),
        ("", "empty-file", None, "empty"),
    ],
)
def test_a_fault_is_named_by_file_and_row(tmp_path, text, code, row, said):
    found = refusal(run_text, BASKET, data=write(tmp_path / "prices.csv", text))
    assert (found.code, Path(found.file).name) == (code, "prices.csv") and said in str(found)
    assert row is None or found.line == row
