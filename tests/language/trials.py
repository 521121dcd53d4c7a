"""Each property with the cases that it is tried on. The tests and `make fuzz` share these."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from . import commands, properties
from .findings import Finding, finding_of
from .generator import generate
from .mangling import mangled
from .reduction import reduced


@dataclass(frozen=True)
class Trial:
    check: Callable
    case_for: Callable = generate
    share: int = 1
    """Of the cases in a long run."""

    def reduce(self, case, finding, seconds):
        """The trial, the smallest case found in the time that fails it in the same way, and the finding."""
        if case.respelt:
            # Two spellings cannot be cut down together, but if they differ then one differs from the reference.
            for spelling in (case.respelt, replace(case, respelt=None)):
                if isinstance(other := finding_of(properties.agreement, spelling), Finding):
                    return TRIALS["agreement"].reduce(spelling, other, seconds)
            return self, case, finding

        def still_fails(smaller):
            other = finding_of(self.check, smaller)
            return isinstance(other, Finding) and (other.kind, other.subject) == (finding.kind, finding.subject)

        case = reduced(case, still_fails, seconds, finding.subject)
        return self, case, finding_of(self.check, case)


def _inline_and_named(seed):
    return replace(generate(seed, named=0), respelt=generate(seed, spelling=1, named=0.3))


def _amended(seed):
    cases = map(generate, count(1000 * seed))
    return next(case for case in cases if "amend from" in case.files["index.rules"])


TRIALS = {
    "agreement": Trial(properties.agreement, share=10),
    "same_meaning": Trial(properties.same_meaning, _inline_and_named, share=3),
    "order_and_names": Trial(properties.order_and_names, share=1),
    "closed_past": Trial(properties.closed_past, share=2),
    "dated_amendments": Trial(properties.dated_amendments, _amended, share=2),
    "every_command": Trial(commands.every_command, share=1),
    "mangled_text": Trial(commands.mangled_text, mangled, share=4),
}
