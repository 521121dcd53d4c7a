"""A set of data, and the values that runs on it have in common."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...data.files.sources import Data, Sources
from ...data.inputs.feed import Feed
from ...data.inputs.timed import TimedRows
from ...data.tables.symbols import Symbols
from ...diagnostics import Diagnostic
from ...model.graph import Model
from .alerts import Alarm
from .schedules import Schedule
from .timeline import Store

_SHARED_BYTES = 1 << 30


@dataclass(frozen=True)
class StageResult:
    """What one stage leaves behind, by the name of each definition."""

    stores: dict[str, Store]
    schedules: dict[str, Schedule]
    timed: dict[str, TimedRows]
    alarms: dict[str, Alarm]
    warnings: list[Diagnostic]
    unrecorded: dict[str, tuple[int, int]]

    def has(self, names: Iterable[str]) -> bool:
        """One that came from another process has only the values that were asked of it."""
        return all(name in self.stores or name in self.schedules or name in self.timed for name in names)

    @property
    def size(self) -> int:
        arrays = [held.values for held in self.stores.values()] + [held.values for held in self.timed.values()]
        days = [store.rows.rows for store in self.stores.values() if store.rows]
        days += [schedule.days for schedule in self.schedules.values()]
        return sum(array.nbytes for array in arrays) + 4 * sum(array.nbytes for array in days)


class Dataset:
    """With `sharing`, runs on it reuse each other's values wherever their formulas are the same."""

    def __init__(self, data: Data, sharing: bool = False) -> None:
        self.sources, self.symbols, self.sharing = Sources(data), Symbols(), sharing
        self.worked_out: Counter[str] = Counter()
        self._shared: dict[object, tuple[Any, int]] = {}
        self._bytes = 0

    def feed(self, model: Model) -> Feed:
        return Feed(model, self.sources, self.symbols)

    def recall(self, key: object) -> Any:
        if not self.sharing or key not in self._shared:
            return None
        self._shared[key] = self._shared.pop(key)
        return self._shared[key][0]

    def remember(self, key: object, value: Any, size: int = 0) -> None:
        if self.sharing:
            self._bytes -= self._shared.pop(key, (None, 0))[1]
            self._shared[key], self._bytes = (value, size), self._bytes + size
            while self._bytes > _SHARED_BYTES:
                self._bytes -= self._shared.pop(next(iter(self._shared)))[1]
