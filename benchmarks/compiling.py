"""What the first commands on a machine cost, each case with an empty cache, beside those of another version."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.reference import Reference
from benchmarks.table import Row, finish, measure_all, print_markdown
from relaxplex.variants import HOSTS

CHECKOUT = Path(__file__).resolve().parents[1]
COLUMNS = {"case": -14, "status": -6, "cpu_seconds": 11, "wall_seconds": 12, "stops": 5}
COLUMNS |= {"other_cpu_seconds": 17, "other_wall_seconds": 18, "other_stops": 11, "note": -1}

_DENSE = ["solve keller4 -k 3 -t 2", "solve keller4 -k 3"]
CASES = {
    "dense": _DENSE,
    "dense-any-k": [*_DENSE, "solve keller4 -k 1,2,4 -t 1 --threads 2"],
    "sparse-easy": ["solve soc-slashdot -k 5"],
    "sparse-hard": ["solve socfb-Duke14 -k 5 -t 2"],
    "sparse-any-k": ["solve socfb-Duke14 -k 5 -t 2", "solve socfb-Duke14 -k 1,10,20 -t 1 --threads 2"],
    **{host: [f"solve keller4 -k 2 -t 0.5 -a RelaxPUB-{host}"] for host in HOSTS},
    "compile": ["compile"],
}
"""The commands of a case share a cache. The word after `solve` names a graph."""


def run_case(checkout: Path, commands: list[list[str]]) -> Row:
    """The CPU time includes that of the processes that a command starts. `stops` counts those that say they compile."""
    with tempfile.TemporaryDirectory(prefix="relaxplex-compiling-") as cache:
        # The command loads the harness's subcommands too.
        packages = os.pathsep.join(str(checkout.absolute() / folder) for folder in ("solver", "workflow"))
        environment = os.environ | {"PYTHONPATH": packages, "RELAXPLEX_CACHE_DIR": cache}
        cpu, start, stops = _children_seconds(), time.perf_counter(), 0
        for words in commands:
            line = [sys.executable, "-m", "relaxplex", *words]
            done = subprocess.run(line, env=environment, capture_output=True, text=True, check=True)
            stops += "compiling" in done.stderr
        return {"cpu_seconds": _children_seconds() - cpu, "wall_seconds": time.perf_counter() - start, "stops": stops}


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _with_path(command: str, reference: Reference) -> list[str]:
    words = command.split()
    return [words[0], str(reference.path(words[1])), *words[2:]] if words[0] == "solve" else words


def measure(case: str, reference: Reference, beside: Path | None) -> Row:
    commands = [_with_path(command, reference) for command in CASES[case]]
    row: Row = dict.fromkeys(COLUMNS) | {"case": case, "status": "done", "note": ""}
    try:
        row |= run_case(CHECKOUT, commands)
        if beside:
            row |= {f"other_{name}": value for name, value in run_case(beside, commands).items()}
    except subprocess.CalledProcessError as failure:
        row |= {"status": "error", "note": failure.stderr.strip().rpartition("\n")[2]}
    return row


def summary(row: Row) -> Row:
    shares = {clock: row[f"{clock}_seconds"] / row[f"other_{clock}_seconds"] for clock in ("cpu", "wall")}
    return {"Case": row["case"], "CPU time": shares["cpu"], "Wall time": shares["wall"]}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.beside
@click.option("--case", "cases", type=click.Choice(list(CASES)), multiple=True, help="Only these cases.")
@options.csv_path
@options.reference
def main(beside: Path | None, cases: tuple[str, ...], csv_path: Path | None, reference: Reference) -> None:
    rows = measure_all(partial(measure, reference=reference, beside=beside), cases or list(CASES), COLUMNS, csv_path, 1)
    print_markdown("Ours over the other version's", (summary(row) for row in rows if row["other_cpu_seconds"]))
    finish(rows, ("case", "status", "note"))


if __name__ == "__main__":
    main()
