"""The rules of one index as HTML: its parameters, then each section with its formulas and readings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby

from ..days import iso
from ..model.files.clauses import Clause
from ..model.graph import Index, Model
from ..model.lowering.tables import cell_text
from ..syntax import statements as s
from ..syntax import tree
from ..syntax.node import Node
from ..syntax.parser import parse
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
    files = model.rule_files
    return {
        source.path
        for source in files
        if source != model.files[""]
        and any(isinstance(node, s.Heading) and node.word == "library" for node in parse(source).statements)
    }


class Methodology:
    def __init__(self, model: Model, index: Index) -> None:
        self.model, self.index = model, index
        self.typesetter = Typesetter(self.anchor)
        self._named = {index.prefix + one.name for index in model.indices.values() for one in index.clauses}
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
        shown = [one for one in self.index.clauses if one.kind not in _UNSHOWN]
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
    def _title(statement: Clause) -> str:
        return "Amendments" if statement.since else statement.section or "General"

    def _statement(self, statement: Clause) -> str:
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

    def _content(self, node: s.Rule) -> str:
        if isinstance(node, s.Definition | s.Function):
            return self._formula(node) + "".join(self._formula(where, word("where"), "where") for where in node.wheres)
        if isinstance(node, s.Table):
            heading, *rows = ([escape(cell_text(cell)) for cell in cells.cells] for cells in node.rows)
            listing, title = html_table([escape(node.name.text), *heading[1:]], rows), escape(node.name.text)
            folded = f"<details><summary>{title}: {len(rows)} rows</summary>{listing}</details>"
            return folded if len(rows) > _LONG_TABLE else listing
        if isinstance(node, s.Prove):
            givens = " and ".join(map(self._prose, node.givens))
            return (
                f'<p class="prose"><span class="tag">claim</span> {escape(node.title.text)}</p>'
                + self._math(self.typesetter.wrapped(node.claim), style="where")
                + f'<p class="prose"><span class="tag">given</span> {givens}</p>' * bool(givens)
            )
        keyword, _, rest = self._prose(node).partition(" ")
        setting = self._setting(node) if isinstance(node, s.Param) else None
        said = f" <b>Set to {escape(setting)} here.</b>" if setting else ""
        return f'<p class="prose"><span class="tag">{keyword}</span> {rest}{said}</p>'

    def _setting(self, node: s.Param) -> str | None:
        """The value that a run or a `use` gives it."""
        name = self.index.prefix + node.name.text
        value = self.model.definitions[name].body
        passed = self.index.prefix and value and value.span.source.path != node.span.source.path
        return self.model.settings.get(name) or (value.span.words if value and passed else None)

    def _prose(self, node: Node) -> str:
        """The statement in its own words, with the names linked. An input's doubts about its data are left out."""
        text, done, pieces = node.span.source.text, node.span.start, []
        end = min([node.span.end, *(part.span.start for part in node.parts if isinstance(part, s.Plausible))])
        own = {id(one) for part in node.parts if isinstance(part, s.Column) for one in part.parts}
        own |= (
            {id(node.name)}
            if isinstance(node, s.Param | s.Input | s.Schedule | s.DataDimension | s.RangeDimension)
            else set()
        )
        for part in node.walk():
            if isinstance(part, tree.Name | tree.Text) and done <= part.span.start < end:
                anchor = self.anchor(part.text) if isinstance(part, tree.Name) and id(part) not in own else None
                shown = escape(part.text) if isinstance(part, tree.Name) else f"“{escape(part.text)}”"
                linked = f'<a href="#{escape(anchor)}">{shown}</a>' if anchor else shown
                pieces += [_uncommented(text[done : part.span.start]), linked]
                done = part.span.end
        return " ".join("".join([*pieces, _uncommented(text[done:end])]).split()).rstrip(",")

    def _formula(self, node: s.Definition | s.Function | s.Where, opening: str = "", style: str = "") -> str:
        typeset, places = self.typesetter, () if isinstance(node, s.Function) else node.places
        head = f'<mi class="defined" mathvariant="normal">{escape(node.name.text)}</mi>'
        if places:
            head = (
                f"<msub>{head}{typeset.listed(one.item if isinstance(one, tree.In) else one for one in places)}</msub>"
            )
        elif isinstance(node, s.Function):
            head = row(head, bracketed(typeset.listed(node.parameters)))
        members = (place for place in places if isinstance(place, tree.In))
        scope = [f"{escape(place.item.span.text)} ∈ {self._prose(place.collection)}" for place in members]
        if isinstance(node, s.Definition):
            scope += [self._prose(part) for part in (node.on, node.unit) if part]
        return self._math(
            row(opening, head, sign("=")), typeset.wrapped(node.body), style=style, aside=", ".join(scope)
        )

    @staticmethod
    def _math(*pieces: str, style: str = "", aside: str = "") -> str:
        formulas = "".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)
        return f'<div class="formula {style}">{formulas}{f"<span class=scope>{aside}</span>" * bool(aside)}</div>'


def _with_code(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _uncommented(text: str) -> str:
    return escape(" ".join(line.partition("#")[0] for line in text.split("\n")))
