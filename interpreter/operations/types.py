"""The types of the language's values."""

from __future__ import annotations

from enum import StrEnum


class Type(StrEnum):
    NUMBER = "number"
    CONDITION = "condition"
    DATE = "date"
    TIME = "time"
    TEXT = "text"
    UNKNOWN = "value"
    """Of `missing`, and of a definition whose own type is still being worked out. Where it is wanted, any will do."""
    ORDERED = "number, date or time"
    """Only ever wanted. As a result, it is the type of the operands."""


NUMBER, CONDITION, DATE, TIME, TEXT = Type.NUMBER, Type.CONDITION, Type.DATE, Type.TIME, Type.TEXT
UNKNOWN, ORDERED = Type.UNKNOWN, Type.ORDERED
