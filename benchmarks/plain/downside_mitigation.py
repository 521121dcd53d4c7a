"""The Downside Mitigation Index on its own: the first half of the JUMP script."""

from __future__ import annotations

import pandas as pd

from . import jump

load = jump.load


def levels(data: jump.Data, base_date: str) -> pd.Series:
    return jump.downside_mitigation(data, base_date)[0]
