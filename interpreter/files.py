"""Reading text as editors save it, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .diagnostics import file_error

PACKAGE = Path(__file__).parent


def shipped_folder(name: str) -> Path:
    """`golden`, `grammar` or `rules`: inside the package once installed, beside it in a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 form that these first bytes are in, by their mark or their zero bytes."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = head[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 3:
            return encoding
    return None


def decode(content: bytes, path: object, encoding: str | None = None) -> str:
    """Text with plain line ends. What is not Unicode is taken for Windows-1252."""
    named = encoding or wide_encoding(content)
    for candidate in [named] if named else ["utf-8", "cp1252"]:
        try:
            return content.decode(candidate).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        except (UnicodeError, LookupError):
            continue
    raise file_error("encoding", path, None, f"This is not {named or 'UTF-8'} text.", "Save the file as UTF-8.")


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(-1 if limit is None else limit + 1)
    except OSError as failure:
        message = f"The file cannot be read: {failure.strerror}."
        raise file_error("file", path, None, message, "Check the path and its permissions.") from None
    if limit is not None and len(content) > limit:
        raise file_error("limit", path, None, f"The file is larger than {limit:,} bytes.", "Split it into parts.")
    return content


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only once it is complete."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path  # A device or a pipe must be written to, never replaced.
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".rules-") as folder:
            scratch = Path(folder) / target.name
            yield scratch
            with scratch.open("rb+") as stream:
                os.fsync(stream.fileno())
            scratch.replace(target)
    except OSError as failure:
        message = f"The file cannot be written: {failure.strerror or failure}."
        raise file_error("file", path, None, message, "Check the folder, its permissions and its free space.") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        message = f"The folder cannot be made: {failure.strerror}."
        raise file_error("file", path, None, message, "Name a folder that you may write to.") from None


def cache_folder() -> Path | None:
    """Where the parser's work and exchange calendars are kept between runs, if anywhere can be written."""
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("INDEXRULES_CACHE") or user_cache_path("indexrules"))
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
