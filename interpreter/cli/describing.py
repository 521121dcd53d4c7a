"""`rules inputs`, `import` and `demo`."""

from __future__ import annotations

from argparse import Namespace
from itertools import groupby

from ..diagnostics import counted
from .console import aligned, progress_bar, say


def inputs_command(options: Namespace) -> None:
    from ..reports.requirements import inputs

    needs = inputs(options.name, dict(options.set))
    print(f"{needs.title}\n\nTables (a table or column that a run never reads may be absent)")
    for table, group in groupby(needs.columns, lambda need: need.table):
        columns = list(group)
        headings = dict.fromkeys(
            [*(key for need in columns for key in need.keys), *(need.column for need in columns if need.column)]
        )
        print(f"\n  {table}{' (optional)' * all(need.optional for need in columns)}: {', '.join(headings)}")
        rows = [
            (
                need.column or "",
                need.kind,
                "; ".join(
                    [
                        *need.notes,
                        *["optional"] * need.optional,
                        *[f"history: about {counted(need.history, 'index day')}"] * (need.history > 0),
                    ]
                ),
            )
            for need in columns
        ]
        print(aligned(dict.fromkeys(rows), "      "))
    print("\nParameters (change one with --set NAME=VALUE)\n")
    print(aligned(((one.name, one.default or "(required)", ", ".join(one.bounds)) for one in needs.parameters), "  "))


def import_command(options: Namespace) -> None:
    from ..data.vendors.importing import import_files

    say(
        *import_files(
            options.files, options.into, name=options.label, layouts=options.layout, date_format=options.date_format
        )
    )


def demo_command(options: Namespace) -> None:
    from ..demo import run_demo

    say("Generating a SYNTHETIC market: these prices are random, and the levels below mean nothing.")
    with progress_bar() as progress:
        runs = run_demo(options.into, options.seed, progress)
    rows = [
        (
            run.name,
            f"{run.first}",
            f"{run.last}",
            f"{run.level:10.2f}",
            f"{run.yearly_return:7.1%}",
            f"{run.volatility:7.1%}",
        )
        for run in runs
    ]
    print(aligned([("index (synthetic data)", "from", "to", "     level", " return", "    vol"), *rows]))
    say(
        (
            f"\n{options.into / 'data'} holds the tables, as a template for your own data; "
            "levels and reports are beside it."
        ),
        f"Next, try:  {runs[0].command}",
    )
