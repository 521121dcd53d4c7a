"""From a name to a model that can be run."""

from __future__ import annotations

from collections.abc import Mapping

from ...diagnostics import Diagnostic, RulesError, Source, in_order
from ...model.analysis.foresight import with_guarded_reads
from ...model.analysis.lags import Lags
from ...model.build import build_model
from ...model.graph import Model
from .base_cases import missing_base_cases
from .claim_tests import with_claim_tests
from .cycles import cycles
from .look_ahead import look_ahead
from .off_schedule import off_schedule
from .optimisations import unsupported_optimisations
from .parameters import out_of_range


def structural_findings(model: Model) -> list[Diagnostic]:
    lags = Lags(model)
    checks = (cycles, look_ahead, missing_base_cases, off_schedule, unsupported_optimisations, out_of_range)
    return in_order([*model.errors, *model.warnings, *(found for check in checks for found in check(model, lags))])


def runnable_model(
    name: str, settings: Mapping[str, str] | None = None, files: Mapping[str, Source] | None = None
) -> Model:
    return made_runnable(build_model(name, settings, files))


def made_runnable(model: Model) -> Model:
    """Refuses a faulty model, and adds to any other the tests that a run must make."""
    model = with_claim_tests(model)
    if errors := [found for found in structural_findings(model) if found.severity == "error"]:
        raise RulesError(*errors)
    return with_guarded_reads(model)
