"""Every built-in, gathered from the families' files."""

from __future__ import annotations

from . import arithmetic, dates, elementary, order_statistics, reductions, rounding
from .declaration import Function, Reduction, Shorthand

_DECLARED = [
    declared
    for family in (arithmetic, elementary, rounding, dates, reductions, order_statistics)
    for declared in vars(family).values()
]
OPERATIONS = {one.name: one for one in _DECLARED if isinstance(one, Function)}
FUNCTIONS = {one.name: one for one in _DECLARED if isinstance(one, Function | Shorthand) and one.help}
"""Those that a rule file calls by name."""
REDUCTIONS = {one.name: one for one in _DECLARED if isinstance(one, Reduction)}


def function_table() -> str:
    """For the manual."""
    rows = (f"| `{name}({', '.join(one.takes)})` | {one.help} |" for name, one in FUNCTIONS.items())
    return "\n".join(["| Function | |", "|---|---|", *rows])


def reduction_table() -> str:
    rows = (f"| `{usage(one)}` | {one.help} | {one.when_empty} |" for one in REDUCTIONS.values())
    return "\n".join(["| Reduction | | With no terms |", "|---|---|---|", *rows])


def usage(reduction: Reduction) -> str:
    arguments = (*reduction.settings, *(f"{term}[i]" for term in reduction.terms))
    return f"{reduction.name}({', '.join(arguments)} for i in ...)"
