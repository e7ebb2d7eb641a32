"""The record of one run: one JSON file, whole or absent.

Records are no rule's output, because Snakemake deletes the outputs of jobs that it reruns or takes for failed.
"""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from relaxplex.errors import RelaxplexError
from relaxplex_harness.files import write_atomically

FORMAT_VERSION = 3
"""Earlier ones are read as they are. Version 2 added `hopeless` and `forecast_seconds`; version 3 `tree_digest` and
`program_files`."""
STATUSES = ("optimal", "small_optimum", "timeout", "hopeless", "memout", "error")


class RecordError(RelaxplexError, ValueError):
    """A file is not a record that this version can read, or two records contradict each other."""


@dataclass(frozen=True, kw_only=True)
class Record:
    benchmark: str
    graph: str
    synthetic: bool = False
    k: int
    algorithm: str

    status: str
    """One of STATUSES. A run that ends after the cut-off is a timeout; a wrong answer is an error."""
    reason: str | None = None
    """What happened, for an error, a memout, or a run that had to be killed."""
    size: int | None = None
    upper_bound: int | None = None
    vertices: list[Any] | None = None
    """The witness, in the graph's own labels, checked against the graph. None if a program printed only a size."""
    nodes: int | None = None
    color_percent: float | None = None

    solve_seconds: float | None = None
    """CPU time of preprocessing and search: what the cut-off applies to."""
    reported_seconds: float | None = None
    """By an external program's own clock. Its `solve_seconds` is that of its whole process, reading included."""
    cpu_seconds: float | None = None
    """Of the whole process group, by the watchdog's clock, which rests while our solver loads and compiles."""
    wall_seconds: float | None = None
    peak_memory_mb: float | None = None
    forecast_seconds: float | None = None
    """A forecast beyond the horizon. With any status but `hopeless`, the run went on as a check of it."""

    n: int | None = None
    m: int | None = None
    fingerprint: str | None = None
    solver_version: str | None = None
    solver_digest: str | None = None
    """Of the source that our algorithm reaches, with that of any plug-ins; or of an external program's files."""
    tree_digest: str | None = None
    """Of a variant's node counts on some small instances. It outlasts a change that leaves the search as it is."""
    program_files: dict[str, str | None] | None = None
    """The digest of each file of a plug-in or an external program; None for one that the program wrote to."""

    time_limit: float
    wall_time_limit: float | None = None
    memory_limit_mb: int | None = None

    host: str | None = None
    cpu: str | None = None
    load: float | None = None
    """The host's one-minute load average per logical CPU, when the run ended."""
    finished: str | None = None
    """UTC, in ISO 8601."""
    format_version: int = FORMAT_VERSION


COLUMNS = tuple(column.name for column in fields(Record))


def write_record(path: Path, record: Record) -> None:
    lines = (f" {json.dumps(column)}: {json.dumps(getattr(record, column))}" for column in COLUMNS)
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_record(path: Path) -> Record:
    try:
        values = json.loads(path.read_bytes())
        if values["format_version"] > FORMAT_VERSION:
            raise ValueError("a newer relaxplex wrote it")
        record = Record(**{column: values[column] for column in COLUMNS if column in values})
        if record.status not in STATUSES:
            raise ValueError(f"its status is {record.status!r}")
    except (ValueError, KeyError, TypeError) as fault:
        raise RecordError(f"{path} is not a run record ({fault})") from None
    return record
