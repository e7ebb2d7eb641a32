"""Rank the open DIMACS2 instances by the forecast cost of their proofs. No figure here is a measurement."""

import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import numpy as np

from benchmarks import best_known, options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, measure_all, print_markdown
from relaxplex import Graph
from relaxplex.graph.labels import ids_of
from relaxplex.proofs import parts
from relaxplex.result import in_words
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.proof_estimate import ProofEstimate
from relaxplex.search.auto.schedule import Trial
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES
from relaxplex.search.run import Run
from relaxplex_harness.records.published import read_rows

COLUMNS = {"graph": -19, "k": 2, "size": 5, "upper_bound": 11, "forecast": -20}
_ROUGH_WORK, _TRIALS = 250_000_000, 3
_FIRST_JOB_SECONDS = 1


def open_instances(reference: Reference) -> list[Row]:
    """Those of the measured grid that neither we nor any source has proved, with its best k-plex and bound."""
    proved = {key for key, (least, greatest) in reference.sizes().items() if least == greatest}
    held, instances = reference.held("dimacs2"), []
    for row in read_rows(best_known.TABLE):
        key = (row["graph"], int(row["k"]))
        if row["graph"] in held and row["state"] != "optimal" and key not in proved:
            known = {column: int(row[column]) for column in ("k", "size", "upper_bound")}
            instances.append({"graph": row["graph"], **known, "status": "open", "vertices": row["vertices"]})
    return instances


def rough_seconds(graph: Graph, k: int, best: list[int]) -> float:
    """By `auto`'s own estimate, from few samples. It can be too low by many orders of magnitude."""
    if (core := reduce_to_core(Run(graph, k))) is None:
        return 0.0
    problem, policy, size = core[0], np.array(POLICIES[0], np.int64), len(best)
    proof, trial, seconds = Proof(problem, size, policy, 1), Trial(problem, policy), 0.0
    # The start of the proof chooses the policy, and gives the seconds for each unit of work.
    for _ in range(_TRIALS):
        start = time.process_time()
        proof.advance(_ROUGH_WORK // 20, size)
        seconds += time.process_time() - start
        if proof.finished:
            return seconds
        worker = proof.workers[0]
        trial.choose((worker.copy_branch(*place) for place in reversed(worker.open_branches())), size, _ROUGH_WORK // 2)
    estimate = ProofEstimate(problem, policy)
    estimate.sample(_ROUGH_WORK, size)
    return seconds * max(estimate.work / proof.work, 1)


def closer_seconds(graph: Graph, k: int, best: list[int]) -> float:
    """As the target `prove` forecasts it, after its first job."""
    step, left = parts.run_part(graph, k, None, _FIRST_JOB_SECONDS, best)
    # A split into several parts also chooses their policy.
    return step.seconds + (sum(parts.split(graph, k, left, 2)[0].forecasts) if left else 0)


def measure(instance: Row, reference: Reference, method: Callable[[Graph, int, list[int]], float]) -> Row:
    graph = load(reference.path(instance["graph"]))
    seconds = method(graph, instance["k"], ids_of(graph, json.loads(instance["vertices"])).tolist())
    known = {column: value for column, value in instance.items() if column != "vertices"}
    return known | {"forecast_seconds": float(f"{seconds:.2g}"), "forecast": in_words(seconds, 2)}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@click.option("--keep", type=click.IntRange(1), default=80, help="So many of the nearest get the closer forecast.")
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    keep: int,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    instances = {
        (row["graph"], row["k"]): row
        for row in open_instances(reference)
        if options.wanted(row["graph"], graphs) and options.wanted(row["k"], k_values)
    }
    chosen = list(instances.values())
    for method in (rough_seconds, closer_seconds):
        rows = measure_all(partial(measure, reference=reference, method=method), chosen, COLUMNS, csv_path, jobs)
        rows.sort(key=lambda row: row["forecast_seconds"])
        if len(rows) < len(chosen):
            break  # Ctrl-C
        chosen = [instances[row["graph"], row["k"]] for row in rows[:keep]]
    heads = {"graph": "Graph", "k": "k", "size": "Size", "upper_bound": "Bound", "forecast": "Forecast CPU time"}
    print_markdown("The nearest open instances", ({head: row[key] for key, head in heads.items()} for row in rows))
    finish(rows)


if __name__ == "__main__":
    main()
