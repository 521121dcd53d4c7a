"""No command ends in a traceback, whether the file is well typed or mangled."""

import json
from dataclasses import replace
from datetime import date

from support import cli

from .findings import Finding
from .outcomes import on_disk, shown


def _call(*words, must_pass=False):
    done = cli(*words)
    if done.status not in ((0,) if must_pass else (0, 1)) or "Traceback" in done.err:
        raise Finding(f"`rules {words[0]}` exits with {done.status}", done.err)
    return done.status == 0


def every_command(case):
    days = sorted({row["date"] for row in case.tables["prices"] if row["asset"] == "A"})
    *_, earlier, last = [day for day in days if date.fromisoformat(day).weekday() in (1, 2, 3)]
    names = [name for name in shown(case) if name != "level"][-3:]
    with on_disk(case) as (path, data):
        folder, settings = path.parent, case.settings()
        given, ledger = (path, "--data", data, *settings), ("--ledger", folder / "book.db")
        _call("check", path, *settings, "--verbose")
        _call("inputs", path, *settings)
        ran = _call("run", *given, "--show", "level", *names, "--out", folder / "levels.json")
        for name, form in zip([*names, "level"], ("text", "json", "text", "text"), strict=False):
            _call("explain", path, name, *given[1:], "--on", last, "--depth", 3, "--format", form)
        other = folder / "other.rules"
        other.write_text('extends "index"\nparam p0 = 5\nlevel[start] = 50\n')
        _call("diff", path, other, *given[1:])
        _call("report", *given, "--out", folder / "report.html", must_pass=ran)
        _call("constituents", *given, "--on", last)
        _call("constituents", *given, "--on", last, "--pro-forma")
        _call("indicative", *given, "--on", last, "--price", "A=12")
        if _call("close", *given, *ledger, "--on", earlier, "--carry"):
            _call("close", *given, *ledger, "--on", last, "--carry")
            corrected = [row | {"close": "9.5"} if row["date"] == earlier else row for row in case.tables["prices"]]
            replace(case, tables=case.tables | {"prices": corrected}).write(folder)
            _call("restate", *given, *ledger, "--reason", "A correction", "--beyond-window", "--carry")
            _call("history", path, *ledger, "--verify", must_pass=True)
        _call("test", _scenario(case, folder, last), "--coverage")
    return "runs" if ran else "ends in an error"


def _scenario(case, folder, day):
    """JSON is YAML. The value expected is wrong, so that the failure is reported too."""
    scenario = {
        "name": "Generated",
        "derivation": "None.",
        "tables": {name: (folder / "data" / f"{name}.csv").read_text() for name in case.tables},
        "expect": {"published": {day: "1"}},
    }
    path = folder / "scenario.yaml"
    path.write_text(json.dumps({"index": "index.rules", "parameters": case.parameters, "scenarios": [scenario]}))
    return path


def mangled_text(case):
    with on_disk(case) as (path, data):
        accepted = _call("check", path, *case.settings())
        if case.tables:
            _call("run", path, "--data", data, *case.settings())
    return "accepted" if accepted else "refused"
