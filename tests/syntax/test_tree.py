from lark import Lark

from indexrules.diagnostics import Source
from indexrules.syntax.building import RULES
from indexrules.syntax.cache import grammar
from indexrules.syntax.parser import parse


def test_every_rule_of_the_grammar_has_its_line_in_the_builder():
    made = set()
    for rule in Lark(grammar(), parser="lalr", start=["statement", "expr"]).rules:
        kept = [one for one in rule.expansion if not getattr(one, "filter_out", False)]
        if rule.alias or not (rule.origin.name.startswith("_") or (rule.options.expand1 and len(kept) == 1)):
            made.add(str(rule.alias or rule.origin.name))
    assert made == RULES


def test_layout_comments_and_brackets_are_no_part_of_a_shape():
    text = "x[t] = a + b * 2\nx[t] =\n    (a) + (b * 2)  # the same\nx[t] = (a + b) * 2"
    plain, laid_out, other = (one.shape() for one in parse(Source("x", text)).statements)
    assert plain == laid_out != other
