"""Which files, or DataFrames, make up each table."""

from __future__ import annotations

import difflib
import glob
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from ...diagnostics import Diagnostic, RulesError, file_error, nearest
from ..settings import SETTINGS_FILE, Format, plain_name, read_settings
from ..tables.sheet import Sheet
from .readers import read_file, read_frame, table_name

Place = str | os.PathLike[str] | Mapping[str, Any]
Data = Place | Iterable[Place]
"""Folders, files, or DataFrames by table name."""

_NEARLY = 0.8


class Sources:
    def __init__(self, data: Data) -> None:
        self.files: dict[str, dict[tuple[Path, str], tuple[Path, Format]]] = {}
        self.frames: dict[str, list[Any]] = {}
        self.named_files: list[Path] = []
        self._sheets: dict[tuple[str, frozenset[str]], list[Sheet]] = {}
        for place in [data] if isinstance(data, str | os.PathLike | Mapping) else data:
            if not isinstance(place, Mapping):
                self._add_path(Path(place))
                continue
            for name, frames in place.items():
                self.frames.setdefault(plain_name(name), []).extend(frames if isinstance(frames, list) else [frames])

    def _add(self, table: str, path: Path, format: Format) -> None:
        self.files.setdefault(plain_name(table), {})[path.resolve(), repr(format)] = (path, format)

    def _add_path(self, place: Path) -> None:
        if not place.exists():
            raise file_error("file", place, None, "There is no such file or folder.", "Check the path after --data.")
        folder = place if place.is_dir() else place.parent
        whole = place.is_dir() or place.name == SETTINGS_FILE
        settings = read_settings(folder)
        try:
            listed = sorted(path for path in folder.iterdir() if path.is_file()) if whole else [place]
        except OSError as failure:
            raise file_error(
                "file", folder, None, f"The folder cannot be read: {failure.strerror}.", "Check its permissions."
            ) from None
        mapped = set()
        for table, formats in settings.tables.items():
            for format in formats:
                matches = (
                    self._matches(folder, format.file)
                    if format.file
                    else [p for p in listed if plain_name(table_name(p) or "") == table]
                )
                mapped.update(matches)
                for path in matches:
                    if whole or path.resolve() == place.resolve():
                        self._add(table, path, format)
        for path in listed:
            if path not in mapped and path.name not in settings.ignore and (name := table_name(path)):
                self._add(name, path, settings.common)
        if not whole and place not in mapped:
            self.named_files.append(place)

    @staticmethod
    def _matches(folder: Path, pattern: str) -> list[Path]:
        found = (
            [folder / pattern]
            if (folder / pattern).is_file()
            else [folder / name for name in sorted(glob.glob(pattern, root_dir=folder))]
        )
        if not found:
            remedy = nearest(pattern, os.listdir(folder), "Give a path from this folder.")
            raise file_error("file", folder / SETTINGS_FILE, None, f"There is no file `{pattern}`.", remedy)
        return found

    def has(self, table: str) -> bool:
        return plain_name(table) in self.files or plain_name(table) in self.frames

    def refuse_overwriting(self, path: Path, tables: Iterable[str]) -> None:
        for table in tables:
            if any(file == path.resolve() for file, _ in self.files.get(plain_name(table), ())):
                raise file_error("file", path, None, f"This is the table `{table}`.", "Write to another file.")

    def sheets(self, table: str, expected: Collection[str]) -> list[Sheet]:
        """Each is read once. `expected` column names help to find the heading row."""
        key = (plain_name(table), frozenset(expected))
        if key not in self._sheets:
            files = [read_file(path, table, expected, format) for path, format in self.files.get(key[0], {}).values()]
            frames = [one if isinstance(one, Sheet) else read_frame(table, one) for one in self.frames.get(key[0], ())]
            self._sheets[key] = files + frames
        return self._sheets[key]

    def check_names(self, wanted: Collection[str]) -> list[Diagnostic]:
        """A file named nearly like a table would otherwise be passed over, and its events silently lost."""
        plain = {plain_name(table): table for table in wanted}
        found = []
        for name in sorted({*self.files, *self.frames} - plain.keys()):
            path = str(next(iter(self.files[name].values()))[0]) if name in self.files else f"<{name}>"
            close = difflib.get_close_matches(name, plain, n=1, cutoff=max(_NEARLY, 1 - 2 / max(len(name), 2)))
            close = close or [
                table
                for table in plain
                if name.startswith(table) and (not self.has(table) or name[len(table) :].isdigit())
            ]
            if close:
                remedy = f"Call it `{plain[close[0]]}`, as a file or in data.toml, or list it there under `ignore`."
                said = f"This is named nearly like the table `{plain[close[0]]}`, and is not read."
                found.append(
                    Diagnostic(
                        "near-name", said, remedy, severity="warning" if self.has(close[0]) else "error", path=path
                    )
                )
        for file in self.named_files:
            if plain_name(table_name(file) or "") not in plain and str(file) not in {one.path for one in found}:
                remedy = f"Name it after one of the tables ({', '.join(sorted(wanted))}), or map it in data.toml."
                found.append(
                    Diagnostic(
                        "unknown-table",
                        "The rules read no table of this name.",
                        remedy,
                        severity="warning",
                        path=str(file),
                    )
                )
        if errors := [one for one in found if one.severity == "error"]:
            raise RulesError(*errors)
        return found
