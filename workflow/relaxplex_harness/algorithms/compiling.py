"""Compile all that the runs of some algorithms need, and measure their tree digests.

Usage: python -m relaxplex_harness.algorithms.compiling PROCESSES {forecasts|plain} ALGORITHM...
"""

import os
import sys
from contextlib import closing

from relaxplex import precompile
from relaxplex.forecasting import lookout
from relaxplex.runtime.compile_pool import default_processes, run_steps
from relaxplex.runtime.jit import NotCompiledError, loading_only
from relaxplex.variants import AUTO
from relaxplex_harness.algorithms import builtin
from relaxplex_harness.processes.process_tree import end_with_snakemake


def compile_algorithms(algorithms: list[str], forecasts: bool, processes: int) -> None:
    def load_all() -> None:
        for name in algorithms:
            builtin.load(name, forecasts and name != AUTO.name)

    try:
        with loading_only():
            return load_all()
    except NotCompiledError:
        steps = precompile.plan(algorithms, load_forecasts=lookout.load_kernels if forecasts else None)
    processes = min(processes, default_processes(), len(steps))
    print(f"Compiling for this CPU, {processes} of {len(steps)} parts at a time.", file=sys.stderr, flush=True)
    with closing(run_steps(steps, processes)) as finished:
        for done, name in enumerate(finished, 1):
            print(f"Compiled part {done} of {len(steps)}: {name}".ljust(79), file=sys.stderr, flush=True)
    load_all()


def main(processes: str, mode: str, *algorithms: str) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    end_with_snakemake()
    try:
        compile_algorithms(list(algorithms), mode == "forecasts", int(processes))
    except KeyboardInterrupt:
        os._exit(130)


if __name__ == "__main__":
    main(*sys.argv[1:])
