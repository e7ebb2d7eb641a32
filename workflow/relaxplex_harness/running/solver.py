"""The process in which one of our variants runs under limits. It prints one JSON object.

Usage: python -m relaxplex_harness.running.solver STORED_GRAPH K ALGORITHM TIME_LIMIT
"""

import gc
import json
import os
import signal
import sys
from pathlib import Path
from typing import Any

from numba.core import event

import relaxplex
from relaxplex.api import solve
from relaxplex.graph.store import load_graph
from relaxplex.jit import source_digest
from relaxplex_harness.files import digest
from relaxplex_harness.running.limits import pause_clock, resume_clock


class _PauseForCompiler(event.Listener):
    """Stops the watchdog's clock while numba compiles or loads code, which can happen at any point of a search."""

    def __init__(self) -> None:
        self._depth = 0

    def on_start(self, _: Any) -> None:
        if self._depth == 0:
            pause_clock()
        self._depth += 1

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            resume_clock()


def _solver_digest() -> str:
    """One digest for all variants, of every source file that a search can reach."""
    package = Path(relaxplex.__file__).parent
    return digest([source_digest(file) for file in (package / "api.py", *sorted(package.glob("search/**/*.py")))])


def main(graph_path: str, k: str, algorithm: str, time_limit: str) -> None:
    # The watchdog's polite signal then ends the search as Ctrl-C does, with the best k-plex and its bound.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    answer: dict[str, Any] = {"solver_version": relaxplex.__version__, "solver_digest": _solver_digest()}
    graph = load_graph(graph_path)
    resume_clock()
    try:
        with event.install_listener("numba:compiler_lock", _PauseForCompiler()):
            answer |= solve(graph, int(k), algorithm, float(time_limit), clock="cpu").as_dict()
    except MemoryError as fault:
        answer |= {"status": "memout", "reason": str(fault) or "an allocation failed"}
    print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    # Collecting numba's many small objects, while it loads and at exit, would be a third of a short job.
    gc.set_threshold(200_000)
    main(*sys.argv[1:])
    os._exit(0)
