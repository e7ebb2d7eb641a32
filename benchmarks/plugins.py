"""The paper's TryColor as a user's group rule beside the built-in one, and the time from an edit to a result."""

import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click

import relaxplex
from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown, speed_up_summary, verdict
from relaxplex.graph.generators import johnson
from relaxplex.variants import find_variant

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
COLUMNS = {"graph": -19, "k": 2, "algorithm": -16, "status": -7, "nodes": 11, "seconds": 7, "rule_seconds": 12}
EDITS = [
    ("--bound", "bounds.py:by_degree"),
    ("--bound", "bounds.py:by_total_slack"),
    ("--rule", "try_color.py:try_color"),
]
BESIDE = {"RelaxGCB": "none", "RelaxPUB": "partition"}
LEAST_SPEED, MOST_EDIT_SECONDS = 0.5, 10


def measure(instance: Row, reference: Reference) -> Row:
    graph, k, variant = load(reference.path(instance["graph"])), int(instance["k"]), find_variant(instance["algorithm"])
    ours = relaxplex.solve(graph, k, variant.name, clock="cpu")
    rule = f"{EXAMPLES}/try_color.py:try_color"
    theirs = relaxplex.solve(graph, k, variant.host, clock="cpu", rule=rule, beside=BESIDE[variant.prefix])
    return instance | {
        "host": variant.host,
        "status": theirs.status if (theirs.size, theirs.nodes) == (ours.size, ours.nodes) else "WRONG",
        "nodes": theirs.nodes,
        "seconds": ours.solve_seconds,
        "rule_seconds": theirs.solve_seconds,
        "speed_up": ours.solve_seconds / theirs.solve_seconds,
    }


def time_edits() -> Iterator[Row]:
    """The cache knows a function by its path too, so a copy in a new folder is as good as an edit."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
        relaxplex.write_graph(johnson(16, 2, 4), graph := Path(folder, "graph.clq"))
        command = [sys.executable, "-m", "relaxplex", "solve", str(graph), "-k2", "-t0.1", "-a", "RelaxPUB-KPLEX"]
        subprocess.run(command, capture_output=True, check=True)
        for arguments in EDITS:
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run([*command, *arguments], cwd=folder, capture_output=True, check=True)
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            yield {"Function": arguments[1], "CPU seconds": seconds, "Target": verdict(seconds <= MOST_EDIT_SECONDS)}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.graphs
@options.k_values
@options.jobs
@options.csv_path
@options.reference
def main(
    graphs: tuple[str, ...], k_values: tuple[int, ...], jobs: int, csv_path: Path | None, reference: Reference
) -> None:
    chosen = [
        {key: row[key] for key in ("graph", "k", "algorithm")}
        for row in reference.rows("trees")
        if find_variant(row["algorithm"]).prefix in BESIDE and 1 <= float(row["cpu_seconds"]) <= 10
        if options.wanted(row["graph"], graphs) and options.wanted(row["k"], k_values)
    ]
    rows = measure_all(partial(measure, reference=reference), chosen, COLUMNS, csv_path, jobs)
    summaries = [speed_up_summary(name, group) for (name,), group in grouped(rows, "algorithm").items()]
    judged = (summary | {"Target": verdict(summary["Speed-up"] >= LEAST_SPEED)} for summary in summaries)
    print_markdown("CPU time, the built-in bound over the group rule", judged)
    print_markdown("From an edit to a result", time_edits())
    finish(rows, ("graph", "k", "algorithm", "status"))


if __name__ == "__main__":
    main()
