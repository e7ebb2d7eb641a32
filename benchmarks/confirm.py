"""Prove the optima that we call new, and confirm each on a renumbered copy with the riskiest rules off."""

from functools import partial
from pathlib import Path

import click
import numpy as np

from benchmarks import options
from benchmarks.best_known import ONE_PROCESS, separate_proofs
from benchmarks.measure import run_without
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, measure_all
from relaxplex.search.engine.state.problem import Technique

COLUMNS = {"graph": -19, "k": 2, "status": -8, "size": 5, "seconds": 7, "confirmed": -11, "confirm_seconds": 15}
_SECOND_RUNS = {"fewer rules": Technique.FORCING | Technique.DOMINANCE | Technique.SYMMETRY, "all rules": 0}
"""Those three drop solutions in favour of others. Every other rule keeps all that are large enough."""
_SEED = 1


def measure(instance: tuple[str, int], reference: Reference, time_limit: float) -> Row:
    name, k = instance
    path = reference.path(name)
    first, seconds = run_without(load(path), k, 0, time_limit)
    size, proved = len(first.best), len(first.best) == first.upper_bound
    row = {"graph": name, "k": k, "status": "optimal" if proved else "timeout", "size": size}
    row |= {"upper_bound": first.upper_bound, "seconds": round(seconds, 2), "confirmed": "no", "confirm_seconds": None}
    for label, switched_off in _SECOND_RUNS.items() if proved else ():
        second, seconds = run_without(load(path, _SEED), k, switched_off, time_limit)
        if not len(second.best) <= size <= second.upper_bound:
            row["status"] = "WRONG"
        elif len(second.best) == second.upper_bound:
            row |= {"confirmed": label, "confirm_seconds": round(seconds, 2)}
            break
    return row | {"vertices": " ".join(str(label) for label in first.graph.labels_of(np.sort(first.best)))}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@options.instances
@click.option("--time-limit", type=options.SECONDS, default=120.0, help="CPU seconds for each run.")
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    others: tuple[tuple[str, int], ...],
    time_limit: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    instances = others or [(row["graph"], int(row["k"])) for row in separate_proofs(ONE_PROCESS)]
    chosen = [(name, k) for name, k in instances if options.wanted(name, graphs) and options.wanted(k, k_values)]
    rows = measure_all(partial(measure, reference=reference, time_limit=time_limit), chosen, COLUMNS, csv_path, jobs)
    finish(rows, ("graph", "k", "status", "size"))


if __name__ == "__main__":
    main()
