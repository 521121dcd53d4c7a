"""How a run is to be made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

Progress = Callable[[float, str], None]
"""Called with the share of the work that is done, and what is being worked on."""


@dataclass(frozen=True)
class Options:
    until: int | None = None
    beyond_data: bool = False
    """Run to `until` even if the data ends before it."""
    stepwise: bool = False
    keep_all: bool = False
    progress: Progress | None = None
    profile: bool = False
    release: str = ""
    """An earlier version of this package, whose solver settings are to be used."""
    as_published: bool = False
    """Whether all that is asked for counts towards the first day, as a level does."""


@dataclass
class Timings:
    loading: float = 0.0
    definitions: dict[str, float] = field(default_factory=lambda: defaultdict(float))
