"""The ledger's file: one SQLite database, to which rows are only ever added.

docs/operations.md describes the format.
"""

from __future__ import annotations

import datetime
import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from ..diagnostics import RulesError, Source, file_error

FORMAT = 1
_APPLICATION = int.from_bytes(b"IXRL")
_PACKAGES = ("indexrules", "exchange_calendars", "numpy", "scipy", "cvxpy", "clarabel")
_WAIT_SECONDS = 600
_TABLES = {
    "publications": "id INTEGER PRIMARY KEY, label TEXT NOT NULL, time TEXT NOT NULL, through INTEGER NOT NULL,"
    " reason TEXT, files TEXT NOT NULL, parameters TEXT NOT NULL, versions TEXT NOT NULL, inputs TEXT NOT NULL",
    "levels": "label TEXT NOT NULL, date TEXT NOT NULL, version INTEGER NOT NULL, level TEXT,"
    " publication INTEGER NOT NULL REFERENCES publications, PRIMARY KEY (label, date, version)",
    "texts": "hash TEXT PRIMARY KEY, text TEXT NOT NULL",
    "names": "code INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE",
    "input_rows": "publication INTEGER NOT NULL REFERENCES publications, series TEXT NOT NULL,"
    " width INTEGER NOT NULL, added BLOB NOT NULL, removed BLOB NOT NULL, PRIMARY KEY (publication, series)",
}


@dataclass(frozen=True)
class Publication:
    """A close, or with a `reason` a restatement. `through` is the last day that it worked out."""

    id: int
    time: str
    through: int
    reason: str | None
    files: dict[str, Source]
    parameters: dict[str, str]
    versions: dict[str, str]
    inputs: list[str]


@dataclass(frozen=True)
class Entry:
    """One version of one day's level. A restatement that withdraws a day leaves a version with no level."""

    date: str
    level: str | None
    version: int
    publication: int
    time: str
    reason: str | None


def current_versions() -> dict[str, str]:
    return {package: version(package) for package in _PACKAGES}


def _not_a_ledger(path: Path) -> RulesError:
    return file_error(
        "ledger",
        path,
        None,
        "This file is not a ledger.",
        "Check the path; a new ledger needs a name that is not in use.",
    )


def _check_format(path: Path, application: int, format: int) -> None:
    if application != _APPLICATION:
        raise _not_a_ledger(path)
    if format > FORMAT:
        raise file_error(
            "ledger",
            path,
            None,
            f"This ledger has format {format}, and this release reads up to {FORMAT}.",
            "Upgrade indexrules.",
        )


def inspect(path: Path, must_exist: bool = False) -> None:
    """Refuses a foreign or newer file by its header alone, so that SQLite never touches it."""
    if not path.exists():
        if must_exist:
            raise file_error(
                "ledger", path, None, "There is no such ledger.", "Check the path; `rules close` starts a ledger."
            )
        return
    if not path.is_file():
        raise _not_a_ledger(path)
    with path.open("rb") as stream:
        header = stream.read(100)
    # A first close that was cut off leaves nothing, or blank pages and a journal that will undo them.
    if header and (any(header) or not Path(f"{path}-journal").exists()):
        _check_format(
            path, int.from_bytes(header[68:72]) * header.startswith(b"SQLite format 3\0"), int.from_bytes(header[60:64])
        )


@contextmanager
def open_ledger(path: Path, writing: bool = False) -> Iterator[Ledger]:
    """One transaction: all that is written inside it is kept, or none. Writers take turns."""
    inspect(path, must_exist=not writing)
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            ledger = Ledger(connection, path, writing)
            yield ledger
            connection.execute("COMMIT" if ledger.written else "ROLLBACK")
    except sqlite3.Error as failure:
        remedy = (
            "Nothing was changed. Check the folder, its free space and permissions, or restore the file from a backup."
        )
        raise file_error(
            "ledger", path, None, f"The ledger cannot be {'written' if writing else 'read'}: {failure}.", remedy
        ) from None


class Ledger:
    def __init__(self, connection: sqlite3.Connection, path: Path, writing: bool) -> None:
        self.connection, self.path, self.written = connection, path, False
        if connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            _check_format(
                path,
                *(connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")),
            )
            return
        for table, columns in _TABLES.items():
            connection.execute(f"CREATE {'' if writing else 'TEMP'} TABLE {table} ({columns})")
            for action in ("UPDATE", "DELETE") if writing else ():
                refusal = "SELECT RAISE(ABORT, 'a ledger is append-only')"
                connection.execute(
                    f"CREATE TRIGGER no_{action}_{table} BEFORE {action} ON {table} BEGIN {refusal}; END"
                )
        if writing:
            connection.execute(f"PRAGMA application_id = {_APPLICATION}")
            connection.execute(f"PRAGMA user_version = {FORMAT}")

    def labels(self) -> list[str]:
        return [label for (label,) in self.connection.execute("SELECT DISTINCT label FROM publications ORDER BY label")]

    def milestones(self, label: str) -> list[int]:
        """The last publication before each restatement, and the last of all."""
        rows = self.connection.execute(
            "SELECT id, reason FROM publications WHERE label = ? ORDER BY id", (label,)
        ).fetchall()
        return [
            row[0]
            for row, following in zip(rows, [*rows[1:], None], strict=False)
            if following is None or following[1] is not None
        ]

    def publication(self, number: int) -> Publication:
        query = "SELECT time, through, reason, files, parameters, versions, inputs FROM publications WHERE id = ?"
        time, through, reason, files, parameters, versions, inputs = self.connection.execute(
            query, (number,)
        ).fetchone()
        sources = {
            chain: Source(path, self._text(digest)) for chain, (path, digest) in json.loads(self._text(files)).items()
        }
        return Publication(
            number,
            time,
            through,
            reason,
            sources,
            json.loads(parameters),
            json.loads(versions),
            json.loads(self._text(inputs)),
        )

    def _text(self, digest: str) -> str:
        found = self.connection.execute("SELECT text FROM texts WHERE hash = ?", (digest,)).fetchone()
        if found is None or hashlib.sha256(found[0].encode()).hexdigest() != digest:
            raise sqlite3.DatabaseError("a stored text does not match its hash")
        return str(found[0])

    def _keep(self, text: str) -> str:
        digest = hashlib.sha256(text.encode()).hexdigest()
        self.connection.execute("INSERT OR IGNORE INTO texts VALUES (?, ?)", (digest, text))
        return digest

    def entries(self, label: str) -> list[Entry]:
        query = (
            "SELECT date, level, version, publication, time, reason FROM levels JOIN publications ON id = publication"
        )
        return [
            Entry(*row)
            for row in self.connection.execute(f"{query} WHERE levels.label = ? ORDER BY date, version", (label,))
        ]

    def names(self) -> list[str]:
        return [name for (name,) in self.connection.execute("SELECT name FROM names ORDER BY code")]

    def input_rows(self, label: str, through: int) -> Iterator[tuple[str, int, bytes, bytes]]:
        query = "SELECT series, width, added, removed FROM input_rows JOIN publications ON id = publication"
        yield from self.connection.execute(f"{query} WHERE label = ? AND id <= ? ORDER BY id", (label, through))

    def append(
        self,
        label: str,
        publication: Publication,
        levels: Mapping[str, str | None],
        names: list[str],
        rows: Mapping[str, tuple[int, bytes, bytes]],
    ) -> None:
        run, self.written = self.connection, True
        files = self._keep(
            json.dumps({chain: [source.path, self._keep(source.text)] for chain, source in publication.files.items()})
        )
        about = (
            json.dumps(publication.parameters),
            json.dumps(publication.versions),
            self._keep(json.dumps(publication.inputs)),
        )
        fields = (label, publication.time, publication.through, publication.reason, files, *about)
        number = run.execute("INSERT INTO publications VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", fields).lastrowid
        run.executemany(
            "INSERT INTO levels SELECT ?1, ?2, 1 + count(*), ?3, ?4 FROM levels WHERE label = ?1 AND date = ?2",
            [(label, date, level, number) for date, level in levels.items()],
        )
        run.executemany("INSERT OR IGNORE INTO names VALUES (?, ?)", enumerate(names))
        run.executemany(
            "INSERT INTO input_rows VALUES (?, ?, ?, ?, ?)",
            [(number, series, *change) for series, change in rows.items()],
        )


def now() -> str:
    return stamp(datetime.datetime.now(datetime.UTC))


def stamp(moment: datetime.datetime) -> str:
    """In UTC, in a form that sorts as text."""
    return f"{moment.astimezone(datetime.UTC) if moment.tzinfo else moment:%Y-%m-%dT%H:%M:%S.%f}Z"


def latest_levels(entries: list[Entry]) -> dict[str, str]:
    newest = {entry.date: entry.level for entry in entries}
    return {date: level for date, level in newest.items() if level is not None}
