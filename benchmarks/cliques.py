"""`auto` at k = 1 against the clique solver MoMC, on the DIMACS2 graphs that MoMC solves within the time limit."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks import options
from benchmarks.measure import run_ours, run_peer
from benchmarks.reference import Reference, load
from benchmarks.speed import FLOOR_SECONDS, speed_up
from benchmarks.table import Row, finish, measure_all, print_markdown, verdict

PEER, SPEED_UP = "MoMC", 1.5
COLUMNS = {"graph": -15, "status": -8, "size": 5, "nodes": 11, "seconds": 7, "peer_seconds": 12, "speed_up": 8}


def measure(name: str, reference: Reference, peers: Path, seed: int | None, time_limit: float) -> Row:
    graph = load(reference.path(name), seed)
    peer = run_peer(peers / PEER, graph, 1, time_limit)
    row = {"graph": name, "k": 1, "seed": seed, "algorithm": "auto", "status": "not run", "peer_seconds": peer.seconds}
    row |= dict.fromkeys(("size", "nodes", "seconds", "speed_up")) | {"note": f"{PEER}: {peer.reason or peer.status}"}
    if peer.seconds is None or peer.size is None:
        return row
    ours = run_ours(graph, 1, "auto", 2 * time_limit)
    return row | {
        "status": "WRONG" if ours.contradicts(peer.size, peer.size) else ours.status,
        "size": ours.size,
        "nodes": ours.nodes,
        "seconds": ours.seconds,
        "speed_up": ours.seconds and speed_up(ours.seconds, peer.seconds),
        "note": ours.reason or "",
    }


def summary(name: str, rows: list[Row]) -> Row:
    """A graph that we did not prove counts with the time spent on it."""
    mean, worst = geometric_mean(row["speed_up"] for row in rows), min(rows, key=lambda row: row["speed_up"])
    return {
        "Graphs": name,
        "Proved": f"{sum(row['status'] == 'optimal' for row in rows)} of {len(rows)}",
        "Speed-up": mean,
        "Worst": f"{worst['speed_up']:.2f} ({worst['graph']})",
        "Target": f"{SPEED_UP}: {verdict(mean >= SPEED_UP)}",
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.seed
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="CPU seconds for MoMC; we get twice that.")
@options.peers
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    seed: int | None,
    time_limit: float,
    peers: Path | None,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    if peers is None:
        raise click.UsageError(f"--peers must name a folder that holds {PEER}")
    options.require_peers(peers, {PEER})
    chosen = [name for name in reference.held("dimacs2") if options.wanted(name, graphs)]
    run = partial(measure, reference=reference, peers=peers, seed=seed, time_limit=time_limit)
    rows = measure_all(run, chosen, COLUMNS | {"note": -1}, csv_path, jobs)
    timed = [row for row in rows if row["speed_up"]]
    long = [row for row in timed if max(row["seconds"], row["peer_seconds"]) > FLOOR_SECONDS]
    groups = {"all": timed, f"over {FLOOR_SECONDS} s for either": long}
    print_markdown(f"CPU time, {PEER} over ours", (summary(name, group) for name, group in groups.items() if group))
    finish(rows, ("graph", "status", "size", "note"))


if __name__ == "__main__":
    main()
