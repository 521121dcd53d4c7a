"""Gives parts of formulas names. It draws from a stream of its own, so one seed can be spelt in many ways."""

from itertools import count

from .scope import substitute, words


class Spelling:
    def __init__(self, random, share):
        self.random, self.share, self.numbers = random, share, count(1)
        self.statements = {}

    def mentioned(self, *texts):
        """The words of the texts, and of the functions and definitions that name their parts."""
        found = words(" ".join(texts))
        bodies = [self.statements[name].partition(" = ")[2] for name in found & self.statements.keys()]
        return found.union(*map(self.mentioned, bodies))

    def with_parts(self, *statements):
        names = sorted(self.mentioned(*statements) & self.statements.keys())
        return [*statements, *(self.statements[name] for name in names)]

    def part(self, text, scope, eager=False):
        """`eager` is for the parts that must follow the member."""
        if self.random.random() >= self.share * (2.5 if eager else 1) or text[0].isdigit() or len(text) < 3:
            return text
        draft = scope.draft
        wheres = draft.needed(text)
        mentioned = words(" ".join([text, *(body for _, body in wheres.values())]))
        variables = [one for one in scope.variables if one.name in mentioned and one.name != "t"]
        only_members = not wheres and all(one.type == "member" for one in variables)
        ways = [self.function]
        if draft.takes_wheres:
            ways += [self.where] * 3 + [self.placed_where] * (only_members and len(variables) == 1)
        if only_members and len(variables) < 3 and draft.name and draft.name not in self.mentioned(text) and scope.on:
            ways += [self.definition]
        return self.random.choice(ways)(text, scope, variables)

    def name(self, prefix):
        return f"{prefix}{next(self.numbers)}"

    def where(self, text, scope, variables):
        name = self.name("u")
        scope.draft.wheres[name] = name, text
        return name

    def placed_where(self, text, scope, variables):
        name, (member,) = self.name("u"), variables
        scope.draft.wheres[name] = f"{name}[own in {member.dimension.name}]", substitute(text, {member.name: "own"})
        return f"{name}[{member.name}]"

    def function(self, text, scope, variables):
        name, arguments = self.name("g"), ["t"] * bool(scope.on) + [one.name for one in variables]
        if not arguments:
            return text
        call = f"{name}({', '.join(arguments)})"
        self.statements[name] = scope.draft.finish(f"function {call} = {text}")
        return call

    def definition(self, text, scope, variables):
        """It is read only on `t`, on the statement's own schedule, so no read reaches before the run's first day."""
        name = self.name("n")
        places = ", ".join(["t", *(f"{one.name} in {one.dimension.name}" for one in variables)])
        self.statements[name] = f"{name}[{places}]{f' on {scope.on}' * (scope.on != 'calendar')} = {text}"
        return f"{name}[{', '.join(['t', *(one.name for one in variables)])}]"
