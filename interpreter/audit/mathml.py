"""Typesets a formula's syntax tree as MathML. Every piece of the author's text is escaped here."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape

from ..syntax.tree import Node

Link = Callable[[str], str | None]
"""The anchor of a declared name."""

_SYMBOLS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", "*": "·"}
_BIG = {"sum": "∑", "product": "∏"}
_WORDS = {"and": "and", "or": "or", "else": "else", "member": "∈", "not_member": "∉"}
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
    parts = [_width(part) for part in node.children]
    if node.kind == "multiply" and node[1].value == "/":
        return max(parts)
    if node.kind == "read":
        return parts[0] + 0.6 * sum(parts[1:])
    if node.kind in ("binders", "filter"):
        return 0.5 * len(" ".join(node.span.text.split()))
    between = len(" ".join(node.span.text.split())) - sum(len(" ".join(one.span.text.split())) for one in node.children)
    return sum(parts) + max(between, 0)


class Typesetter:
    def __init__(self, link: Link) -> None:
        self.link = link

    def name(self, text: str) -> str:
        anchor = self.link(text)
        if anchor:
            return f'<mi><a href="#{escape(anchor)}">{escape(text)}</a></mi>'
        return f"<mi>{escape(text)}</mi>" if len(text) <= 2 else f'<mi class="local">{escape(text)}</mi>'

    def listed(self, nodes: Iterable[Node]) -> str:
        return row(sign(",").join(map(self.bare, nodes)))

    def bare(self, node: Node) -> str:
        """Where the layout groups it already, as in a fraction."""
        return self.of(node[0] if node.kind == "group" else node)

    def wrapped(self, node: Node, width: int = _ONE_LINE) -> str:
        """MathML does not break lines, so a long sum, product or condition is set one operand a line."""
        pieces: list[str] = []
        rest = node
        while _width(node) > width and rest.kind == node.kind and len(rest.children) in (2, 3):
            if node.kind in ("and", "or", "else"):
                pieces.insert(0, row(word(node.kind), self.wrapped(rest[1], width)))
            elif node.kind == "add" or (node.kind == "multiply" and rest[1].value == "*"):
                pieces.insert(0, row(sign(rest[1].value), '<mspace width="0.3em"/>', self.wrapped(rest[2], width)))
            else:
                break
            rest = rest[0]
        return table(([piece] for piece in (self.wrapped(rest, width), *pieces)), "lines") if pieces else self.of(node)

    def of(self, node: Node) -> str:
        parts = node.children
        match node.kind:
            case "NUMBER" | "DATE" | "CLOCK":
                return f"<mn>{escape(node.value.replace('_', ','))}</mn>"
            case "STRING" | "text":
                return f"<mtext>“{escape(node.value)}”</mtext>"
            case "name" | "NAME":
                return self.name(node.value)
            case "group":
                return self.of(parts[0]) if parts[0].kind == "cases" else bracketed(self.wrapped(parts[0], 85))
            case "read":
                return f"<msub>{self.of(parts[0])}{self.listed(parts[1:])}</msub>"
            case "multiply" if parts[1].value == "/":
                return f"<mfrac>{self.bare(parts[0])}{self.bare(parts[2])}</mfrac>"
            case "power":
                return f"<msup>{self.of(parts[0])}{self.bare(parts[1])}</msup>"
            case "add" | "multiply" | "compare" | "signed":
                return row(
                    *(
                        sign(part.value) if part.kind in ("SIGN", "TIMES", "relation") else self.of(part)
                        for part in parts
                    )
                )
            case kind if kind in _WORDS:
                return row(
                    self.of(parts[0]), (word if _WORDS[kind].isalpha() else sign)(_WORDS[kind]), self.of(parts[1])
                )
            case "call":
                return self._call(node)
            case "cases":
                return table(
                    (
                        (
                            self.wrapped(case[0]),
                            row(word("if"), self.wrapped(case[1], 50)) if len(case.children) > 1 else word("otherwise"),
                        )
                        for case in parts
                    ),
                    "cases",
                )
            case "reduce":
                return self._reduce(node)
            case "binders":
                return self.listed(parts)
            case "binder":
                return row(self.of(parts[0]), sign("∈"), self.of(parts[1]))
            case "condition":
                return row(
                    self.wrapped(parts[0]),
                    *(row(word("if" if at else "for"), self.of(part)) for at, part in enumerate(parts[1:])),
                )
            case "fail":
                return word("an error")
            case "optimise" | "repeat":
                return self._clauses(node)
        return self._as_written(node)

    def _call(self, node: Node) -> str:
        name, args = node[0].value, node.children[1:]
        if name in ("sqrt", "abs") and len(args) == 1 and not self.link(name):
            return f"<msqrt>{self.bare(args[0])}</msqrt>" if name == "sqrt" else bracketed(self.bare(args[0]), "||")
        if len(args) > 1 and _width(node) > 90:
            lines = ([row(sign(",") * (arg is not args[0]), self.wrapped(arg, 80))] for arg in args)
            return row(self._operator(name), bracketed(table(lines, "lines")))
        return row(self._operator(name), bracketed(self.listed(args)))

    def _operator(self, name: str) -> str:
        return self.name(name) if self.link(name) else f'<mtext class="function">{escape(name)}</mtext>'

    def _reduce(self, node: Node) -> str:
        name, args = node[0].value, [part for part in node.children[1:] if part.kind not in ("binders", "filter")]
        limits = [self.of(part if part.kind == "binders" else part[0]) for part in node.every("binders", "filter")]
        symbol = f'<mtext class="big">{_BIG[name]}</mtext>' if name in _BIG else self._operator(name)
        term = self.wrapped(args[0], 80) if len(args) == 1 else self.listed(args)
        plain = name in _BIG and args[0].kind != "add"
        return row(
            f"<munder>{symbol}{table(([limit] for limit in limits), 'limits')}</munder>",
            term if plain else bracketed(term),
        )

    def _clauses(self, node: Node) -> str:
        """One line for each clause of an optimisation or a `repeat`."""
        lines, done = list[list[str]](), node.span.start
        for part in (
            inner for one in node.children for inner in (one.children if one.kind == "constraints" else [one])
        ):
            keyword = " ".join(
                line.partition("#")[0] for line in node.span.source.text[done : part.span.start].splitlines()
            ).strip()
            opens = (
                keyword.startswith(("that", "then", "subject", "and", "next", "until", "at most"))
                or part.kind == "relaxing"
                or not lines
            )
            lines += [[word(keyword), ""]] if opens else []
            lines[-1][1] += word(keyword) * bool(keyword and not opens) + self.wrapped(part, 65)
            done = part.span.end
        lines[-1][1] += word("times") * (node.kind == "repeat")
        return table(((keyword, row(rest)) for keyword, rest in lines), "clauses")

    def _as_written(self, node: Node) -> str:
        """The author's keywords, with the parts between them typeset."""
        pieces, done, text = [], node.span.start, node.span.source.text
        for part in (*node.children, None):
            between = " ".join(
                line.partition("#")[0] for line in text[done : part.span.start if part else node.span.end].splitlines()
            ).strip()
            pieces += [(word if any(map(str.isalnum, between)) else sign)(between)] * bool(between) + (
                [self.wrapped(part)] if part else []
            )
            done = part.span.end if part else done
        return row(*pieces)
