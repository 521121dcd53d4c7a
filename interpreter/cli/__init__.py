"""The `rules` command: thin commands over the Python API. Each imports what it needs only when it is run."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..diagnostics import RulesError
from ..memory import tune_process
from .parser import build_parser


def main(arguments: Sequence[str] | None = None) -> int:
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    options = build_parser().parse_args(arguments)
    module, command = options.command
    try:
        status = getattr(import_module(f".{module}", __name__), command)(options)
        sys.stdout.flush()
        return int(status or 0)
    except RulesError as failure:
        print(failure, file=sys.stderr)
    except MemoryError:
        print(
            "error [limit]: The run needs more memory than there is.\n    To fix: Use fewer days or members.",
            file=sys.stderr,
        )
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as failure:
        print(
            f"error [file]: {failure}\n    To fix: Check the path, its permissions and the free space.", file=sys.stderr
        )
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 1
