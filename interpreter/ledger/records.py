"""The input values that a publication used, kept as what was added to and removed from the publication before.

A series is the rows of one input, each as 64-bit floats: when, until, value, copy, and then its keys. A text stands as
its code in the ledger's `names`, and `copy` tells equal rows apart where they add up. A timestamped row has no end, so
its `until` holds `Times.second_passing`.
A dimension's members are a series too.
"""

from __future__ import annotations

import sqlite3
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ..data.files.sources import Sources
from ..data.inputs.declared import spec_of
from ..data.inputs.feed import Feed
from ..data.tables.arrow import Array
from ..data.tables.rows import Rows
from ..data.tables.sheet import Sheet
from ..data.tables.symbols import Symbols
from ..days import SECONDS_A_DAY
from ..engine.run.dataset import Dataset
from ..engine.run.evaluation import Evaluation
from ..model.graph import Definition, Model
from ..operations.types import TEXT
from .store import Ledger

Series = dict[str, Array]
WHEN, UNTIL, VALUE, COPY, KEYS = range(5)
_MEMBERS = "members of "


def names_in(ledger: Ledger) -> Symbols:
    names = Symbols()
    for name in ledger.names():
        names.code(name)
    return names


def _recoded(values: Array, type: str, source: Symbols, target: Symbols) -> Array:
    if type != TEXT:
        return values
    used, places = np.unique(values, return_inverse=True)
    return np.array([target.code(source.texts[int(code)]) for code in used], float)[places]


def used_rows(evaluation: Evaluation, names: Symbols) -> Series:
    """Every input that the run had, up to its last day; what is known ahead is kept whole."""
    feed, series = evaluation.loader.feed, Series()
    inputs = [one for one in evaluation.used if one.input]
    members = {
        name: np.array([names.code(member) for member in feed.members(name)], float) for name in feed.dimensions_used
    }
    for definition in (one for one in inputs if feed.present(one)):
        spec, blocks = spec_of(definition), [np.empty((0, KEYS + len(definition.members)))]
        cutoff = (
            np.inf
            if spec.ahead or not definition.dated
            else (evaluation.last + 1) * (SECONDS_A_DAY if spec.timed else 1)
        )
        for rows in (part.only(part.when < cutoff) for part in feed.rows(definition)):
            keys = [
                members[key.dimension][found] if key.dimension else _recoded(found, key.type, feed.symbols, names)
                for key, found in zip(spec.keys, rows.keys, strict=True)
            ]
            values, zeros = _recoded(rows.values, definition.type, feed.symbols, names), np.zeros(len(rows.when))
            until = rows.second_passing if spec.timed else rows.until
            block = np.column_stack([rows.when, zeros if until is None else until, values, zeros, *keys])
            blocks.append(_with_copies(block, blocks) if spec.summed else block)
        series[definition.name] = np.concatenate(blocks)
    return series | {
        _MEMBERS + name: codes[:, None] for name, codes in members.items() if evaluation.model.dimensions[name].sources
    }


def _with_copies(block: Array, earlier: list[Array]) -> Array:
    """As in a run, a row that an earlier file has too counts once."""
    block = block[~np.isin(_hashes(block), np.concatenate([_hashes(other) for other in earlier]))]
    seen: Counter[int] = Counter()
    for row, mark in enumerate(_hashes(block).tolist()):
        block[row, COPY], seen[mark] = seen[mark], seen[mark] + 1
    return block


def _hashes(rows: Array) -> Array:
    mixed = np.zeros(len(rows), np.uint64)
    for column in rows.T:
        mixed ^= np.ascontiguousarray(column).view(np.uint64)
        for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
            mixed ^= mixed >> np.uint64(31)
            mixed *= np.uint64(multiplier)
    return mixed


def without(rows: Array, others: Array) -> Array:
    if rows.shape[1] != others.shape[1] or not len(others):
        return rows
    known, own = np.sort(_hashes(others)), _hashes(rows)
    return rows[known[np.searchsorted(known, own).clip(max=len(known) - 1)] != own]  # type: ignore[no-any-return]


def changes_between(old: Series, new: Series) -> dict[str, tuple[Array, Array]]:
    """For each series that differs, the rows added and the rows removed."""
    found = {}
    for name, rows in new.items():
        before = old[name] if name in old and old[name].shape[1] == rows.shape[1] else rows[:0]
        added, removed = without(rows, before), without(before, rows)
        if len(added) or len(removed) or before is not old.get(name):
            found[name] = added, removed
    return found


def packed(rows: Array) -> bytes:
    return zlib.compress(np.ascontiguousarray(rows.T, "<f8").tobytes(), 1)


def recorded_rows(ledger: Ledger, label: str, publication: int) -> Series:
    blocks: dict[str, list[Array]] = defaultdict(list)
    for name, width, *blobs in ledger.input_rows(label, publication):
        try:
            added, removed = (np.frombuffer(zlib.decompress(blob), "<f8").reshape(width, -1).T for blob in blobs)
        except (zlib.error, ValueError, TypeError):
            raise sqlite3.DatabaseError(f"the stored rows of `{name}` are damaged") from None
        kept = blocks[name] if blocks[name] and blocks[name][0].shape[1] == width else []
        blocks[name] = [without(np.concatenate(kept), removed), added] if len(removed) and kept else [*kept, added]
    return {name: np.concatenate(parts) for name, parts in blocks.items()}


class RecordedDataset(Dataset):
    """The data as a publication had it, with no file behind it."""

    def __init__(self, series: Series, names: Symbols) -> None:
        super().__init__(())
        self.series, self.symbols = series, names

    def feed(self, model: Model) -> Feed:
        return _RecordedFeed(model, self.series, self.symbols)


class _RecordedFeed(Feed):
    def __init__(self, model: Model, series: Series, names: Symbols) -> None:
        super().__init__(model, Sources(()), names)
        self.series = series

    def members(self, name: str) -> list[float | str]:
        dimension = self.model.dimensions[name]
        if dimension.members is not None:
            return list(dimension.members)
        codes = self.series.get(_MEMBERS + name, np.empty((0, 1)))[:, 0].tolist()
        return sorted(self.symbols.texts[int(code)] if dimension.type == TEXT else code for code in codes)

    def first_days(self, dimension: str) -> Array:
        """A ledger records who the members were, but not when each came."""
        return np.full(len(self.members(dimension)), -np.inf)

    def present(self, definition: Definition) -> bool:
        return definition.name in self.series

    def rows(self, definition: Definition) -> Iterator[Rows]:
        if self.present(definition):
            spec, rows, keys = spec_of(definition), self.series[definition.name], []
            for key, codes in zip(spec.keys, rows.T[KEYS:], strict=True):
                places = (
                    {self.symbols.code(member): at for at, member in enumerate(self.members(key.dimension))}
                    if key.dimension
                    else None
                )
                used, found = np.unique(codes, return_inverse=True)
                keys.append(
                    codes if places is None else np.array([places[code] for code in used.tolist()], np.int32)[found]
                )
            sheet = Sheet("the ledger", [], [], range(1, len(rows) + 1))
            until = rows[:, UNTIL] if spec.spanning else None
            second_passing = rows[:, UNTIL] if spec.timed and rows[:, UNTIL].any() else None
            yield Rows(sheet, None, rows[:, WHEN], keys, rows[:, VALUE], until, second_passing)
