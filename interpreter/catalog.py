"""The shipped rule files, by name. Nothing here parses, so listing them is instant."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

from .files import shipped_folder

SHIPPED = shipped_folder("rules")
SUFFIX = ".rules"


def shipped_files() -> dict[str, Path]:
    """Every shipped file, libraries too, by the name that `use` and the command line take."""
    names = {path.relative_to(SHIPPED).with_suffix("").as_posix(): path for path in SHIPPED.rglob(f"*{SUFFIX}")}
    return dict(sorted(names.items(), key=lambda item: (item[0].count("/"), item[0])))


@cache
def is_shipped(path: str) -> bool:
    return Path(path).resolve().is_relative_to(SHIPPED.resolve())


def list_indices() -> dict[str, str]:
    """The title of each shipped index, by name."""
    titles = {
        name: re.search(r'^index "(.*)"', path.read_text(encoding="utf-8"), re.MULTILINE)
        for name, path in shipped_files().items()
    }
    return {name: title[1] for name, title in titles.items() if title}
