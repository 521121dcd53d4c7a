"""What the rules declare of an input."""

from __future__ import annotations

from ...model.graph import Definition, Input


def spec_of(definition: Definition) -> Input:
    assert definition.input
    return definition.input
