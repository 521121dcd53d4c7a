"""Reads a book, and lists its runs: each index, on each data set, with each combination of its grid."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

from .. import limits
from ..catalog import SUFFIX
from ..diagnostics import RulesError, Source, file_error
from ..model.build import build_model
from ..schemas import load_yaml


@dataclass(frozen=True)
class Run:
    """It carries its rule files' text, so a worker needs only the data on its disk."""

    name: str
    index: str
    files: dict[str, Source] | None
    uses_others: bool
    data: tuple[str, ...]
    data_state: str
    settings: dict[str, str]
    to: str | None

    @cached_property
    def key(self) -> str:
        """Equal only while the rules, the settings, the data files and the package are the same."""
        texts = [source.text for source in (self.files or {}).values()]
        whole = (self.index, texts, self.data, self.data_state, sorted(self.settings.items()), self.to, _version())
        return hashlib.sha256(repr(whole).encode()).hexdigest()[:32]


@cache
def _version() -> str:
    return version("indexrules")


def _data_state(paths: tuple[str, ...]) -> str:
    places = [Path(path) for path in paths]
    files = sorted(
        file
        for place in places
        for file in (place.rglob("*") if place.is_dir() else [place, place.with_name("data.toml")])
    )
    states = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files if file.is_file()]
    return hashlib.sha256(repr(states).encode()).hexdigest()


def _rule_files(index: str) -> tuple[dict[str, Source] | None, bool]:
    """And whether they use another index."""
    try:
        model = build_model(index)
    except RulesError:
        return None, False  # Its runs will say why.
    return model.files, len(model.indices) > 1


def read_book(path: Path) -> list[Run]:
    book, line_of = load_yaml(path, "batch")
    count = sum(
        math.prod(map(len, (*entry.get("grid", {}).values(), entry.get("data_sets", "1")))) for entry in book["runs"]
    )
    if count > limits.BATCH_RUNS:
        raise file_error(
            "limit", path, None, f"The book has {count:,} runs; the limit is {limits.BATCH_RUNS:,}.", "Split it."
        )
    runs: dict[str, Run] = {}
    reader = _Reader(path.parent)
    for position, entry in enumerate(book["runs"]):
        for run in reader.runs({key: book[key] for key in ("data", "to") if key in book} | entry):
            if runs.setdefault(run.name, run) is not run:
                raise file_error(
                    "duplicate",
                    path,
                    line_of(["runs", position]),
                    f"Two runs are called `{run.name}`.",
                    "Give each a `name`.",
                )
    return list(runs.values())


class _Reader:
    def __init__(self, folder: Path) -> None:
        self.folder, self.rule_files, self.data_state = folder, cache(_rule_files), cache(_data_state)

    def runs(self, entry: dict[str, Any]) -> Iterator[Run]:
        beside = [
            path for path in (self.folder / entry["index"], self.folder / (entry["index"] + SUFFIX)) if path.is_file()
        ]
        index, grid = str(beside[0].resolve()) if beside else entry["index"], entry.get("grid", {})
        for data_set, paths in entry.get("data_sets", {"": entry.get("data", [])}).items():
            data = tuple(str((self.folder / path).resolve()) for path in ([paths] if isinstance(paths, str) else paths))
            for values in product(*grid.values()):
                varied = dict(zip(grid, values, strict=True))
                marks = [*filter(None, [data_set]), *(f"{name}={value}" for name, value in varied.items())]
                name = " ".join([entry.get("name", entry["index"].removesuffix(SUFFIX)), *marks])
                yield Run(
                    name,
                    index,
                    *self.rule_files(index),
                    data,
                    self.data_state(data),
                    entry.get("set", {}) | varied,
                    entry.get("to"),
                )
