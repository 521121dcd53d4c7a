"""The generator reaches the whole grammar, and every built-in that the manual lists."""

import re
from collections import defaultdict

import pytest
from lark import Lark
from lark.lark import PostLex

from indexrules.syntax import statements as s
from support import ROOT

from .generator import generate
from .generator.scope import words
from .reference.values import FUNCTIONS, REDUCTIONS


class WholeWords(PostLex):
    always_accept = ("NAME",)

    def process(self, stream):
        return stream


@pytest.fixture(scope="module")
def statements():
    texts = set()
    for seed in range(150):
        case = generate(seed)
        for one in (statement for name in case.rule_files() for statement in case.statements(name)):
            texts.add(one.span.text.splitlines()[0] if isinstance(one, s.Amend) else one.span.text)
            texts.update(change.span.text for change in getattr(one, "changes", ()))
    return [text.translate(str.maketrans("×÷−", "*/-")) for text in texts]


def ungenerated(grammar, texts):
    """Lark compiles an alternative into one rule for each choice of its optional parts. Each part must be seen both
    present and absent, though not in every combination with the others."""
    parser = Lark(grammar, parser="lalr", start="statement", postlex=WholeWords())
    callbacks, used, alternatives = parser.parser.parser.parser.callbacks, set(), defaultdict(list)
    for rule in parser.rules:
        callbacks[rule] = lambda _, rule=rule: used.add(rule)
        alternatives[rule.origin.name, rule.alias].append(rule)
    for text in texts:
        parser.parse(text)

    def marks(rules, parts):
        return {(part, part in {symbol.name for symbol in rule.expansion}) for rule in rules for part in parts}

    found = []
    for (origin, alias), rules in alternatives.items():
        parts = {symbol.name for rule in rules for symbol in rule.expansion}
        for part, present in sorted(marks(rules, parts) - marks(used.intersection(rules), parts)):
            found.append(f"{alias or origin} {'with' if present else 'without'} {part}")
    return found


def test_every_production_is_generated(statements):
    assert ungenerated((ROOT / "grammar" / "rules.lark").read_text("utf-8"), statements) == []


def test_a_production_that_is_never_generated_is_named():
    grammar = 'statement: "x" NAME "y"? -> old | "z" -> new\nNAME: "n"'
    assert ungenerated(grammar, ["xn"]) == ["old with Y", "new with Z"]


def test_every_built_in_of_the_manual_is_defined_and_generated(statements):
    manual = (ROOT / "docs" / "language.md").read_text("utf-8")
    tables = "".join(re.findall(r"^\| (?:Function|Reduction) \|.*?\n\n", manual, re.DOTALL | re.MULTILINE))
    defined = FUNCTIONS.keys() | REDUCTIONS.keys() | {"elapsed_minutes"}
    assert set(re.findall(r"^\| `(\w+)\(", tables, re.MULTILINE)) == defined
    assert defined <= words(" ".join(statements))
