"""A setting for processes that this package owns: the command line's, and a batch's workers."""

import gc


def prefer_fewer_collections() -> None:
    """Formulas are many small objects that live for the whole run, and collecting among them only costs time."""
    gc.set_threshold(200_000)
