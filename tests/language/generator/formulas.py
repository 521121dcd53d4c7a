"""Formulas of each type. Each comes back as an atom of the grammar, so any can stand inside any other.

Nothing here may differ between two correct evaluators by a bit. What is not worked out exactly (`exp`, `stdev`, a root)
takes bounded operands, and is shifted off every tie and rounded before anything else reads it.
"""

from .scope import Variable

NUMBERS = ["0", "1", "1", "2", "3", "0.5", "2.5", "10", "11", "25%", "1.5e1", "1_000", "0.1"]
RELATIONS = ["<", "<=", ">", ">=", "<", ">", "=", "!=", "≤", "≥", "≠"]


def steadied(text):
    return f"round({text} + 0.0000318309886, 4)"


class Formulas:
    """One part of `IndexWriter`, as are the classes of the files beside this one."""

    def one(self, *options):
        return self.random.choice(options)

    def chance(self, share):
        return self.random.random() < share

    def choose(self, *options):
        """Each option is (weight, how to write it); a weight may be an empty list or False."""
        options = [(weight, write) for weight, write in options if weight]
        return self.random.choices([write for _, write in options], [weight for weight, _ in options])[0]()

    def formula(self, type, scope, eager=False):
        write = {"number": self._number, "truth": self._truth, "day": self.new_day, "time": self.new_time}
        text = write[type](scope.deeper()) if type in write else self._text(scope.deeper())
        return self.spelling.part(text, scope, eager)

    def number(self, scope, eager=False):
        return self.formula("number", scope, eager)

    def truth(self, scope, eager=False):
        return self.formula("truth", scope, eager)

    def day(self, scope):
        """Most often not after `t`."""
        return self.formula("day", scope)

    def present(self, scope, eager=False, share=0.85):
        text = self.number(scope, eager)
        return f"({text} else {self.one(*NUMBERS)})" if self.chance(share) else text

    def decided(self, scope, eager=False, share=0.85):
        text = self.truth(scope, eager)
        return f"({text} else {self.one('true', 'false')})" if self.chance(share) else text

    def bounded(self, scope, low=-50, high=50):
        return f"clamp({self.present(scope, share=0.5)}, {low}, {high})"

    def whole(self, scope, low, high):
        if self.chance(0.75) or scope.depth < 0:
            return str(self.random.randint(max(low, 0), high))
        return f"(mod(floor({self.bounded(scope)}), {high - low + 1}) + {low})"

    # Forms of any type

    def any_type(self, type, scope):
        deep = scope.depth >= 0
        values = [thing for thing in scope.find("value", type=type) if scope.on or not thing.on]
        calls = [thing for thing in scope.find("function", type=type) if self._callable(thing, scope)]
        own = scope.of_type(type)
        return [
            (
                bool(values) * (5 if type in ("number", "truth") else 1),
                lambda: self.read(self._likely(values, scope), scope),
            ),
            (bool(own) * 4, lambda: self.one(*own).name),
            (deep * bool(calls) * 3, lambda: self.call(self.one(*calls), scope)),
            (deep * 1.2, lambda: f"({self.cases(type, scope)})"),
            (deep * 1.2, lambda: f"({self.formula(type, scope)} else {self.formula(type, scope)})"),
        ]

    def _likely(self, things, scope):
        """Those that vary with a member in scope, and generated definitions, come up more often."""
        dimensions = {one.dimension for one in scope.members()}
        weights = [1 + 4 * bool(dimensions & set(thing.places)) + thing.name[-1].isdigit() for thing in things]
        return self.random.choices(things, weights)[0]

    def cases(self, type, scope):
        first = self.formula(type, scope)
        last = self.choose(
            (20, lambda: self.formula(type, scope)),
            (1, lambda: "missing"),
            (1, lambda: 'fail "Not" "on {t}."' if scope.on else 'fail "No."'),
        )
        if self.chance(0.7):
            return f"| {first} if {self.decided(scope, share=0.5)} | {last} otherwise"
        pivot, (low, high) = self.number(scope), self.one(*[("<", ">=")] * 6, ("<=", ">"), ("<", ">"), ("<=", ">="))
        return f"| {first} if {pivot} {low} 10 | {last} if {pivot} {high} 10"

    def read(self, thing, scope):
        places = [self.day_for(thing, scope)] if thing.on else []
        places += [self.member(dimension, scope) for dimension in thing.places]
        return f"{thing.name}[{', '.join(places)}]" if places else thing.name

    def _callable(self, function, scope):
        members = [one.dimension for one in function.places if one.type == "member"]
        series = not any(one.type == "series" for one in function.places) or self._series(scope)
        return scope.on and series and scope.affords(function.cost) and all(map(scope.members, members))

    def _series(self, scope):
        inputs = scope.find("value", type="number", on="any")
        return [thing for thing in inputs if thing.places == (self.dimensions["stock"],)]

    def call(self, function, scope):
        def argument(parameter):
            if parameter.name == "t":
                return "t" if self.chance(0.7) else self.day(scope)
            if parameter.type == "member":
                return self.one(*scope.members(parameter.dimension)).name
            if parameter.type == "series":
                return self.one(*self._series(scope)).name + "[t]" * (parameter.on is None)
            return self.formula(parameter.type, scope.inside(times=function.cost))

        return f"{function.name}({', '.join(map(argument, function.places))})"

    # Numbers

    def _number(self, scope):
        deep, dated = scope.depth >= 0, bool(scope.on)
        numeric = [one for one in scope.members() if one.dimension.type == "number"]
        arrays = scope.of_type("array") + scope.of_type("series")
        number = self.number
        return self.choose(
            *self.any_type("number", scope),
            (1, lambda: self.one(*NUMBERS)),
            (bool(numeric), lambda: self.one(*numeric).name),
            (bool(arrays) * 5, lambda: self._element(self.one(*arrays), scope)),
            (deep * 4, lambda: f"({number(scope)} {self.one('+', '-', '*', '+', '−', '×')} {number(scope)})"),
            (deep * 0.8, lambda: f"({number(scope)} / (abs({number(scope)}) + 1))"),
            (deep * 0.4, lambda: f"({number(scope)} ÷ mod(floor({number(scope)}), 4))"),
            (deep * 0.5, lambda: f'(| fail "Now and then." if {self.decided(scope)} | {number(scope)} otherwise)'),
            (deep * 0.4, lambda: f"({self.one('-', '+')}{number(scope)})"),
            (deep * 2, lambda: self._function(scope)),
            (deep * 1, lambda: steadied(self.inexact(scope))),
            (deep * scope.affords(4) * 4, lambda: self.reduction(scope)),
            (deep * scope.affords(4) * bool(scope.members()) * 3, lambda: self.rank(scope)),
            (deep * scope.affords(12) * 1, lambda: f"({self.repeat(scope)})"),
            (deep * scope.affords(40) * 0.3, lambda: steadied(f"({self.root(scope)})")),
            (deep * dated * 1.5, lambda: self.from_days(scope)),
            (deep * dated * (0.5 + 2 * scope.has("tick")), lambda: self.from_times(scope)),
        )

    def _element(self, array, scope):
        return f"{array.name}[{'t, ' * bool(array.on)}{self.member(array.dimension, scope)}]"

    def _function(self, scope):
        x = self.number(scope)
        return self.choose(
            (3, lambda: f"{self.one('abs', 'floor', 'ceil')}({x})"),
            (1, lambda: f"sqrt({self.one(*[f'abs({x})'] * 5, x)})"),
            (1, lambda: f"mod({x}, {self.one('2', '3', '-3', '0.75')})"),
            (1, lambda: f"round({x}, {self.one('0', '1', '2', '-1')})"),
            (3, lambda: f"{self.one('min', 'max')}({x}, {self.number(scope)}{self.one('', '', ', 10')})"),
            (1, lambda: f"clamp({x}, {self.number(scope)}, {self.number(scope)})"),
        )

    def inexact(self, scope):
        return self.choose(
            (1, lambda: f"exp({self.bounded(scope, -4, 4)})"),
            (1, lambda: f"ln({self.bounded(scope, self.one(0.5, 0.5, 0.5, 0))})"),
            (1, lambda: f"normal_cdf({self.bounded(scope)} / 8)"),
            (1, lambda: f"{self.bounded(scope, -9, 9)} ^ {self.one('2', '3')}"),
            (1, lambda: f"{self.bounded(scope, 0.5, 9)} ^ {self.one('0.5', '-1', '-1.5')}"),
            (scope.affords(4) * 3, lambda: self._statistic(scope)),
            (scope.affords(4), lambda: self._spline(scope)),
        )

    def _statistic(self, scope):
        clause, inside = self.for_clause(scope)
        opening = self.one("stdev(", "mean(", "median(", "percentile(80%, ", "percentile(0.25, ")
        return f"{opening}{self.bounded(inside)} {clause})"

    def _spline(self, scope):
        knot = Variable(scope.fresh(), "number")
        height = self.bounded(scope.inside(knot, times=4))
        return (
            f"spline({self.bounded(scope, -2, 7)}, {knot.name}, {height} for {knot.name} in 1..{self.one(1, 2, 4, 4)})"
        )

    # Conditions

    def _truth(self, scope):
        deep, dated, truth = scope.depth >= 0, bool(scope.on), self.truth
        relation, negation = self.one(*RELATIONS), self.one("", "not ")
        tested = self.one("number", "number", "truth", "day" if dated else "text")
        return self.choose(
            *self.any_type("truth", scope),
            (0.3, lambda: self.one("true", "false")),
            (6, lambda: f"({self.number(scope)} {relation} {self.one('2', '10', '11', self.number(scope))})"),
            (deep * 0.7, lambda: f"(1 {self.one('<', '<=')} {self.number(scope)} <= {self.number(scope)})"),
            (deep * 3, lambda: f"({truth(scope)} {self.one('and', 'or')} {truth(scope)})"),
            (deep * 1, lambda: f"(not {truth(scope)})"),
            (deep * 1.5, lambda: f"({self.formula(tested, scope)} is {negation}missing)"),
            (
                dated * 2,
                lambda: f"({self.one('t', self.day(scope))} {negation}in {self.one(*scope.find('schedule')).name})",
            ),
            (deep * dated, lambda: f"({self.any_day(scope)} {relation} {self.day(scope)})"),
            (
                deep * 0.7,
                lambda: f"({self.formula('text', scope)} {self.one('=', '!=')} {self.formula('text', scope)})",
            ),
            (
                deep * 0.7,
                lambda: f"({self.member(self.dimensions['stock'], scope)} {negation}in {self._text_dimension().name})",
            ),
            (deep * scope.affords(4) * 1.5, lambda: self._quantified(scope)),
        )

    def _quantified(self, scope):
        clause, inside = self.for_clause(scope)
        return f"{self.one('any', 'all')}({self.decided(inside, share=0.5)} {clause})"

    # Members and texts

    def _text_dimension(self):
        return self.one(*(one for one in self.dimensions.values() if one.type == "text"))

    def member(self, dimension, scope):
        own, deep = scope.members(dimension), scope.depth >= 0
        others = [one for one in scope.members() if one.dimension.type == dimension.type == "text" and one not in own]
        return self.choose(
            (bool(own) * 25, lambda: self.one(*own, own[-1]).name),
            (2, lambda: self.one(*dimension.literals)),
            (bool(others) * 1.5, lambda: f"{dimension.name}({self.one(*others).name})"),
            (deep * scope.affords(4) * 0.7, lambda: self.best(scope, self.member_binder(scope, dimension))),
            (deep * (dimension.name == "slot"), lambda: self.whole(scope.deeper(), 1, 4)),
            (
                deep * (dimension.name == "grade") * scope.has("sector"),
                lambda: f"sector[{self.member(self.dimensions['stock'], scope)}]",
            ),
        )

    def best(self, scope, binder):
        clause, inside = self.for_clause(scope.deeper(), (binder[0], binder[1].deeper()))
        return f"{self.one('argmin', 'argmax')}({self.present(inside)} {clause})"

    def _text(self, scope):
        return self.choose(*self.any_type("text", scope), (0.5, lambda: self.one('"low"', '"high"', '"A"')))
