"""Rows that appear as they are measured, and the summaries after them."""

import csv
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from typing import Any, TypeVar

import click

import relaxplex
from relaxplex_harness.machine import cpu_model

Row = dict[str, Any]
Task = TypeVar("Task")
_interrupted = threading.Event()


def measure_all(
    measure: Callable[[Task], Row], tasks: Sequence[Task], columns: dict[str, int], csv_path: Path | None, jobs: int
) -> list[Row]:
    """Print and store each task's row. `columns` has the printed ones, with widths. Ctrl-C keeps the rows so far."""
    if not tasks:
        raise click.UsageError("no instance passes the filters")
    cpu = cpu_model()
    click.echo(
        f"relaxplex {relaxplex.__version__} on {cpu}; {os.cpu_count()} logical CPUs, load {os.getloadavg()[0]:.1f}"
    )
    click.echo(f"{len(tasks)} instances, {jobs} at a time\n\n{_line({name: name for name in columns}, columns)}")
    rows: list[Row] = []
    with ExitStack() as stack:
        file = stack.enter_context(open(csv_path or os.devnull, "w", 1, encoding="utf-8", newline=""))
        writer = csv.writer(file)
        try:
            for row in _map(measure, tasks, jobs, stack):
                if not rows:
                    writer.writerow([*row, "cpu"])
                writer.writerow([*row.values(), cpu])
                rows.append(row)
                click.echo(_line(row, columns))
        except KeyboardInterrupt:
            _interrupted.set()
            click.echo(f"\nInterrupted: the summary covers {len(rows)} of {len(tasks)} instances.")
    return rows


def _map(measure: Callable[[Task], Row], tasks: Sequence[Task], jobs: int, stack: ExitStack) -> Iterator[Row]:
    if jobs == 1:
        return map(measure, tasks)
    pool = ProcessPoolExecutor(jobs, get_context("spawn"))
    stack.callback(pool.shutdown, cancel_futures=True)
    return pool.map(partial(_unless_interrupted, measure), tasks)


def _unless_interrupted(measure: Callable[[Task], Row], task: Task) -> Row:
    """In a worker. A pool cannot take back the tasks that it has queued, so after Ctrl-C the worker refuses them."""
    if _interrupted.is_set():
        raise KeyboardInterrupt
    try:
        return measure(task)
    except KeyboardInterrupt:
        _interrupted.set()
        raise


def _line(row: Row, columns: dict[str, int]) -> str:
    """A negative width aligns to the left."""
    cells = (f"{cell(row[name]):{'<' if width < 0 else '>'}{abs(width)}}" for name, width in columns.items())
    return "  ".join(cells).rstrip()


def cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3f}" if value < 1 else f"{value:.2f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_markdown(title: str, rows: Iterable[Row]) -> None:
    """A table with the first row's keys as its head; nothing if there are no rows."""
    if not (rows := list(rows)):
        return
    click.echo(f"\n### {title}\n\n| {' | '.join(rows[0])} |\n|{'---|' * len(rows[0])}")
    for row in rows:
        click.echo(f"| {' | '.join(cell(value) for value in row.values())} |")


def grouped(rows: Iterable[Row], *keys: str) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return dict(sorted(groups.items()))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def speed_up_summary(name: str, rows: list[Row], column: str = "speed_up") -> Row:
    """Over the rows that have a ratio in this column. An instance that we did not finish counts with the time spent."""
    timed = [row for row in rows if row[column]]
    worst = min(timed, key=lambda row: row[column], default=None)
    return {
        "Instances": name,
        "Finished": f"{sum(row['status'] in ('optimal', 'complete') for row in rows)} of {len(rows)}",
        "Speed-up": geometric_mean(row[column] for row in timed) if timed else None,
        "Worst": worst and f"{worst[column]:.2f} ({instance_name(worst)})",
    }


def instance_name(row: Row) -> str:
    details = {"k =": row["k"], "q =": row.get("min_size"), "seed": row.get("seed")}
    return ", ".join([row["graph"], *(f"{word} {value}" for word, value in details.items() if value is not None)])


def finish(rows: list[Row], keys: Sequence[str] = ("graph", "k", "algorithm", "status", "size", "note")) -> None:
    """List our solver's wrong answers and errors, and exit with 1 if there are any. A missed target is no failure."""
    faults = [row for row in rows if row["status"] in ("WRONG", "error")]
    print_markdown("Wrong answers and errors", ({key: row[key] for key in keys} for row in faults))
    raise SystemExit(1 if faults else 130 if _interrupted.is_set() else 0)
