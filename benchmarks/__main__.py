"""usage: python -m benchmarks [--generated] [methodologies] [yardsticks] [scale] [costs]"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from .cases import SHARED, Case, generated_cases, option_case, real_cases, with_variants
from .costs import costs
from .measure import REPEATS, Calculation, calculation

Row = Iterable[str]
_ON_STOCKS = ("downside-mitigation", "jump", "us-low-volatility", "us-1000", "tactical-blend-from-constituents")

# Each case's script, and how far its level may be from the published one beyond half a cent: the share by which
# two optimisers' answers move a level.
_SCRIPTS = {
    "jpm-gtr": ("jpm_gtr", 0.0),
    "downside-mitigation": ("downside_mitigation", 0.0),
    "jump": ("jump", 0.0),
    "global-trends": ("global_trends", 2e-4),
    "core-bond": ("core_bond", 0.0),
    "us-low-volatility": ("low_volatility", 1e-5),
    "us-1000": ("us_1000", 0.0),
    "tactical-blend": ("tactical_blend", 0.0),
    "tactical-blend-from-constituents": ("blend_from_constituents", 2e-3),
    "spxfv25e": ("defined_volatility:spxfv25e", 0.0),
    "spxfd356": ("defined_volatility:spxfd356", 0.0),
}

# Over decades, a cent in a constituent sets off a rebalancing on another day, and the two blends part company.
_TOO_SENSITIVE = ("tactical-blend-from-constituents", "days")


class Bench:
    def __init__(self, folder: Path, real: bool) -> None:
        self.folder = folder
        self.cases = real_cases() if real else generated_cases(folder / "market", 500, 20)

    def methodologies(self) -> Iterator[Row]:
        yield "Index", "Levels", "Start-up, s", "Loading, s", "Evaluation, s", "Whole, s", "MB"
        for name, case in with_variants(self.cases).items():
            yield name, *_phases(calculation("rules", case))

    def yardsticks(self) -> Iterator[Row]:
        yield "Yardstick", "Levels", "Start-up, s", "Loading, s", "Evaluation, s", "Whole, s", "MB", "Ours against it"
        for name in _SCRIPTS:
            ours, plain = _with_script(self.cases[name], REPEATS)
            yield f"{name} in NumPy", *_phases(plain), _against_script(ours, plain)
        ours, theirs = _with_bt(self.cases["downside-mitigation"], REPEATS)
        yield "downside-mitigation in bt", *_phases(theirs), _against_bt(ours, theirs)

    def scale(self) -> Iterator[Row]:
        yield "Index", "Ten times the", "Whole, s", "MB", "Time", "Evaluation", "Memory", "Against its yardstick"
        small = generated_cases(self.folder / "small", 300, 4)
        larger = {"stocks": generated_cases(self.folder / "wide", 3000, 4)}
        larger["days"] = generated_cases(self.folder / "long", 300, 40)
        for name in small:
            base = calculation("rules", small[name], 2)
            for what in ("stocks", "days") if name in _ON_STOCKS else ("days",):
                if (name, what) == _TOO_SENSITIVE:
                    yield name, what, *_growth(base, calculation("rules", larger[what][name], 1)), ""
                    continue
                ours, plain = _with_script(larger[what][name], 1)
                against = _against_script(ours, plain)
                if name == "downside-mitigation":
                    against += f"; bt: {_against_bt(*_with_bt(larger[what][name], 1))}"
                yield name, what, *_growth(base, ours), against
        few, many = (calculation("rules", option_case(self.folder / f"quotes{n}", n), 1) for n in (1, 5))
        yield "spxfd356 from 3 million quotes", "(five times the rows)", *_growth(few, many), ""
        large = calculation("rules", generated_cases(self.folder / "both", 1000, 20)["us-low-volatility"], 1)
        yield "us-low-volatility, 1,000 stocks for 20 years", "", *_phases(large)[-2:], "", "", "", ""

    def costs(self) -> Iterator[Row]:
        yield "Tool", "Seconds", "Against", "Seconds", "Ratio"
        for title, seconds, yardstick, theirs in costs(self.cases, self.folder):
            yield title, f"{seconds:.3g}", yardstick, f"{theirs:.3g}", f"{seconds / theirs:.3g}"


def _in_turns(case: Case, way: str, share: float, repeats: int) -> tuple[Calculation, Calculation]:
    """Ours and theirs alternate, so that a slow spell of the machine falls on both. They must give the same levels."""
    rounds = [[calculation(one, case, 1) for one in ("rules", way)] for _ in range(repeats)]
    ours, theirs = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
    same = (ours.levels - theirs.levels).abs() <= 0.005 + 1e-8 + share * theirs.levels
    if not same.all():
        sys.exit(f"{way} gives other levels for {case.name}, first on {same.idxmin()}.")
    return ours, theirs


def _with_script(case: Case, repeats: int) -> tuple[Calculation, Calculation]:
    script, share = _SCRIPTS[case.name]
    return _in_turns(case, f"plain.{script}", share, repeats)


def _with_bt(case: Case, repeats: int) -> tuple[Calculation, Calculation]:
    return _in_turns(case, "backtest", 0, repeats)


def _against_script(ours: Calculation, plain: Calculation) -> str:
    return f"time {ours.seconds / plain.seconds:.2f}, memory {ours.megabytes / plain.megabytes:.2f}"


def _against_bt(ours: Calculation, theirs: Calculation) -> str:
    return f"evaluation {theirs.evaluation / ours.evaluation:.1f} times as fast"


def _phases(run: Calculation) -> list[str]:
    times = (run.start_up, run.loading, run.evaluation, run.seconds)
    return [f"{len(run.levels):,}", *(f"{seconds:.2f}" for seconds in times), f"{run.megabytes:,.0f}"]


def _growth(small: Calculation, large: Calculation) -> list[str]:
    ratios = (getattr(large, name) / getattr(small, name) for name in ("seconds", "evaluation", "megabytes"))
    return [*_phases(large)[-2:], *(f"{ratio:.1f}" for ratio in ratios)]


def main(words: list[str]) -> None:
    parts, real = ["methodologies", "yardsticks", "scale", "costs"], SHARED.is_dir() and "--generated" not in words
    if set(words) - {*parts, "--generated"}:
        sys.exit(__doc__)
    print("On the real market data." if real else "On a generated market of 500 stocks and 20 years.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), real)
        for part in [part for part in parts if part in words] or parts:
            print()
            for number, row in enumerate(map(list, getattr(bench, part)())):
                print("|", " | ".join(row), "|" + f"\n{'|---' * len(row)}|" * (number == 0), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
