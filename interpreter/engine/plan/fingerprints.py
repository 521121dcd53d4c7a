"""Marks by which runs on one data set know the values that they have in common."""

from __future__ import annotations

from hashlib import blake2b

from ...model.graph import Model
from .stages import Stage


def fingerprints(model: Model, stages: list[Stage]) -> dict[str, bytes]:
    """Equal for two definitions, in any two models, only if they give the same values on the same data and days."""
    found: dict[str, bytes] = {}
    for stage in stages:
        parts: list[object] = [found[name] for name in sorted(stage.needs)]
        for one in stage.definitions:
            used = {variable.dimension for part in one.parts for variable in part.bound} | set(one.dimensions)
            dimensions = (model.dimensions[name] for name in sorted(used) if name)
            members = [(known.members, known.sources, known.always) for known in dimensions]
            said = one.message and (one.message.kind, one.message.text, [fill.key for fill in one.message.fills])
            parts += [
                one.name,
                one.schedule,
                one.body and one.body.key,
                one.cells,
                one.input,
                one.bounds,
                members,
                said,
            ]
        found |= dict.fromkeys(stage.names, blake2b(repr(parts).encode(), digest_size=16).digest())
    return found
