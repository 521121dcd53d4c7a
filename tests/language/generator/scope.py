"""What a formula may mention, and what the generator knows of each name."""

import re
from dataclasses import dataclass, field, replace

VARIABLES = ["i", "j", "k", "m", "q", "r", "v", "w", "y", "z", "ii", "jj", "kk", "mm", "qq", "rr", "vv", "ww"]
# How many times the reference may have to work a part out for one value.
AFFORDABLE = 50


def words(text):
    return set(re.findall(r"[A-Za-z_][\w.]*\w|[A-Za-z_]", re.sub(r'"[^"]*"|\.\.', " ", text)))


def substitute(text, names):
    """Renames outside quotes. `sub.stock` is one name."""
    return re.sub(r'"[^"]*"|\b[A-Za-z_]\w*(\.[A-Za-z_]\w*)*', lambda word: names.get(word[0], word[0]), text)


@dataclass(frozen=True)
class Thing:
    """A declared name. `on` is None for one with no day, and "any" for an input."""

    name: str
    kind: str
    type: str = ""
    places: tuple = ()
    on: str | None = None
    ahead: bool = True
    cost: int = 1


@dataclass(frozen=True)
class Dimension:
    name: str
    literals: tuple
    type: str = "text"


@dataclass(frozen=True)
class Variable:
    """`dimension` is set for a member, and for an array or a series over one. `on` is a day's schedule, if known."""

    name: str
    type: str
    dimension: Dimension | None = None
    on: str | None = None


@dataclass
class Draft:
    """The statement being written."""

    takes_wheres: bool = False
    name: str = ""
    wheres: dict = field(default_factory=dict)
    cost: int = 1

    def finish(self, text):
        """The statement with the `where`s that it still mentions."""
        lines = [text, *(f"    where {heading} = {body}" for heading, body in self.needed(text).values())]
        return "\n".join(lines)

    def needed(self, text):
        found = {name: self.wheres[name] for name in sorted(words(text) & self.wheres.keys())}
        for _, body in list(found.values()):
            found |= self.needed(body)
        return found


@dataclass(frozen=True)
class Scope:
    things: tuple
    on: str | None = "calendar"
    """The schedule that `t` is on: "any" if that is not known, and None if there is no `t`."""
    variables: tuple = ()
    draft: Draft = field(default_factory=Draft)
    cost: int = 1
    depth: int = 3

    def find(self, kind, **fields):
        found = (thing for thing in self.things if thing.kind == kind)
        return [thing for thing in found if all(getattr(thing, name) == value for name, value in fields.items())]

    def has(self, name):
        return any(thing.name == name for thing in self.things)

    def of_type(self, type):
        return [variable for variable in self.variables if variable.type == type]

    def members(self, dimension=None):
        return [one for one in self.of_type("member") if dimension in (None, one.dimension)]

    def fresh(self):
        """Few names, so that a function's variables often have those of its callers'."""
        return next(name for name in VARIABLES if all(name != one.name for one in self.variables))

    def affords(self, times):
        return self.cost * times <= AFFORDABLE

    def inside(self, *variables, times=1):
        self.draft.cost = max(self.draft.cost, self.cost * times)
        return replace(self, variables=(*self.variables, *variables), cost=self.cost * times)

    def deeper(self):
        return replace(self, depth=self.depth - 1)

    def only_known_ahead(self):
        return replace(self, things=tuple(thing for thing in self.things if thing.ahead))

    def is_ahead(self, mentioned):
        return all(thing.ahead for thing in self.things if thing.name in mentioned)
