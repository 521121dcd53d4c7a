"""`cycle`: definitions that need each other on the same day."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics import Diagnostic
from ...model.analysis.lags import Lags, Reach
from ...model.graph import Model, components


def cycles(model: Model, lags: Lags) -> Iterator[Diagnostic]:
    needs = {name: lags.same_day(definition) for name, definition in model.definitions.items()}
    for group in components(needs):
        if len(group) == 1 and group[0] not in needs[group[0]]:
            continue
        path = [group[0]]
        while (following := min(needs[path[-1]] & set(group))) not in path:
            path.append(following)
        loop = [model.definitions[name] for name in path[path.index(following) :]]
        steps, spans, reaches = [], [], set()
        for reader, target in zip(loop, [*loop[1:], loop[0]], strict=True):
            edge = next(
                (one for one in lags.edges(reader) if one.target == target.name and one.reach != Reach.EARLIER), None
            )
            spans.append(edge.part.span if edge and edge.part.span.source.path else reader.span)
            reaches.add(edge.reach if edge else Reach.TODAY)
            steps.append(
                f"{spans[-1].place}: `{reader.label}` "
                f"{f'reads {spans[-1].words}' if edge else f'exists on the days of `{target.label}`'}"
            )
        if Reach.LATER in reaches and loop[0].name not in model.known_ahead:
            continue  # Reported as a look-ahead.
        names = " -> ".join(definition.label for definition in [*loop, loop[0]])
        remedy = "Read one of them on an earlier day, as in `x[t-1]` or `x[last review before t]`."
        if Reach.UNDECIDED in reaches:
            remedy = "A computed day here is not shown to lie before `t`. Make that plain, as in `min(day, t-1)`."
        yield Diagnostic(
            "cycle", f"These need each other on the same day: {names}.", remedy, spans[0], details=tuple(steps)
        )
