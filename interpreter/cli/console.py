"""What the commands show on the terminal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..output import Columns, Decimals, csv_text, write_table


def say(*lines: object) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def aligned(rows: Iterable[Sequence[str]], indent: str = "") -> str:
    listed = list(rows)
    widths = [max(map(len, column)) for column in zip(*listed, strict=True)]
    return "\n".join(
        (indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))).rstrip()
        for row in listed
    )


def put(columns: Columns, decimals: Decimals | None = None, out: Path | None = None) -> None:
    if out:
        write_table(out, columns, decimals)
    else:
        sys.stdout.write(csv_text(columns, decimals))


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None] | None]:
    """On a terminal, and only once the work has taken a second."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(
        total=1000, delay=1, leave=False, miniters=0, bar_format="{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"
    ) as bar:

        def show(done: float, doing: str) -> None:
            bar.set_description_str(doing[:40], refresh=False)
            bar.update(int(1000 * done) - bar.n)

        yield show
