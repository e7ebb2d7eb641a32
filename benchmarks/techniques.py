"""What each technique of `auto` contributes: the suite with that one switched off, over the suite with all on."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks import options
from benchmarks.measure import run_without
from benchmarks.reference import Reference, load
from benchmarks.table import Row, instance_name, measure_all, print_markdown
from relaxplex import Graph
from relaxplex.search.engine.state.problem import Technique

SLOWEST = 5
"""A run is stopped at this many times the time with all techniques, and counts as that."""
FLOOR_SECONDS = 0.02
NAMES = {technique.name.lower(): technique for technique in Technique}


def seconds_without(graph: Graph, k: int, switched_off: int, limit: float | None) -> float:
    _, seconds = run_without(graph, k, switched_off, limit)
    return max(min(seconds, limit or seconds), FLOOR_SECONDS)


def measure(instance: tuple[str, int], reference: Reference) -> Row:
    name, k = instance
    graph = load(reference.path(name))
    seconds = min(seconds_without(graph, k, 0, None) for _ in range(2))
    ratios = {label: seconds_without(graph, k, bit, SLOWEST * seconds) / seconds for label, bit in NAMES.items()}
    return {"graph": name, "k": k, "seconds": seconds, **ratios}


def summary(technique: str, rows: list[Row]) -> Row:
    worst = max(rows, key=lambda row: row[technique])
    mean = geometric_mean(row[technique] for row in rows)
    return {"without": technique, "geometric mean": mean, "worst": worst[technique], "on": instance_name(worst)}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@click.option("--instance", "others", type=(str, int), multiple=True, metavar="GRAPH K", help="Add this instance.")
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...], others: tuple[tuple[str, int], ...], jobs: int, csv_path: Path | None, reference: Reference
) -> None:
    suite = [(row["graph"], int(row["k"])) for row in reference.rows("speed")]
    chosen = [instance for instance in suite if options.wanted(instance[0], graphs)] + list(others)
    columns = {"graph": -18, "k": 3, "seconds": 7} | {name: len(name) for name in NAMES}
    if rows := measure_all(partial(measure, reference=reference), chosen, columns, csv_path, jobs):
        print_markdown("CPU time without a technique, over the time with all", (summary(name, rows) for name in NAMES))


if __name__ == "__main__":
    main()
