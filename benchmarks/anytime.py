"""Size and bound at a time limit, on the DIMACS2 instances that have a record but no published optimum."""

import random
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean

import click
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import options
from benchmarks.measure import run_heuristic, run_ours
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown, verdict
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.records.published import read_rows

PEER = "Nukplex"
COLUMNS = {"graph": -15, "k": 2, "status": -8, "size": 5, "peer": 5, "record": 6, "upper_bound": 11, "simple": 6}
_MOST_SMALLER, _MOST_RATIO = 0.1, 0.8


@dataclass(frozen=True)
class Instance:
    graph: str
    k: int
    path: Path
    record: int
    half: str
    """`auto` was tuned on the half named "tuning", the first 36 of the shuffle."""


def open_instances(reference: Reference, sample: int) -> list[Instance]:
    """The first of them in one fixed shuffle, so that a smaller sample is part of a larger one."""
    closed = {(row["graph"], row["k"]) for row in reference.table("published_optima")}
    dense = {name for name, entry in catalogue().items() if entry.benchmark == "dimacs2" and entry.edges_sha256}
    rows = [row for row in reference.table("best_known") if row["graph"] in dense]
    rows = [row for row in rows if (row["graph"], row["k"]) not in closed]
    random.Random(0).shuffle(rows)
    held = reference.at_hand({row["graph"] for row in rows[:sample]}, "the sample")
    chosen = [
        Instance(row["graph"], int(row["k"]), held[row["graph"]], int(row["size"]), "tuning" if at < 36 else "held out")
        for at, row in enumerate(rows[:sample])
        if row["graph"] in held
    ]
    return sorted(chosen, key=lambda instance: (instance.graph, instance.k))


@cache
def _classes_and_spectrum(path: Path, seed: int | None) -> tuple[np.ndarray, float, float]:
    graph = load(path, seed)
    colours, misses = np.zeros(graph.n, np.int64), 1 - np.eye(graph.n)
    for v in range(graph.n):
        misses[v, graph.neighbours_of(v)] = 0
        colours[v] = 1 + np.argmin(np.bincount(colours[graph.neighbours_of(v)], minlength=graph.n + 2)[1:])
    with threadpool_limits(1):
        a = (misses.sum() / graph.n - np.linalg.eigvalsh(misses)[0]) / graph.n
        return np.bincount(colours), a, np.linalg.eigvalsh(a - misses)[-1]


def simple_bound(path: Path, seed: int | None, k: int) -> int:
    """The lesser of first-fit colouring and Hoffman's eigenvalue bound. It shares no code with the solver."""
    classes, a, eigenvalue = _classes_and_spectrum(path, seed)
    return min(int(np.minimum(classes, k).sum()), int((eigenvalue + k - 1) / a + 1e-6))


def measure(instance: Instance, time_limit: float, seed: int | None, peers: Path | None, earlier: list[Row]) -> Row:
    graph, k = load(instance.path, seed), instance.k
    key = {"graph": instance.graph, "k": k, "seed": seed, "time_limit": time_limit}
    texts = {name: "" if value is None else str(value) for name, value in key.items()}
    kept = next((row for row in earlier if texts.items() <= row.items()), {})
    peer = int(kept["peer"]) if kept.get("peer") else peers and run_heuristic(peers / PEER, graph, k, time_limit)
    ours = run_ours(graph, k, "auto", time_limit)
    wrong = ours.contradicts(max(instance.record, peer or 0), graph.n)
    return key | {
        "half": instance.half,
        "algorithm": "auto",
        "status": "WRONG" if wrong else ours.status,
        "size": ours.size,
        "peer": peer,
        "record": instance.record,
        "upper_bound": ours.upper_bound,
        "simple": int(kept["simple"]) if kept else simple_bound(instance.path, seed, k),
        "seconds": ours.seconds,
        "note": f"bound {ours.upper_bound}, below a known size" if wrong else ours.reason or "",
    }


def summary(name: object, rows: list[Row]) -> Row:
    raced = [row["size"] - row["peer"] for row in rows if row["peer"]]
    larger, smaller = sum(lead > 0 for lead in raced), sum(lead < 0 for lead in raced)
    ratios = [row["upper_bound"] / row["simple"] for row in rows]
    return {
        "Half": name,
        "Instances": len(rows),
        f"Larger than {PEER}": larger if raced else None,
        "Smaller": smaller if raced else None,
        "Size target": verdict(smaller < larger and smaller <= _MOST_SMALLER * len(raced)) if raced else None,
        "Record reached": sum(row["size"] >= row["record"] for row in rows),
        "Proved": sum(row["status"] == "optimal" for row in rows),
        "Bound over simple": geometric_mean(ratios),
        "At worst": max(ratios),
        "Bound target": verdict(max(ratios) <= 1 and geometric_mean(ratios) <= _MOST_RATIO),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("--sample", type=click.IntRange(1), default=190, help="How many instances to draw.")
@click.option("--half", type=click.Choice(["tuning", "held out"]), help="Only this part of the sample.")
@options.graphs
@options.k_values
@click.option("--time-limit", type=options.SECONDS, default=5.0, help="CPU seconds for each run.")
@options.seed
@options.peers
@click.option(
    "--reuse",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Take the peer's sizes and the simple bounds from this --csv file, where it has them.",
)
@options.jobs
@options.csv_path
@options.reference
def main(
    sample: int,
    half: str | None,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    time_limit: float,
    seed: int | None,
    peers: Path | None,
    reuse: Path | None,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    options.require_peers(peers, {PEER})
    earlier = read_rows(reuse) if reuse else []
    chosen = [
        instance
        for instance in open_instances(reference, sample)
        if half in (None, instance.half) and options.wanted(instance.graph, graphs)
        if options.wanted(instance.k, k_values)
    ]
    run = partial(measure, time_limit=time_limit, seed=seed, peers=peers, earlier=earlier)
    rows = measure_all(run, chosen, COLUMNS | {"note": -1}, csv_path, jobs)
    if answered := [row for row in rows if row["size"]]:
        halves = [summary(name, group) for (name,), group in grouped(answered, "half").items()]
        print_markdown(f"auto at {time_limit:g} s", [*halves, summary("all", answered)])
        heads = ("graph", "k", "size", "record")
        passed = [{head: row[head] for head in heads} for row in answered if row["size"] > row["record"]]
        print_markdown("Above the published record", passed)
    finish(rows)


if __name__ == "__main__":
    main()
