"""Runs each page's examples in order, in a folder of its own.

A block with a title is written to that file. In a console block each `$` line is run, and the lines below it must
appear, in order, in what it prints.
"""

import re
import shlex

import pytest

from indexrules.demo.market import generate
from support import ROOT, cli, write

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)


@pytest.fixture(scope="module")
def demo_output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    for name, table in generate().items():
        write(folder / "data" / f"{name}.csv", table.to_csv(index=False))
    return folder


def run_console(text):
    for command, *expected in (part.splitlines() for part in re.split(r"^\$ rules ", text, flags=re.MULTILINE)[1:]):
        if command == "demo":
            continue  # It has a test of its own; its tables are already in place.
        done = cli(*shlex.split(command))
        printed = done.out + done.err
        assert done.status == any("error [" in line for line in expected), printed
        assert re.search(".*".join(map(re.escape, expected)), printed, re.DOTALL), printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(console|python)", page.read_text())], ids=lambda page: page.name
)
def test_the_examples_do_what_the_page_says(page, tmp_path, monkeypatch, demo_output):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo-output").symlink_to(demo_output)
    for language, title, text in BLOCK.findall(page.read_text()):
        if title:
            write(tmp_path / title, text)
        elif language == "python":
            exec(text, {})
        elif language == "console":
            run_console(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]+\.\w+)(?:#([\w-]+))?\)", BLOCK.sub("", page.read_text())):
        headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]
