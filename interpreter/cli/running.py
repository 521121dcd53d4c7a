"""`rules run`, `indicative` and `constituents`."""

from __future__ import annotations

from argparse import Namespace

from ..api import Result, load, optional_day, showable, to_result
from ..diagnostics import counted
from ..engine.publishing.levels import calculate
from ..engine.run.dataset import Dataset
from ..engine.run.options import Options, Timings
from ..output import check_format
from .console import aligned, progress_bar, put, say

_PROFILED = 25


def run_command(options: Namespace) -> None:
    if options.out:
        check_format(options.out)
    model = load(options.name, dict(options.set))
    shown, dataset = showable(model, options.show), Dataset(options.data)
    if options.out:
        dataset.sources.refuse_overwriting(
            options.out, (one.input.table for one in model.definitions.values() if one.input)
        )
    with progress_bar() as progress:
        settings = Options(
            optional_day(options.end), stepwise=options.stepwise, progress=progress, profile=options.profile
        )
        outcome = calculate(model, dataset, settings, shown)
    result = to_result(outcome, shown, optional_day(options.start), options.strict)
    put(result._columns, {"level": result.decimals}, options.out)
    summarise(result)
    if options.profile:
        say(_profile(outcome.evaluation.timings))


def summarise(result: Result) -> None:
    dates, levels = result._columns["date"], result._columns["level"]
    span = f" from {dates[0]} to {dates[-1]}; the last is {levels[-1]:.{result.decimals}f}" if dates else ""
    say(
        *result.warnings,
        f"{result.title or 'The index'}: {counted(len(dates), 'level')}{span}.",
        *(f"  {notice}" for notice in result.notices),
    )


def _profile(timings: Timings) -> str:
    spent = sorted(timings.definitions.items(), key=lambda item: -item[1])
    rows = [
        ("(loading the data)", timings.loading),
        *spent[:_PROFILED],
        (f"({len(spent[_PROFILED:])} others)", sum(time for _, time in spent[_PROFILED:])),
    ]
    total = sum(seconds for _, seconds in rows)
    return aligned(
        [
            ("seconds", "share", "definition"),
            *((f"{seconds:7.3f}", f"{seconds / total:5.0%}", name[:80]) for name, seconds in rows),
        ]
    )


def indicative_command(options: Namespace) -> None:
    from ..ledger.indicative import Indicative, read_prices

    prices = (read_prices(options.prices) if options.prices else {}) | dict(options.price)
    found = Indicative(options.name, options.data, on=options.on, parameters=dict(options.set)).update(prices)
    put({"date": [found.date], "level": [found.level], "status": ["indicative"]}, {"level": found.decimals})
    say("Indicative: not a published level, and stored nowhere.", *(f"  {notice}" for notice in found.notices))


def constituents_command(options: Namespace) -> None:
    from ..ledger.holdings import holdings

    put(holdings(options.name, options.data, options.on, options.pro_forma, dict(options.set)), out=options.out)
