"""`rules close`, `restate` and `history`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..diagnostics import counted
from ..ledger.closing import close, restate
from ..ledger.history import history, verify
from .console import put, say


def _shared(options: Namespace) -> dict[str, Any]:
    return {"parameters": dict(options.set), "label": options.label, "carry": options.carry, "strict": options.strict}


def _put_levels(columns: dict[str, list[Any]], texts: dict[str, list[str | None]], out: Any = None) -> None:
    decimals = {
        name: max((len((text or "").partition(".")[2]) for text in column), default=0) for name, column in texts.items()
    }
    numbers = {name: [None if text is None else float(text) for text in column] for name, column in texts.items()}
    put({"date": columns.pop("date")} | numbers | columns, decimals, out)


def close_command(options: Namespace) -> None:
    posting = close(options.name, options.on, options.data, options.ledger, **_shared(options))
    new = posting.revisions
    _put_levels({"date": [one.date for one in new]}, {"level": [one.new for one in new]})
    if new:
        notices = [one for one in posting.result.notices if not one.days or one.days[-1].isoformat() >= new[0].date]
        say(
            *posting.result.warnings,
            f"Published {counted(len(new), 'level')}, {new[0].date} to {new[-1].date}.",
            *(f"  {one}" for one in notices),
        )
    else:
        notices = [one for one in posting.result.notices if one is posting.result.stopped or options.on in one.days]
        say(f"Nothing to publish: the ledger has every level up to {options.on}.", *(f"  {one}" for one in notices))


def restate_command(options: Namespace) -> None:
    asked = (options.name, options.data, options.ledger, options.reason)
    posting = restate(*asked, dry_run=options.dry_run, beyond_window=options.beyond_window, **_shared(options))
    changed = posting.revisions
    _put_levels(
        {"date": [one.date for one in changed]},
        {"old": [one.old for one in changed], "new": [one.new for one in changed]},
    )
    done = "would change; nothing was written" if options.dry_run else "restated; the old versions stay"
    say(
        *posting.causes,
        f"{counted(len(changed), 'level')} {done}." if changed else "No published level changes; nothing was written.",
    )


def history_command(options: Namespace) -> None:
    if options.verify:
        count = verify(options.name, options.ledger, label=options.label)
        say(f"Verified: {counted(count, 'level')} recomputed from the ledger alone, and all agree.")
    entries = history(options.name, options.ledger, label=options.label, as_of=options.as_of, all_versions=options.all)
    fields = ("date", "version", "time", "reason") if options.all else ("date",)
    _put_levels(
        {name: [getattr(one, name) for one in entries] for name in fields},
        {"level": [one.level for one in entries]},
        options.out,
    )
