"""The forms that try many members or many values: ranks, iteration, roots and optimisation."""

import math
from itertools import permutations, product

from indexrules.syntax import tree as f

from .values import OPERATORS, Failure, apply, attempt, lacking, settle

_TIE, _SLACK, _RELAXATIONS = 1e-12, 1e-9, 1000


def rank(place, formula):
    variable = place.variable(formula.member)
    own, places = place.values[variable], {member: place.at({variable: member}) for member in variable.members}
    among = {member: at.attempt(formula.among) if formula.among else True for member, at in places.items()}
    if among[own] is False:
        return math.inf
    rivals = [member for member in places if among[member] is True]
    keys = {member: [places[member].value(key.value) for key in formula.keys] for member in rivals}
    groups = {member: places[member].value(formula.within) if formula.within else 0 for member in rivals}
    if lacking([*among.values(), *groups.values(), *(key for row in keys.values() for key in row)]):
        return None
    order = [member for member in rivals if groups[member] == groups[own]]
    for at, key in reversed(list(enumerate(formula.keys))):
        order.sort(key=lambda member, at=at: keys[member][at], reverse=key.descending)
    return order.index(own) + 1.0


def repeat(place, formula):
    variable = place.variable(formula.places[0]) if formula.places else None
    own, members = (place.values[variable], variable.members) if variable else (None, [None])
    places = {member: place.at({variable: member}) if variable else place for member in members}
    state = {member: at.attempt(formula.first) for member, at in places.items()}

    finished = set()

    def step(member, number):
        if member in finished:
            return state[member]
        at = places[member].new_variable(
            formula.state.text, state if variable else state[None], members, bool(variable)
        )
        at = at.new_variable(formula.counter.text, float(number)) if formula.counter else at
        if (done := at.attempt(formula.until)) is False:
            return at.value(formula.following)
        finished.add(member)
        return state[member] if done is True else done

    for number in range(1, int(place.value(formula.limit)) + 1):
        state = {member: attempt(step, member, number) for member in members}
    return settle(state[own])


def root(place, formula):
    def gap(guess):
        return apply(
            OPERATORS["-"], *map(place.new_variable(formula.unknown.text, guess).value, formula.equation.sides)
        )

    low, high = place.value(formula.low), place.value(formula.high)
    if lacking([low, high]) or lacking(ends := [gap(low), gap(high)]) or ends[0] * ends[1] > 0:
        return None
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if gap(middle) * ends[0] > 0 else (low, middle)
    return (low + high) / 2


def optimise(place, formula):
    """By trying every point. That serves for a few weights from 0 to 1, which is all that the generator asks for."""
    variable = place.variable(formula.unknown.places[0])
    members = variable.members
    among = [place.at({variable: member}).value(formula.among) if formula.among else True for member in members]
    if lacking(among):
        raise Failure("missing-value")
    step = place.value(formula.step) if formula.step else 0.25
    ticks = [step * n for n in range(round(1 / step) + 1)]
    grid = list(product(*(ticks if chosen else [0.0] for chosen in among)))
    for relaxed in range(_RELAXATIONS + 1 if formula.relaxing else 1):
        problem = _Problem(place, formula, members, relaxed)
        problem.require_numbers(grid[-1])
        if best := [weights for weights in grid if problem.allows(weights)]:
            for goal in formula.goals:
                costs = [problem.cost(goal, weights) for weights in best]
                least = min(costs)
                best = [one for one, cost in zip(best, costs, strict=True) if cost <= least + _TIE * abs(least)]
            weights = best[0] if formula.step else problem.refined(best[0], among, step)
            return weights[members.index(place.values[variable])]
    return None


class _Problem:
    def __init__(self, place, formula, members, relaxed):
        self.place, self.formula, self.members = place, formula, members
        if relaxing := formula.relaxing:
            first, increment = _number(place, relaxing.first), _number(place, relaxing.increment)
            self.place = place.new_variable(relaxing.limit.text, first + relaxed * increment)

    def at(self, weights):
        by_member = dict(zip(self.members, weights, strict=True))
        return self.place.new_variable(self.formula.unknown.name.text, by_member, self.members, is_array=True)

    def cost(self, goal, weights):
        return _number(self.at(weights), goal.value) * (1 if goal.minimises else -1)

    def allows(self, weights):
        return all(self._verdicts(weights))

    def require_numbers(self, weights):
        list(self._verdicts(weights))
        for goal in self.formula.goals:
            self.cost(goal, weights)

    def _verdicts(self, weights):
        for constraint in self.formula.constraints:
            for place, counts in self.at(weights).terms(constraint.binders, constraint.filter):
                if lacking([counts]):
                    raise Failure("missing-value")
                sides = [_number(place, side) for side in constraint.test.sides] if counts else []
                for relation, left, right in zip(constraint.test.relations, sides, sides[1:], strict=False):
                    yield OPERATORS[relation](left, right) or abs(left - right) <= _SLACK

    def refined(self, weights, among, step):
        """Moves weight between pairs in ever smaller steps, which finds the least of a sum of convex terms."""
        goal, free = self.formula.goals[0], [at for at, chosen in enumerate(among) if chosen]
        least = self.cost(goal, weights)
        while step > 1e-8:
            for giver, taker in permutations([*free, None], 2):
                moved = [weight + step * ((at == taker) - (at == giver)) for at, weight in enumerate(weights)]
                if self.allows(moved) and (cost := self.cost(goal, moved)) < least:
                    weights, least = moved, cost
                    break
            else:
                step /= 2
        return weights


def _number(place, formula):
    if (number := place.value(formula)) is None:
        raise Failure("missing-value")
    return number


FORMS = {f.Rank: rank, f.Repeat: repeat, f.Root: root, f.Optimise: optimise}
