"""Schedules, each made of others. Each comes back as an atom of the grammar."""

import calendar
from dataclasses import replace

from .scope import Draft

WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"]


class Schedules:
    def days(self, scope, depth=2):
        deep = depth > 0
        inputs = [thing.name for thing in scope.things if thing.name in ("rate", "fixing")]
        return self.choose(
            (2, lambda: self.one(*scope.find("schedule")).name),
            (2, lambda: f"(each {self.one(*WEEKDAYS)})"),
            (0.5, lambda: self.one("weekdays", "start", str(self.one(*self.market.days)))),
            (0.8, lambda: f'(exchange "{self.one(*self.exchanges)}"{self.one("", " as scheduled", " closing early")})'),
            (bool(inputs), lambda: f"(dates of {self.one(*inputs)})"),
            (2, lambda: self._nth_day(scope)),
            (2.5, lambda: self._days_where(scope)),
            (deep * 3, lambda: self._joined(scope, depth - 1)),
            (deep * 1.5, lambda: self._rolled(scope, depth - 1)),
            (deep * 2.5, lambda: self._offset(scope, depth - 1)),
        )

    def _looking_ahead(self, scope):
        """For the forms that need later days. Now and then they are given a schedule that has none yet."""
        return scope if self.chance(0.1) else scope.only_known_ahead()

    def _nth_day(self, scope):
        months = [calendar.month_name[day.month] for day in (self.market.first, self.market.last)]
        months = self.one("each month", "each month", months[0], ", ".join([*months, "July"]))
        ordinal = self.one("first", "second", "third", "fourth", "last", "last")
        if self.chance(0.4):
            return f"({ordinal} {self.one(*WEEKDAYS)} of {months})"
        among = self.one(*(self._looking_ahead(scope) if ordinal == "last" else scope).find("schedule")).name
        return f"({ordinal} day of {months}{self.one('', f' in {among}')})"

    def _days_where(self, scope):
        among = self.one(*scope.find("schedule")).name
        step, on = self.one(*[("days", "calendar")] * 3, ("calendar days", "any"), (f"days of {among}", among))
        inside = replace(scope, on=on, depth=1, cost=10, draft=Draft())
        test = self.decided(inside, share=0.97)
        if inside.is_ahead(self.spelling.mentioned(test)) or self.chance(0.3):
            # The reference would be slow to search years of days for a condition that never holds.
            test = f"{test} or mod(day_of_month(t), 5) = 0"
        return f"({step} where {test})"

    def _joined(self, scope, depth):
        return f"({self.days(scope, depth)} {self.one('or', 'or', 'or', 'and', 'except')} {self.days(scope, depth)})"

    def _rolled(self, scope, depth):
        direction = self.one("forward", "back")
        scope = self._looking_ahead(scope) if direction == "back" else scope
        target = self.one("", f" to {self.one(*scope.find('schedule')).name}")
        return f"({self.days(scope, depth)} rolled {direction}{target})"

    def _offset(self, scope, depth):
        side = self.one("after", "before")
        scope = self._looking_ahead(scope) if side == "before" else scope
        along = self.one(*scope.find("schedule")).name
        step = self.one("days", "days", "calendar days", "weekdays", f"days of {along}")
        return f"({self.one(1, 1, 2, 3, 'lag')} {step} {side} {self.days(scope, depth)})"
