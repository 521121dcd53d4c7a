"""Slips in the rules or the settings that leave a file valid and its levels wrong, of which a run warns."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from dataclasses import replace

from ...catalog import is_shipped
from ...diagnostics import Diagnostic, Source, in_order
from ...model.analysis.ranges import Ranges
from ...model.graph import Model
from ...operations.types import NUMBER
from .formulas import doubtful_formulas
from .notation import slips_of_notation
from .unused import unused_names

_ALIKE = 0.8
_SURPRISING_FACTOR = 10


def slips(model: Model) -> list[Diagnostic]:
    """The shipped files have none, so a run spends no time on them."""
    own = {source for source in model.files.values() if not is_shipped(source.path)}
    return [*model.warnings, *slips_in(model, own), *_misspelt_replacements(model), *_percent_signs_left_out(model)]


def slips_in(model: Model, files: set[Source]) -> list[Diagnostic]:
    written = files.intersection(model.rule_files)
    definitions = (one for one in model.definitions.values() if one.span.source in files)
    return in_order([*slips_of_notation(written), *doubtful_formulas(model, definitions)])


def _misspelt_replacements(model: Model) -> Iterator[Diagnostic]:
    """A variant or an amendment that misspells a name adds a new one, and the old rule stays in force."""
    own = {one.span.start: one for one in model.definitions.values() if one.span.source == model.files[""]}
    for found in unused_names(model):
        if definition := own.get(found.span.start):
            name = definition.label
            alike = (one for one in model.of_kind(definition.kind) if one.visible and one.index == definition.index)
            others = {one.label for one in alike}
        else:
            name = next((name for name, span in model.functions.items() if span == found.span), "")
            others = model.called
        for meant in difflib.get_close_matches(name, others - {name}, 1, _ALIKE):
            yield replace(found, remedy=f"If it is to replace `{meant}`, correct its name.")


def _percent_signs_left_out(model: Model) -> Iterator[Diagnostic]:
    ranges = Ranges(model)
    for name, setting in model.settings.items():
        parameter = model.definitions.get(name)
        if parameter is None or parameter.type != NUMBER or "%" in setting:
            continue
        default = re.search(r"= *([\d.]+)%", parameter.span.text)
        value = ranges.named(name).point
        if default and value is not None and 0 < _SURPRISING_FACTOR * float(default[1]) <= 100 * abs(value):
            said = f"{name}={setting} is {100 * value:g}%, and its default is {default[1]}%."
            yield Diagnostic("setting", said, "Write it with a % sign.", parameter.span, "warning")
