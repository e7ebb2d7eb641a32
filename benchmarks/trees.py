"""The twelve published variants against the C++ originals: tree sizes, and time."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks import options
from benchmarks.measure import FINISHED, Measurement, run_ours, run_peer
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, instance_name, measure_all, print_markdown, verdict
from relaxplex_harness.report.table1 import paper_numbers

SMALLEST_TREE = 1000
MEAN_TREE_FACTOR, WORST_TREE_FACTOR, PERCENT_POINTS = 1.15, 2.0, 5.0
SHORTEST_PEER_SECONDS = 0.5
RELAX_SPEED_UP, BASELINE_SPEED_UP = 2.0, 1.0

COLUMNS = {"graph": -17, "k": 2, "algorithm": -16, "status": -13, "nodes": 13, "node_ratio": 10, "percent": 7}
COLUMNS |= {"paper_percent": 13, "seconds": 7, "nodes_per_second": 16}
PEER_COLUMNS = {"peer_seconds": 12, "speed_up": 8}


@dataclass(frozen=True)
class Instance:
    graph: str
    k: int
    algorithm: str
    path: Path
    sizes: tuple[int, int] | None
    nodes: int
    seconds: float
    kind: str
    percent: float | None = None


def instances(reference: Reference, with_table1: bool) -> list[Instance]:
    """Those of trees.csv, with Percent where Table 1 has it; then Table 1's own, if asked."""
    held, sizes = reference.held(), reference.sizes()
    kinds = dict.fromkeys(held, "sparse") | dict.fromkeys(reference.held("dimacs2"), "dense")
    found = {}
    for row in reference.rows("trees"):
        key, size = (row["graph"], int(row["k"]), row["algorithm"]), int(row["size"])
        nodes, seconds = int(row["nodes"]), float(row["cpu_seconds"])
        found[key] = Instance(*key, held[key[0]], (size, size), nodes, seconds, kinds[key[0]])
    for entry in paper_numbers().dropna(subset="seconds").to_dict("records"):
        key = (entry["graph"], entry["k"], entry["algorithm"])
        if key[0] not in held:
            continue
        nodes, percent = round(entry["tree_1e5"] * 1e5), None if math.isnan(entry["percent"]) else entry["percent"]
        if key in found:
            found[key] = replace(found[key], percent=percent)
        elif with_table1 and nodes >= SMALLEST_TREE:
            found[key] = Instance(
                *key, held[key[0]], sizes.get(key[:2]), nodes, entry["seconds"], kinds[key[0]], percent
            )
    return [found[key] for key in sorted(found)]


def measure(instance: Instance, peers: Path | None, time_limit: float) -> Row:
    graph = load(instance.path)
    ours = run_ours(graph, instance.k, instance.algorithm, time_limit)
    wrong = instance.sizes is not None and ours.contradicts(*instance.sizes)
    finished = ours.status in FINISHED and not wrong
    peer = Measurement("not run")
    if peers is not None:
        peer = run_peer(peers / instance.algorithm, graph, instance.k, time_limit)
        if instance.sizes is not None and peer.contradicts(*instance.sizes):
            peer = Measurement("wrong", reason=f"size {peer.size}")
    notes = [f"expected size {instance.sizes}" if wrong else ours.reason]
    if peers is not None and peer.status not in FINISHED:
        notes.append(f"peer: {peer.status}, {peer.reason}")
    return {
        "graph": instance.graph,
        "k": instance.k,
        "algorithm": instance.algorithm,
        "kind": instance.kind,
        "status": "WRONG" if wrong else ours.status,
        "size": ours.size,
        "nodes": ours.nodes,
        "reference_nodes": instance.nodes,
        "node_ratio": max(1, ours.nodes or 0) / instance.nodes if finished else None,
        "percent": ours.percent,
        "paper_percent": instance.percent,
        "seconds": ours.seconds,
        "nodes_per_second": round((ours.nodes or 0) / ours.seconds) if ours.seconds else None,
        "peer_status": peer.status,
        "peer_nodes": peer.nodes,
        "peer_seconds": peer.seconds,
        "speed_up": peer.seconds / ours.seconds if finished and peer.seconds and ours.seconds else None,
        "note": "; ".join(filter(None, notes)),
    }


def tree_summary(algorithm: str, kind: str, rows: list[Row]) -> Row:
    done = [row for row in rows if row["node_ratio"] is not None]
    factors = [max(row["node_ratio"], 1 / row["node_ratio"]) for row in done]
    gaps = [abs(row["percent"] - row["paper_percent"]) for row in done if row["percent"] and row["paper_percent"]]
    mean = geometric_mean(factors) if done else None
    worst = done[factors.index(max(factors))] if done else None
    close = mean is not None and mean <= MEAN_TREE_FACTOR and max(factors) <= WORST_TREE_FACTOR
    return {
        "Variant": algorithm,
        "Graphs": kind,
        "Finished": f"{len(done)} of {len(rows)}",
        "Identical": sum(row["nodes"] == row["reference_nodes"] for row in done),
        "Mean deviation": mean and f"{mean - 1:.1%}",
        "Worst ratio": worst and f"{worst['node_ratio']:.2f} ({instance_name(worst)})",
        "Worst Percent gap": f"{max(gaps):.1f}" if gaps else None,
        "Target": verdict(close and max(gaps, default=0) <= PERCENT_POINTS and len(done) == len(rows)),
    }


def speed_summary(algorithm: str, kind: str, rows: list[Row]) -> Row:
    """Over the instances on which the peer needs long enough to be timed. One that we did not finish is a miss."""
    long = [row for row in rows if (row["peer_seconds"] or 0) >= SHORTEST_PEER_SECONDS]
    ratios = [row["speed_up"] for row in long if row["speed_up"]]
    target = RELAX_SPEED_UP if algorithm.startswith("Relax") else BASELINE_SPEED_UP
    mean = geometric_mean(ratios) if ratios else None
    return {
        "Variant": algorithm,
        "Graphs": kind,
        "Instances": len(long),
        "Speed-up": mean,
        "Least": min(ratios, default=None),
        "Greatest": max(ratios, default=None),
        "Peer unfinished": sum(row["peer_status"] not in FINISHED for row in rows),
        "Target": f"{target:g}: {verdict(len(ratios) == len(long) and (mean or 0) >= target) if long else 'no data'}",
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("-a", "--algorithm", "algorithms", multiple=True, help="Only these variants; wildcards work.")
@options.graphs
@options.k_values
@click.option("--kind", type=click.Choice(["dense", "sparse"]), help="Only DIMACS2 graphs, or only the others.")
@click.option("--min-seconds", default=0.0, help="Only instances whose reference time is at least this.")
@click.option("--max-seconds", default=math.inf, help="Only instances whose reference time is at most this.")
@click.option("--table1", is_flag=True, help="Add the instances of the paper's Table 1, with its times as reference.")
@click.option("--time-limit", type=options.SECONDS, default=120.0, help="CPU seconds for each run.")
@options.peers
@options.jobs
@options.csv_path
@options.reference
def main(
    algorithms: tuple[str, ...],
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    kind: str | None,
    min_seconds: float,
    max_seconds: float,
    table1: bool,
    time_limit: float,
    peers: Path | None,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    chosen = [
        instance
        for instance in instances(reference, table1)
        if options.wanted(instance.algorithm, algorithms)
        and options.wanted(instance.graph, graphs)
        and options.wanted(instance.k, k_values)
        and kind in (None, instance.kind)
        and min_seconds <= instance.seconds <= max_seconds
    ]
    options.require_peers(peers, {instance.algorithm for instance in chosen})
    columns = COLUMNS | (PEER_COLUMNS if peers else {}) | {"note": -1}
    rows = measure_all(partial(measure, peers=peers, time_limit=time_limit), chosen, columns, csv_path, jobs)
    groups = grouped(rows, "algorithm", "kind")
    print_markdown(
        "Tree sizes, ours over the reference",
        (tree_summary(name, side, group) for (name, side), group in groups.items()),
    )
    if peers:
        title = f"CPU time, the C++ over ours, where the C++ needs {SHORTEST_PEER_SECONDS} s or more"
        print_markdown(title, (speed_summary(name, side, group) for (name, side), group in groups.items()))
    finish(rows)


if __name__ == "__main__":
    main()
