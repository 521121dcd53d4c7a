"""`rules list`, which parses nothing and so answers at once."""

from __future__ import annotations

from argparse import Namespace

from ..catalog import list_indices
from .console import aligned


def list_command(options: Namespace) -> None:
    print(aligned(list_indices().items()))
