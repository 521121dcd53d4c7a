"""`rules explain`, `diff` and `report`."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import Any

from .console import say


def _show(found: Any, format: str) -> None:
    print(json.dumps(found.as_json(), indent=1) if format == "json" else found)


def explain_command(options: Namespace) -> None:
    from ..explanations.tree import explain

    asked = (options.name, options.definition, options.on, options.data)
    _show(explain(*asked, members=options.member, depth=options.depth, parameters=dict(options.set)), options.format)


def diff_command(options: Namespace) -> None:
    from ..compare.diff import diff
    from ..model.build import build_model

    new, given, both = options.new or options.old, dict(options.set), dict(options.set_both)
    old_model = build_model(options.old)
    if new != options.old:
        both |= {name: value for name, value in given.items() if name in old_model.definitions}
    elif len(given) + len(options.set_old) + len(options.set_new) > 1:
        starts = {index.start_parameter for index in old_model.indices.values()} | {"base_date"}
        both |= {name: value for name, value in given.items() if name in starts}
    if both:
        say(f"Set for both: {', '.join(both)}.")
    old_parameters, new_parameters = both | dict(options.set_old), both | given | dict(options.set_new)
    _show(
        diff(
            options.old,
            new,
            options.data,
            old_parameters=old_parameters,
            new_parameters=new_parameters,
            end=options.end,
        ),
        options.format,
    )


def report_command(options: Namespace) -> None:
    from ..files import write_text
    from ..reports.page import report

    write_text(options.out, report(options.name, options.data, parameters=dict(options.set), end=options.end))
    say(f"Wrote {options.out}.")
