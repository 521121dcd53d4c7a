"""Reductions, and the domains that they range over."""

from .scope import Variable


class Reductions:
    def reduction(self, scope):
        clause, inside = self.for_clause(scope)
        return self.choose(
            (5, lambda: f"{self.one('sum', 'sum', 'min', 'max')}({self.present(inside, share=0.5)} {clause})"),
            (1, lambda: f"product({self.bounded(inside, -3, 3)} {clause})"),
            (1.5, lambda: f"count({self.decided(inside, share=0.5)} {clause})"),
            (0.5, lambda: f"count({inside.variables[-1].name} {clause})"),
        )

    def for_clause(self, scope, first=None):
        text, inside = first or self.binder(scope)
        while not first and inside.affords(3) and self.chance(0.25):
            second, inside = self.binder(inside)
            text += f", {second}"
        return f"for {text}" + (f" if {self.decided(inside)}" if self.chance(0.3) else ""), inside

    def binder(self, scope):
        return self.choose(
            (4, lambda: self.member_binder(scope, self.dimension())),
            (1.5, lambda: self._range_binder(scope)),
            (bool(scope.on) * 4, lambda: self.day_binder(scope)),
        )

    def dimension(self):
        return self.dimensions["stock"] if self.chance(0.6) else self.one(*self.dimensions.values())

    def member_binder(self, scope, dimension):
        name, domain = scope.fresh(), dimension.name
        conditions = [one for one in scope.find("value", type="truth", places=(dimension,)) if scope.on or not one.on]
        if conditions and self.chance(0.4):
            condition = self.one(*conditions)
            domain = f"{condition.name}[{self.day_for(condition, scope)}]" if condition.on else condition.name
        return f"{name} in {domain}", scope.inside(Variable(name, "member", dimension), times=3)

    def _range_binder(self, scope):
        name, low = scope.fresh(), self.one("0", "1", "1", "-1", "0.5", "lag", "(lag - 1)")
        return f"{name} in {low}..{self.whole(scope, 0, 3)}", scope.inside(Variable(name, "number"), times=3)

    def day_binder(self, scope):
        name, schedule = scope.fresh(), self.one(*scope.find("schedule")).name
        step, on = self.one(
            *[("days", "calendar")] * 3, ("calendar days", None), ("weekdays", None), (f"days of {schedule}", schedule)
        )
        through = self.one("", "", " through t-1", f" through {self.day(scope)}")
        domain, times = self.choose(
            (5, lambda: (f"last {self.one('lag', '2.5', *[self.whole(scope, 1, 4)] * 4)} {step}{through}", 4)),
            (2, lambda: (self._period(step, scope), 5)),
            (scope.affords(25) * 0.5, lambda: (f"last 1 month{through}", 25)),
        )
        variable = Variable(name, "day", on="calendar" if "month" in domain else on)
        return f"{name} in {domain}", scope.inside(variable, times=times)

    def _period(self, step, scope):
        first, last = f"max({self.day(scope)}, t - 6 calendar days)", self.one("t", "t", self.day(scope))
        return f"{step} {self.one('after', 'from')} {first} through {last}"
