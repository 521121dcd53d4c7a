import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indexrules
from support import HEAD, ROOT, check_text, codes, run_text


def test_every_mistake_is_reported_in_one_pass_with_its_line_and_a_remedy():
    review = check_text("a = 1 +\nb = (2\nc = 3 ** 2\nd = unknwn + also_unknown\nparm e = 1\nf = a + b")
    assert [(found.line, found.code) for found in review.diagnostics] == [
        (1, "syntax"),
        (2, "syntax"),
        (3, "syntax"),
        (4, "unknown-name"),
        (4, "unknown-name"),
        (5, "syntax"),
    ]
    for found in review.diagnostics:
        assert found.remedy and "^" in str(found)
        assert not re.search(r"\b(NAME|NUMBER|RPAR|LSQB|__ANON\w*|\$END)\b", str(found))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("x = 2 ** 3", "`^`"),
        ("x = 1 == 1", "single `=`"),
        ("x = 1,000", "no commas"),
        ("x = 'A'", "double quotes"),
        ('index "Open', "Close it"),
        ("x = 2 y", "operator"),
        ("shedule a = weekdays", "schedule"),
        ("index[t] = 1", "another name"),
        ("x = max(1, 2", "closing bracket"),
    ],
)
def test_a_common_slip_gets_its_own_advice(text, advice):
    assert advice in check_text(text).diagnostics[0].remedy


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_by_a_windows_editor_runs(tmp_path, encoding):
    text = f'index “Café §1”\n{HEAD}level[t] =\n\t6 × 7\t# a "quote\n'.replace("\n", "\r\n")
    (tmp_path / "a.rules").write_bytes(text.encode(encoding))
    result = indexrules.run(tmp_path / "a.rules", end="2024-01-01")
    assert (result.title, result.levels.tolist()) == ("Café §1", [42])


def test_signs_pasted_from_a_pdf_are_accepted_or_pointed_out():
    assert run_text(HEAD, "level[t] = | 8\u00a0÷ 2 − 1 if 1 ≤ 2 | 0 otherwise", end="2024-01-01").levels.iloc[0] == 3
    assert "square root" in check_text("x = √2").diagnostics[0].message


def test_tickers_in_a_table_stay_text():
    rules = """
        table stock | weight
              NA    | 1
              ON    | 10
              TRUE  | 100
              0700  | 1000
        level[t] = weight["NA"] + weight["ON"] + weight["TRUE"] + weight["0700"]
    """
    assert run_text(HEAD, rules, end="2024-01-01").levels.iloc[0] == 1111


def test_a_keyword_is_only_ever_a_whole_word():
    assert codes(check_text("a = true\nder = true\nb = a order")) == {"syntax"}


SHIPPED = [
    path.read_text()
    for path in sorted((ROOT / "rules" / "examples").glob("*.rules"))
    if "extends" not in path.read_text()
]
SHIPPED += [(ROOT / "rules" / "lib" / name).read_text() for name in ("black.rules", "closes.rules")]
PIECES = re.findall(r'"[^"\n]*"|\w+|\n|\S', "\n".join(SHIPPED)) + [
    "repeat",
    "that minimises",
    "amend from",
    "..",
    "1e999",
]


@given(st.text())
@settings(max_examples=150)
def test_any_text_gives_findings_and_never_a_traceback(text):
    assert all(found.message for found in check_text(text).diagnostics)


@given(st.sampled_from(SHIPPED), st.randoms(use_true_random=False))
@settings(max_examples=250)
def test_a_damaged_rule_file_gives_findings_and_never_a_traceback(text, luck):
    words = re.findall(r'"[^"\n]*"|\w+|\s+|.', text)
    for _ in range(luck.randint(1, 3)):
        places = [at for at, word in enumerate(words) if word.strip()]
        words[luck.choice(places)] = luck.choice(["", luck.choice(PIECES), words[luck.choice(places)]])
    assert all(str(found) for found in check_text("".join(words)).diagnostics)
