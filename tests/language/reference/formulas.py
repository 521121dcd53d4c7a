"""The value of a formula at a place.

A `where` and a function's argument stand for their formulas. So a place keeps apart what each name means, which is
settled where the name is written, and the values that the variables have now, which travel with the evaluation.
"""

import math
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from indexrules.syntax import statements as s
from indexrules.syntax import tree as f

from . import searches
from .rulebook import literal
from .schedules import DAY, months_later
from .values import FUNCTIONS, OPERATORS, REDUCTIONS, Failure, apply, attempt, both, lacking, negate, settle


@dataclass(eq=False)
class Variable:
    """One that `is_array` has a value for each of `members`: a `repeat`'s state, or an optimisation's unknown."""

    members: list | None = None
    is_array: bool = False


@dataclass
class Argument:
    formula: object
    place: object


@dataclass
class Local:
    where: s.Where
    names: dict


@dataclass
class Readable:
    """Something with places, of which some may be filled. `members` are those of the last."""

    read: object
    members: list | None = None


@dataclass
class Place:
    index: object
    today: date
    names: dict = field(default_factory=dict)
    values: dict = field(default_factory=dict)
    user: object = None
    """Inside a `where`: the place at which it is used."""

    # Names

    def at(self, values):
        return Place(self.index, self.today, self.names, self.values | values, self.user)

    def bind(self, name, variable, value):
        names, values = self.names | {name: variable}, self.values | {variable: value}
        return Place(self.index, self.today, names, values, self.user)

    def new_variable(self, name, value, members=None, is_array=False):
        return self.bind(name, Variable(members, is_array), value)

    def with_wheres(self, wheres):
        names = dict(self.names)
        names |= {where.name.text: Local(where, names) for where in wheres}
        return Place(self.index, self.today, names, self.values)

    def meaning(self, name):
        if name in self.names:
            return self.names[name]
        return self.index.find(name) or (self.user and self.user.meaning(name))

    def stands_for(self, meaning):
        """The formula behind an argument or a `where`, and the place to read it at."""
        if isinstance(meaning, Argument):
            return meaning.formula, meaning.place.at(self.values)
        hiding = {name: self.names[name] for name in meaning.names.keys() & self.names.keys()}
        return meaning.where.body, Place(self.index, self.today, meaning.names | hiding, self.values, self)

    def variable(self, formula):
        """The variable that a rank, a `repeat` or an optimisation runs over all members."""
        if isinstance(formula, f.Group):
            return self.variable(formula.inner)
        if isinstance(meaning := self.meaning(formula.text), Variable):
            return meaning
        formula, place = self.stands_for(meaning)
        return place.variable(formula)

    def readable(self, formula):
        if isinstance(formula, f.Read):
            whole = self.readable(formula.name)
            return Readable(lambda more: whole.read([*map(self.value, formula.places), *more]), whole.members)
        if not isinstance(formula, f.Name):
            return Readable(lambda _: self.value(formula))
        match meaning := self.meaning(formula.text):
            case Variable(is_array=True):
                return Readable(lambda places: settle(self.values[meaning].get(places[0])), meaning.members)
            case Variable():
                return Readable(lambda _: settle(self.values[meaning]))
            case Local(where=s.Where(places=[heading])):
                (body, place), members = self.stands_for(meaning), self.index.members(heading.collection.text)

                def read_where(places):
                    inside = place.new_variable(heading.item.text, places[0], members)
                    return inside.value(body) if places[0] in members else None

                return Readable(read_where, members)
            case Local() | Argument():
                body, place = self.stands_for(meaning)
                inner, there = place.readable(body), place.index

                def passed(places):
                    found = inner.read([there.on_own_clock(one, self.index) for one in places])
                    return self.index.on_own_clock(found, there)

                return inner if there is self.index else Readable(passed, inner.members)
        owner, name = meaning

        def read(places):
            places = [owner.on_own_clock(place, self.index) for place in places]
            return self.index.on_own_clock(owner.read(name, places, self.today), owner)

        return Readable(read, (owner.dimensions(name) or [None])[-1])

    def dimension(self, formula):
        """The members, if the formula names a dimension."""
        meaning = isinstance(formula, f.Name) and self.meaning(formula.text)
        kinds = s.RangeDimension | s.DataDimension | s.Table
        if isinstance(meaning, tuple) and isinstance(meaning[0].rule(meaning[1]), kinds):
            return meaning[0].members(meaning[1])
        return None

    @property
    def t(self):
        return self.value(f.Name("t", span=None))

    # Formulas

    def attempt(self, formula):
        return attempt(self.value, formula)

    def value(self, formula):
        value = self.value
        match formula:
            case f.Name() | f.Read():
                return self.readable(formula).read([])
            case f.Number() | f.Date() | f.Text() | f.Truth() | f.Missing():
                return literal(formula)
            case f.Group():
                return value(formula.inner)
            case f.Add():
                return apply(lambda *sides: self._add(formula, *sides), value(formula.left), value(formula.right))
            case f.Multiply():
                left, right = value(formula.left), value(formula.right)
                if formula.operator == "/" and right == 0:
                    raise Failure("zero-divisor")
                return apply(OPERATORS[formula.operator], left, right)
            case f.Power():
                return apply(math.pow, value(formula.base), value(formula.exponent))
            case f.Signed():
                return apply(lambda x: -x if formula.sign == "-" else x, value(formula.operand))
            case f.Compare():
                sides = [self.attempt(side) for side in formula.sides]
                pairs = zip(formula.relations, sides, sides[1:], strict=False)
                return both(*(attempt(apply, OPERATORS[relation], a, b) for relation, a, b in pairs))
            case f.Logic():
                settling, left = formula.word == "or", self.attempt(formula.left)
                if left is settling or (right := self.attempt(formula.right)) is settling:
                    return settling
                return None if lacking([left, right]) else not settling
            case f.Not():
                return negate(value(formula.operand))
            case f.IsMissing():
                return (value(formula.operand) is None) != formula.negated
            case f.Else():
                return value(formula.fallback) if (first := value(formula.value)) is None else first
            case f.In():
                found = apply(lambda item: self._contains(formula.collection, item), value(formula.item))
                return negate(found) if formula.negated else found
            case f.Cases():
                return self._cases(formula.cases)
            case f.Call():
                return self._call(formula)
            case f.Nearest():
                return apply(lambda day: self._nearest(formula, day), value(formula.day) if formula.day else self.t)
            case f.Reduce():
                return self._reduce(formula)
            case f.Quantity():
                return formula.number.value
            case f.Clock():
                return time(*map(int, formula.text.split(":")))
            case f.Fail():
                raise Failure("rule-failed")
        return searches.FORMS[type(formula)](self, formula)

    def _add(self, formula, left, right):
        if not isinstance(left, date):
            return OPERATORS[formula.sign](left, right)
        if isinstance(right, date):
            return self.index.along(formula.step).count(right, left, self.today)
        steps = right if formula.sign == "+" else -right
        if isinstance(left, datetime):
            return left + timedelta(minutes=steps)
        if formula.step and formula.step.unit == "months":
            return months_later(left, steps)
        return self.index.along(formula.step).shift(left, steps, self.today)

    def _nearest(self, formula, day):
        schedule = self.index.schedule(formula.schedule.text)
        if formula.way == "on or before":
            return schedule.latest(day, self.today)
        return schedule.shift(day, 1 if formula.way == "after" else -1, self.today)

    def _contains(self, collection, item):
        if isinstance(collection, f.Read):
            return self.readable(collection).read([item])
        if (members := self.dimension(collection)) is not None:
            return item in members
        return self.index.schedule(collection.text).has(item, self.today)

    def _cases(self, cases):
        truths = [(self.attempt(case.test), case) for case in cases if case.test]
        chosen = [case for truth, case in truths if truth is True]
        if not chosen and lacking([truth for truth, _ in truths]):
            return None
        chosen = chosen or [case for case in cases if not case.test]
        if len(chosen) != 1:
            raise Failure("case-overlap" if chosen else "case-gap")
        return self.value(chosen[0].value)

    def _call(self, call):
        name = call.name.text
        if self.dimension(call.name) is not None:
            return self.value(call.arguments[0])
        if found := self.index.find(name):
            function = found[0].rule(found[1], self.index.run.rules_day)
            given = zip(function.parameters, call.arguments, strict=True)
            names = {"t": self.meaning("t")} | {one.text: Argument(formula, self) for one, formula in given}
            inside = Place(found[0], self.today, names, self.values).with_wheres(function.wheres)
            return self.index.on_own_clock(inside.value(function.body), found[0])
        arguments = [self.value(argument) for argument in call.arguments]
        if name == "elapsed_minutes":
            return apply(lambda *times: FUNCTIONS["clock_minutes"](*map(self.index.instant, times)), *arguments)
        return apply(FUNCTIONS[name], *arguments)

    # Reductions

    def terms(self, binders, test=None):
        """For each term, its place and whether it counts. A domain with no value gives one term with no place."""
        if not binders:
            yield self, self.attempt(test) if test else True
            return
        domain = attempt(self._domain, binders[0].domain)
        if not isinstance(domain, tuple):
            yield None, domain
            return
        items, members, condition = domain
        for item in items:
            if (belongs := attempt(condition, [item]) if condition else True) is not False:
                inside = self.new_variable(binders[0].variable.text, item, members)
                for place, counts in inside.terms(binders[1:], test):
                    yield place, attempt(both, belongs, counts)

    def _domain(self, domain):
        """The items in order, the dimension that they are of, and the condition that picks among them."""
        if (members := self.dimension(domain)) is not None:
            return members, members, None
        match domain:
            case f.Name() | f.Read():
                condition = self.readable(domain)
                return condition.members, condition.members, condition.read
            case f.Range():
                ends = self.value(domain.low), self.value(domain.high)
                items = apply(lambda low, high: [*map(float, range(math.ceil(low), math.floor(high) + 1))], *ends)
            case f.Window():
                ends = self.value(domain.length), self.value(domain.through) if domain.through else self.t
                items = apply(lambda *ends: self._window(domain.step, *ends), *ends)
            case f.Period():
                ends, skip = (self.value(domain.first), self.value(domain.last)), DAY * (not domain.includes_first)
                items = apply(lambda a, b: self.index.along(domain.step).within(a + skip, b, self.today), *ends)
            case f.Keys():
                items = apply(lambda day: self._keys(domain, day), self.value(domain.day))
        return None if items is None else (items, None, None)

    def _window(self, step, length, last):
        along = self.index.along(step)
        if step.unit == "months":
            return along.within(months_later(last, -length) + DAY, last, self.today)
        last = along.latest(last, self.today)
        return [along.shift(last, -back, self.today) for back in reversed(range(math.floor(length)))]

    def _keys(self, domain, day):
        owner, name = self.index.find(domain.input.text)
        if day > self.today and not owner.known_ahead(name):
            raise Failure("look-ahead")
        return owner.input(name).key_values(domain.key.text, day)

    def _reduce(self, formula):
        name, formulas = formula.name.text, formula.arguments
        leading = [self.attempt(formulas[0])] if name in ("percentile", "spline") else []
        formulas = [*formulas[len(leading) :], *([formula.binders[0].variable] * name.startswith("arg"))]
        terms, needed = [], list(leading)
        for place, counts in self.terms(formula.binders, formula.filter):
            if counts is True:
                terms.append([place.attempt(one) for one in formulas])
                needed += terms[-1]
            elif counts is not False:
                settles = name in ("count", "any", "all") and place and place.attempt(formulas[0]) is (name == "all")
                needed += [] if settles else [counts]
        if name in ("any", "all") and any(term is (name == "any") for (term,) in terms):
            return name == "any"
        fewest, reduction = REDUCTIONS[name]
        if lacking(needed) or len(terms) < fewest:
            return None
        return apply(reduction, *leading, [term[0] if len(term) == 1 else term for term in terms])
