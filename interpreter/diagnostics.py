"""The one message type that every stage reports with."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning", "note"]
_WIDEST_EXCERPT = 160


@dataclass(frozen=True)
class Source:
    """A rule file: its name in messages, and its text."""

    path: str
    text: str = field(repr=False)


@dataclass(frozen=True)
class Span:
    """A stretch of a rule file, as offsets into its text."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def place(self) -> str:
        return f"{self.source.path}:{self.line}"

    @property
    def words(self) -> str:
        """The text on one line, cut to a length that fits a message."""
        text = " ".join(self.text.split())
        return text if len(text) <= 100 else text[:97] + "..."

    def excerpt(self) -> str:
        """The span's first line, with the span marked under it."""
        begin = self.start - self.column + 1
        stop = self.source.text.find("\n", self.start)
        stop = len(self.source.text) if stop < 0 else stop
        if stop - begin > _WIDEST_EXCERPT:
            begin = max(begin, self.start - _WIDEST_EXCERPT // 2)
            stop = min(stop, begin + _WIDEST_EXCERPT)
        line = self.source.text[begin:stop].replace("\t", " ")
        marks = " " * (self.start - begin) + "^" * max(1, min(self.end, stop) - self.start)
        return f"{self.line:>5} | {line}\n      | {marks}"


NOWHERE = Span(Source("", ""), 0, 0)


@dataclass(frozen=True)
class Diagnostic:
    """What is wrong, where, and what to do. A data file has `path` and `row` where a rule file has `span`."""

    code: str
    message: str
    remedy: str = ""
    span: Span = NOWHERE
    severity: Severity = "error"
    details: tuple[str, ...] = ()
    path: str = ""
    row: int | None = None

    @property
    def file(self) -> str:
        return self.path or self.span.source.path

    @property
    def line(self) -> int | None:
        return self.row if self.path or not self.file else self.span.line

    @property
    def column(self) -> int | None:
        return None if self.path or not self.file else self.span.column

    def as_json(self) -> dict[str, object]:
        fields = ("severity", "code", "file", "line", "column", "message", "remedy")
        return {name: getattr(self, name) for name in fields} | {"details": list(self.details)}

    def __str__(self) -> str:
        place = "".join(f"{part}:" for part in (self.file, self.line, self.column) if part)
        lines = [f"{place} {self.severity} [{self.code}]: {self.message}".lstrip()]
        if self.span.source.path and not self.path:
            lines.append(self.span.excerpt())
        lines += [f"    {detail}" for detail in self.details]
        if self.remedy:
            lines.append(f"    To fix: {self.remedy}")
        return "\n".join(lines)


class RulesError(Exception):
    """The rules, the data or a scenario are at fault. `diagnostics` holds every finding."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def error(code: str, message: str, remedy: str, span: Span = NOWHERE) -> RulesError:
    return RulesError(Diagnostic(code, message, remedy, span))


def file_error(code: str, path: object, row: int | None, message: str, remedy: str) -> RulesError:
    return RulesError(Diagnostic(code, message, remedy, path=str(path), row=row))


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Each finding once, by file and position."""
    unique = {(found.file, found.line or 0, found.column or 0, found.message): found for found in diagnostics}
    return [unique[key] for key in sorted(unique)]


def nearest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy that offers the closest spelling, or `otherwise` when none is close.

    With no `otherwise`, any will do.
    """
    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:200], spellings, n=1, cutoff=0.6 if otherwise else 0)
    return f"Did you mean `{spellings[close[0]]}`?" if close else otherwise or "There is none to choose from."


def some_of(names: Sequence[str], most: int = 5) -> str:
    return ", ".join([*names[:most], *["..."] * (len(names) > most)])


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
