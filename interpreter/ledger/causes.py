"""Names what has changed since the last publication: rules, parameters, input rows, or packages."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..compare.changes import changes
from ..data.inputs.declared import spec_of
from ..data.tables.arrow import Array
from ..data.tables.symbols import Symbols
from ..days import SECONDS_A_DAY
from ..engine.inspection.probe import Cell, place_types
from ..engine.run.evaluation import Evaluation
from ..model.build import build_model
from ..model.graph import Definition
from ..operations.types import CONDITION, TEXT
from .records import KEYS, VALUE, WHEN
from .store import Publication, current_versions

_NAMED = 5


def causes(
    evaluation: Evaluation, last: Publication, changed: dict[str, tuple[Array, Array]], names: Symbols, day: float
) -> list[str]:
    """The changes that can bear on the level of `day`, the nearest before it first."""
    model = evaluation.model
    before = build_model(model.name, last.parameters, last.files)
    found = (
        []
        if before.errors
        else [
            f"The parameter `{one.name}` was {one.old}, and is {one.new}."
            if one.kind == "parameter"
            else f"The rule `{one.name[:60]}` ({one.kind}) has changed."
            for one in changes(before, model)
        ][:_NAMED]
    )
    rows = [
        line
        for name in changed
        if name in model.definitions
        for line in _rows(evaluation, model.definitions[name], *changed[name], names, day)
    ]
    found += [line for _, line in sorted(rows, reverse=True)[:_NAMED]]
    inputs = (model.definitions[name] for name in last.inputs if name in model.definitions)
    found += [
        f"The input `{one.name}`, from `{spec_of(one).table}`, is no longer given."
        for one in inputs
        if one.input and not evaluation.loader.feed.present(one)
    ]
    versions = current_versions()
    return found + [
        f"{name} was {old}, and is {versions[name]}."
        for name, old in last.versions.items()
        if versions.get(name, old) != old
    ]


def _rows(
    evaluation: Evaluation, definition: Definition, added: Array, removed: Array, names: Symbols, day: float
) -> Iterator[tuple[float, str]]:
    spec, symbols = spec_of(definition), evaluation.state.symbols
    per_day = SECONDS_A_DAY if spec.timed else 1
    limit = np.inf if spec.ahead or not definition.dated else (day + 1) * per_day
    both = np.concatenate([added, removed])
    both = both[both[:, WHEN] < limit]
    places = dict.fromkeys(
        tuple(row[[WHEN, *range(KEYS, len(row))]].tolist()) for row in both[np.argsort(-both[:, WHEN])[: 2 * _NAMED]]
    )

    def shown(rows: Array, place: tuple[float, ...]) -> str:
        values = rows[(rows[:, [WHEN, *range(KEYS, rows.shape[1])]] == place).all(axis=1), VALUE]
        words = [
            "a row"
            if definition.type == CONDITION
            else names.show(value * (100 if spec.percent else 1), definition.type)
            for value in values
        ]
        return " + ".join(words) or "absent"

    for place in places:
        typed = zip(place[not definition.dated :], place_types(definition), strict=True)
        cell = Cell(
            definition.name,
            tuple(symbols.code(names.texts[int(value)]) if type == TEXT else value for value, type in typed),
        )
        origins = evaluation.loader.origins(evaluation.state, definition, cell.places)
        where = next((f" ({one.path}:{one.row})" for one in origins if one.day == place[0] // per_day), "")
        said = (
            f"The input {evaluation.probe.title(cell)}, from `{spec.table}`, was {shown(removed, place)}, "
            f"and is {shown(added, place)}{where}."
        )
        yield place[0] / per_day, said
