"""Typed rows that remember where they came from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...diagnostics import Diagnostic
from .arrow import Array
from .sheet import Sheet


@dataclass
class Rows:
    """One sheet's rows of one input. A key is a place in its dimension, or the key's own value if it has none."""

    sheet: Sheet
    positions: Array | None
    """Where each row is in the sheet; None when all are kept."""
    when: Array
    keys: list[Array]
    values: Array
    until: Array | None = None
    """The last day of each row that spans days."""
    second_passing: Array | None = None
    unclear: Array | None = None
    """These two are as in `Times`."""

    def number(self, row: int) -> int:
        return int(self.sheet.rows[row if self.positions is None else self.positions[row]])

    def place(self, row: int) -> str:
        return f"{self.sheet.path}:{self.number(row)}"

    def only(self, keep: Array) -> Rows:
        if keep.all():
            return self
        positions = np.flatnonzero(keep) if self.positions is None else self.positions[keep]
        marks = (None if one is None else one[keep] for one in (self.until, self.second_passing, self.unclear))
        return Rows(self.sheet, positions, self.when[keep], [key[keep] for key in self.keys], self.values[keep], *marks)

    def finding(self, code: str, row: int, message: str, remedy: str, warning: bool = False) -> Diagnostic:
        return Diagnostic(
            code,
            message,
            remedy,
            severity="warning" if warning else "error",
            path=self.sheet.path,
            row=self.number(row),
        )
