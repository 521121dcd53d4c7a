"""The numbers that stand for texts."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...days import clock, iso
from ...operations.types import DATE, TEXT, TIME


@dataclass
class Symbols:
    """Texts are carried as numbers, so that every value fits one kind of array."""

    codes: dict[str, float] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)

    def code(self, value: float | str | None) -> float:
        if not isinstance(value, str):
            return np.nan if value is None else value
        if value not in self.codes:
            self.codes[value] = float(len(self.texts))
            self.texts.append(value)
        return self.codes[value]

    def show(self, value: float, type: str) -> str:
        if value != value:
            return "missing"
        if type in (DATE, TIME):
            return iso(value) if type == DATE else clock(value)
        return self.texts[int(value)] if type == TEXT else f"{value:.12g}"
