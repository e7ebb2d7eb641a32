"""Which runs the workflow's forecasts would end, on this CPU or a slower one. A table of runs says which finish."""

import csv
import math
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

import click

from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown
from relaxplex.api import solve_with_interludes
from relaxplex.forecasting import lookout
from relaxplex.forecasting.tree_estimate import Sampler, TreeEstimate
from relaxplex.result import Progress, Status
from relaxplex.search import sampling, supervisor
from relaxplex.search.run import Run, Walk
from relaxplex.variants import PAPER_VARIANTS, find_variant

SUITES = ("hopeless", "timeout", "optimal")
RUNS = Path(__file__).resolve().parents[1] / "results/measured/runs.csv"
HORIZON = 10
"""In cut-offs, as in the workflow."""
COLUMNS = {"suite": -8, "graph": -19, "k": 2, "algorithm": -16, "recorded": 8, "status": -8, "forecast": 9}
COLUMNS |= {"seconds": 7, "sampling": 8}

_load_once = cache(lookout.load_kernels)


@contextmanager
def slower_cpu(factor: float) -> Iterator[None]:
    """Every CPU clock that a run or a forecast reads goes that much faster, so a second holds less work."""
    thread_time, walk_once = time.thread_time, Sampler._walk

    def timed_walk(sampler: Sampler, run: Run, walk: Walk) -> bool:
        run.hooks.sums[[sampling.MOST_SECONDS, sampling.ENOUGH_SECONDS]] /= factor
        complete = walk_once(sampler, run, walk)
        run.hooks.sums[[sampling.SECONDS, sampling.TREE_SECONDS]] *= factor
        return complete

    with (
        patch.dict(supervisor.CLOCKS, cpu=lambda: factor * time.process_time()),
        patch.object(supervisor, "_POLL_SECONDS", supervisor._POLL_SECONDS / factor),
        patch.object(time, "thread_time", lambda: factor * thread_time()),
        patch.object(Sampler, "_walk", timed_walk),
    ):
        yield


class _UntilTheLastRound(lookout.RunForecaster):
    """After its last round a run cannot be given up, so the rest of it is saved."""

    def __call__(self, progress: Progress) -> bool:
        return super().__call__(progress) or self.due == math.inf


def measure(record: Row, time_limit: float, slowdown: float, seed: int) -> Row:
    graph, k, variant = load(record["path"]), int(record["k"]), find_variant(record["algorithm"])
    _load_once(variant.name)
    estimate = TreeEstimate(graph, k, variant, seed, timed=True)
    forecaster = _UntilTheLastRound(estimate, time_limit, HORIZON * time_limit, lambda _: True)
    with slower_cpu(slowdown):
        result = solve_with_interludes(graph, k, variant, time_limit, 1, "cpu", None, forecaster)
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    return {
        "suite": record["status"],
        "graph": record["graph"],
        "k": k,
        "algorithm": variant.name,
        "recorded": float(record["solve_seconds"]),
        "status": "goes on" if not forecaster.gave_up else "WRONG" if record["status"] == "optimal" else "ended",
        "forecast": forecaster.forecast and forecaster.forecast.seconds,
        "seconds": result.solve_seconds,
        "sampling": estimate.seconds,
    }


def summary(suite: str, rows: list[Row]) -> Row:
    costs = [row["seconds"] + row["sampling"] for row in rows if row["status"] != "goes on"]
    return {
        "Recorded as": suite,
        "Runs": len(rows),
        "Ended": f"{len(costs)} ({len(costs) / len(rows):.0%})",
        "Their median cost, s": median(costs) if costs else None,
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("--suite", "suites", type=click.Choice(SUITES), multiple=True, default=SUITES, help="Only these.")
@options.graphs
@click.option("--runs", type=click.Path(exists=True, dir_okay=False), default=RUNS, help="A runs.csv of the workflow.")
@click.option("--sample", type=click.IntRange(1), default=100, help="The runs of each suite, drawn at random.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of that draw and the forecasts.")
@click.option("--time-limit", type=options.SECONDS, default=4.0, help="The cut-off.")
@click.option("--slowdown", type=click.FloatRange(1), default=1.0, help="Emulate a CPU that takes this much longer.")
@options.jobs
@options.csv_path
@options.reference
def main(
    suites: tuple[str, ...],
    graphs: tuple[str, ...],
    runs: str,
    sample: int,
    seed: int,
    time_limit: float,
    slowdown: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    held, names = reference.held(), {variant.name for variant in PAPER_VARIANTS}
    with open(runs, encoding="utf-8", newline="") as file:
        records: list[Row] = [
            record | {"path": held[record["graph"]]}
            for record in csv.DictReader(file)
            if record["algorithm"] in names and record["graph"] in held and options.wanted(record["graph"], graphs)
        ]
    chosen: list[Row] = []
    for suite in suites:
        passed = [record for record in records if record["status"] == suite]
        if suite == "optimal":
            # Only a run that lasts until the first round, and would finish, can be ended wrongly.
            shortest = lookout.first_round_at(time_limit) / slowdown
            passed = [record for record in passed if shortest <= float(record["solve_seconds"]) <= time_limit]
        chosen += random.Random(f"{suite} {seed}").sample(passed, min(sample, len(passed)))
    task = partial(measure, time_limit=time_limit, slowdown=slowdown, seed=seed)
    rows = measure_all(task, chosen, COLUMNS, csv_path, jobs)
    print_markdown("Runs ended", (summary(suite, group) for (suite,), group in grouped(rows, "suite").items()))
    finish(rows, ("graph", "k", "algorithm", "recorded", "forecast"))


if __name__ == "__main__":
    main()
