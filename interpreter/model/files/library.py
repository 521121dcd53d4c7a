"""Finds the files that a rule file names, and nothing else."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from ... import limits
from ...catalog import SHIPPED, SUFFIX, shipped_files
from ...diagnostics import NOWHERE, Source, Span, error, nearest
from ...files import read_text


class Library:
    """Rule files from disk, or from `frozen` texts that an earlier run recorded under the same chains of names."""

    def __init__(self, frozen: Mapping[str, Source] | None = None) -> None:
        self.frozen = frozen
        self.files: dict[str, Source] = {}

    def open(self, name: str, chain: str = "", parent: Source | None = None, span: Span = NOWHERE) -> Source:
        if len(self.files) >= limits.IMPORTED_FILES:
            raise error("limit", f"More than {limits.IMPORTED_FILES} files are imported.", "Import fewer.", span)
        if self.frozen is not None and chain in self.frozen:
            self.files[chain] = self.frozen[chain]
        else:
            path = self._find(name, parent, span) if parent else locate(name)
            self.files[chain] = Source(str(path), read_text(path, limits.RULE_FILE_BYTES))
        return self.files[chain]

    def _find(self, name: str, parent: Source, span: Span) -> Path:
        """Beside the file that names it, or else among the shipped files."""
        beside = Path(parent.path).parent
        if name.lower().endswith(".csv"):
            for folder in (beside, SHIPPED):
                if Path(name).name == name and _is_file(folder / name):
                    return folder / name
            raise error("import", f"There is no file `{name}` beside this one.", "Put it in the same folder.", span)
        file = name if name.endswith(SUFFIX) else name + SUFFIX
        # A library in lib/ names its neighbours as an index does: "lib/...".
        neighbour = [beside.parent / file] * (Path(file).parent.name == beside.name)
        for path in (beside / file, *neighbour, SHIPPED / file):
            # A user's copy may extend the shipped file of the same name.
            if _is_file(path) and path.resolve() != Path(parent.path).resolve():
                return path
        if _is_file(beside / file):
            return beside / file
        remedy = nearest(name, shipped_files(), "Give a shipped name, or a path from this file's folder.")
        raise error("import", f"There is no rule file `{name}`.", remedy, span)


def locate(name: str) -> Path:
    """The file that a name on the command line stands for: a shipped methodology, or a path."""
    shipped = shipped_files()
    for path in (shipped.get(name), Path(name), Path(name + SUFFIX), shipped.get(name.lower())):
        if path and _is_file(path):
            return path
    if example := shipped.get(f"examples/{name}"):
        return example
    remedy = nearest(name, shipped, "`rules list` shows the shipped methodologies; any other needs its path.")
    raise error("file", f"`{name}` is neither a shipped methodology nor a rule file.", remedy)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False
