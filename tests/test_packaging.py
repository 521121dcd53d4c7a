"""A package that pyproject.toml does not list works in a checkout, and is missing once installed."""

import tomllib

import indexrules
from support import ROOT


def test_every_package_is_listed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for package, folder in settings["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert sorted(settings["packages"]) == sorted(found)


def test_no_module_hides_a_name_of_the_api():
    modules = {path.stem for path in (ROOT / "interpreter").iterdir()}
    assert modules.isdisjoint(indexrules.__all__)
