"""A value as a user names it, such as `weight[AAPL]`."""

from __future__ import annotations

import re

from ...diagnostics import error, nearest
from ...model.graph import Definition
from ..run.state import State


def split_heading(heading: str) -> tuple[str, list[str]]:
    found = re.fullmatch(r"([^\[]*)(?:\[(.*)\])?", heading.strip())
    return (
        (found[1].strip(), [member.strip().strip('"') for member in found[2].split(",")] if found[2] else [])
        if found
        else (heading, [])
    )


def find_members(state: State, definition: Definition, names: list[str]) -> tuple[float, ...]:
    """The members that a user has named, or an error that offers the nearest."""
    if len(names) != len(definition.members):
        example = ", ".join(member.dimension for member in definition.members)
        remedy = f"Name one member each of: {example}." if example else "Leave the member out."
        raise error(
            "dimension",
            f"`{definition.name}` has {len(definition.members)} dimensions, and {len(names)} members are named.",
            remedy,
        )
    found = []
    for name, member in zip(names, definition.members, strict=True):
        known = {state.show(value, member.type): value for value in state.members(member.dimension).values.tolist()}
        if name not in known:
            raise error("dimension", f"`{name}` is not a member of `{member.dimension}`.", nearest(name, known))
        found.append(known[name])
    return tuple(found)
