"""Keeps the outline of each parsed statement on disk, so that a run parses only the statements that are new.

An outline is filed under a hash of the grammar and the statement. It holds kinds and positions; the words and numbers
are always taken from the rule file.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

from ..files import cache_folder, shipped_folder

Outline = list[Any]
"""A kind, where it starts and ends in the statement, and unless it is a token, the outlines of its parts."""

_LARGEST_BYTES = 2 << 20


@cache
def grammar() -> str:
    return (shipped_folder("grammar") / "rules.lark").read_text(encoding="utf-8")


def _digest(content: bytes, key: bytes = b"") -> bytes:
    return blake2b(content, digest_size=16, key=key).hexdigest().encode()


class Outlines:
    """One line a statement: its hash, a check on the outline, and the outline. A damaged line is passed over."""

    def __init__(self, path: Path | None) -> None:
        self._path, self._lines = path, dict[bytes, bytes]()
        self._grammar = _digest(grammar().encode())
        if path:
            with suppress(OSError):
                content = path.read_bytes()
                if len(content) > _LARGEST_BYTES:
                    path.unlink()
                else:
                    self._lines = dict(line.partition(b" ")[::2] for line in content.splitlines())

    def get(self, statement: str, parse: Callable[[], Outline]) -> Outline:
        key = _digest(statement.encode(errors="surrogatepass"), self._grammar)
        check, _, written = self._lines.get(key, b"").partition(b" ")
        if check != _digest(written, key):
            written = json.dumps(parse(), separators=(",", ":")).encode()
            self._lines[key] = b"%s %s" % (_digest(written, key), written)
            if self._path:
                with suppress(OSError), self._path.open("ab", buffering=0) as stream:
                    stream.write(b"\n%s %s" % (key, self._lines[key]))
        return json.loads(written)  # type: ignore[no-any-return]


@cache
def outlines() -> Outlines:
    folder = cache_folder()
    return Outlines(folder and folder / "outlines-1")
