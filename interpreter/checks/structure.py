"""The checks that a file must pass before it can run. They need no sympy."""

from __future__ import annotations

from collections.abc import Mapping

from ..diagnostics import Diagnostic, RulesError, Source, in_order
from ..model.build import build_model
from ..model.graph import Model
from ..model.lags import Lags, guard_undecided
from .base_cases import missing_base_cases
from .cycles import cycles
from .look_ahead import look_ahead
from .off_schedule import off_schedule
from .optimisations import unsupported_optimisations
from .parameters import out_of_range
from .watches import add_watches


def structural_findings(model: Model, lags: Lags | None = None) -> list[Diagnostic]:
    lags = lags or Lags(model)
    checks = (cycles, look_ahead, missing_base_cases, off_schedule, unsupported_optimisations, out_of_range)
    return in_order([*model.errors, *(found for check in checks for found in check(model, lags))])


def runnable_model(
    name: str, settings: Mapping[str, str] | None = None, files: Mapping[str, Source] | None = None
) -> Model:
    return made_runnable(build_model(name, settings, files))


def made_runnable(model: Model) -> Model:
    """Refuses a faulty model, and adds to a sound one the tests that a run must make."""
    add_watches(model)
    lags = Lags(model)
    if errors := [found for found in structural_findings(model, lags) if found.severity == "error"]:
        raise RulesError(*errors)
    guard_undecided(model, lags)
    return model
