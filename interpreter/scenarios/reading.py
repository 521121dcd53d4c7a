"""Golden scenarios: reading them from YAML, and setting each up as a model and its data."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..catalog import SUFFIX
from ..checks.structure.runnable import runnable_model
from ..data.calendars import exchange
from ..data.files.delimited import delimited_sheet
from ..data.files.readers import read_file
from ..data.settings import Format
from ..data.tables.sheet import Sheet
from ..days import iso, parse_day
from ..diagnostics import Source, error, file_error
from ..engine.run.dataset import Dataset
from ..files import shipped_folder
from ..model.files.library import locate
from ..model.graph import Model
from ..schemas import LineOf, load_yaml

OVERRIDE = " (override)"


@dataclass(frozen=True)
class Scenario:
    path: Path
    position: int
    entry: dict[str, Any] = field(repr=False)
    """Its own settings over those at the head of its file."""
    line_of: LineOf = field(repr=False)

    @property
    def name(self) -> str:
        return str(self.entry["name"])

    def line(self, *place: str) -> int | None:
        return self.line_of(["scenarios", self.position, *place])

    @property
    def rule_file(self) -> Path:
        name = self.entry["index"]
        beside = [path for path in (self.path.parent / name, self.path.parent / (name + SUFFIX)) if path.is_file()]
        return (beside[0] if beside else locate(name)).resolve()

    def model(self) -> Model:
        if not self.entry["override"].strip():
            return runnable_model(str(self.rule_file), self.entry["parameters"])
        variant = Source(f"{self.path}{OVERRIDE}", f'{self.entry["override"]}\nextends "{self.rule_file.as_posix()}"\n')
        return runnable_model(str(self.rule_file), self.entry["parameters"], {"": variant})

    def dataset(self, sharing: bool = False) -> Dataset:
        return Dataset(
            {name: self._sheet(name, table) for name, table in self.entry["tables"].items() if table}, sharing
        )

    def _sheet(self, name: str, table: str | dict[str, str]) -> Sheet:
        if isinstance(table, str) and "\n" not in table.strip() and "," not in table:
            return read_file(self.path.parent / table.strip(), name, (), Format(header_row=1))
        rows = table if isinstance(table, str) else _held(table)
        return delimited_sheet(
            f"{rows.strip()}\n".encode(), f"{self.path} ({name})", (), Format(header_row=1, decimal=".")
        )


def _held(table: dict[str, str]) -> str:
    """The rows of each date, repeated on every day that the exchange opens until the next date."""
    heading, *lines = table["rows"].strip().splitlines()
    rows: dict[int, list[str]] = {}
    for line in filter(str.strip, lines):
        date, _, rest = line.partition(",")
        rows.setdefault(parse_day(date.strip()), []).append(rest)
    first, last = min(rows, default=0), parse_day(table["held_until"])
    days = {
        day
        for day in exchange(table.get("exchange", "XNYS"), first, last).days["open"]
        if rows and first <= day <= last
    }
    lines, held = [heading], list[str]()
    for day in sorted(days | rows.keys()):
        held = rows.get(day, held)
        lines += [f"{iso(day)},{rest}" for rest in held]
    return "\n".join(lines)


def read_scenarios(path: Path) -> list[Scenario]:
    document, line_of = load_yaml(path, "scenario")
    scenarios = []
    for position, own in enumerate(document["scenarios"]):
        merged = {key: document.get(key, {}) | own.get(key, {}) for key in ("parameters", "tables")}
        common = {
            "index": document["index"],
            "override": document.get("override", ""),
            "tolerance": document.get("tolerance", "1e-9"),
        }
        scenarios.append(Scenario(path, position, common | own | merged, line_of))
    return scenarios


def scenario_files(paths: Iterable[str | os.PathLike[str]] = ()) -> list[Path]:
    """With no path: ./golden if there is one, and otherwise the shipped scenarios."""
    places = [Path(path) for path in paths] or [Path("golden") if Path("golden").is_dir() else shipped_folder("golden")]
    found: list[Path] = []
    for place in places:
        place = (
            place
            if place.exists() or not (shipped_folder("golden") / place).exists()
            else shipped_folder("golden") / place
        )
        if not place.exists():
            raise file_error(
                "file", place, None, "There is no such file or folder.", "Name a scenario file or a folder of them."
            )
        found += sorted([*place.rglob("*.yaml"), *place.rglob("*.yml")]) if place.is_dir() else [place]
    if not found:
        raise error("file", f"There are no scenarios in {', '.join(map(str, places))}.", "Scenario files end in .yaml.")
    return found
