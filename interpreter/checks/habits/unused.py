"""`unused`: a definition, input, parameter, column or function on which nothing published depends."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model.core import names_in
from ...model.graph import Model

_NOUNS = {"param": "parameter", "column": "table column"}


def unused_names(model: Model) -> Iterator[Diagnostic]:
    """In the file itself. A library, or the file that a variant extends, offers more than any one index takes."""
    if model.main.publication is None:
        return
    roots = {
        one.name
        for one in model.definitions.values()
        if one.message and one.message.kind not in ("implausible", "unsettled")
    }
    for index in model.indices.values():
        roots |= {index.calendar, index.start, index.published, index.start_on or "", *index.charts, *index.ends_with}
        roots |= {
            *(index.publication and index.publication.rebased or ()),
            *(name for file in index.files.values() for name in file.values()),
        }
    formulas = [end for dimension in model.dimensions.values() for end in dimension.ends or ()]
    formulas += [part for claim in model.claims for part in (claim.statement, *claim.givens)]
    used = {model.definitions[name].label for name in model.needed_by(roots.union(*map(names_in, formulas)))}
    own, remedy = model.files[""], "Use it, remove it, or name it in `chart` if it is there to be looked at."
    for definition in model.definitions.values():
        if definition.visible and definition.label not in used and definition.span.source == own:
            said = (
                f"Nothing that is published depends on the {_NOUNS.get(definition.kind, definition.kind)} "
                f"`{definition.name}`."
            )
            yield Diagnostic("unused", said, remedy, definition.span, "warning")
    for name, span in model.functions.items():
        if name not in model.called and span.source == own:
            yield Diagnostic(
                "unused",
                f"The function `{name}` is never called, so it is not checked.",
                "Use it, or remove it.",
                span,
                "warning",
            )
