"""Rank the open DIMACS2 instances by the forecast cost of their proofs. No figure here is a measurement."""

import time
from functools import partial
from pathlib import Path

import click
import numpy as np

from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, measure_all, print_markdown
from relaxplex.result import in_words
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.proof_estimate import ProofEstimate
from relaxplex.search.auto.schedule import Trial
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES
from relaxplex.search.run import Run
from relaxplex_harness.records.published import read_rows

RESULTS = Path(__file__).resolve().parents[1] / "results"
COLUMNS = {"graph": -19, "k": 2, "size": 5, "upper_bound": 11, "forecast": -20}
_FIRST_WORK, _MORE_WORK = 250_000_000, 6
"""The work for each instance in the first pass, and the factor from one pass to the next."""
_TRIALS = 3


def open_instances(reference: Reference) -> list[Row]:
    """Those of the measured grid that no run of ours and no source has proved, with the best size and bound known."""
    proved = {key for key, (least, greatest) in reference.sizes().items() if least == greatest}
    for table in (RESULTS / "new_optima.csv", *RESULTS.glob("proved/proofs.csv")):
        proved |= {(row["graph"], int(row["k"])) for row in read_rows(table) if row["size"] == row["upper_bound"]}
    published = {(row["graph"], int(row["k"])): int(row["size"]) for row in reference.table("best_known")}
    held, instances = reference.held("dimacs2"), []
    for row in read_rows(RESULTS / "measured/best_known.csv"):
        key = (row["graph"], int(row["k"]))
        if row["graph"] in held and row["state"] != "optimal" and key not in proved:
            size = max(int(row["size"]), published.get(key, 0))
            instances.append({"graph": key[0], "k": key[1], "size": size, "upper_bound": int(row["upper_bound"])})
    return instances


def forecast_seconds(run: Run, size: int, work: int) -> float:
    """The CPU time of a search that finds no k-plex above that size, by `auto`'s own estimate."""
    if (core := reduce_to_core(run)) is None:
        return 0.0
    problem, policy = core[0], np.array(POLICIES[0], np.int64)
    proof, trial, seconds = Proof(problem, size, policy, 1), Trial(problem, policy), 0.0
    # The start of the proof chooses the policy, and gives the seconds for each unit of work.
    for _ in range(_TRIALS):
        start = time.process_time()
        proof.advance(work // 20, size)
        seconds += time.process_time() - start
        if proof.finished:
            return seconds
        trial.choose(proof.workers[0], size, work // 200)
    estimate = ProofEstimate(problem, policy)
    estimate.sample(work, size)
    return seconds * max(estimate.work / proof.work, 1)


def measure(instance: Row, reference: Reference, work: int) -> Row:
    seconds = forecast_seconds(Run(load(reference.path(instance["graph"])), instance["k"]), instance["size"], work)
    return instance | {"status": "open", "forecast_seconds": float(f"{seconds:.2g}"), "forecast": in_words(seconds, 2)}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@click.option(
    "--keep",
    type=click.IntRange(1),
    multiple=True,
    default=(70, 36),
    help=f"After each pass, go on with so many of the nearest, and {_MORE_WORK} times the work.",
)
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    keep: tuple[int, ...],
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    rows = open_instances(reference)
    rows = [row for row in rows if options.wanted(row["graph"], graphs) and options.wanted(row["k"], k_values)]
    for number, kept in enumerate((len(rows), *keep)):
        run = partial(measure, reference=reference, work=_FIRST_WORK * _MORE_WORK**number)
        chosen = rows[:kept]
        rows = sorted(measure_all(run, chosen, COLUMNS, csv_path, jobs), key=lambda row: row["forecast_seconds"])
        if len(rows) < len(chosen):
            break
    heads = {"graph": "Graph", "k": "k", "size": "Size", "upper_bound": "Bound", "forecast": "Forecast CPU time"}
    print_markdown("The nearest open instances", ({head: row[key] for key, head in heads.items()} for row in rows))
    finish(rows)


if __name__ == "__main__":
    main()
