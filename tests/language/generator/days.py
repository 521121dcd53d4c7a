"""Days and times, and the numbers that come from them."""

from .market import CLOCKS

STEPS = ["", "", "", " days", " calendar days", " weekdays"]


class Days:
    def step(self, scope):
        return self.one(*STEPS, f" days of {self.one(*scope.find('schedule')).name}")

    def new_day(self, scope):
        deep, schedule = scope.depth >= 0, self.one(*scope.find("schedule")).name

        def base():
            return self.day(scope) if deep and self.chance(0.4) else "t"

        return self.choose(
            *self.any_type("day", scope),
            (2, lambda: "t"),
            (4, lambda: f"({base()} - {self.whole(scope, 0, 3)}{self.step(scope)})"),
            (0.3, lambda: f"({base()} - 1 month)"),
            (1, lambda: f"(last {schedule})"),
            (2, lambda: f"(last {schedule} {self.one('before', 'on or before')} {base()})"),
            (deep * 0.5, lambda: f"min({self.any_day(scope)}, t)"),
            (deep * scope.affords(5) * 0.5, lambda: self.best(scope, self.day_binder(scope))),
            (1.2, lambda: self._perhaps_ahead(scope, schedule)),
        )

    def _perhaps_ahead(self, scope, schedule):
        """Only the day that these come to shows whether they look ahead."""
        return self.choose(
            (3, lambda: f"(next {schedule} after (last {schedule} before t))"),
            (1, lambda: f"(next {schedule} after (t - 3))"),
            (1, lambda: f"((last {schedule}) + {self.one(1, 2)}{self.step(scope)})"),
            (1, lambda: f"(t - {self.whole(scope, -1, 2)})"),
            (0.1, lambda: f"(t - {self.bounded(scope, 0, 2)})"),
            (2, lambda: self.one("start", "(start + 2)", str(self.one(*self.market.days[:6])))),
        )

    def any_day(self, scope):
        schedule = self.one(*scope.find("schedule", ahead=True)).name
        return self.choose(
            (3, lambda: self.day(scope)),
            (1, lambda: f"(t + {self.whole(scope, 1, 3)}{self.one(*STEPS, ' months', f' days of {schedule}')})"),
            (1, lambda: f"(next {schedule} after {self.one('t', self.day(scope))})"),
        )

    def day_for(self, thing, scope):
        """A day on which the thing most likely exists, and may be read."""
        fitting = [one.name for one in scope.of_type("day") if thing.on in ("any", one.on)]
        plain, deep = thing.on in ("any", scope.on, "every_day"), scope.depth >= -1

        def other():
            return self.any_day(scope) if thing.ahead else self.day(scope)

        return self.choose(
            (bool(fitting) * 12, lambda: fitting[-1]),
            (6, lambda: "t" if plain else f"last {thing.on}"),
            (1.5, lambda: "t-1" if thing.on in ("any", "calendar") else f"last {thing.on} before t"),
            (
                deep * 2.5,
                lambda: other() if thing.on in ("any", "every_day") else f"last {thing.on} on or before {other()}",
            ),
            (deep * 0.1, other),
            (
                deep * (thing.on == "any") * 0.6,
                lambda: self._perhaps_ahead(scope, self.one(*scope.find("schedule")).name),
            ),
        )

    def new_time(self, scope):
        return self.choose(
            *self.any_type("time", scope),
            (4, lambda: f"at({self.one('t', 't', self.day(scope))}, {self.one(*CLOCKS)})"),
            (
                (scope.depth >= 0) * 1.5,
                lambda: f"({self.formula('time', scope)} {self.one('+', '-')} {self.one(1, 10, 45, 600)} minutes)",
            ),
        )

    def from_days(self, scope):
        a, b = self.any_day(scope), self.day(scope)
        return self.choose(
            (1, lambda: f"{self.one('act', 'act360', 'act365')}({b}, {a})"),
            (1, lambda: f"{self.one('year', 'month', 'day_of_month', 'day_of_week')}({a})"),
            (1, lambda: f"({a} - {b}{self.step(scope)})"),
        )

    def from_times(self, scope):
        time, stock = self.formula("time", scope), self.member(self.dimensions["stock"], scope)
        return self.choose(
            (scope.has("tick") * 4, lambda: f"tick[{self.one(time, time, f'just_before({time})')}, {stock}]"),
            (1.5, lambda: f"{self.one('clock', 'elapsed')}_minutes({self.formula('time', scope)}, {time})"),
            (scope.has("sub.tick") * 2, lambda: f'sub.tick[{time}, "A"]'),
            (scope.has("bid") * scope.affords(3) * 2, lambda: self._from_quotes(scope, time)),
        )

    def _from_quotes(self, scope, time):
        strike = scope.fresh()
        term = self.one(strike, f'(bid[at(t, 15:20), {self.market.expiries[0]}, {strike}, "C"] else 0)')
        return f"{self.one('sum', 'max')}({term} for {strike} in strike of bid on {self.day(scope)})"
