"""Typesets a formula's syntax tree as MathML. Every piece of the author's text is escaped here."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape
from typing import assert_never

from ..operations.builtins import OPERATIONS, REDUCTIONS
from ..syntax import tree
from ..syntax.node import Node

Link = Callable[[str], str | None]
"""The anchor of a declared name."""

_SYMBOLS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", "*": "·"}
_Part = tree.Formula | tree.Domain | tree.Binder | tree.Condition | tree.Goal | tree.Relaxing | tree.SortKey | tree.Step
_OPENING = ("that", "then", "subject", "and", "next", "until", "at most")
_ONE_LINE = 75


def row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def sign(text: str) -> str:
    return f"<mo>{escape(_SYMBOLS.get(text, text))}</mo>"


def word(text: str) -> str:
    return f'<mtext class="word">{"&nbsp;".join(map(escape, text.split()))}</mtext>'


def bracketed(inner: str, marks: str = "()") -> str:
    return row(f'<mo class="fence">{marks[0]}</mo>', inner, f'<mo class="fence">{marks[1]}</mo>')


def table(rows: Iterable[Iterable[str]], style: str) -> str:
    return (
        f'<mtable class="{style}">'
        + "".join(f"<mtr>{''.join(f'<mtd>{cell}</mtd>' for cell in cells)}</mtr>" for cells in rows)
        + "</mtable>"
    )


def _width(node: Node) -> float:
    """About how many letters wide it is once set: fractions and limits stack, and subscripts are small."""
    parts, letters = [_width(part) for part in node.parts], len(" ".join(node.span.text.split()))
    if isinstance(node, tree.Multiply) and node.operator == "/":
        return max(parts)
    if isinstance(node, tree.Read):
        return parts[0] + 0.6 * sum(parts[1:])
    if isinstance(node, tree.Reduce):
        limits = node.span.source.text[node.arguments[-1].span.end : node.span.end]
        return sum(parts[: 1 + len(node.arguments)]) + 3 + 0.5 * len(" ".join(limits.split()))
    return sum(parts) + max(letters - sum(len(" ".join(one.span.text.split())) for one in node.parts), 0)


def _link_of(node: Node) -> tuple[str, tree.Formula, tree.Formula] | None:
    """Of a part that a line can be broken at: its operator as MathML, and its two sides."""
    match node:
        case tree.Logic():
            return word(node.word), node.left, node.right
        case tree.Else():
            return word("else"), node.value, node.fallback
        case tree.Add(left, operator, right, None) | tree.Multiply(left, "*" as operator, right):
            return sign(operator) + '<mspace width="0.3em"/>', left, right
    return None


def _keywords(node: Node, start: int, end: int) -> str:
    return " ".join(line.partition("#")[0] for line in node.span.source.text[start:end].splitlines()).strip()


class Typesetter:
    def __init__(self, link: Link) -> None:
        self.link = link

    def name(self, text: str) -> str:
        anchor = self.link(text)
        if anchor:
            return f'<mi><a href="#{escape(anchor)}">{escape(text)}</a></mi>'
        return f"<mi>{escape(text)}</mi>" if len(text) <= 2 else f'<mi class="local">{escape(text)}</mi>'

    def listed(self, nodes: Iterable[_Part]) -> str:
        return row(sign(",").join(map(self.bare, nodes)))

    def bare(self, node: _Part) -> str:
        """Where the layout groups it already, as in a fraction."""
        return self.of(node.inner if isinstance(node, tree.Group) else node)

    def wrapped(self, node: _Part, width: int = _ONE_LINE) -> str:
        """MathML does not break lines, so a long sum, product or condition is set one operand a line."""
        pieces, rest = list[str](), node
        while type(rest) is type(node) and (link := _link_of(rest)) and _width(node) > width:
            operator, rest, right = link
            pieces.insert(0, row(operator, self.wrapped(right, width)))
        return table(([piece] for piece in (self.wrapped(rest, width), *pieces)), "lines") if pieces else self.of(node)

    def of(self, node: _Part) -> str:
        match node:
            case tree.Number() | tree.Date() | tree.Clock():
                return f"<mn>{escape(node.text.replace('_', ','))}</mn>"
            case tree.Text():
                return f"<mtext>“{escape(node.text)}”</mtext>"
            case tree.Name():
                return self.name(node.text)
            case tree.Group(inner):
                return self.of(inner) if isinstance(inner, tree.Cases) else bracketed(self.wrapped(inner, 85))
            case tree.Read():
                return f"<msub>{self.of(node.name)}{self.listed(node.places)}</msub>"
            case tree.Multiply(left, "/", right):
                return f"<mfrac>{self.bare(left)}{self.bare(right)}</mfrac>"
            case tree.Multiply():
                return row(self.of(node.left), sign("*"), self.of(node.right))
            case tree.Add():
                return row(
                    self.of(node.left), sign(node.sign), self.of(node.right), self.of(node.step) if node.step else ""
                )
            case tree.Power():
                return f"<msup>{self.of(node.base)}{self.bare(node.exponent)}</msup>"
            case tree.Signed():
                return row(sign(node.sign), self.of(node.operand))
            case tree.Compare():
                links = zip(node.relations, node.sides[1:], strict=True)
                return row(self.of(node.sides[0]), *(sign(relation) + self.of(side) for relation, side in links))
            case tree.Logic():
                return row(self.of(node.left), word(node.word), self.of(node.right))
            case tree.Else():
                return row(self.of(node.value), word("else"), self.of(node.fallback))
            case tree.In():
                return row(self.of(node.item), sign("∉" if node.negated else "∈"), self.of(node.collection))
            case tree.Binder():
                return row(self.of(node.variable), sign("∈"), self.of(node.domain))
            case tree.Call():
                return self._call(node)
            case tree.Cases():
                return table(((self.wrapped(case.value), self._when(case.test)) for case in node.cases), "cases")
            case tree.Reduce():
                return self._reduce(node)
            case tree.Condition():
                over = row(word("for"), self.listed(node.binders)) if node.binders else ""
                return row(self.wrapped(node.test), over, row(word("if"), self.of(node.filter)) if node.filter else "")
            case tree.Fail():
                return word("an error")
            case tree.Optimise() | tree.Repeat():
                return self._clauses(node)
            case (
                tree.Truth() | tree.Missing() | tree.Quantity() | tree.Not() | tree.IsMissing() | tree.Nearest()
                | tree.Rank() | tree.Root() | tree.Range() | tree.Window() | tree.Period() | tree.Keys() | tree.Goal()
                | tree.Relaxing() | tree.SortKey() | tree.Step()
            ):  # fmt: skip
                return self._as_written(node)
            case _:
                assert_never(node)

    def _when(self, test: tree.Formula | None) -> str:
        return row(word("if"), self.wrapped(test, 50)) if test else word("otherwise")

    def _call(self, node: tree.Call) -> str:
        name, args = node.name.text, node.arguments
        style = OPERATIONS[name].typeset if name in OPERATIONS and len(args) == 1 and not self.link(name) else "call"
        if style in ("radical", "bars"):
            return f"<msqrt>{self.bare(args[0])}</msqrt>" if style == "radical" else bracketed(self.bare(args[0]), "||")
        if len(args) > 1 and _width(node) > 90:
            lines = ([row(sign(",") * (arg is not args[0]), self.wrapped(arg, 80))] for arg in args)
            return row(self._operator(name), bracketed(table(lines, "lines")))
        return row(self._operator(name), bracketed(self.listed(args)))

    def _operator(self, name: str) -> str:
        return self.name(name) if self.link(name) else f'<mtext class="function">{escape(name)}</mtext>'

    def _reduce(self, node: tree.Reduce) -> str:
        name, args = node.name.text, node.arguments
        big = REDUCTIONS[name].symbol if name in REDUCTIONS else None
        limits = [[self.listed(node.binders)], *([[self.of(node.filter)]] if node.filter else [])]
        symbol = f'<mtext class="big">{big}</mtext>' if big else self._operator(name)
        term = self.wrapped(args[0], 80) if len(args) == 1 else self.listed(args)
        plain = big and not isinstance(args[0], tree.Add)
        return row(f"<munder>{symbol}{table(limits, 'limits')}</munder>", term if plain else bracketed(term))

    def _clauses(self, node: tree.Optimise | tree.Repeat) -> str:
        """One line for each clause."""
        lines, done = list[list[str]](), node.span.start
        for part in _typeset_parts(node):
            keyword = _keywords(node, done, part.span.start)
            if not lines or keyword.startswith(_OPENING) or isinstance(part, tree.Relaxing):
                lines.append([word(keyword), ""])
            elif keyword:
                lines[-1][1] += (word if any(map(str.isalnum, keyword)) else sign)(keyword)
            lines[-1][1] += self.wrapped(part, 65)
            done = part.span.end
        lines[-1][1] += word("times") * isinstance(node, tree.Repeat)
        return table(((keyword, row(rest)) for keyword, rest in lines), "clauses")

    def _as_written(self, node: Node) -> str:
        """The author's keywords, with the parts between them typeset."""
        pieces, done = [], node.span.start
        for part in (*_typeset_parts(node), None):
            between = _keywords(node, done, part.span.start if part else node.span.end)
            pieces += [(word if any(map(str.isalnum, between)) else sign)(between)] * bool(between)
            if part:
                pieces.append(self.wrapped(part))
                done = part.span.end
        return row(*pieces)


def _typeset_parts(node: Node) -> list[_Part]:
    return [part for part in node.parts if isinstance(part, _Part)]
