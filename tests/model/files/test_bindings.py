import pytest

import indexrules
from support import HEAD, codes, write

NUMBERS = "param p = 100\nparam q = 7\nlevel[t] = out[t] + 0 * (p + q)\n"


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "lib.rules", 'library "l"\nparam a = 1\nout[t] = a')
    write(tmp_path / "outer.rules", 'library "o"\ninclude "lib" with a = q')
    write(tmp_path / "other.rules", 'library "o"\nparam a = 5')
    write(tmp_path / "base.rules", f'{HEAD}include "lib" with a = p\n{NUMBERS}')
    return tmp_path


@pytest.mark.parametrize("second", ['include "lib" with a = q', 'include "outer"'])
def test_one_name_cannot_be_bound_in_two_ways(folder, second):
    assert codes(
        indexrules.check(write(folder / "x.rules", f'{HEAD}include "lib" with a = p\n{second}\n{NUMBERS}'))
    ) == {"import"}


@pytest.mark.parametrize("second", ['include "lib"', 'include "lib" with a = p'])
def test_a_second_include_that_agrees_changes_nothing(folder, second):
    for lines in ([second, 'include "lib" with a = p'], ['include "lib" with a = p', second]):
        result = indexrules.run(write(folder / "x.rules", HEAD + NUMBERS + "\n".join(lines)), end="2024-01-01")
        assert (result.levels.iloc[0], result.warnings) == (100, ())


def test_a_variants_binding_wins_wherever_it_stands(folder):
    for text in ('extends "base"\ninclude "lib" with a = q', 'include "lib" with a = q\nextends "base"'):
        assert indexrules.run(write(folder / "x.rules", text), end="2024-01-01").levels.iloc[0] == 7


@pytest.mark.parametrize("more", ["param a = 3", 'include "other"', 'amend from 2024-01-01 "x"\n    param a = 3'])
def test_a_statement_that_a_binding_hides_is_reported(folder, more):
    result = indexrules.run(write(folder / "x.rules", f'extends "base"\n{more}'), end="2024-01-01")
    assert [one.code for one in result.warnings] == ["import"]
