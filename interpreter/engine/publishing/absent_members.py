"""Members that the rules name and the data lacks. Their values are missing, which an `else` would hide."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...catalog import is_shipped
from ...diagnostics import Diagnostic, Span, nearest, some_of
from ...model import core
from ...model.core import Expr, Part
from ...model.graph import Definition, Model
from ...operations.arithmetic import SAME_NAME
from ..run.state import State


def absent_members(state: State, used: Sequence[Definition]) -> Iterator[Diagnostic]:
    model = state.model
    for part in (part for definition in used for part in definition.parts):
        named = [(_named(place, model), dimension, place.span) for place, dimension in _places(part, model)]
        for members, dimension, span in (*named, *_looked_up(part, model)):
            if dimension and model.dimensions[dimension].sources and (known := state.members(dimension).place):
                codes = [code for code in map(state.symbols.code, dict.fromkeys(members)) if code not in known]
                if names := [state.show(code, model.dimensions[dimension].type) for code in codes]:
                    said = f"The data has no {some_of(names)} in `{dimension}`."
                    remedy = nearest(names[0], state.member_names(dimension), "Add the rows, or correct the name.")
                    yield Diagnostic("unknown-member", said, remedy, span if span.source.path else part.span, "warning")


def _looked_up(part: Part, model: Model) -> Iterator[tuple[Sequence[float | str], str, Span]]:
    """A user's list in which the data's members are looked up, as in `i in excluded` or `weight[listed(i)]`."""
    pairs: list[tuple[Expr, str]] = []
    if isinstance(part, core.Read):
        pairs = list(zip(part.members, model.definitions[part.name].dimensions, strict=True))
    elif isinstance(part, core.Compare) and isinstance(part.left, core.Variable) and part.relation == "=":
        pairs = [(part.right, part.left.var.dimension)]
    for member, name in pairs:
        member = (member.bare.formulas[0] if core.calls(member.bare, SAME_NAME) else member).bare
        listed = model.dimensions.get(name)
        if isinstance(member, core.Variable) and listed and listed.members and not is_shipped(listed.span.source.path):
            yield listed.members, member.var.dimension, listed.span


def _places(part: Part, model: Model) -> Iterator[tuple[Expr, str]]:
    """Each formula in this part that stands for a member, with the dimension."""
    match part:
        case core.Read():
            yield from zip(part.members, model.definitions[part.name].dimensions, strict=True)
        case core.Pick():
            yield part.at, part.member.dimension
        case core.State(var, member) if member:
            yield member, var.dimension
        case core.Compare("=" | "!=", left, right) if part.span.source.path:
            for one, other in ((left.bare, right), (right.bare, left)):
                if isinstance(one, core.Variable) and not other.free:
                    yield other, one.var.dimension


def _named(place: Expr, model: Model) -> Sequence[float | str]:
    """The members that the rules fix for this place."""
    match place := place.bare:
        case core.Const():
            return [place.value]
        case core.Call(function, (member,)) if function is SAME_NAME:
            return _named(member, model)
        case core.Variable(var) if var.dimension:
            return model.dimensions[var.dimension].members or ()
        case core.Cases():
            return [member for _, value in place.branches for member in _named(value, model)]
        case core.Read():
            source = model.definitions[place.name]
            if source.body and not source.dated:
                return _named(source.body, model)
            return [cell for cell in source.cells if cell is not None]
    return ()
