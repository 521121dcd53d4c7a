"""The dependency diagram of one index, as SVG: inputs at the top, the level at the bottom."""

from __future__ import annotations

from html import escape

from ..engine.plan.stages import within_a_day
from ..model.analysis.lags import Lags
from ..model.graph import Index, Model
from .methodology import library_paths

_WIDTH, _ROW, _BOX, _LETTER, _GAP = 920, 52, 24, 6.6, 10


def _edges(model: Model, index: Index) -> dict[str, dict[str, bool]]:
    """For each definition drawn, what it reads, and whether on an earlier day only.

    Constants and schedules are left out.
    """
    assert index.publication
    lags, libraries, found = Lags(model), library_paths(model), dict[str, dict[str, bool]]()
    waiting = [index.publication.level]
    while waiting:
        definition = model.definitions[waiting.pop()]
        if definition.name not in found:
            own = definition.index == index.prefix and definition.span.source.path not in libraries
            reads = [model.definitions[name] for name in sorted(definition.needs) if own and name != definition.name]
            drawn = [
                one.name
                for one in reads
                if one.dated and one.visible and one.kind != "schedule" and not (one.input and one.input.optional)
            ]
            found[definition.name] = {name: name not in lags.same_day(definition) for name in drawn}
            waiting += drawn
    return found


def diagram(model: Model, index: Index) -> str:
    if index.publication is None:
        return ""
    edges, layers = _edges(model, index), dict[str, int]()

    def reaches(start: str, end: str) -> bool:
        return end in model.needed_by([start])

    forward = {
        name: [read for read, earlier in reads.items() if not earlier or not reaches(read, name)]
        for name, reads in edges.items()
    }
    order = [one.name for one in within_a_day(model, edges)]
    for name in order * 3:
        layers[name] = 1 + max((layers.get(read, 0) for read in forward[name]), default=0)
    for name in reversed(order):
        readers = [layers[other] for other in edges if name in forward[other]]
        layers[name] = max(layers[name], min(readers, default=0) - 1)

    def width(name: str) -> float:
        return 16 + _LETTER * len(name.removeprefix(index.prefix))

    places: dict[str, tuple[float, float]] = {}
    y = 20.0
    for layer in sorted(set(layers.values())):
        names = [name for name in order if layers[name] == layer]
        names.sort(
            key=lambda name: (
                sum(xs := [places[read][0] for read in edges[name] if read in places] or [_WIDTH / 2]) / len(xs)
            )
        )
        while names:
            count = max(
                size
                for size in range(1, len(names) + 1)
                if size == 1 or sum(width(name) + _GAP for name in names[:size]) < _WIDTH
            )
            line, names = names[:count], names[count:]
            space = x = (_WIDTH - sum(map(width, line))) / (len(line) + 1)
            for name in line:
                places[name], x = (x + width(name) / 2, y), x + width(name) + space
            y += _ROW
    paths = [_path(read, name, places, earlier) for name, reads in edges.items() for read, earlier in reads.items()]
    kinds = {name: "result" if name == index.publication.level else "" if edges[name] else "source" for name in places}
    boxes = [
        f'<a href="#d-{escape(name)}" data-name="{escape(name)}" class="{kinds[name]}">'
        f'<rect x="{x - width(name) / 2:.0f}" y="{top - _BOX / 2:.0f}" '
        f'width="{width(name):.0f}" height="{_BOX}" rx="5"/>'
        f'<text x="{x:.0f}" y="{top + 4:.0f}">{escape(name.removeprefix(index.prefix))}</text></a>'
        for name, (x, top) in places.items()
    ]
    return (
        f'<svg class="diagram" viewBox="0 0 {_WIDTH} {y - _ROW + 24:.0f}" role="img" aria-label="Dependency diagram">'
        f"{''.join(paths + boxes)}</svg>"
    )


def _path(source: str, target: str, places: dict[str, tuple[float, float]], earlier: bool) -> str:
    (x0, y0), (x1, y1) = places[source], places[target]
    way = 1 if y1 > y0 else -1
    y0, y1, bend = y0 + way * _BOX / 2, y1 - way * _BOX / 2, way * max(abs(y1 - y0) / 3, 14)
    side = 60 * (abs(y1 - y0) > _ROW and abs(x1 - x0) < 40) * (-1 if earlier else 1)
    curve = f"M{x0:.0f} {y0:.0f}C{x0 + side:.0f} {y0 + bend:.0f} {x1 + side:.0f} {y1 - bend:.0f} {x1:.0f} {y1:.0f}"
    return f'<path d="{curve}" class="{"earlier" * earlier}" data-from="{escape(source)}" data-to="{escape(target)}"/>'
