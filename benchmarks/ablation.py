"""How much of RelaxPUB's gain is the order of the candidates, and does that order hide what TISUB gains?

The authors' sort is not in the paper. It shapes the branching, and it reads the slacks, so it might do TISUB's work in
GCBPUB. Three further searches are set beside the trees of the published runs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any
from unittest.mock import patch

import click

import relaxplex
from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, grouped, measure_all, print_markdown
from relaxplex.bounds.workspace import Workspace, new_workspace
from relaxplex.search.hosts import whole_graph
from relaxplex.search.hosts.two_hop import decomposition
from relaxplex_harness.records.published import read_rows

RUNS = Path(__file__).parents[1] / "results/measured/runs.csv"
HOSTS, ABLATIONS = ("kPlexS", "DiseMKP", "KPLEX"), ("GCBPUB", "Norules")
FEWEST_NODES, MOST_SECONDS = 1000, 0.2
TREES = ["baseline", "sorted DisePUB", "GCBPUB", "Norules", "RelaxPUB", "unsorted GCBPUB", "unsorted Norules"]
STEPS = {
    "sorted DisePUB": ("baseline", "sorted DisePUB"),
    "colour groups": ("sorted DisePUB", "GCBPUB"),
    "TISUB": ("GCBPUB", "Norules"),
    "the rules": ("Norules", "RelaxPUB"),
    "the sort alone": ("unsorted GCBPUB", "GCBPUB"),
    "TISUB, with no sort": ("unsorted GCBPUB", "unsorted Norules"),
    "TISUB and the sort": ("unsorted GCBPUB", "Norules"),
}


def one_vertex(node: Any, cover: Any) -> int:
    """A group that saves nothing. Beside partition groups it makes DisePUB, with the sort and branching of RelaxPUB."""
    cover.take(cover.uncovered.first())
    return 1


@contextmanager
def unsorted() -> Iterator[None]:
    """All keys are 0, so the sort leaves the candidates in the host's own order."""

    def without_keys(*arguments: Any) -> Workspace:
        work = new_workspace(*arguments)
        work.weight[:] = 0
        return work

    with (
        patch.object(whole_graph, "new_workspace", without_keys),
        patch.object(decomposition, "new_workspace", without_keys),
    ):
        yield


def published_trees() -> Iterator[Row]:
    """Where a host solved an instance with all four bounds, quickly with both ablations, and once with a large tree."""
    runs = {(run["graph"], int(run["k"]), run["algorithm"]): run for run in read_rows(RUNS)}
    for graph, k, host in (key for key in runs if key[2] in HOSTS):
        four = {"baseline": runs[graph, k, host]}
        four |= {prefix: runs[graph, k, f"{prefix}-{host}"] for prefix in (*ABLATIONS, "RelaxPUB")}
        if all(run["solved"] == "True" for run in four.values()):
            trees = {name: max(1, int(run["nodes"])) for name, run in four.items()}
            seconds = max(float(four[prefix]["solve_seconds"]) for prefix in ABLATIONS)
            if max(trees.values()) >= FEWEST_NODES and seconds <= MOST_SECONDS:
                yield {"graph": graph, "k": k, "host": host, "size": int(four["baseline"]["size"]), **trees}


def measure(row: Row, time_limit: float, reference: Reference) -> Row:
    """A search that is cut off has no tree."""
    solve = partial(relaxplex.solve, load(reference.path(row["graph"])), row["k"], time_limit=time_limit)
    results = {"sorted DisePUB": solve(row["host"], rule=one_vertex, beside=["partition"])}
    with unsorted():
        results |= {f"unsorted {prefix}": solve(f"{prefix}-{row['host']}") for prefix in ABLATIONS}
    ended = {name: result for name, result in results.items() if result.status in ("optimal", "small_optimum")}
    if any(result.status == "optimal" and result.size < row["size"] for result in ended.values()):
        raise click.ClickException(f"a search missed the published size on {row['graph']} at k = {row['k']}")
    return row | {name: max(1, ended[name].nodes) if name in ended else None for name in results}


def summary(rows: list[Row]) -> Row:
    """The geometric mean of each step's ratio of trees, over the rows on which every search ended."""
    whole = [row for row in rows if all(row[tree] for tree in TREES)]
    ratios = {step: [row[before] / row[after] for row in whole] for step, (before, after) in STEPS.items()}
    means = {step: geometric_mean(values) if whole else None for step, values in ratios.items()}
    return {"instances": len(whole), "cut off": len(rows) - len(whole), **means}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@click.option("--time-limit", type=options.SECONDS, default=2, help="For each search.")
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...], k_values: tuple[int, ...], time_limit: float, csv_path: Path | None, reference: Reference
) -> None:
    tasks = [row for row in published_trees() if options.wanted(row["graph"], graphs)]
    held = reference.at_hand({row["graph"] for row in tasks}, "the published run")
    tasks = [row for row in tasks if row["graph"] in held and options.wanted(row["k"], k_values)]
    columns = {"graph": -18, "k": 3, "host": -7} | {tree: max(11, len(tree)) for tree in TREES}
    rows = measure_all(partial(measure, time_limit=time_limit, reference=reference), tasks, columns, csv_path, 1)
    for key in "host", "k":
        parts = ({key: value} | summary(part) for (value,), part in grouped(rows, key).items())
        print_markdown(f"Times fewer nodes with each step, by {key}", parts)


if __name__ == "__main__":
    main()
