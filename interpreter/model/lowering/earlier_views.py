"""Before an amendment, a formula that looks ahead sees the days to come as the rules then in force would have them.

Otherwise a new rebalancing schedule would move the selection days that come before its own date. What such a formula
reads ahead, and a later amendment changes, is given a copy that the amendment leaves alone.
"""

from __future__ import annotations

from dataclasses import replace

from ...days import iso
from .. import core
from ..analysis.lags import Lags, Reach
from ..core import Expr, Part
from ..graph import Definition, Model

UNAMENDED = "#before "


def meaning(definition: Definition) -> object:
    said = definition.message and (definition.message.kind, [fill.key for fill in definition.message.fills])
    return definition.body and definition.body.key, definition.cells, definition.input, definition.schedule, said


def with_its_own_view(rules: Model, later: list[tuple[int, Model]]) -> Model:
    known = rules.definitions
    changed = {
        name
        for _, other in later
        for name in known.keys() & other.definitions.keys()
        if meaning(known[name]) != meaning(other.definitions[name])
    }
    affected = {
        name for name in rules.dependents(changed) & rules.known_ahead if known[name].dated and known[name].body
    }
    if not affected:
        return rules
    lags, suffix, definitions, seen = Lags(rules), UNAMENDED + iso(later[0][0]), dict(known), set[str]()
    for name, one in known.items():
        edges = lags.edges(one) if one.dated and not one.needs.isdisjoint(affected) else []
        if one.body and (ahead := [edge for edge in edges if edge.target in affected and edge.reach > Reach.TODAY]):
            definitions[name] = replace(one, body=_reading_copies(one.body, {id(edge.part) for edge in ahead}, suffix))
            seen.update(edge.target for edge in ahead)
    for name in sorted(rules.needed_by(seen) & affected):
        one = known[name]
        assert one.body
        parts = {id(part) for part in one.parts if core.name_read_by(part) in affected}
        days = f"{one.schedule}{suffix}" if one.schedule in affected else one.schedule
        body = _reading_copies(one.body, parts, suffix)
        definitions[name + suffix] = replace(one, name=name + suffix, schedule=days, body=body, message=None)
    return replace(rules, definitions=definitions)


def _reading_copies(formula: Expr, parts: set[int], suffix: str) -> Expr:
    def change(old: Part, new: Part) -> Part:
        if id(old) in parts and isinstance(new, core.Read):
            return replace(new, name=new.name + suffix)
        if id(old) in parts and isinstance(new, core.AlongSchedule):
            return replace(new, schedule=new.schedule + suffix)
        return new

    return formula.rewrite(change)
