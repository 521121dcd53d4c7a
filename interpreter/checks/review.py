"""Every check, on one rule file and all that it uses."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..diagnostics import Diagnostic, RulesError, in_order
from ..model.analysis.lags import Lags
from ..model.build import build_model, settings_of
from ..model.graph import Model
from ..syntax.parser import parse
from ..syntax.statements import Remark
from .habits.exchanges import unknown_exchanges
from .habits.same_day import same_day_signals
from .habits.slips import slips_in
from .habits.units import unit_mismatches
from .habits.unused import unused_names
from .proofs.cases import gaps_and_overlaps, unreachable_cases
from .proofs.claims import claims
from .proofs.constraints import impossible_constraints
from .proofs.domains import operands_out_of_domain
from .proofs.prover import Outcome, Prover
from .structure.look_ahead import computed_days
from .structure.runnable import structural_findings


@dataclass(frozen=True)
class Review:
    """`diagnostics` holds errors, warnings and notes, such as the undecided points. `proved` counts by kind."""

    diagnostics: tuple[Diagnostic, ...]
    proved: Mapping[str, int] = field(default_factory=dict)
    readings: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not any(found.severity == "error" for found in self.diagnostics)


def check(name: str | os.PathLike[str], parameters: Mapping[str, object] | None = None) -> Review:
    """Checks a shipped methodology or a rule file, with no market data. A fault is a finding, not an exception."""
    try:
        model = build_model(os.fspath(name), settings_of(parameters))
    except RulesError as failure:
        return Review(failure.diagnostics)
    found, outcomes = structural_findings(model), dict[str, list[Outcome]]()
    found += [*unit_mismatches(model), *unknown_exchanges(model), *slips_in(model, set(model.files.values()))]
    if not any(one.code == "cycle" for one in found):
        prover = Prover(model)
        outcomes = {
            "sets of cases": gaps_and_overlaps(prover),
            "divisors and domains": operands_out_of_domain(prover),
            "computed days": list(computed_days(model, Lags(model))),
        }
        found += impossible_constraints(model)
        # With a statement missing, every claim would be in doubt and much would look unused.
        if not model.errors:
            outcomes["claims"] = claims(prover)
            found += [*unreachable_cases(prover, _own_files(model)), *unused_names(model), *same_day_signals(model)]
    found += [outcome for group in outcomes.values() for outcome in group if outcome]
    return Review(
        tuple(in_order(found)), {kind: group.count(None) for kind, group in outcomes.items()}, _readings(model)
    )


def _own_files(model: Model) -> set[str]:
    return set() if model.main.is_library else {model.files[""].path}


def _readings(model: Model) -> tuple[str, ...]:
    files = dict.fromkeys(model.rule_files)
    remarks = [node for source in files for statement in parse(source).statements for node in statement.walk()]
    return tuple(
        f"{node.span.place}: {node.word}: {node.text.text}"
        for node in remarks
        if isinstance(node, Remark) and node.word != "note"
    )
