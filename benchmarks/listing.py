"""Counting and writing maximal k-plexes against PlexEnum and FP, or with --threads on several threads against one."""

import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean, median

import click
import numpy as np

import relaxplex
from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, measure_all, print_markdown, verdict
from relaxplex import Graph
from relaxplex.api import new_enumeration
from relaxplex.precompile import load_kernels, warm_up
from relaxplex.search.listing.batches import Lines
from relaxplex_harness.processes.watchdog import Limits, run_limited

MEAN_SPEED_UP, THREAD_SPEED_UP = 4.0, 1.7
_SHORTEST_SECONDS = 0.001
"""PlexEnum prints no finer time."""

LONG_COUNTS = (
    ("jazz", 5, 10),
    ("snap-email-EuAll", 4, 15),
    ("snap-soc-Epinions1", 4, 28),
    ("snap-cit-HepPh", 4, 16),
)
"""For --threads, since the rows of listing.csv are over too soon."""

_COLUMNS = {"graph": -18, "k": 2, "min_size": 8, "status": -8, "count": 13, "seconds": 7}
_RACE_COLUMNS = {"writing": 7, "peer": -8, "peer_seconds": 12, "speed_up": 8, "writing_speed_up": 16, "note": -1}


@dataclass(frozen=True)
class Peer:
    arguments: str
    count: str
    seconds: str
    """Matches each part of its wall time, from the end of reading on."""


PEERS = {
    "PlexEnum": Peer("-k {k} -q {q}", r"Number of \d+-plex: (\d+)", r"Running time ([\d.]+)"),
    "FP": Peer("-k={k} -q={q} -t=1", r"Number of plexes *: (\d+)", r"(?:Decomp|Enum) time: ?([\d.]+)"),
}


@dataclass(frozen=True)
class Instance:
    graph: str
    k: int
    min_size: int
    path: Path
    count: int | None = None
    seed: int | None = None


def instances(reference: Reference, others: tuple[tuple[str, int, int], ...]) -> list[Instance]:
    held = reference.held()
    return [Instance(graph, k, size, reference.path(graph)) for graph, k, size in others] or [
        Instance(row["graph"], int(row["k"]), int(row["min_size"]), held[row["graph"]], int(row["count"]))
        for row in reference.rows("listing")
    ]


@cache
def _load_kernels() -> None:
    load_kernels("auto")
    for step in warm_up.listing_steps().values():
        step()


def _timed(count: Callable[[], int], clock: Callable[[], float]) -> tuple[int, float]:
    _load_kernels()
    start = clock()
    return count(), clock() - start


def write_to_pipe(graph: Graph, k: int, min_size: int) -> int:
    """What `relaxplex list FILE | wc -l` does after reading. Returns the lines that arrived."""
    with subprocess.Popen(["wc", "-l"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
        assert reader.stdin is not None
        lines = Lines(graph, as_json=False)
        for batch in new_enumeration(graph, k, min_size, (), 1).batches():
            reader.stdin.writelines(lines.chunks(batch))
        return int(reader.communicate()[0])


def run_peer(path: Path, graph: Graph, k: int, min_size: int, time_limit: float) -> tuple[int, float] | None:
    """Its count and CPU time, or None if it printed no count."""
    peer = PEERS[path.name]
    with tempfile.TemporaryDirectory(prefix="relaxplex-") as folder:
        file = Path(folder, "graph.bin")
        np.concatenate([[graph.n, 2 * graph.m], np.diff(graph.offsets), graph.neighbours]).astype("<u4").tofile(file)
        command = [str(path.absolute()), str(file), *peer.arguments.format(k=k, q=min_size).split()]
        outcome = run_limited(command, Limits(cpu_seconds=time_limit, wall_seconds=10 * time_limit + 10))
    count, parts = re.search(peer.count, outcome.stdout), re.findall(peer.seconds, outcome.stdout)
    if not count or not parts:
        return None
    # Time spent waiting for a core is not the program's.
    seconds = sum(map(float, parts)) * min(1.0, outcome.cpu_seconds / outcome.wall_seconds)
    return int(count[1]), max(seconds, _SHORTEST_SECONDS)


def race(instance: Instance, peers: Path | None, time_limit: float) -> Row:
    graph, k, size = load(instance.path, instance.seed), instance.k, instance.min_size
    count, seconds = _timed(partial(relaxplex.count_kplexes, graph, k, size), time.process_time)
    written, writing = _timed(partial(write_to_pipe, graph, k, size), time.process_time)
    times, notes = dict[str, float](), []
    for path in [peers / name for name in PEERS] if peers and size >= 2 * k - 1 else []:
        # A peer that can no longer win is stopped.
        answer = run_peer(path, graph, k, size, min([time_limit, *(1.1 * other + 1 for other in times.values())]))
        if answer and answer[0] == count:
            times[path.name] = answer[1]
        elif answer or not times:
            notes.append(f"{path.name} counted {answer[0]:,}" if answer else f"{path.name} did not finish")
    peer = min(times, key=times.__getitem__, default=None)
    return _row(instance, count, seconds, [written]) | {
        "writing": writing,
        "peer": peer,
        "peer_seconds": times[peer] if peer else None,
        "speed_up": times[peer] / seconds if peer else None,
        "writing_speed_up": times[peer] / writing if peer else None,
        "note": "; ".join(notes),
    }


def share(instance: Instance, threads: int, repeats: int) -> Row:
    """Both sides by the wall clock, in turns."""
    count = partial(relaxplex.count_kplexes, load(instance.path, instance.seed), instance.k, instance.min_size)
    runs = [_timed(partial(count, threads=number), time.perf_counter) for number in (1, threads) * repeats]
    counts, times = zip(*runs, strict=True)
    alone, shared = median(times[::2]), median(times[1::2])
    return _row(instance, counts[0], alone, list(counts)) | {"threads_seconds": shared, "gain": alone / shared}


def _row(instance: Instance, count: int, seconds: float, other_counts: list[int]) -> Row:
    agreed = {count} == set(other_counts) and instance.count in (None, count)
    facts = {"graph": instance.graph, "k": instance.k, "min_size": instance.min_size, "seed": instance.seed}
    return facts | {"status": "complete" if agreed else "WRONG", "count": count, "seconds": seconds}


def summary(name: str, rows: list[Row], column: str, mean_target: float, least_target: float) -> Row:
    timed = [row for row in rows if row[column]]
    if not timed:
        return {"What": name, "Instances": 0, "Geometric mean": None, "Least": None, "Target": "no data"}
    mean, worst = geometric_mean(row[column] for row in timed), min(timed, key=lambda row: row[column])
    met = mean >= mean_target and worst[column] >= least_target
    return {
        "What": name,
        "Instances": len(timed),
        "Geometric mean": mean,
        "Least": f"{worst[column]:.2f} ({worst['graph']}, k = {worst['k']}, q = {worst['min_size']})",
        "Target": f"{mean_target:g}, least {least_target:g}: {verdict(met)}",
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@click.option(
    "--instance",
    "others",
    type=(str, click.IntRange(1), click.IntRange(1)),
    multiple=True,
    help="GRAPH K Q, in place of the suite.",
)
@options.seeds
@click.option("--threads", type=click.IntRange(1), default=1, help="Compare this many with one, on long counts.")
@click.option("--repeats", type=click.IntRange(1), default=1, help="With --threads: take the median of this many.")
@click.option("--time-limit", type=options.SECONDS, default=120.0, help="CPU seconds for each run of a peer.")
@click.option("--peers", type=options.FOLDER, help=f"A folder with programs named {' and '.join(PEERS)}.")
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    others: tuple[tuple[str, int, int], ...],
    seeds: tuple[int, ...],
    threads: int,
    repeats: int,
    time_limit: float,
    peers: Path | None,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    if threads > 1 and peers:
        raise click.UsageError("--threads compares our own runs, so it takes no --peers")
    options.require_peers(peers, set(PEERS))
    chosen = [
        replace(instance, seed=seed)
        for instance in instances(reference, others or (LONG_COUNTS if threads > 1 else ()))
        if options.wanted(instance.graph, graphs) and options.wanted(instance.k, k_values)
        for seed in seeds or [None]
    ]
    columns = _COLUMNS | ({"seed": 4} if seeds else {})
    if threads > 1:
        run = partial(share, threads=threads, repeats=repeats)
        rows = measure_all(run, chosen, columns | {"threads_seconds": 15, "gain": 5}, csv_path, 1)
        gain = summary("counting", rows, "gain", THREAD_SPEED_UP, 1)
        print_markdown(f"Wall time, one thread over {threads}", [gain if threads == 2 else gain | {"Target": None}])
    else:
        run = partial(race, peers=peers, time_limit=time_limit)
        rows = measure_all(run, chosen, columns | _RACE_COLUMNS, csv_path, 1)
        counting = summary("counting", rows, "speed_up", MEAN_SPEED_UP, 1)
        writing = summary("writing to a pipe", rows, "writing_speed_up", 1, 1)
        print_markdown("CPU time, the faster peer's counting over ours", [counting, writing])
    finish(rows, ("graph", "k", "min_size", "status", "count"))


if __name__ == "__main__":
    main()
