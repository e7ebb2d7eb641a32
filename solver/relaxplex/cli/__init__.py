"""The `relaxplex` command. Nothing heavy is imported until a command runs, so that help appears at once."""

import io
import os
import sys
import threading
from typing import NoReturn

from relaxplex.runtime.termination import Termination

FAILED = 1
BAD_INPUT = 2
OUT_OF_MEMORY = 3
INTERRUPTED = 130
TERMINATED = 143

termination = Termination()
"""The commands that have a result to give at any moment run within it."""


def main(arguments: list[str] | None = None) -> NoReturn:
    # A standard stream that the shell has closed would leave its descriptor to the next file that is opened.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Nothing here uses BLAS on several threads, and its idle ones, one per core, would count against every limit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from relaxplex.cli.commands import run

        code = run(arguments)
    except KeyboardInterrupt:
        print("relaxplex: interrupted", file=sys.stderr)
        code = INTERRUPTED
    code = TERMINATED if code == INTERRUPTED and termination.received else code
    if code in (INTERRUPTED, TERMINATED) and threading.active_count() > 1:
        # A thread may still be inside the compiler, which can crash if the interpreter is taken down around it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
