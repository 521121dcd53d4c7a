from indexrules.syntax import cache
from indexrules.syntax.cache import Outlines

OUTLINE = ["add", 0, 5, [["NUMBER", 0, 1], ["NUMBER", 4, 5]]]


def parses_needed(path, statement="1 + 2"):
    calls = []
    assert Outlines(path).get(statement, lambda: calls.append(1) or OUTLINE) == OUTLINE
    return len(calls)


def test_a_statement_is_parsed_once_and_again_when_it_or_the_grammar_changes(tmp_path, monkeypatch):
    path = tmp_path / "outlines"
    assert [parses_needed(path), parses_needed(path), parses_needed(path, "1 + 3")] == [1, 0, 1]
    monkeypatch.setattr(cache, "grammar", lambda: "another")
    assert parses_needed(path) == 1


def test_a_damaged_or_torn_line_is_passed_over(tmp_path):
    path = tmp_path / "outlines"
    parses_needed(path)
    whole = path.read_bytes()
    for damaged in (whole.replace(b'"add"', b'"sub"'), whole[:-4], b"\xff\x00"):
        path.write_bytes(damaged)
        assert [parses_needed(path), parses_needed(path)] == [1, 0]


def test_the_file_starts_afresh_once_it_is_large(tmp_path):
    path = tmp_path / "outlines"
    path.write_bytes(b"x" * (3 << 20))
    assert [parses_needed(path), parses_needed(path)] == [1, 0] and path.stat().st_size < 200


def test_parsing_needs_no_folder_that_can_be_written(tmp_path):
    assert parses_needed(None) == parses_needed(tmp_path / "absent" / "outlines") == 1
