"""Runs as the authors' programs would have made them: our port speeds some variants up more than others."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.comparisons import VARIANTS

_STAND_INS = {"": "baseline", "Dise": "baseline", "GCBPUB": "RelaxPUB", "Norules": "RelaxPUB"}
"""The ablations have no released program, so each takes the speed-up of the variant that it is made from."""


@cache
def _measured() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("speed_ups.csv"), comment="#", index_col=["host", "benchmark"])


def speed_up(algorithm: str, benchmark: str) -> float:
    """On other graphs than the paper's, the geometric mean of its two benchmarks."""
    variant = VARIANTS[algorithm]
    column = "RelaxGCB" if algorithm == "Norules-Maplex" else _STAND_INS.get(variant.prefix, variant.prefix)
    by_benchmark = _measured().loc[variant.host, column]
    return by_benchmark.get(benchmark, by_benchmark.prod() ** (1 / len(by_benchmark)))


def slowed(results: Results, algorithms: tuple[str, ...]) -> Results:
    """The runs of these variants, each slowed by its speed-up.

    The cut-off grows by the least of their speed-ups, since no run says what happens after its own cut-off. Dividing
    by that again keeps the unit, and a run that then passes the cut-off is unsolved.
    """
    runs = results.runs_of(algorithms)
    factors: dict[tuple[str, str], float] = {}
    for benchmark in runs.benchmark.unique():
        speed_ups = {name: speed_up(name, benchmark) for name in algorithms}
        factors |= {(benchmark, name): value / min(speed_ups.values()) for name, value in speed_ups.items()}
    seconds = runs.solve_seconds * [factors[key] for key in zip(runs.benchmark, runs.algorithm, strict=True)]
    solved = runs.solved & (seconds <= results.experiment.time_limit)
    return replace(results, runs=runs.assign(solve_seconds=seconds, solved=solved))
