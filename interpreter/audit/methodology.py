"""The rules of one index as HTML: its parameters, then each section with its formulas and readings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby

from ..days import iso
from ..model.graph import Index, Model
from ..model.statements import Statement
from ..syntax.parser import parse
from ..syntax.tree import Node
from .mathml import Typesetter, bracketed, row, sign, word

_UNSHOWN = ("index", "library", "source", "chart")
_LONG_TABLE = 30


def html_table(heading: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The cells are HTML already."""
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>" for cells in rows)
    return (
        f'<div class="scroll"><table><thead><tr>{"".join(f"<th>{cell}</th>" for cell in heading)}</tr></thead><tbody>'
        f"{body}</tbody></table></div>"
    )


def library_paths(model: Model) -> set[str]:
    files = [source for source in model.files.values() if not source.path.lower().endswith(".csv")]
    return {
        source.path
        for source in files
        if source != model.files[""] and any(node.kind == "library" for node in parse(source).statements)
    }


class Methodology:
    def __init__(self, model: Model, index: Index) -> None:
        self.model, self.index = model, index
        self.typesetter = Typesetter(self.anchor)
        self._named = {index.prefix + one.name for index in model.indices.values() for one in index.statements}
        self._placed: set[str] = set()

    def anchor(self, name: str) -> str | None:
        whole = self.index.prefix + name
        if whole in self.model.definitions and self.model.definitions[whole].kind == "column":
            whole = self.model.definitions[whole].dimensions[0]
        linked = whole in self._named and name.rpartition(".")[2] not in ("calendar", "start")
        return f"d-{whole}" if linked else None

    def sections(self) -> Iterator[tuple[str, bool, str]]:
        """Each section's title, whether it is a library's, and its HTML."""
        libraries, order = library_paths(self.model), [source.path for source in self.model.files.values()]
        shown = [one for one in self.index.statements if one.node.kind not in _UNSHOWN]
        firsts: dict[str, tuple[bool, int, int]] = {}
        for one in shown:
            path = one.node.span.source.path
            # A variant's statement takes the place of the one that it replaces.
            place = (
                path in libraries,
                -order.index(path) if path not in libraries else order.index(path),
                one.node.span.start,
            )
            firsts[self._title(one)] = min(firsts.get(self._title(one), place), place)
        shown.sort(key=lambda one: (firsts[self._title(one)], one.since or 0, one.node.span.start))
        for title, group in groupby(shown, self._title):
            yield title, firsts[title][0], "".join(map(self._statement, group))

    @staticmethod
    def _title(statement: Statement) -> str:
        return "Amendments" if statement.since else statement.section or "General"

    def _statement(self, statement: Statement) -> str:
        anchor = self.anchor(statement.name)
        identity = f' id="{escape(anchor)}"' if anchor and anchor not in self._placed else ""
        self._placed.add(anchor or "")
        labels = [
            f"Amendment from {iso(one.since)}" if one.kind == "amendment" and one.since else one.kind.capitalize()
            for one in statement.remarks
        ]
        remarks = (
            f'<p class="remark {one.kind}"><b>{label}.</b> {_with_code(one.text)}</p>'
            for label, one in zip(labels, statement.remarks, strict=True)
        )
        return f'<div class="statement"{identity}>{"".join(remarks)}{self._content(statement.node)}</div>'

    def _content(self, node: Node) -> str:
        if node.kind in ("definition", "function"):
            wheres = "".join(self._formula(where, word("where"), "where") for where in node.every("local"))
            return self._formula(node) + wheres
        if node.kind == "table":
            heading, *rows = ([escape(cell.value) for cell in cells.children] for cells in node[1].children)
            listing = html_table([escape(node[0].value), *heading[1:]], rows)
            return (
                f"<details><summary>{escape(node[0].value)}: {len(rows)} rows</summary>{listing}</details>"
                if len(rows) > _LONG_TABLE
                else listing
            )
        if node.kind == "prove":
            assumed = (
                f'<p class="prose"><span class="tag">given</span> {self._prose(given).removeprefix("given")}</p>'
                if (given := node.find("given"))
                else ""
            )
            return (
                f'<p class="prose"><span class="tag">claim</span> {escape(node[0].value)}</p>'
                f"{self._math(self.typesetter.wrapped(node[1]), style='where')}{assumed}"
            )
        keyword, _, rest = self._prose(node).partition(" ")
        setting = self.model.settings.get(self.index.prefix + node[0].value) if node.kind == "param" else None
        if node.kind == "param" and self.index.prefix and not setting:
            value = self.model.definitions[self.index.prefix + node[0].value].body
            setting = value.span.words if value and value.span.source.path != node.span.source.path else None
        said = f" <b>Set to {escape(setting)} here.</b>" if setting else ""
        return f'<p class="prose"><span class="tag">{keyword}</span> {rest}{said}</p>'

    def _prose(self, node: Node) -> str:
        """The statement in its own words, with the names linked. An input's doubts about its data are left out."""
        text, done, pieces = node.span.source.text, node.span.start, []
        end = min([node.span.end, *(part.span.start for part in node.every("plausible"))])
        for part in sorted(
            (part for part in node.walk() if part.kind in ("name", "text", "STRING")), key=lambda part: part.span.start
        ):
            if done <= part.span.start < end:
                anchor = self.anchor(part.value) if part.kind == "name" else None
                shown = escape(part.value) if part.kind == "name" else f"“{escape(part.value)}”"
                pieces += [
                    _uncommented(text[done : part.span.start]),
                    f'<a href="#{escape(anchor)}">{shown}</a>' if anchor else shown,
                ]
                done = part.span.end
        return " ".join("".join([*pieces, _uncommented(text[done:end])]).split()).rstrip(",")

    def _formula(self, node: Node, opening: str = "", style: str = "") -> str:
        typeset, slots, on = self.typesetter, node.find("slots"), node.find("on")
        head = f'<mi class="defined" mathvariant="normal">{escape(node[0].value)}</mi>'
        if slots:
            places = (slot[0] if slot.kind == "member" else slot for slot in slots.children)
            head = f"<msub>{head}{typeset.listed(places)}</msub>"
        elif node.kind == "function":
            head = row(head, bracketed(typeset.listed(node[1].children)))
        body = next(part for part in reversed(node.children) if part.kind != "local")
        scope = [
            f"{escape(slot[0].value)} ∈ {self._prose(slot[1])}" for slot in (slots.every("member") if slots else ())
        ]
        scope += [self._prose(part) for part in (on, node.find("unit")) if part]
        pieces = (row(opening, head, sign("=")), typeset.wrapped(body))
        return self._math(*pieces, style=style, aside=", ".join(scope))

    @staticmethod
    def _math(*pieces: str, style: str = "", aside: str = "") -> str:
        formulas = "".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)
        return f'<div class="formula {style}">{formulas}{f"<span class=scope>{aside}</span>" * bool(aside)}</div>'


def _with_code(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _uncommented(text: str) -> str:
    return escape(" ".join(line.partition("#")[0] for line in text.split("\n")))
