"""Forecasts against the true trees: those of trees.csv, renumbered copies, and graphs with a planted k-plex."""

import random
import time
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from pathlib import Path
from statistics import median

import click

import relaxplex
from benchmarks import options
from benchmarks.measure import FINISHED
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, instance_name, measure_all, print_markdown, verdict
from relaxplex.forecasting.lookout import load_kernels
from relaxplex.variants import PAPER_VARIANTS

WORST_FACTOR = 10
SUITES = ("trees", "renumbered", "planted")
PLANTED, PLANTED_K = ("brock*", "gen*", "san[0-9]*"), (2, 3, 4, 5, 6, 7, 10, 15)

COLUMNS = {"suite": -10, "graph": -17, "k": 2, "algorithm": -16, "status": -13, "nodes": 13, "node_ratio": 10}
COLUMNS |= {"seconds": 7, "time_ratio": 10, "cost": 6}

_load_once = cache(load_kernels)


@dataclass(frozen=True)
class Instance:
    suite: str
    graph: str
    k: int
    algorithm: str
    path: Path


def instances(reference: Reference, suite: str) -> list[Instance]:
    held = reference.held()
    if suite == "planted":
        graphs = [name for name in held if options.wanted(name, PLANTED)]
        keys = list(product(graphs, PLANTED_K, (variant.name for variant in PAPER_VARIANTS)))
    else:
        keys = [(row["graph"], int(row["k"]), row["algorithm"]) for row in reference.rows("trees")]
    return [Instance(suite, *key, held[key[0]]) for key in sorted(keys)]


def measure(instance: Instance, time_limit: float, seed: int) -> Row:
    """Only a run that finishes gives a true tree, so only that is forecast."""
    numbering = seed if instance.suite == "renumbered" else None
    graph = load(instance.path, numbering)
    truth = relaxplex.solve(graph, instance.k, instance.algorithm, time_limit, clock="cpu")
    if truth.status == relaxplex.Status.INTERRUPTED:
        raise KeyboardInterrupt
    forecast = cost = None
    # A search that is cut off may still be optimal, by a bound that its host does not use.
    status = truth.status.value if truth.solve_seconds < time_limit else "timeout"
    if status in FINISHED:
        _load_once(instance.algorithm)
        start = time.process_time()
        forecast = relaxplex.forecast(graph, instance.k, instance.algorithm, seed)
        cost = time.process_time() - start
    return {
        "suite": instance.suite,
        "graph": instance.graph,
        "k": instance.k,
        "algorithm": instance.algorithm,
        "seed": numbering,
        "status": status,
        "nodes": truth.nodes,
        "seconds": truth.solve_seconds,
        "forecast_nodes": forecast and forecast.nodes,
        "forecast_seconds": forecast and forecast.seconds,
        "node_ratio": forecast and max(forecast.nodes, 1) / max(truth.nodes, 1),
        "time_ratio": forecast and forecast.seconds / truth.solve_seconds,
        "cost": cost,
    }


def summary(suite: str, rows: list[Row]) -> Row:
    done = [row for row in rows if row["node_ratio"] is not None]
    nodes, times = [row["node_ratio"] for row in done], [row["time_ratio"] for row in done]
    worst = max(done, key=lambda row: row["node_ratio"], default=None)
    return {
        "Suite": suite,
        "Finished": f"{len(done)} of {len(rows)}",
        "Nodes, median": median(nodes) if done else None,
        "Nodes, greatest": worst and f"{worst['node_ratio']:.2f} ({instance_name(worst)}, {worst['algorithm']})",
        "Below a tenth": sum(ratio < 1 / WORST_FACTOR for ratio in nodes),
        "Time, median": median(times) if done else None,
        "Time, greatest": max(times, default=None),
        "Median cost, s": median(row["cost"] for row in done) if done else None,
        "Target": verdict(max(nodes + times) <= WORST_FACTOR) if done else "no data",
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("--suite", "suites", type=click.Choice(SUITES), multiple=True, default=SUITES, help="Only these.")
@click.option("-a", "--algorithm", "algorithms", multiple=True, help="Only these variants; wildcards work.")
@options.graphs
@options.k_values
@click.option("--sample", type=click.IntRange(1), help="Only this many instances of each suite, drawn at random.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of that draw, the renumbering and the forecasts.")
@click.option("--time-limit", type=options.SECONDS, default=10.0, help="CPU seconds for each true search.")
@options.jobs
@options.csv_path
@options.reference
def main(
    suites: tuple[str, ...],
    algorithms: tuple[str, ...],
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    sample: int | None,
    seed: int,
    time_limit: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    chosen: list[Instance] = []
    for suite in suites:
        passed = [
            instance
            for instance in instances(reference, suite)
            if options.wanted(instance.algorithm, algorithms)
            and options.wanted(instance.graph, graphs)
            and options.wanted(instance.k, k_values)
        ]
        places = random.Random(f"{suite} {seed}").sample(range(len(passed)), min(sample or len(passed), len(passed)))
        chosen += [passed[place] for place in sorted(places)]
    rows = measure_all(partial(measure, time_limit=time_limit, seed=seed), chosen, COLUMNS, csv_path, jobs)
    groups = grouped(rows, "suite")
    print_markdown("Forecast over truth", (summary(suite, group) for (suite,), group in groups.items()))
    finish(rows)


if __name__ == "__main__":
    main()
