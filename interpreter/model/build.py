"""From a name or a path to the model: gather the files, lower the rules in force from each date, join them."""

from __future__ import annotations

import datetime
import sys
from collections.abc import Mapping
from dataclasses import replace

from .. import limits
from ..diagnostics import Diagnostic, Source, error, nearest
from .analysis.ranges import Ranges
from .core import names_in
from .files.library import Library
from .files.modules import Gatherer
from .graph import Model
from .lowering.amendments import join_amendments
from .lowering.inputs import setting_value
from .lowering.rules_in_force import rules_in_force

_PYTHON_FRAMES = 100_000


def build_model(
    name: str, settings: Mapping[str, str] | None = None, files: Mapping[str, Source] | None = None
) -> Model:
    """The model, with whatever is wrong in `errors`. `files` stand in for those on disk, keyed as in `Model.files`."""
    # The nesting that `limits` allows needs more than Python's default stack.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_FRAMES))
    settings, library = dict(settings or {}), Library(files)
    findings: list[Diagnostic] = []
    root = Gatherer(library, findings).module(library.open(name))
    days = sorted({change.since or 0 for module in root.with_those_used() for change in module.amendments})
    if len(days) > limits.AMENDMENT_DATES:
        raise error(
            "limit", f"There are amendments on over {limits.AMENDMENT_DATES} days.", "Put what varies in an input."
        )
    model = rules_in_force(root, None, settings, findings)
    model = join_amendments(model, [(day, rules_in_force(root, day, settings, findings)) for day in days], findings)
    model.name, model.files, model.settings = name, library.files, settings
    model.errors = errors = [found for found in findings if found.severity == "error"]
    model.warnings = [found for found in findings if found.severity == "warning"]
    model.amended = bool(days)
    _refuse_long_chains(model)
    _list_ranges(model)
    parameters = [parameter.name for parameter in model.of_kind("param") if parameter.visible]
    for unknown in [] if errors else sorted(settings.keys() - set(parameters)):
        remedy = nearest(unknown, parameters, f"`rules inputs {name}` lists the parameters.")
        errors.append(Diagnostic("setting", f"There is no parameter `{unknown}`.", remedy))
    return model


def with_settings(model: Model, settings: Mapping[str, str]) -> Model:
    """What `build_model` gives for other values of the same settings, without lowering the formulas again."""
    if model.errors or model.amended or settings.keys() != model.settings.keys():
        return build_model(model.name, settings, model.files)
    other = replace(
        model, definitions=dict(model.definitions), dimensions=dict(model.dimensions), settings=settings, errors=[]
    )
    for name, text in settings.items():
        parameter = model.definitions[name]
        other.definitions[name] = replace(parameter, body=setting_value(name, text, parameter.type))
    _list_ranges(other)
    return other


def settings_of(parameters: Mapping[str, object] | None) -> dict[str, str]:
    """Parameters as they would be typed on the command line."""
    given = (parameters or {}).items()
    return {name: str(value.date() if isinstance(value, datetime.datetime) else value) for name, value in given}


def _refuse_long_chains(model: Model) -> None:
    depths: dict[str, int] = {}
    for group in model.groups:
        needs = (depths.get(needed, 0) for name in group for needed in model.definitions[name].needs)
        depths |= dict.fromkeys(group, depth := len(group) + max(needs, default=0))
        if depth > limits.CHAIN_OF_DEFINITIONS:
            said = f"More than {limits.CHAIN_OF_DEFINITIONS:,} definitions rest one upon another."
            raise error("limit", said, "Use a recurrence, a `repeat` or a dimension.", model.definitions[group[0]].span)


def _list_ranges(model: Model) -> None:
    ranges = Ranges(model)
    for name, dimension in model.dimensions.items():
        if dimension.ends:
            low, high = (ranges.of(end).point for end in dimension.ends)
            read = tuple(f"{name}@" for end in dimension.ends for name in names_in(end))
            amended = any(other.startswith(read) for other in model.definitions)
            if low is None or high is None or low % 1 or high % 1 or amended or not 0 <= high - low < limits.ITERATIONS:
                message = (
                    "A range runs up from one fixed whole number to another, "
                    f"with at most {limits.ITERATIONS:,} members."
                )
                remedy = "Use numbers, or parameters that no amendment changes."
                model.errors.append(Diagnostic("dimension", message, remedy, dimension.span))
                low = high = 0
            model.dimensions[name] = replace(dimension, members=tuple(map(float, range(int(low), int(high) + 1))))
