"""Damages the text of generated and shipped rule files, a few tokens at a time."""

import re
from random import Random

from support import ROOT

from .case import Case
from .generator import generate

_TOKEN = re.compile(r'"[^"\n]*"|\d{4}-\d\d-\d\d|\d+:\d\d|\d+(?:\.\d+)?%?|\w+|[<>!]=|\.\.|\n *|\S')
_KEYWORDS = sorted(set(re.findall(r'"([a-z]+)"', (ROOT / "grammar" / "rules.lark").read_text("utf-8"))))
_ODD = [*'()[]|,.:"\\#{}^-=\t', "“", "−", "é", "\n", "\n    ", "t", "0", "-1", "1e999", "1e-999", "2.5", '""', '"{"']
_ODD += ["2024-02-30", "0001-01-01", "9999-12-31", "25:61", "99999999999999999999", "days", "months", "minutes"]


def mangled(seed):
    random = Random(seed)
    if random.random() < 0.8:
        case = generate(seed)
    else:
        # The long files take seconds to check.
        shipped = [path for path in sorted((ROOT / "rules").rglob("*.rules")) if path.stat().st_size < 5_000]
        case = Case({"index.rules": random.choice(shipped).read_text("utf-8")}, {}, {})
    name = random.choice(sorted(case.files))
    text = case.files[name]
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        text = _damaged(text, random)
    return case.with_file(name, text)


def _damaged(text, random):
    if not (tokens := list(_TOKEN.finditer(text))):
        return text
    token, other = random.choice(tokens), random.choice(tokens)
    # A token of the same sort usually still parses, and so reaches the later stages.
    alike = random.choice([one for one in tokens if _sort(one[0]) == _sort(token[0])])
    choices = ["", other[0], f"{token[0]} {other[0]}", random.choice(_KEYWORDS), random.choice(_ODD), *[alike[0]] * 6]
    return text[: token.start()] + random.choice(choices) + text[token.end() :]


def _sort(token):
    if token in _KEYWORDS:
        return "keyword"
    return "value" if re.match(r'[\w"]', token) else "operator" if token[0] in "+-*/<>=!^" else token
