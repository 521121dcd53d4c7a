"""From Lark's outline of a statement to its typed tree: one line for each rule of grammar/rules.lark."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..diagnostics import Span
from . import statements as s
from . import tree as f
from .cache import Outline
from .node import Node
from .tables import table_rows

_SYMBOLS = {"≤": "<=", "≥": ">=", "≠": "!="}
_TOKENS: dict[str, Callable[..., Node]] = {"NAME": f.Name, "NUMBER": f.Number, "DATE": f.Date, "CLOCK": f.Clock}


class _Parts:
    """What a rule matched. `p[0]` is by position, and `p("unit")` by the rule that made it."""

    def __init__(self, kinds: list[str], values: list[Any]) -> None:
        self.kinds, self.values = kinds, values

    def __getitem__(self, position: int) -> Any:
        return self.values[position] if position < len(self.values) else None

    def __call__(self, kind: str, otherwise: Any = None) -> Any:
        return self.values[self.kinds.index(kind)] if kind in self.kinds else otherwise

    def every(self, kind: str) -> tuple[Any, ...]:
        return tuple(value for own, value in zip(self.kinds, self.values, strict=True) if own == kind)

    def besides(self, *kinds: str) -> tuple[Any, ...]:
        return tuple(value for own, value in zip(self.kinds, self.values, strict=True) if own not in kinds)


# Rules that only gather or mark their parts, and make no node.
_PLAIN: dict[str, Callable[[_Parts], object]] = {
    **dict.fromkeys(("parameters", "slots", "months", "keys", "binders", "given", "constraints"), _Parts.besides),
    **dict.fromkeys(("kind", "among", "grid", "counting", "within", "filter"), lambda p: p[0]),
    **dict.fromkeys(("side", "edge", "relation"), lambda p: p[0]),
}

# For each other rule, the class of its node and then the fields.
_NODES: dict[str, Callable[[_Parts], tuple[Any, ...]]] = {
    "index": lambda p: (s.Heading, "index", p[0]),
    "library": lambda p: (s.Heading, "library", p[0]),
    "source": lambda p: (s.Heading, "source", p[0]),
    "timezone": lambda p: (s.Heading, "timezone", p[0]),
    "section": lambda p: (s.Section, p[0]),
    "reading": lambda p: (s.Remark, "reading", p[0]),
    "defect": lambda p: (s.Remark, "defect", p[0]),
    "note": lambda p: (s.Remark, "note", p[0]),
    "extends": lambda p: (s.Extends, p[0]),
    "include": lambda p: (s.Include, p[0], p.every("setting")),
    "use": lambda p: (s.Use, p[0], p[1], p.every("setting")),
    "param": lambda p: (s.Param, p[0], None if p("kind") else p[1], p("kind"), p("unit"), p.every("bound")),
    "calendar": lambda p: (s.Calendar, p[0]),
    "start": lambda p: (s.Start, p[0], p[1]),
    "end": lambda p: (s.End, p.every("name")),
    "schedule": lambda p: (s.Schedule, p[0], p[1]),
    "range_dimension": lambda p: (s.RangeDimension, p[0], p[1], p[2]),
    "data_dimension": lambda p: (s.DataDimension, p[0], p("kind"), p.every("column")),
    "table": lambda p: (s.Table, p[0], p[1]),
    "file_table": lambda p: (s.FileTable, p[0], p[1]),
    "input": lambda p: (
        *(s.Input, p[0], p("slots", ()), p("kind"), p("unit"), p("column"), p("only")),
        p.besides("NAME", "slots", "kind", "unit", "column", "only"),
    ),
    "function": lambda p: (s.Function, p[0], p[1], p[2], p.every("local")),
    "definition": lambda p: (
        *(s.Definition, p[0], p("slots", ()), p("unit"), p("on")),
        *(p.besides("local")[-1], p.every("local")),
    ),
    "assert": lambda p: (s.Alert, "assert", p("text"), p.besides("text")[0], p("binders", ()), p("on"), ()),
    "alert": lambda p: (s.Alert, p[0], p[1], p.besides("local")[-1], p("binders", ()), p("on"), p.every("local")),
    "prove": lambda p: (s.Prove, p[0], p[1], p("binders", ()), p("given", ())),
    "publish": lambda p: (s.Publish, p[0], p[1], p[2]),
    "publish_file": lambda p: (s.PublishFile, p[0], p.every("setting")),
    "chart": lambda p: (s.Chart, p.every("name")),
    "corrections": lambda p: (s.Corrections, p[0]),
    "amend": lambda p: (s.Amend, p[0], p[1], ()),
    "text": lambda p: (f.Text, " ".join(part.text for part in p.values)),
    "name": lambda p: (f.Name, ".".join(part.text for part in p.values)),
    "setting": lambda p: (s.Setting, p[0], p[1]),
    "unit": lambda p: (s.Unit, tuple(part.text for part in p.values)),
    "on": lambda p: (s.On, p[0]),
    "local": lambda p: (s.Where, p[0], p("slots", ()), p[-1]),
    "rebased": lambda p: (s.Rebased, p[0], p[1]),
    # Inputs
    "column": lambda p: (s.Column, p[0], p[1]),
    "only": lambda p: (s.Only, p[0].text, p[1].text if p[1] else ""),
    "bound": lambda p: (s.Bound, p[0], p[1]),
    "optional": lambda p: (s.Switch, "optional"),
    "carried": lambda p: (s.Switch, "carried forward"),
    "ahead": lambda p: (s.Switch, "known ahead"),
    "summed": lambda p: (s.Switch, "summed"),
    "default": lambda p: (s.Default, p[0]),
    "dated": lambda p: (s.Dated, p[0].text),
    "spanning": lambda p: (s.Spanning, p[0].text, p[1].text),
    "listed": lambda p: (s.ListedIn, p[0].text),
    "plausible": lambda p: (s.Plausible, p[0], p[1]),
    # Schedules
    "either": lambda p: (f.Joined, "or", p[0], p[1]),
    "both": lambda p: (f.Joined, "and", p[0], p[1]),
    "without": lambda p: (f.Joined, "except", p[0], p[1]),
    "rolled": lambda p: (f.Rolled, p[0], p[1] == "forward", p[2]),
    "days_where": lambda p: (f.DaysWhere, p[0], p[1]),
    "offset": lambda p: (f.Offset, p[0], p[1], p[2] == "after", p[3]),
    "every_weekday": lambda p: (f.Weekdays,),
    "exchange": lambda p: (f.Exchange, p[0].text, p[1] or "open"),
    "dates_of": lambda p: (f.DatesOf, p[0]),
    "each_weekday": lambda p: (f.EachWeekday, p[0]),
    "nth_day": lambda p: (f.NthDay, p[0], p[1], p[2], p[3]),
    "index_days": lambda p: (f.Step, "days"),
    "days_of": lambda p: (f.Step, "days", p[0]),
    "calendar_days": lambda p: (f.Step, "calendar days"),
    "weekdays": lambda p: (f.Step, "weekdays"),
    "month_steps": lambda p: (f.Step, "months"),
    "minutes": lambda p: (f.Step, "minutes"),
    # Formulas
    "cases": lambda p: (f.Cases, p.every("case")),
    "case": lambda p: (f.Case, p[0], p[1]),
    "root": lambda p: (f.Root, p[0], p[1], p[2], p[3]),
    "optimise": lambda p: (
        *(f.Optimise, p[0], p("among"), p("grid")),
        *(p.every("goal"), p("constraints", ()), p("relaxing")),
    ),
    "repeat": lambda p: (f.Repeat, p[0], p("slots", ()), p.besides("slots")[1], p("counting"), p[-3], p[-2], p[-1]),
    "goal": lambda p: (f.Goal, p[0].startswith("min"), p[1]),
    "condition": lambda p: (f.Condition, p[0], p[1] or (), p[2]),
    "relaxing": lambda p: (f.Relaxing, p[0], p[1], p[2]),
    "or": lambda p: (f.Logic, "or", p[0], p[1]),
    "and": lambda p: (f.Logic, "and", p[0], p[1]),
    "not": lambda p: (f.Not, p[0]),
    "compare": lambda p: (f.Compare, p.besides("relation"), p.every("relation")),
    "is_missing": lambda p: (f.IsMissing, p[0], False),
    "is_present": lambda p: (f.IsMissing, p[0], True),
    "member": lambda p: (f.In, p[0], p[1], False),
    "not_member": lambda p: (f.In, p[0], p[1], True),
    "else": lambda p: (f.Else, p[0], p[1]),
    "add": lambda p: (f.Add, p[0], p[1], p[2], p[3]),
    "multiply": lambda p: (f.Multiply, p[0], p[1], p[2]),
    "signed": lambda p: (f.Signed, p[0], p[1]),
    "power": lambda p: (f.Power, p[0], p[1]),
    "quantity": lambda p: (f.Quantity, p[0], tuple(word.text for word in p.every("NAME"))),
    "true": lambda p: (f.Truth, True),
    "false": lambda p: (f.Truth, False),
    "missing": lambda p: (f.Missing,),
    "fail": lambda p: (f.Fail, p[0]),
    "group": lambda p: (f.Group, p[0]),
    "call": lambda p: (f.Call, p[0], p.besides()[1:]),
    "reduce": lambda p: (f.Reduce, p[0], p.besides("binders", "filter")[1:], p("binders"), p("filter")),
    "rank": lambda p: (f.Rank, p[0], p[1], p[2], p("among"), p("within")),
    "key": lambda p: (f.SortKey, p[0], p[1] is not None),
    "latest": lambda p: (f.Nearest, "on or before", p[0], p[1]),
    "previous": lambda p: (f.Nearest, "before", p[0], p[1]),
    "following": lambda p: (f.Nearest, "after", p[0], p[1]),
    "read": lambda p: (f.Read, p[0], p.besides()[1:]),
    "binder": lambda p: (f.Binder, p[0], p[1]),
    "range": lambda p: (f.Range, p[0], p[1]),
    "window": lambda p: (f.Window, p[0], p[1], p[2]),
    "period": lambda p: (f.Period, p[0], p[1] == "from", p[2], p[3]),
    "listed_keys": lambda p: (f.Keys, p[0], p[1], p[2]),
}
RULES = _PLAIN.keys() | _NODES.keys()


def build(outline: Outline, text: str, whole: Span) -> Any:
    kind, start, end, *inner = outline
    span = Span(whole.source, whole.start + start, whole.start + end)
    if not inner:
        return _token(kind, text[start:end], span)
    parts = _Parts([part[0] for part in inner[0]], [build(part, text, whole) for part in inner[0]])
    if kind in _PLAIN:
        return _PLAIN[kind](parts)
    make, *fields = _NODES[kind](parts)
    return make(*fields, span=span)


def _token(kind: str, text: str, span: Span) -> object:
    if kind == "ROWS":
        return table_rows(span, text)
    if kind == "STRING":
        return f.Text(re.sub(r"\\(.)", r"\1", text[1:-1]), span=span)
    return _TOKENS[kind](text, span=span) if kind in _TOKENS else _SYMBOLS.get(text, " ".join(text.split()))
