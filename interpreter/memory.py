"""Settings for processes that this package owns: the command line's, and a batch's workers."""

import atexit
import gc
import os

_ENVIRONMENT = {
    # The matrices here are small, and idle BLAS threads only spin.
    "OPENBLAS_NUM_THREADS": "1",
    # NumPy can then reuse what Arrow frees after reading a file.
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}


def tune_process() -> None:
    """To be called before NumPy and Arrow are imported. Workers that the process starts inherit the environment."""
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    prefer_fewer_collections()
    atexit.register(gc.freeze)  # The last collection would walk every object, only for the process to end.


def prefer_fewer_collections() -> None:
    """Formulas are many small objects that live for the whole run, and collecting among them only costs time."""
    gc.set_threshold(200_000)
