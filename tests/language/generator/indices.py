"""Whole rule files: definitions and functions on top of one another, a used index, libraries, a variant, amendments."""

import textwrap
from dataclasses import replace
from datetime import timedelta
from itertools import count
from random import Random

from ..case import Case
from .days import Days
from .declarations import Declarations
from .formulas import Formulas
from .market import Market
from .reductions import Reductions
from .schedules import Schedules
from .scope import Draft, Scope, Thing, Variable, substitute
from .searches import Searches
from .spelling import Spelling


def generate(seed, spelling=0, named=0.12):
    """The case for a seed. `spelling` and `named`, the share of parts that get names, must change no value."""
    random = Random(seed)
    market, files = Market(random), {}
    writer = IndexWriter(random, market, Spelling(Random(f"{seed} {spelling}"), named), files, count(1))
    writer.write_main()
    return Case(files, market.tables, writer.parameters)


class IndexWriter(Days, Declarations, Formulas, Reductions, Schedules, Searches):
    def __init__(self, random, market, spelling, files, numbers):
        self.random, self.market, self.spelling, self.files, self.numbers = random, market, spelling, files, numbers
        self.statements, self.things, self.dimensions, self.parameters = [], [], {}, {}
        self.rewritable = []
        """For each name that a variant or an amendment may give again: the thing, and what it may mention."""

    def name(self, prefix):
        return f"{prefix}{next(self.numbers)}"

    def write_main(self):
        self.clock()
        self.constants()
        self.inputs()
        if self.chance(0.25):
            self.use("sub")
        self.body(self.random.randint(3, 7))
        for _ in range(self.one(0, 1, 1, 2)):
            self.statements += self.alert(Scope(tuple(self.things)))
        self.leaves()
        self.level(self.one("", "", f", rebased to 1000 on {self.one('base_date', 'start')}"))
        self.trimmings()
        self.move_to_library()
        amendments = [self.amendment(day) for day in self.random.sample(self.market.days[3:], self.one(0, 0, 1, 1, 2))]
        if self.chance(0.25):
            self.save("base", ['index "Base"', *self.statements, *amendments[:1]])
            self.statements, amendments = (
                ['extends "base"', *self.rewritten(*self.one(*self.rewritable))],
                amendments[1:],
            )
        self.save("index", ['index "Generated"', *self.statements, *amendments])

    def save(self, name, statements):
        self.files[f"{name}.rules"] = "\n".join(statements) + "\n"

    def body(self, size):
        for _ in range(size):
            scope = Scope(tuple(self.things))
            self.choose(
                (6, lambda scope=scope: self.add_definition(scope)),
                (2, lambda scope=scope: self.add(scope, Thing(self.name("s"), "schedule"))),
                (1.5, lambda scope=scope: self.add_function(scope)),
            )

    def add(self, scope, thing, **options):
        if self.chance(0.1):
            scope = scope.only_known_ahead()
        thing, statements = self.written(thing, scope, **options)
        self.things.append(thing)
        self.statements += statements
        self.rewritable.append((thing, scope))

    def written(self, thing, scope, **options):
        """The thing with what its formula shows of it, and its statements."""
        draft = Draft(takes_wheres=thing.kind != "schedule", name=thing.name * (thing.kind == "value"))
        write = {"value": self.definition, "function": self.function, "schedule": self.schedule}[thing.kind]
        statements = write(thing, replace(scope, draft=draft), **options)
        ahead = scope.is_ahead(self.spelling.mentioned(*statements))
        return replace(thing, ahead=ahead, cost=draft.cost), self.spelling.with_parts(*statements)

    def rewritten(self, thing, scope, **options):
        """What was known ahead stays so, since other formulas rely on it."""
        return self.written(thing, scope.only_known_ahead() if thing.ahead else scope, **options)[1]

    def schedule(self, thing, scope):
        days = self.days(scope)
        return [f"schedule {thing.name} = {days}{self.one('', ' or review')}"]

    def add_function(self, scope):
        stock = self.dimensions["stock"]
        optional = [
            Variable("a", "number"),
            Variable("b", "truth"),
            Variable("c", "series", stock, self.one(None, "any")),
        ]
        parameters = [Variable("t", "t"), *(one for one in optional if self.chance(0.5))]
        parameters += [Variable(self.one("i", "j"), "member", stock)] * self.chance(0.6)
        self.random.shuffle(parameters)
        self.add(scope, Thing(self.name("f"), "function", self.one("number", "number", "truth"), tuple(parameters)))

    def function(self, thing, scope):
        scope = replace(scope, on="any", variables=thing.places, depth=2, cost=3)
        body = self.formula(thing.type, scope)
        return [scope.draft.finish(f"function {thing.name}({', '.join(one.name for one in thing.places)}) = {body}")]

    def new_value(self, scope, prefix="x"):
        type = self.one(*["number"] * 8, "truth", "truth", "day", "text", "time")
        places = tuple(self.dimension() for _ in range(self.one(0, 0, 1, 1, 1, 1, 2)))
        on = self.one(*["calendar"] * 7, "review", self.one(*scope.find("schedule")).name)
        return Thing(self.name(prefix), "value", type, places, None if type == "number" and self.chance(0.08) else on)

    def add_definition(self, scope):
        thing = self.new_value(scope)
        recurs = thing.type == "number" and thing.on and self.chance(0.35)
        self.add(scope, thing, recurrence=recurs and self.one("based", "based", "self-starting", "forgetful"))

    def heading(self, thing, scope):
        scope = replace(scope, on=thing.on, depth=self.one(2, 2, 3))
        for dimension in thing.places:
            scope = scope.inside(Variable(scope.fresh(), "member", dimension), times=2)
        members = [f"{one.name} in {one.dimension.name}" for one in scope.variables]

        def heading(day="t"):
            places = [day] * bool(thing.on) + members
            on = f" on {thing.on}" * (thing.on not in (None, "calendar") and day == "t")
            return thing.name + f"[{', '.join(places)}]" * bool(places) + on

        return heading, scope

    def definition(self, thing, scope, recurrence=None, base_day="start", adding=""):
        heading, scope = self.heading(thing, scope)
        if not recurrence:
            body = self.choose(
                (6, lambda: self.formula(thing.type, scope)),
                (1, lambda: self.cases(thing.type, scope.deeper())),
                ((thing.type == "number") * bool(thing.places) * 1.5, lambda: self.rank(scope.deeper())),
                ((thing.type == "number") * 0.7, lambda: self.repeat(scope.deeper())),
            )
            return [scope.draft.finish(f"{heading()} = {f'({body}) + {adding}' if adding else body}")]
        before = "t-1" if thing.on == "calendar" else f"last {thing.on} before t"
        own = f"{thing.name}[{', '.join([before, *(one.name for one in scope.variables)])}]"
        change = self.present(scope.deeper(), share=0.95)
        if recurrence == "based" and thing.on in ("calendar", "review", "every_day"):
            first = scope.draft.finish(f"{heading(base_day)} = {self.present(scope.deeper())}")
            return [first, scope.draft.finish(f"{heading()} = clamp({own} * 0.75 + {change}, -999, 999)")]
        if recurrence == "self-starting" and scope.has("close"):
            step = f'clamp(({own} else 1) * 0.75 + {change} + (close[t, "A"] else 0), -999, 999)'
            return [scope.draft.finish(f"{heading()} = {step}")]
        if thing.on not in ("calendar", "every_day"):
            return [scope.draft.finish(f"{heading()} = {change}")]
        # It forgets its past each week, so where its timeline begins does not matter.
        step = f"| {change} if day_of_week(t) = 3 or {own} is missing | {own} + 1 otherwise"
        return [scope.draft.finish(f"{heading()} = {step}")]

    def leaves(self):
        """Definitions that nothing reads, since they are compared within a tolerance; and a choice on a grid."""
        dimension = self.dimension()
        for prefix, share, write in (
            ("x", 0.15, lambda scope: self.optimisation(scope, on_grid=True)),
            ("solved", 0.08, lambda scope: self.optimisation(scope, on_grid=False)),
            ("near", 0.15, self.inexact),
            ("near", 0.08, self.root),
        ):
            if self.chance(share):
                thing = Thing(self.name(prefix), "value", "number", (dimension,), "review", ahead=False)
                heading, scope = self.heading(thing, Scope(tuple(self.things), draft=Draft(True, thing.name)))
                self.statements += self.spelling.with_parts(
                    scope.draft.finish(f"{heading()} = {write(scope.deeper())}")
                )
                self.things += [thing] * (prefix == "x")

    def level(self, rebased=""):
        scope = Scope(tuple(self.things), draft=Draft(True), depth=1)
        move = f'(close[t, "A"] else 11) - 11 + clamp({self.present(scope, share=0.98)}, -9, 9)'
        self.declare("level[start] = 100.0371")
        self.statements += self.spelling.with_parts(scope.draft.finish(f"level[t] = level[t-1] * (1 + ({move}) / 317)"))
        self.declare(f"publish level to {self.one(0, 2, 2, 6)} decimals{rebased}")

    def alert(self, scope, words=("assert", "assert", "notice", "notice", "warn", "withhold", "stop", "await")):
        word, on = self.one(*words), self.one("calendar", "calendar", "review")
        scope, binders = replace(scope, on=on, depth=1, draft=Draft(takes_wheres=word != "assert")), ""
        if word not in ("withhold", "stop") and self.chance(0.5):
            binders, scope = self.member_binder(scope, self.dimension())
        suffix = f" for {binders}" * bool(binders) + " on review" * (on == "review")
        test = self.decided(scope, share=0.97)
        if word == "assert":
            title = self.one("", f'"{self.name("Assertion")} holds.": ')
            return self.spelling.with_parts(f"assert {title}{test} or t {self.one(*['>='] * 12, '=')} start{suffix}")
        if word in ("stop", "withhold", "await"):
            test += f" and t {'>' if word == 'stop' else '='} {self.one(*self.market.days[5:])}"
        statement = f'{word} "{self.name("Alert")} on {{t}}."{suffix} when {test}'
        return self.spelling.with_parts(scope.draft.finish(statement))

    # Other files

    def use(self, name):
        inner = IndexWriter(self.random, self.market, self.spelling, self.files, self.numbers)
        inner.clock()
        inner.constants()
        inner.inputs()
        if name == "sub" and self.chance(0.25):
            inner.use("core")
        inner.body(2)
        inner.level(self.one("", ", rebased to 10 on start"))
        inner.save(name, ['index "Used"', *inner.statements])
        settings = inner.parameters | ({"base_date": "base_date"} if self.chance(0.5) else {})
        listed = ", ".join(f"{parameter} = {value}" for parameter, value in settings.items())
        self.declare(f'use "{name}" as {name}' + f" with {listed}" * bool(listed))
        stock = replace(inner.dimensions["stock"], name=f"{name}.stock")
        self.things += [Thing(f"{name}.published", "value", "number", on=f"{name}.calendar", ahead=False)] * 2
        for thing in inner.things:
            offered = thing.name[-1].isdigit() or thing.name.endswith(("calendar", "tick", "published"))
            if offered and thing.kind != "function" and all(one.name == "stock" for one in thing.places):
                on = thing.on if thing.on in (None, "any", "every_day") else f"{name}.{thing.on}"
                self.things.append(
                    replace(thing, name=f"{name}.{thing.name}", on=on, places=(stock,) * len(thing.places))
                )

    def move_to_library(self):
        """Some named parts go to a library whose own dimension and parameter are bound to the index's."""
        random = self.spelling.random
        movable = [one for one in self.statements if one.startswith(("function g", "n")) and not one.startswith("no")]
        moved = [one for one in movable if random.random() < 0.5]
        if not moved or random.random() < 0.5:
            return
        bound = random.sample([("stock", "share"), ("p0", "multiple")], random.randint(0, 2))
        own = {"share": "dimension share from picks.asset", "multiple": "param multiple = 77"}
        statements = [own[name] for _, name in bound] + [substitute(one, dict(bound)) for one in moved]
        self.save("parts", ['library "Parts"', *statements])
        settings = ", ".join(f"{theirs} = {ours}" for ours, theirs in bound)
        self.statements = [one for one in self.statements if one not in moved]
        self.declare('include "parts"' + f" with {settings}" * bool(bound))

    def amendment(self, day):
        thing, scope = self.one(*self.rewritable)
        numbers = [pair for pair in self.rewritable if pair[0].kind == "value" and pair[0].type == "number"]
        daily = [pair for pair in numbers if pair[0].on == "calendar" and not pair[0].ahead]
        changes = self.choose(
            (3, lambda: self.rewritten(thing, scope)),
            (1, lambda: [f"param {self.one('p0 = 7', 'lag = 3')}"]),
            ("grade" in self.dimensions, lambda: ["table grade | decay\n    high | 4"]),
            (0.7, lambda: self.alert(Scope(tuple(self.things)), ("notice", "assert", "withhold"))),
            (bool(daily) * 4, lambda: self.added_recurrence(day, *self.one(*daily))),
            (bool(daily), lambda: self.added_base_case(day, *self.one(*daily))),
        )
        return f'amend from {day} "A decision"\n' + textwrap.indent("\n".join(changes), "    ")

    def added_recurrence(self, day, reader, scope):
        added = Thing(self.name("x"), "value", "number", on="calendar")
        recurrence = self.one("based", "self-starting", "forgetful", None)
        base_day = self.one("start", str(self.one(self.market.start, *self._midweek(day - timedelta(4)))))
        statements = self.written(added, scope, recurrence=recurrence, base_day=base_day)[1]
        adding = f"({added.name}[{self.one('t', 't', 't-2')}] else 0)"
        if self.chance(0.3):
            paid = self.name("paid")
            statements.append(f"input {paid}[t] from rates.rate, default 0")
            adding += f" + {paid}[t]"
        return statements + self.rewritten(reader, scope, adding=adding)

    def added_base_case(self, day, thing, scope):
        heading, _ = self.heading(thing, scope)
        return [f"{heading(str(self.one(*self._midweek(day))))} = 42"]

    def _midweek(self, earliest):
        """Most likely index days."""
        return [day for day in self.market.days if day >= earliest and day.weekday() in (1, 2)] or [self.market.last]
