"""What a folder's data.toml says about its files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..schemas import load_toml

SETTINGS_FILE = "data.toml"
ADJUSTED_FOR = "adjusted_for"
"""An optional column that names the tables of events which a row's value already allows for."""


def plain_name(name: str) -> str:
    """File and column names match whatever their case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True)
class Format:
    """How one file is read. What is None is worked out from the file."""

    file: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    wide: str | None = None
    tickers: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    common: Format = field(default_factory=Format)
    tables: Mapping[str, list[Format]] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()


def read_settings(folder: Path) -> Settings:
    if not (folder / SETTINGS_FILE).is_file():
        return Settings()
    document = load_toml(folder / SETTINGS_FILE, "data")
    common = document.get("format", {}) | {"tickers": document.get("tickers", {})}
    tables = {
        plain_name(name): [
            Format(**common | entry | {"tickers": common["tickers"] | entry.get("tickers", {})})
            for entry in (entries if isinstance(entries, list) else [entries])
        ]
        for name, entries in document.get("tables", {}).items()
    }
    return Settings(Format(**common), tables, tuple(document.get("ignore", ())))
