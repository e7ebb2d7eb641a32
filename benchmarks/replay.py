"""Simulate how busy a proof would keep many cores, from the measured CPU times of its jobs.

TIMES is the times.csv of a proof of the target `prove`.
"""

import heapq
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks import options
from benchmarks.table import Row, grouped, print_markdown
from relaxplex_harness.proving.rounds import PART, SPLIT
from relaxplex_harness.records.published import read_rows


class Costs(NamedTuple):
    """Seconds that are assumed, and that count as idle."""

    launch: float
    """Before the first job: Snakemake starts, checks the graph and loads the kernels."""
    dispatch: float
    """For each job, in Snakemake, which handles one at a time."""
    start: float
    """For each part, on its own core."""
    barrier: float
    """For each round, until Snakemake has seen its end, and has started and heard from the job that splits."""


SETTINGS = {"one machine": Costs(7, 0.01, 0.05, 0.3), "a cluster": Costs(60, 0.01, 6, 16)}
"""docs/reference/benchmark.md says where these come from."""


def round_seconds(parts: Iterable[float], cores: int, costs: Costs) -> float:
    """Each part takes the first core that is free, in the order given."""
    free, dispatched = [0.0] * cores, 0.0
    for seconds in parts:
        dispatched = max(dispatched, free[0]) + costs.dispatch
        heapq.heapreplace(free, dispatched + costs.start + seconds)
    return max(free)


def replay(times: list[Row], cores: int, costs: Costs) -> Row:
    """Only parts count as busy. While one job splits, all other cores wait."""
    elapsed, busy, rounds = costs.launch + costs.barrier, 0.0, grouped(times, "round").values()
    for jobs in rounds:
        parts, splits = ([float(job["cpu_seconds"]) for job in jobs if job["job"] == kind] for kind in (PART, SPLIT))
        elapsed += sum(splits) + round_seconds(parts, cores, costs) + costs.barrier
        busy += sum(parts)
    return {"Rounds": len(rounds), "CPU seconds": busy, "Seconds": elapsed, "Busy, %": 100 * busy / (cores * elapsed)}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.argument("times", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--cores", type=click.IntRange(1), default=64, help="At most the `parts_per_round` of the proof.")
@click.option("--costs", type=click.FloatRange(0), nargs=4, help="LAUNCH DISPATCH START BARRIER: seconds of your own.")
def main(times: Path, cores: int, costs: tuple[float, float, float, float] | None) -> None:
    rows = read_rows(times)
    if not rows or not {"round", "job", "cpu_seconds"} <= rows[0].keys():
        raise click.UsageError(f"{times} does not hold the times of a proof's jobs")
    settings = {"no costs": Costs(0, 0, 0, 0)} | ({"your costs": Costs(*costs)} if costs else SETTINGS)
    table = ({"Assumed": name} | replay(rows, cores, assumed) for name, assumed in settings.items())
    print_markdown(f"A simulation of {cores} cores", table)


if __name__ == "__main__":
    main()
