"""Tries the properties on new cases for as long as asked: `make fuzz MINUTES=60 SEED=1`."""

import argparse
import secrets
import sys
import time
from collections import Counter
from itertools import count, cycle
from pathlib import Path

from .case import Case
from .findings import Finding, finding_of
from .trials import TRIALS

_COMMAND = "PYTHONPATH=tests .venv/bin/python -m language.fuzz"
_KEPT_OF_A_KIND = 3


def main(arguments=None):
    parser = argparse.ArgumentParser(prog=_COMMAND, description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--cases", type=int, help="stop after this many")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**12), help="of the first case; by default new")
    parser.add_argument("--only", choices=TRIALS, help="try one property alone")
    parser.add_argument("--into", type=Path, default=Path("build/fuzz"), help="the folder for findings")
    parser.add_argument("--reduce", type=float, default=30, metavar="SECONDS", help="the time to make a finding small")
    parser.add_argument("--replay", type=Path, metavar="FOLDER", help="try the property named by --only on a finding")
    options = parser.parse_args(arguments)
    if options.replay:
        result = finding_of(TRIALS[options.only or "agreement"].check, Case.read(options.replay))
        print(result)
        return int(isinstance(result, Finding))
    return _search(options)


def _search(options):
    print(f"Seeds from {options.seed}, for {options.minutes:g} minutes.", flush=True)
    names = [options.only] if options.only else [name for name, trial in TRIALS.items() for _ in range(trial.share)]
    deadline, tally, kinds = time.monotonic() + 60 * options.minutes, Counter(), Counter()
    try:
        for seed, name in zip(count(options.seed), cycle(names)):
            if time.monotonic() > deadline or tally.total() == options.cases:
                break
            case = TRIALS[name].case_for(seed)
            result = finding_of(TRIALS[name].check, case)
            tally[name, f"FINDING: {result.kind}" if isinstance(result, Finding) else result] += 1
            if isinstance(result, Finding):
                kinds[result.kind] += 1
                print(f"Case {tally.total()}, {name}, seed {seed}: {result.kind}", flush=True)
                if kinds[result.kind] <= _KEPT_OF_A_KIND:
                    _keep(options.into / f"{name}-{seed}", *TRIALS[name].reduce(case, result, options.reduce))
    except KeyboardInterrupt:
        print("Interrupted.")
    for (name, word), times in sorted(tally.items()):
        print(f"{times:8,}  {name}: {word}")
    print(f"{tally.total():,} cases from seed {options.seed}; {kinds.total():,} findings.")
    return int(bool(kinds))


def _keep(folder, trial, case, finding):
    case.write(folder)
    command = f"{_COMMAND} --only {trial.check.__name__} --replay {folder}"
    (folder / "finding.txt").write_text(f"{finding}\n\nTo see it again:\n{command}\n", encoding="utf-8")
    print(f"    {command}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
