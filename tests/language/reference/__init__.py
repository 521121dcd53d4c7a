"""The language's definition as a program: docs/language.md in plain scalar Python, one value at a time.

It shares the parser and the exchange calendars with the product, and nothing else. It takes the file to be well typed.

values.py      missing values, failures and the built-ins
rulebook.py    which statement a name stands for on a day: includes, variants and amendments
index.py       when a definition exists, and what may be read
inputs.py      rows to values
schedules.py   days, and counting along them
formulas.py    names, operators and reductions
searches.py    ranks, iteration, roots and optimisation
run.py         alerts and publication
"""

from .run import Run
from .values import Failure, attempt

__all__ = ["Failure", "Run", "attempt"]
