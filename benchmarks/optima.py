"""One algorithm on every graph of a benchmark, checked against the known optima."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.measure import run_ours
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, instance_name, measure_all, print_markdown
from relaxplex_harness.config.catalogue import PAPER_K

COLUMNS = {"graph": -19, "k": 2, "status": -13, "size": 5, "upper_bound": 11, "known": 6, "nodes": 13, "seconds": 7}


@dataclass(frozen=True)
class Instance:
    graph: str
    k: int
    path: Path
    sizes: tuple[int, int] | None


def measure(instance: Instance, algorithm: str, threads: int, time_limit: float) -> Row:
    graph = load(instance.path)
    ours = run_ours(graph, instance.k, algorithm, time_limit, threads)
    least, greatest = instance.sizes or (0, graph.n)
    wrong = ours.contradicts(least, greatest)
    known = str(least) if least == greatest else f">={least}" if least else f"<={greatest}" if instance.sizes else None
    return {
        "graph": instance.graph,
        "k": instance.k,
        "algorithm": algorithm,
        "status": "WRONG" if wrong else ours.status,
        "size": ours.size,
        "upper_bound": ours.upper_bound,
        "known": known,
        "confirms": not wrong and ours.status == "optimal" and least == greatest,
        "nodes": ours.nodes,
        "seconds": ours.seconds,
        "note": f"bound {ours.upper_bound}, but the optimum is {known}" if wrong else ours.reason or "",
    }


def summary(name: object, rows: list[Row]) -> Row:
    proved = [row for row in rows if row["status"] == "optimal"]
    slowest = max(proved, key=lambda row: row["seconds"], default=None)
    return {
        "k": name,
        "Proved": f"{len(proved)} of {len(rows)}",
        "Equal to a known optimum": sum(row["confirms"] for row in rows),
        "Slowest proof": slowest and f"{slowest['seconds']:.2f} s ({instance_name(slowest)})",
    }


def listing(rows: list[Row]) -> list[Row]:
    heads = {"graph": "Graph", "k": "k", "size": "Size", "upper_bound": "Bound", "known": "Known", "seconds": "Seconds"}
    return [{head: row[key] for key, head in heads.items()} for row in rows]


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.argument("benchmark", type=click.Choice(["dimacs2", "realworld", "extra"]))
@options.algorithm
@options.graphs
@click.option("-k", "k_values", type=click.IntRange(1), multiple=True, default=PAPER_K, help="The values of k.")
@click.option(
    "--only", type=click.Choice(["known", "unknown"]), help="Only instances with, or without, a known optimum."
)
@click.option("--threads", type=click.IntRange(1), default=1, help="With more than one, times are wall times.")
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="Seconds for each run.")
@options.jobs
@options.csv_path
@options.reference
def main(
    benchmark: str,
    algorithm: str,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    only: str | None,
    threads: int,
    time_limit: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    sizes = reference.sizes()
    known = {key for key, (least, greatest) in sizes.items() if least == greatest}
    chosen = [
        Instance(graph, k, path, sizes.get((graph, k)))
        for graph, path in reference.held(benchmark).items()
        if options.wanted(graph, graphs)
        for k in k_values
        if only in (None, "known" if (graph, k) in known else "unknown")
    ]
    run = partial(measure, algorithm=algorithm, threads=threads, time_limit=time_limit)
    rows = measure_all(run, chosen, COLUMNS | {"note": -1}, csv_path, jobs)
    by_k = [summary(k, group) for (k,), group in grouped(rows, "k").items()]
    print_markdown(f"{algorithm} on {benchmark}, {time_limit:g} s each", [*by_k, summary("all", rows)])
    new = [row for row in rows if row["status"] == "optimal" and not row["confirms"]]
    print_markdown("Proved here, with no known optimum to compare", listing(new))
    print_markdown(
        "Still open", listing([row for row in rows if row["status"] in ("timeout", "small_optimum", "memout")])
    )
    finish(rows)


if __name__ == "__main__":
    main()
