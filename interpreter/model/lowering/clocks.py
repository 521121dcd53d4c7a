"""Whose clock an index keeps. A clock is written as zones and exchanges, which data/ turns into one zone."""

from __future__ import annotations

from ...syntax import statements as s
from ...syntax.tree import Exchange
from ..files.modules import Module
from .scope import Entry, Names, Scope


def settle_clocks(root: Module, names: Names) -> None:
    """Those that an index uses are settled before it."""
    for module in reversed(root.with_those_used()):
        stated = module.clauses.get(("timezone", None))
        if stated and isinstance(stated.node, s.Heading):
            names.clocks[module.prefix] = stated.node.text.text
            continue
        own = [one for one in names.entries.values() if one.module is module and one.kind == "schedule"]
        used = {word for other in module.used.values() for word in names.clocks[other.prefix].split()}
        found = (
            _reached([names.entries[module.prefix + "calendar"]], module, names) or _reached(own, module, names) | used
        )
        names.clocks[module.prefix] = " ".join(sorted(found))


def _reached(waiting: list[Entry], module: Module, names: Names) -> set[str]:
    """The exchanges that these schedules are made from, and the clocks of the other indices whose days they take."""
    found: set[str] = set()
    seen, scope = set(waiting), Scope(names, module)
    while waiting:
        entry = waiting.pop()
        if entry.module is not module:
            found.update(names.clocks.get(entry.module.prefix, "").split() if entry.clauses else ())
            continue
        for clause in entry.clauses:
            found.update(part.code for part in clause.node.walk() if isinstance(part, Exchange))
            mentioned = {other for word in clause.words if (other := scope.find(word)) and other.kind == "schedule"}
            waiting += mentioned - seen
            seen |= mentioned
    return found
