"""Our solver against the fastest peer on each instance of the speed suite."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks import options
from benchmarks.measure import Measurement, peer_entries, run_ours, run_peer
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, instance_name, measure_all, print_markdown, verdict
from relaxplex import Graph

FLOOR_SECONDS = 0.1
OVERALL_SPEED_UP, CLASS_SPEED_UP, WORST_SLOW_DOWN = 5.0, 2.0, 1.5
THREAD_SPEED_UP, THREAD_SECONDS = 1.7, 5.0
_READING_SECONDS = 1.0

COLUMNS = {"graph": -17, "k": 2, "class": -13, "status": -7, "size": 4, "nodes": 11, "seconds": 7}
COLUMNS |= {"peer": -16, "peer_seconds": 12, "speed_up": 8}


@dataclass(frozen=True)
class Instance:
    graph: str
    k: int
    group: str
    path: Path
    sizes: tuple[int, int] | None
    racers: list[str]
    """The likely winner first."""
    recorded: dict[str, float]
    """The times in speed.csv of the racers that finished."""
    seed: int | None = None


def instances(reference: Reference, others: tuple[tuple[str, int], ...], all_peers: bool) -> list[Instance]:
    field = [name for name in reference.table("speed")[0] if name in peer_entries()]
    if others:
        sizes = reference.sizes()
        return [
            Instance(graph, k, "other", reference.path(graph), sizes.get((graph, k)), field, {}) for graph, k in others
        ]
    found = []
    for row in reference.rows("speed"):
        racers, size = row["race"].split("|"), int(row["size"])
        recorded = {name: float(row[name]) for name in racers if not row[name].startswith(">")}
        racers += [name for name in field if all_peers and name not in racers]
        path = reference.path(row["graph"])
        found.append(Instance(row["graph"], int(row["k"]), row["class"], path, (size, size), racers, recorded))
    return found


def race(
    racers: list[Path], graph: Graph, k: int, sizes: tuple[int, int], time_limit: float
) -> tuple[dict[str, float], list[str]]:
    """The times of the peers that prove the optimum, and notes on those that fail.

    A peer that can no longer win is stopped. If none finishes, the first that ran out of time gets the limit.
    """
    times: dict[str, float] = {}
    out_of_time, notes = [], []
    for path in racers:
        limit = min(time_limit, 1.1 * min(times.values(), default=math.inf) + _READING_SECONDS)
        peer = run_peer(path, graph, k, limit)
        if peer.contradicts(*sizes):
            notes.append(f"{path.name} gave the wrong size {peer.size}")
        elif peer.status == "optimal" and peer.seconds is not None:
            times[path.name] = peer.seconds
        elif peer.status == "timeout":
            out_of_time.append(path.name)
        elif peer.status != "small_optimum":
            notes.append(f"{path.name}: {peer.status}, {peer.reason}")
    if not times and out_of_time:
        return {out_of_time[0]: time_limit}, [*notes, "no peer finished, so the limit stands for its time"]
    return times, notes


def speed_up(ours: float, theirs: float) -> float:
    return max(theirs, FLOOR_SECONDS) / max(ours, FLOOR_SECONDS)


def measure(instance: Instance, algorithm: str, peers: Path | None, threads: int, time_limit: float) -> Row:
    graph, k = load(instance.path, instance.seed), instance.k
    ours = run_ours(graph, k, algorithm, time_limit)
    sizes = instance.sizes or (ours.size or 0, graph.n)
    shared = run_ours(graph, k, algorithm, time_limit, threads) if threads > 1 else Measurement("not run")
    wrong = ours.contradicts(*sizes) or shared.contradicts(*sizes)
    wrong |= shared.contradicts(ours.size or 0, ours.upper_bound or graph.n)
    times, notes = instance.recorded, list[str]()
    if peers is not None:
        times, notes = race([peers / name for name in instance.racers], graph, k, sizes, time_limit)
    peer = min(times, key=times.__getitem__, default=None)
    both_proved = ours.status == shared.status == "optimal"
    return {
        "graph": instance.graph,
        "k": k,
        "seed": instance.seed,
        "class": instance.group,
        "algorithm": algorithm,
        "status": "WRONG" if wrong else "error" if shared.status == "error" else ours.status,
        "size": ours.size,
        "nodes": ours.nodes,
        "seconds": ours.seconds,
        "peer": peer,
        "peer_seconds": times[peer] if peer else None,
        "speed_up": speed_up(ours.seconds, times[peer]) if peer and ours.seconds else None,
        "threads_seconds": shared.seconds,
        "threads_gain": ours.seconds / shared.seconds if both_proved and ours.seconds and shared.seconds else None,
        "note": "; ".join(filter(None, [f"expected size {sizes}" if wrong else ours.reason, shared.reason, *notes])),
    }


def summary(name: str, rows: list[Row], target: float, head: str = "Class") -> Row:
    """An instance that we did not prove counts with the time spent on it, and misses the target."""
    timed = [row for row in rows if row["speed_up"]]
    proved = sum(row["status"] == "optimal" for row in rows)
    mean = geometric_mean(row["speed_up"] for row in timed) if timed else None
    worst = min(timed, key=lambda row: row["speed_up"], default=None)
    met = worst and mean and mean >= target and worst["speed_up"] >= 1 / WORST_SLOW_DOWN and proved == len(rows)
    return {
        head: name,
        "Proved": f"{proved} of {len(rows)}",
        "Speed-up": mean,
        "Worst": worst and f"{worst['speed_up']:.2f} ({instance_name(worst)})",
        "Target": f"{target:g}, worst {1 / WORST_SLOW_DOWN:.2f}: {verdict(bool(met)) if timed else 'no data'}",
    }


def thread_summary(rows: list[Row], seconds: float, threads: int) -> Row:
    long = [row for row in rows if row["status"] == "optimal" and row["seconds"] > seconds]
    gains = [row["threads_gain"] for row in long if row["threads_gain"]]
    met = len(gains) == len(long) and min(gains, default=0) >= THREAD_SPEED_UP
    return {
        "One thread needs": f"over {seconds:g} s",
        "Instances": len(long),
        "Gain": geometric_mean(gains) if gains else None,
        "Least": min(gains, default=None),
        "Target": f"{THREAD_SPEED_UP}: {verdict(met)}" if long and threads == 2 and seconds >= THREAD_SECONDS else None,
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.algorithm
@options.graphs
@options.k_values
@click.option("--class", "classes", multiple=True, help="Only these classes; wildcards work.")
@click.option(
    "--instance", "others", type=(str, click.IntRange(1)), multiple=True, help="GRAPH K, in place of the suite."
)
@options.seeds
@click.option("--threads", type=click.IntRange(1), default=1, help="Also run ours on this many threads.")
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="CPU seconds for each run.")
@options.peers
@click.option("--all-peers", is_flag=True, help="Race all eight peers, not only those that speed.csv names.")
@options.jobs
@options.csv_path
@options.reference
def main(
    algorithm: str,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    classes: tuple[str, ...],
    others: tuple[tuple[str, int], ...],
    seeds: tuple[int, ...],
    threads: int,
    time_limit: float,
    peers: Path | None,
    all_peers: bool,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    if threads > 1 and jobs > 1:
        raise click.UsageError("--threads is timed by the wall clock, so it needs --jobs 1")
    chosen = [
        replace(instance, seed=seed)
        for instance in instances(reference, others, all_peers)
        if options.wanted(instance.graph, graphs)
        and options.wanted(instance.k, k_values)
        and options.wanted(instance.group, classes)
        for seed in seeds or [None]
    ]
    options.require_peers(peers, {name for instance in chosen for name in instance.racers})
    columns = COLUMNS | ({"seed": 4} if seeds else {}) | ({"threads_gain": 12} if threads > 1 else {}) | {"note": -1}
    run = partial(measure, algorithm=algorithm, peers=peers, threads=threads, time_limit=time_limit)
    rows = measure_all(run, chosen, columns, csv_path, jobs)
    against = "side by side" if peers else "NOT side by side: the peers' times are those of speed.csv, a guide only"
    by_class = [summary(name, group, CLASS_SPEED_UP) for (name,), group in grouped(rows, "class").items()]
    title = f"CPU time, the fastest peer over {algorithm} ({against})"
    print_markdown(title, [*by_class, summary("all", rows, OVERALL_SPEED_UP)])
    if threads > 1:
        print_markdown(
            f"{threads} threads", (thread_summary(rows, seconds, threads) for seconds in (1, THREAD_SECONDS))
        )
    finish(rows)


if __name__ == "__main__":
    main()
