"""The time of `auto`'s proofs beside that of another version, on the instances of tables/proofs.csv."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.measure import Measurement, run_ours
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown, speed_up_summary
from relaxplex import Graph

COLUMNS = {"graph": -19, "k": 2, "class": -13, "half": -8, "status": -7, "nodes": 11, "seconds": 7}
COLUMNS |= {"other_nodes": 11, "other_seconds": 13, "speed_up": 8, "note": -1}

# It uses only what every release offers. The first, short solve loads the compiled code.
_SOLVE_THERE = """
import json, sys, relaxplex
offsets, neighbours, k, limit = json.load(sys.stdin)
n = len(offsets) - 1
graph = relaxplex.Graph.from_edges([(u, v) for u in range(n) for v in neighbours[offsets[u] : offsets[u + 1]]], n=n)
for seconds in (0.05, limit):
    result = relaxplex.solve(graph, k, "auto", seconds, clock="cpu")
json.dump([result.status, result.solve_seconds, result.size, result.upper_bound, result.nodes], sys.stdout)
"""


def run_checkout(checkout: Path, graph: Graph, k: int, time_limit: float) -> Measurement:
    answer = subprocess.run(
        [sys.executable, "-c", _SOLVE_THERE],
        input=json.dumps([graph.offsets.tolist(), graph.neighbours.tolist(), k, time_limit]),
        env=os.environ | {"PYTHONPATH": str(checkout.absolute() / "solver")},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return Measurement(*json.loads(answer.stdout))


def measure(instance: Row, reference: Reference, beside: Path | None, seed: int | None, time_limit: float) -> Row:
    graph, k, size = load(reference.path(instance["graph"]), seed), int(instance["k"]), int(instance["size"])
    ours = run_ours(graph, k, "auto", time_limit)
    other = run_checkout(beside, graph, k, time_limit) if beside else Measurement("not run")
    return instance | {
        "seed": seed,
        "status": "WRONG" if ours.contradicts(size, size) else ours.status,
        "size": ours.size,
        "nodes": ours.nodes,
        "seconds": ours.seconds,
        "other_nodes": other.nodes,
        "other_seconds": other.seconds,
        "speed_up": other.seconds / ours.seconds if other.seconds and ours.seconds else None,
        "note": ours.reason or ("the other version ran out of time" if other.status == "timeout" else ""),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("--beside", type=options.FOLDER, help="A checkout of another version.")
@click.option("--half", type=click.Choice(["tuning", "held-out"]), help="Only this half. Tune on the first alone.")
@options.graphs
@options.k_values
@options.seed
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="CPU seconds for each run.")
@options.jobs
@options.csv_path
@options.reference
def main(
    beside: Path | None,
    half: str | None,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    seed: int | None,
    time_limit: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    # Otherwise the installed version would be measured against itself.
    if beside and not (beside / "solver/relaxplex").is_dir():
        raise click.UsageError(f"{beside} is no checkout: it has no solver/relaxplex")
    chosen = [
        row
        for row in reference.rows("proofs")
        if half in (None, row["half"]) and options.wanted(row["graph"], graphs) and options.wanted(row["k"], k_values)
    ]
    run = partial(measure, reference=reference, beside=beside, seed=seed, time_limit=time_limit)
    rows = measure_all(run, chosen, COLUMNS, csv_path, jobs)
    if timed := [row for row in rows if row["speed_up"]]:
        groups = grouped(timed, "class") | grouped(timed, "half") | {("all",): timed}
        summaries = (speed_up_summary(name, group) for (name,), group in groups.items())
        print_markdown("CPU time, the other version over ours", summaries)
    finish(rows, ("graph", "k", "status", "size", "note"))


if __name__ == "__main__":
    main()
