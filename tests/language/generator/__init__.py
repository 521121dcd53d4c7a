"""Well-typed rule files and their data, from a seed.

market.py        the tables
scope.py         what a formula may mention
formulas.py      numbers, conditions and members
days.py          days and times
reductions.py    reductions and their domains
searches.py      ranks, iteration, roots and optimisations
schedules.py     schedules
spelling.py      the parts that are named: a choice that must change no value
declarations.py  inputs, dimensions and the other statements that hold no generated formula
indices.py       whole files
"""

from .indices import generate

__all__ = ["generate"]
