"""A table in a rule file: its first column is a dimension, and each other column a constant over it."""

from __future__ import annotations

from dataclasses import dataclass

from ...diagnostics import Span, error, nearest
from ...operations.types import NUMBER, TEXT, UNKNOWN, Type
from ...syntax import statements as s
from ...syntax import tree
from ..core import Const, Unit
from ..files.clauses import Clause
from ..graph import Cell
from .literals import literal, unit_from


@dataclass
class Column:
    heading: Span
    unit: Unit | None
    nodes: list[tree.Value]
    clauses: list[Clause]

    @property
    def type(self) -> Type:
        types = {literal(node).type for node in self.nodes} - {UNKNOWN}
        if len(types) > 1:
            odd = next(node for node in self.nodes if literal(node).type not in (UNKNOWN, NUMBER))
            numbers = sum(isinstance(node, tree.Number) for node in self.nodes)
            if odd.span.text[:1] not in '"0' and 2 * numbers >= len(self.nodes):
                remedy = "Correct it, or put it in double quotes if the whole column is text."
                raise error("type", f"`{cell_text(odd)}` stands in a column of numbers.", remedy, odd.span)
        return TEXT if len(types) > 1 else next(iter(types), NUMBER)

    @property
    def cells(self) -> tuple[Cell, ...]:
        as_text = self.type == TEXT
        return tuple(cell_text(node) if as_text and _value(node) is not None else _value(node) for node in self.nodes)


def cell_text(node: tree.Value) -> str:
    return node.text if isinstance(node, tree.Text) else node.span.text


def _value(node: tree.Value) -> Cell:
    return found.value if isinstance(found := literal(node), Const) else None


def read_table(clauses: list[Clause]) -> tuple[Column, dict[str, Column]]:
    """The members and the columns, once the amendments that follow the table have replaced their rows."""
    members, columns = _columns(clauses[0])
    rows = [cell_text(node) for node in members.nodes]
    for amendment in clauses[1:]:
        amended, changes = _columns(amendment)
        for name, change in changes.items():
            if name not in columns:
                raise error("amendment", f"The table has no column `{name}`.", nearest(name, columns), change.heading)
            columns[name].clauses.append(amendment)
            for key, cell in zip(amended.nodes, change.nodes, strict=True):
                if cell_text(key) not in rows:
                    remedy = (
                        "An amendment replaces rows. List every member from the start, "
                        "with a limit of zero until it joins."
                    )
                    raise error("amendment", f"The table has no row `{cell_text(key)}`.", remedy, key.span)
                columns[name].nodes[rows.index(cell_text(key))] = cell
    return members, columns


def _columns(clause: Clause) -> tuple[Column, dict[str, Column]]:
    table = clause.node
    if not isinstance(table, s.Table):
        raise error("amendment", f"`{clause.name}` is not a table.", "Give the new table another name.", table.span)
    if len(table.rows) < 2:
        remedy = "Put each row on a line of its own below the heading."
        raise error("syntax", "This table has no rows.", remedy, table.span)
    heading, *rows = table.rows
    width, seen = max(1, len(heading.cells) - isinstance(heading.cells[-1], tree.Missing)), {None}
    for row in rows:
        if len(row.cells) < width or any(_value(cell) is not None for cell in row.cells[width:]):
            message = f"This row has {len(row.cells)} cells, and the heading {width}."
            raise error("syntax", message, "Give every row one cell for each column.", row.span)
        if _value(row.cells[0]) in seen:
            raise error("duplicate", "Each row needs a name of its own.", "Rename or remove this row.", row.span)
        seen.add(_value(row.cells[0]))  # type: ignore[arg-type]
    columns: dict[str, Column] = {}
    for position, cell in enumerate(heading.cells[1:width], 1):
        name, *words = cell_text(cell).split() or [""]
        if not name.isidentifier() or name in columns or words[:1] not in ([], ["in"], ["per"]):
            remedy = "Head each column with a name of its own, and a unit if it has one: `cost per year`."
            raise error("syntax", f"`{cell_text(cell)}` cannot head a column.", remedy, cell.span)
        unit = unit_from(*["number"] * (words[0] == "per"), *words[1::2]) if words else None
        columns[name] = Column(cell.span, unit, [row.cells[position] for row in rows], [clause])
    return Column(table.name.span, None, [row.cells[0] for row in rows], [clause]), columns
