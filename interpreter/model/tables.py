"""A table in a rule file: its first column is a dimension, and each other column a constant over it."""

from __future__ import annotations

from dataclasses import dataclass

from ..diagnostics import error, nearest
from ..syntax.tree import Node
from .core import NUMBER, TEXT, UNKNOWN
from .formulas import literal
from .graph import Cell, Unit
from .statements import Statement

_DIMENSIONLESS = ("percent", "fraction", "ratio", "number")


@dataclass
class Column:
    header: Node
    unit: Unit | None
    nodes: list[Node]
    statements: list[Statement]

    @property
    def type(self) -> str:
        types = {literal(node).type for node in self.nodes} - {UNKNOWN}
        if len(types) > 1:
            odd = next(node for node in self.nodes if literal(node).type not in (UNKNOWN, NUMBER))
            if odd.span.text[:1] not in '"0' and sum(node.kind == "NUMBER" for node in self.nodes) * 2 >= len(
                self.nodes
            ):
                remedy = "Correct it, or put it in double quotes if the whole column is text."
                raise error("type", f"`{odd.value}` stands in a column of numbers.", remedy, odd.span)
        return TEXT if len(types) > 1 else next(iter(types), NUMBER)

    @property
    def cells(self) -> tuple[Cell, ...]:
        as_text = self.type == TEXT
        return tuple(
            None if node.kind == "missing" else node.value if as_text else literal(node).attr for node in self.nodes
        )


def unit_from(words: list[str]) -> Unit:
    """`USD`, `share` is USD per share."""
    powers: dict[str, int] = {}
    for position, word in enumerate(words):
        if word not in _DIMENSIONLESS:
            word = word.removesuffix("s") if word.islower() else word
            powers[word] = powers.get(word, 0) + (-1 if position else 1)
    return tuple(sorted(item for item in powers.items() if item[1]))


def read_table(statements: list[Statement]) -> tuple[Column, dict[str, Column]]:
    """The members and the columns, once the amendments that follow the table have replaced their rows."""
    members, columns = _columns(statements[0])
    for amendment in statements[1:]:
        amended, changes = _columns(amendment)
        for name, change in changes.items():
            if name not in columns:
                raise error(
                    "amendment", f"The table has no column `{name}`.", nearest(name, columns), change.header.span
                )
            columns[name].statements.append(amendment)
            for key, cell in zip(amended.nodes, change.nodes, strict=True):
                rows = [node.value for node in members.nodes]
                if key.value not in rows:
                    remedy = (
                        "An amendment replaces rows. List every member from the start, "
                        "with a limit of zero until it joins."
                    )
                    raise error("amendment", f"The table has no row `{key.value}`.", remedy, key.span)
                columns[name].nodes[rows.index(key.value)] = cell
    return members, columns


def _columns(statement: Statement) -> tuple[Column, dict[str, Column]]:
    table = statement.node
    if len(table[1].children) < 2:
        raise error(
            "syntax", "This table has no rows.", "Put each row on a line of its own below the heading.", table.span
        )
    header, *rows = table[1].children
    width = len(header.children) - (header[-1].kind == "missing")
    seen = set()
    for row in rows:
        if len(row.children) < width or any(cell.kind != "missing" for cell in row.children[width:]):
            message = f"This row has {len(row.children)} cells, and the heading {width}."
            raise error("syntax", message, "Give every row one cell for each column.", row.span)
        if row[0].kind == "missing" or literal(row[0]).attr in seen:
            raise error("duplicate", "Each row needs a name of its own.", "Rename or remove this row.", row.span)
        seen.add(literal(row[0]).attr)
    columns = {}
    for position, cell in enumerate(header.children[1:width], 1):
        name, *words = cell.value.split() or [""]
        if not name.isidentifier() or name in columns or words[:1] not in ([], ["in"], ["per"]):
            remedy = "Head each column with a name of its own, and a unit if it has one: `cost per year`."
            raise error("syntax", f"`{cell.value}` cannot head a column.", remedy, cell.span)
        unit = unit_from(["number"] * (words[0] == "per") + words[1::2]) if words else None
        columns[name] = Column(cell, unit, [row[position] for row in rows], [statement])
    return Column(table[0], None, [row[0] for row in rows], [statement]), columns
