"""What it costs to cut a proof: its nodes in slices and in parts, over those of one run, and a checkpoint's time.

The slices are runs with one checkpoint, each stopped after an equal share of the one run's CPU time. The parts are
split from the first such slice, and run in turn; the nodes of that slice and of the split count too. What they leave is
split again, and a proof that stays one part gets another slice.
"""

import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
import numpy as np

import relaxplex
from benchmarks import options
from benchmarks.measure import run_ours
from benchmarks.proofs import graph_of
from benchmarks.reference import Reference
from benchmarks.table import Row, instance_name, measure_all, print_markdown
from relaxplex import Graph
from relaxplex.proofs.checkpoint import LONGEST_SECONDS, Checkpoint
from relaxplex.proofs.parts import run_part, split
from relaxplex.proofs.steps import Step, check_cover
from relaxplex.search.auto.state import NO_VERTICES
from relaxplex.search.run import Run

_NO_LIMIT = 1e9
SUITE = [
    ("brock200_4", 3),
    ("C125.9", 3),
    ("hamming8-4", 4),
    ("p_hat500-1", 6),
    ("p_hat1000-1", 2),
    ("soc-twitter-follows", 20),
    ("power-law-2000", 27),
    ("peer-to-peer", 17),
    ("sides-two-mode-1", 30),
    ("sides-few-2", 20),
]
"""Proofs of a few seconds: dense, symmetric, by roots, by shaving and by two sides."""


def in_slices(graph: Graph, k: int, size: int, seconds: float) -> tuple[int, float, Row]:
    """Their nodes and seconds, and the cost of the dearest checkpoint."""
    results, writing, largest = list[relaxplex.Result](), 0.0, 0
    with TemporaryDirectory() as folder:
        path = Path(folder, "checkpoint")
        while not results or results[-1].status != "optimal":
            results.append(relaxplex.solve(graph, k, time_limit=seconds, clock="cpu", checkpoint=path))
            checkpoint, start = Checkpoint(path, Run(graph, k), NO_VERTICES), time.perf_counter()
            checkpoint.close()
            writing, largest = max(writing, time.perf_counter() - start), max(largest, path.stat().st_size)
    if results[-1].size != size:
        raise click.ClickException(f"the slices gave {results[-1].size}, and one run {size}")
    cost = {"slices": len(results), "kB": largest / 1000, "write %": 100 * writing / LONGEST_SECONDS}
    return sum(result.nodes for result in results), sum(result.solve_seconds for result in results), cost


def in_parts(graph: Graph, k: int, size: int, seconds: float, number: int) -> tuple[int, float, Row]:
    """Their nodes and seconds, and the facts of the rounds that have several parts."""
    first, left = run_part(graph, k, None, seconds)
    steps, rounds = [first], list[tuple[Step, list[float]]]()
    while left:
        division, parts = split(graph, k, left, number, max((step.plex for step in steps), key=len))
        steps, left = [*steps, division], []
        for part in parts:
            step, rest = run_part(graph, k, part, _NO_LIMIT if len(parts) > 1 else seconds, steps[-1].plex)
            steps, left = [*steps, step], left + rest
        if len(parts) > 1:
            rounds.append((division, [step.seconds for step in steps[-len(parts) :]]))
    total = sum(step.seconds for step in steps)
    facts = dict[str, float | None].fromkeys(("split s", "balance", "forecast"))
    facts |= {"parts": max((len(times) for _, times in rounds), default=1), "rounds": len(rounds)}
    facts["longest"] = (total - sum(sum(times) - max(times) for _, times in rounds)) / total
    if rounds:
        facts["split s"] = sum(division.seconds for division, _ in rounds)
        facts["balance"] = sum(float(np.mean(times)) for _, times in rounds) / sum(max(times) for _, times in rounds)
        after = steps[steps.index(rounds[0][0]) + 1 :]
        facts["forecast"] = sum(rounds[0][0].forecasts) / sum(step.seconds for step in after)
    cover = check_cover(graph, k, steps)
    if not cover.optimal or cover.size != size:
        raise click.ClickException(f"the parts gave {cover.size} to {cover.upper_bound}, and one run {size}")
    return sum(step.nodes for step in steps), total, facts


def measure(instance: tuple[str, int], reference: Reference, slices: int, parts: int) -> Row:
    name, k = instance
    graph = graph_of(name, reference, None)
    whole = run_ours(graph, k, "auto", _NO_LIMIT)
    if not (whole.size and whole.seconds and whole.nodes):
        raise click.ClickException(f"{name} at k = {k} needs no search, or failed: {whole.reason}")
    row: Row = {"graph": name, "k": k, "seconds": whole.seconds}
    for label, cut in (("sliced", in_slices), ("split", partial(in_parts, number=parts))):
        nodes, seconds, facts = cut(graph, k, whole.size, whole.seconds / slices)
        row |= {f"{label} nodes": nodes / whole.nodes, f"{label} time": seconds / whole.seconds, **facts}
    return row


def summary(column: str, rows: list[Row]) -> Row:
    rows = [row for row in rows if row[column] is not None]
    least, most = (choose(rows, key=lambda row: row[column]) for choose in (min, max))
    mean = geometric_mean(row[column] for row in rows)
    return {
        "of": column,
        "geometric mean": mean,
        "least": least[column],
        "most": most[column],
        "on": instance_name(most),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.instances
@click.option("--slices", type=click.IntRange(2), default=10)
@click.option("--parts", type=click.IntRange(2), default=64)
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    others: tuple[tuple[str, int], ...],
    slices: int,
    parts: int,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    chosen = list(others) or [instance for instance in SUITE if options.wanted(instance[0], graphs)]
    ratios = ["sliced nodes", "sliced time", "write %", "split nodes", "split time", "longest", "balance", "forecast"]
    columns = {"graph": -18, "k": 3, "seconds": 7, "slices": 6, "kB": 6, "split s": 7, "parts": 5, "rounds": 6} | {
        name: len(name) for name in ratios
    }
    work = partial(measure, reference=reference, slices=slices, parts=parts)
    if rows := measure_all(work, chosen, columns, csv_path, jobs):
        measured = [name for name in ratios if any(row[name] is not None for row in rows)]
        print_markdown("A proof that is cut, over one run", (summary(name, rows) for name in measured))


if __name__ == "__main__":
    main()
