"""The time of `auto`'s proofs beside that of another version or of the peers, on the instances of tables/proofs.csv."""

import json
import os
import pickle
import subprocess
import sys
from functools import lru_cache, partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.measure import Measurement, run_ours
from benchmarks.reference import Reference, load, renumbered
from benchmarks.speed import race
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown, speed_up_summary
from relaxplex import Graph
from relaxplex.graph.generators import mesh, nearly_bipartite, power_law

COLUMNS = {"graph": -19, "k": 2, "class": -13, "half": -8, "status": -7, "nodes": 11, "seconds": 7}
COLUMNS |= {"other_nodes": 11, "other_seconds": 13, "speed_up": 8}
PEERS = ["UMKP", "kPEX-all", "kPlexT"]
"""The fastest on sparse graphs."""
PEER_COLUMNS = {"peer": -8, "peer_seconds": 12, "peer_speed_up": 13}

MESHES = {
    "mesh-plate": partial(mesh, (90, 90), (3, 6, 6)),
    "mesh-solid": partial(mesh, (14, 14, 14), (3, 4, 5, 6)),
    "mesh-bricks": partial(mesh, (16, 16, 16), (3,), split=0),
    "mesh-triangles": partial(mesh, (160, 120), (3, 4, 5, 6), seed=1, split=1),
    "mesh-zeros": partial(mesh, (30, 20, 15), (2, 3, 3, 3), seed=2, split=0.1, zeros=0.002),
    "mesh-plate-20M": partial(mesh, (500, 370), (3, 5, 6, 6), seed=3, split=0.1),
    "mesh-solid-20M": partial(mesh, (60, 50, 40), (3, 3, 6), seed=4, split=0.5),
}
POWER_LAWS = {
    f"power-law-{n}": partial(power_law, n, m, seed, exponent)
    for n, m, seed, exponent in [
        (1000, 8000, 9, 3.0),
        (2000, 14_000, 2, 4.0),
        (3000, 30_000, 7, 3.5),
        (4000, 20_000, 11, 3.2),
        (5000, 40_000, 3, 3.0),
        (10_000, 40_000, 4, 3.5),
        (20_000, 150_000, 5, 3.2),
        (50_000, 300_000, 6, 2.8),
    ]
}
TWO_SIDED = {
    f"sides-{name}": partial(nearly_bipartite, sides, across, inside, seed, exponent)
    for name, sides, across, inside, seed, exponent in [
        ("two-mode-1", (1000, 1700), 100_000, (0, 0), 1, 3.0),
        ("two-mode-2", (150, 2500), 60_000, (0, 0), 12, 3.5),
        ("two-mode-3", (400, 3000), 70_000, (0, 0), 21, 3.2),
        ("two-mode-4", (800, 2200), 75_000, (0, 0), 25, 3.3),
        ("few-1", (1000, 3000), 80_000, (2000, 2000), 3, 3.0),
        ("few-2", (1500, 2000), 70_000, (1500, 1500), 22, 3.0),
        ("even", (300, 400), 50_000, (1000, 1000), 8, 6.0),
        ("hubs-1", (200, 10_000), 100_000, (3000, 3000), 7, 3.0),
        ("hubs-2", (300, 8000), 120_000, (6000, 2000), 24, 3.2),
        ("baits", (500, 2500), 150_000, (20_000, 15_000), 23, 3.5),
    ]
}
MADE = MESHES | POWER_LAWS | TWO_SIDED | {"peer-to-peer": partial(power_law, 10_000, 40_000, 8, 6.0)}
"""The graphs of the tables that are made here. In the last, degrees are as even as in a network of peers."""

# It uses only what every release offers. The first, short solve loads the compiled code.
_SOLVE_THERE = """
import json, pickle, sys, relaxplex
offsets, neighbours, k, limit, repeat = pickle.load(sys.stdin.buffer)
graph = relaxplex.Graph(offsets, neighbours)
relaxplex.solve(graph, k, "auto", 0.05, clock="cpu")
results = [relaxplex.solve(graph, k, "auto", limit, clock="cpu") for _ in range(repeat)]
result = min(results, key=lambda result: result.solve_seconds)
json.dump([result.status, result.solve_seconds, result.size, result.upper_bound, result.nodes], sys.stdout)
"""


def run_checkout(checkout: Path, graph: Graph, k: int, time_limit: float, repeat: int = 1) -> Measurement:
    answer = subprocess.run(
        [sys.executable, "-c", _SOLVE_THERE],
        input=pickle.dumps([graph.offsets, graph.neighbours, k, time_limit, repeat]),
        env=os.environ | {"PYTHONPATH": str(checkout.absolute() / "solver")},
        stdout=subprocess.PIPE,
        check=True,
    )
    return Measurement(*json.loads(answer.stdout))


@lru_cache(maxsize=1)
def graph_of(name: str, reference: Reference, seed: int | None) -> Graph:
    if name not in MADE:
        return load(reference.path(name), seed)
    return MADE[name]() if seed is None else renumbered(MADE[name](), seed)


def with_peers(row: Row, peers: Path | None, graph: Graph, sizes: tuple[int, int], time_limit: float) -> Row:
    """If no peer proves the optimum, `peer` is empty and the limit stands for its time."""
    if peers is None:
        return row
    times, notes = race([peers / name for name in PEERS], graph, int(row["k"]), sizes, time_limit)
    peer = min(times, key=times.__getitem__, default=None)
    return row | {
        "peer": peer if peer and times[peer] < time_limit else None,
        "peer_seconds": times[peer] if peer else None,
        "peer_speed_up": times[peer] / row["seconds"] if peer and row["seconds"] else None,
        "note": "; ".join(filter(None, [row["note"], *notes])),
    }


def columns_with_peers(columns: dict[str, int], peers: Path | None) -> dict[str, int]:
    options.require_peers(peers, set(PEERS))
    return columns | (PEER_COLUMNS if peers else {}) | {"note": -1}


def measure(
    instance: Row,
    reference: Reference,
    beside: Path | None,
    peers: Path | None,
    seed: int | None,
    time_limit: float,
    repeat: int,
) -> Row:
    graph, k, size = graph_of(instance["graph"], reference, seed), int(instance["k"]), int(instance["size"])
    ours = min((run_ours(graph, k, "auto", time_limit) for _ in range(repeat)), key=lambda run: run.seconds or 0)
    other = run_checkout(beside, graph, k, time_limit, repeat) if beside else Measurement("not run")
    row = instance | {
        "seed": seed,
        "status": "WRONG" if ours.contradicts(size, size) or other.contradicts(size, size) else ours.status,
        "size": ours.size,
        "nodes": ours.nodes,
        "seconds": ours.seconds,
        "other_nodes": other.nodes,
        "other_seconds": other.seconds,
        "speed_up": other.seconds / ours.seconds if other.seconds and ours.seconds else None,
        "note": ours.reason or ("the other version ran out of time" if other.status == "timeout" else ""),
    }
    return with_peers(row, peers, graph, (size, size), time_limit)


def chosen_rows(
    reference: Reference, table: str, half: str | None, graphs: tuple[str, ...], k_values: tuple[int, ...]
) -> list[Row]:
    return [
        row
        for row in reference.rows(table, made=MADE)
        if half in (None, row["half"]) and options.wanted(row["graph"], graphs) and options.wanted(row["k"], k_values)
    ]


half_option = click.option(
    "--half", type=click.Choice(["tuning", "held-out"]), help="Only this half. Tune on the first alone."
)


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.beside
@options.peers
@half_option
@options.graphs
@options.k_values
@options.seed
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="CPU seconds for each run.")
@click.option("--repeat", type=click.IntRange(1), default=1, help="Take the quickest of so many runs of each version.")
@options.jobs
@options.csv_path
@options.reference
def main(
    beside: Path | None,
    peers: Path | None,
    half: str | None,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    seed: int | None,
    time_limit: float,
    repeat: int,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    chosen = chosen_rows(reference, "proofs", half, graphs, k_values)
    run = partial(
        measure, reference=reference, beside=beside, peers=peers, seed=seed, time_limit=time_limit, repeat=repeat
    )
    rows = measure_all(run, chosen, columns_with_peers(COLUMNS, peers), csv_path, jobs)
    for column, rival in (("speed_up", "the other version"), ("peer_speed_up", "the fastest peer")):
        if timed := [row for row in rows if row.get(column)]:
            groups = grouped(timed, "class") | grouped(timed, "half") | {("all",): timed}
            summaries = (speed_up_summary(name, group, column) for (name,), group in groups.items())
            print_markdown(f"CPU time, {rival} over ours", summaries)
    finish(rows, ("graph", "k", "status", "size", "note"))


if __name__ == "__main__":
    main()
