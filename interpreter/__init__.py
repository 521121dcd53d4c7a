"""Calculates rules-based financial indices from rule files that read like their rulebooks.

The names below are the public API, which docs/api.md describes; the modules behind them may change. Each is imported
when it is first used, so that importing this package is instant.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Result, run
    from .batch.runner import run_batch
    from .catalog import list_indices
    from .checks.review import check
    from .compare.diff import diff
    from .demo import run_demo
    from .diagnostics import Diagnostic, RulesError
    from .explanations.tree import explain
    from .ledger.closing import close, restate
    from .ledger.history import history, verify
    from .ledger.holdings import constituents
    from .ledger.indicative import Indicative
    from .reports.page import report
    from .reports.requirements import inputs
    from .scenarios.verdicts import run_scenarios

__all__ = [
    "Diagnostic",
    "Indicative",
    "Result",
    "RulesError",
    "check",
    "close",
    "constituents",
    "diff",
    "explain",
    "history",
    "inputs",
    "list_indices",
    "report",
    "restate",
    "run",
    "run_batch",
    "run_demo",
    "run_scenarios",
    "verify",
]

_MODULES = {
    "api": ("Result", "run"),
    "compare.diff": ("diff",),
    "explanations.tree": ("explain",),
    "reports.page": ("report",),
    "reports.requirements": ("inputs",),
    "scenarios.verdicts": ("run_scenarios",),
    "batch.runner": ("run_batch",),
    "catalog": ("list_indices",),
    "checks.review": ("check",),
    "demo": ("run_demo",),
    "diagnostics": ("Diagnostic", "RulesError"),
    "ledger.closing": ("close", "restate"),
    "ledger.history": ("history", "verify"),
    "ledger.holdings": ("constituents",),
    "ledger.indicative": ("Indicative",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
