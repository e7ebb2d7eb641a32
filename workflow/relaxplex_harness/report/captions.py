"""What each table and figure says about the runs behind it."""

from collections.abc import Iterable

import pandas as pd

from relaxplex_harness.describing.experiment import Experiment
from relaxplex_harness.report.collect import INSTANCE, MISSING


def caption(experiment: Experiment, runs: pd.DataFrame) -> str:
    """The instances, the cut-off, the meaning of solved, and what is missing."""
    instances = runs.drop_duplicates(INSTANCE)
    sentences = [
        f"{count(len(instances), 'instance')} on {count(runs.graph.nunique(), 'graph')};"
        f" cut-off {experiment.time_limit:g} CPU seconds."
    ]
    if synthetic := int(instances.synthetic.sum()):
        sentences.append(f"Synthetic graphs: {synthetic:,} of the instances.")
    small = count(int((runs.status == "small_optimum").sum()), "run")
    if experiment.count_only_proofs:
        sentences.append(f"Only proved optima count as solved; small_optimum ({small}) does not.")
    else:
        sentences.append(f"As in the paper, small_optimum (no k-plex of size 2k-1; {small}) counts as solved.")
    if errors := int((runs.status == "error").sum()):
        sentences.append(f"{count(errors, 'run')} ended in an error.")
    return " ".join([*sentences, what_is_missing(runs)])


def what_is_missing(runs: pd.DataFrame) -> str:
    missing = runs[runs.status == MISSING]
    if missing.empty:
        return "No run is missing."
    graphs = missing.graph[missing.reason == "no graph"].unique()
    reason = f"; {count(len(graphs), 'graph')} could not be had ({some(graphs)})" if len(graphs) else ""
    return f"MISSING: {len(missing):,} of {count(len(runs), 'run')}{reason}."


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Iterable[str], most: int = 5) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def graph_label(name: str, synthetic: bool) -> str:
    return f"{name} (synthetic)" if synthetic else name
