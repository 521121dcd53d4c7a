"""Says what a syntax error is in the author's terms, never in the parser's."""

from __future__ import annotations

import re
import unicodedata

from lark import Lark
from lark.exceptions import UnexpectedInput, UnexpectedToken

from ..diagnostics import Diagnostic, Span, nearest

_STATEMENTS = {
    "index": 'index "Title"',
    "library": 'library "Title"',
    "source": 'source "Rulebook and date"',
    "section": 'section "§2.1 Title"',
    "reading": 'reading "What we take the rulebook to mean."',
    "defect": 'defect "What is wrong in the rulebook, and what we do."',
    "note": 'note "Text."',
    "timezone": 'timezone "America/New_York"',
    "extends": 'extends "name"',
    "include": 'include "lib/name" with asset = stock',
    "use": 'use "name" as other with base_date = base_date',
    "param": "param fee = 0.5% per year, at least 0",
    "calendar": 'calendar exchange "XNYS"',
    "start": "start base_date",
    "end": "end with close",
    "schedule": "schedule review = last day of each month",
    "dimension": "dimension stock from prices.asset",
    "table": "table horizon | decay, with one row on each line below",
    "input": "input close[t, asset in stock] from prices, above 0",
    "function": "function growth(new, old) = new / old",
    "assert": "assert 0 <= exposure[t] <= 300%",
    "notice": 'notice "Text" when condition',
    "warn": 'warn "Text" when condition',
    "stop": 'stop "Text" when condition',
    "withhold": 'withhold "Text" when condition',
    "await": 'await "Text" when condition',
    "prove": 'prove "title": left = right given x > 0',
    "publish": "publish level to 2 decimals",
    "chart": "chart exposure, weight",
    "corrections": "corrections within 2 days",
    "amend": 'amend from 2024-01-02 "Reason", with the changes indented below',
}
_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a text in double quotes",
    "DATE": "a date",
    "CLOCK": "a time of day",
    "SIGN": "an operator",
    "TIMES": "an operator",
    "ROWS": "`|` and the columns",
    "BOUND": "`above`, `below`, `at least` or `at most`",
    "DIRECTION": "`forward` or `back`",
    "SENSE": "`minimises` or `maximises`",
    "_DAYS": "`days`",
    "_AT_MOST": "`at most`",
    "$END": "the end of the statement",
}
_HABITS = (
    (r"\*\*", "Write a power with `^`."),
    (r"==", "Write equality with a single `=`."),
    (r"<>", "Write `!=` for not equal."),
    (r"=<|=>", "Write `<=` or `>=`."),
    (r"&&?", "Write `and`."),
    (r"\|\|", "Write `or`."),
    (r"else\b", "Put round brackets around the value and its fallback: `(x else y)`."),
    (r"\?|(?<![\w|])if\b(?=[^|]*\b(else|then)\b)", "Write cases: `(| a if condition | b otherwise)`."),
    (r"(?<=[])])\.(shift|lag)\b", "Read an earlier day in square brackets: `x[t-1]`."),
    (r"(?<=[])])\.\w", "Write a function before its arguments, as in `mean(x[d] for d in last 20 days)`."),
    (r"<-|:=", "Define with a single `=`."),
    (r"!(?!=)|~", "Write `not`."),
    (r"%%", "Write the remainder as `mod(x, n)`."),
    (r"//", "Start a comment with `#`."),
    (r";", "Put each statement on a line of its own, with no semicolon."),
    (r"['‘’]", "Put text in double quotes."),
    (r"[{}]", "Group with round brackets, and index with square ones."),
    (r"(?<=\d),\d", "Write numbers with a decimal point and no commas, such as 1000.5 or 1_000.5."),
    (r"(?<![\w.])\.\d", "Put a zero before the decimal point."),
    (r"(?<=\d) +%", "Put the `%` right after the number."),
)


def explain_mistake(failure: UnexpectedInput, whole: Span, text: str, lark: Lark) -> Diagnostic:
    ended = isinstance(failure, UnexpectedToken) and failure.token.type == "$END"
    position = max(len(text) - 1, 0) if ended else failure.pos_in_stream or 0
    word = re.compile(r'"[^"\n]*"|\w+|.?', re.DOTALL).match(text, position)
    found = word[0] if word else ""
    span = Span(whole.source, whole.start + position, whole.start + position + len(found))
    if found == '"' and not ended:
        return Diagnostic("syntax", "This text has no closing quote.", 'Close it with " on the same line.', span)
    if (opened := _unclosed(text)) is not None and (ended or found in ")]=|"):
        span = Span(whole.source, whole.start + opened, whole.start + opened + 1)
        remedy = "Add the closing bracket, and indent every line that continues a statement."
        return Diagnostic("syntax", f"This `{text[opened]}` is never closed.", remedy, span)
    if ended:
        message = "The statement stops before it is complete."
    elif len(found) == 1 and not found.isascii():
        message = f"The character `{found}` ({unicodedata.name(found, 'unnamed').lower()}) has no meaning here."
    else:
        message = f"`{found}` cannot stand here."
    return Diagnostic("syntax", message, _remedy(failure, text, position, lark), span)


def _unclosed(text: str) -> int | None:
    opened: list[int] = []
    for mark in re.finditer(r'"[^"\n]*"|[][()]', text):
        if mark[0] in "([":
            opened.append(mark.start())
        elif opened and text[opened[-1]] + mark[0] in ("()", "[]"):
            opened.pop()
    return opened[-1] if opened else None


def _remedy(failure: UnexpectedInput, text: str, position: int, lark: Lark) -> str:
    for pattern, advice in _HABITS:
        if any(re.compile(pattern).match(text, at) for at in (position, max(position - 1, 0))):
            return advice
    first = re.match(r"(\w*)\s*", text)
    keyword, after = (first[1], first.end()) if first else ("", 0)
    if position == 0:
        return "Indent a line that continues the statement above; start a new statement with a name."
    if keyword in _STATEMENTS and text[after : after + 1] in ("[", "="):
        return f"`{keyword}` starts a statement of its own. Give this definition another name."
    if keyword not in _STATEMENTS and position == after and text[position : position + 1] not in "+-*/(":
        return nearest(keyword, _STATEMENTS, "A definition reads `name[t] = formula`; join words with `_`.")
    expected = _expected(failure, lark)
    if "an operator" in expected and "a number" not in expected and re.match(r"[\w(]", text[position:]):
        advice = "Put an operator such as `*` between two values, and end each case with `if ...` or `otherwise`."
    elif "a number" in expected and "a name" in expected:
        advice = "Put a value here: a number, a name or a formula in brackets."
    elif 0 < len(expected) <= 12:
        advice = f"Continue with {', '.join(expected[:-1])}{' or ' * (len(expected) > 1)}{expected[-1]}."
    else:
        advice = "Check the operators and brackets around it."
    return advice + (f" For example: {_STATEMENTS[keyword]}" if keyword in _STATEMENTS else "")


def _expected(failure: UnexpectedInput, lark: Lark) -> list[str]:
    parser = getattr(failure, "interactive_parser", None)
    literals = {found.name: f"`{found.pattern.value}`" for found in lark.terminals if found.pattern.type == "str"}
    spelled = literals | _WORDS
    return sorted({spelled[name] for name in (parser.accepts() if parser else ()) if name in spelled})
