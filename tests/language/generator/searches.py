"""Ranks, iteration, roots and optimisations, with generated formulas in each of their parts."""

from dataclasses import replace

from .scope import Variable


class Searches:
    def rank(self, scope):
        member, inside = self.one(*scope.members()), scope.inside(times=3)
        keys = [self._key(member, inside) + self.one("", " descending") for _ in range(self.one(1, 1, 1, 2, 2, 3))]
        among = f" among {self._picking(member, inside)}" if self.chance(0.4) else ""
        within = f" within {self._group(member, inside)}" if self.chance(0.3) else ""
        rank = f"rank({member.name} by {', '.join(keys)}{among}{within})"
        # Infinity is defined only for comparisons, arithmetic, `min` and `max`.
        return self.one(f"min({rank}, 9)", f"min({rank} * {self.one(0, 2, 2)}, 9)") if among else rank

    def _varying(self, member, scope):
        """A number that differs between members, so that it shows whether a part follows the member."""
        first = member.dimension.literals[0]
        own = [f"(| 12 if {member.name} = {first} | 9 otherwise)"]
        if member.dimension.name == "stock" and scope.on and scope.has("close"):
            own += [f"(close[t, {member.name}] else 10)"] * 5
        text = self.spelling.part(self.one(*own), scope, eager=True)
        return self.one(text, f"({text} {self.one('+', '*')} {self.present(scope, True)})", self.present(scope, True))

    def _picking(self, member, scope):
        return self.one(f"({self._varying(member, scope)} > 10)", self.decided(scope, True))

    def _key(self, member, scope):
        return self.choose(
            (8, lambda: self._varying(member, scope)),
            (1, lambda: f'({self.formula("text", scope, True)} else "none")'),
            (bool(scope.on), lambda: self.day(scope)),
        )

    def _group(self, member, scope):
        text = f'({self.formula("text", scope, True)} else "none")'
        return self.one(text, f"mod(floor({self._varying(member, scope)}), 2)")

    def repeat(self, scope):
        """A step is clamped, so that nothing overflows."""
        member = self.one(*scope.members()) if scope.members() and self.chance(0.75) else None
        state = Variable(self.name("state"), "array" if member else "number", member and member.dimension)
        counter = Variable(self.name("turn"), "number") if self.chance(0.5) else None
        outside = scope.inside(times=3 if member else 1)
        inside = outside.inside(state, *[counter] * bool(counter), times=3)
        own = f"{state.name}[{member.name}]" if member else state.name
        step = f"clamp({own} {self.one('+', '* 0.5 +', '-')} {self.present(inside, True)}, -99, 99)"
        if self.chance(0.3):
            step = f"| {step} if {self.decided(inside, True)} | {own} + 1 otherwise"
        until = self.one(f"{own} > 12", "false", self.decided(inside, True))
        counting = f" counting {counter.name}" if counter else ""
        first = self._varying(member, outside) if member else self.present(outside, True)
        limit = self.one(1, 2, 3, "lag")
        return f"repeat {own} from {first}{counting} next {step} until {until} at most {limit} times"

    def root(self, scope):
        """The left side rises, so there is one root at most. No end is one."""
        unknown, inside = self.name("guess"), scope.inside(times=40)
        inside = replace(inside, depth=min(inside.depth, 0))
        left = f"{unknown} * {self.one(unknown, '1', f'exp({unknown})')} + {unknown} * {self.bounded(inside, 1, 3)}"
        return f"{unknown} in 0.0137..{self.one('2.7183', '3.1416')} such that {left} = {self.bounded(inside)}"

    def optimisation(self, scope, on_grid):
        """Weights lie from 0 to 1. Off a grid the goal is a sum of squares, so its optimum is unique."""
        member = scope.members()[0]
        dimension, unknown = member.dimension, self.name("choice")
        other = Variable(scope.fresh(), "member", dimension)
        answer = (replace(member, type="answer"),)
        inside = replace(scope, variables=answer, depth=0).inside(other, times=40)
        weight, every = f"{unknown}[{other.name}]", f"for {other.name} in {dimension.name}"
        among = f" among {self._picking(member, replace(scope.inside(times=10), depth=1))}" if self.chance(0.4) else ""

        def coefficient():
            return f"clamp({self._varying(other, inside)} else {self.one(1, 1, 1, 'missing')}, -20, 20)"

        constraints = [f"sum({weight} {every}) {self.one('=', '=', '<=')} 1", f"0 <= {weight} <= 1 {every}"]
        if self.chance(0.4):
            constraints.append(f"{weight} <= 50% {every} if {self.decided(inside, True, 1)}")
        if not on_grid:
            goal = f"minimises sum(({weight} - {coefficient()} * 0.0431) ^ 2 {every})"
            subject = f" subject to {' and '.join(constraints)}"
            if self.chance(0.5):
                goal = f"minimises sum(({weight} - 0.5 - {coefficient()} * 0.0173) ^ 2 {every})"
                subject = self.one("", f" subject to {constraints[1]}")
            return f"{unknown}[{member.name}]{among} that {goal}{subject}"

        def goal():
            # Whole coefficients make ties exact.
            term = self.one(weight, weight, f"{weight} * {weight}", f"abs({weight} - 0.5)")
            sense = self.one("maximises", "minimises", "maximizes", "minimizes")
            return f"{sense} sum({term} * floor({coefficient()}) {every})"

        relaxing = ""
        if self.chance(0.3):
            limit = self.name("limit")
            constraints[0] = f"sum({weight} {every}) <= 1"
            constraints.append(f"2 - sum({weight} {every}) <= {limit}")
            relaxing = f" relaxing {limit} from 0.25 by 50%"
        goals = " then ".join(goal() for _ in range(self.one(1, 1, 2, 3)))
        step = self.one("50%", "25%") if len(dimension.literals) < 3 else "50%"
        subject = " and ".join(constraints)
        return f"{unknown}[{member.name}]{among} in steps of {step} that {goals} subject to {subject}{relaxing}"
