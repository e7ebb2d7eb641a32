"""The table of proofs. It is written anew after each round, so it also shows those that are still open."""

import csv
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from relaxplex.io.common.escaping import cell_text, printable
from relaxplex.result import in_words
from relaxplex_harness.config.experiment import Experiment, launches_dir
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.proving.archive import proof_folder

_SUMMARY = "summary.json"


class Summary(NamedTuple):
    graph: str
    k: int
    status: str
    """`optimal` or `open`."""
    size: int
    upper_bound: int
    parts: int
    nodes: int
    cpu_seconds: float
    forecast_seconds: float | None
    """The CPU time of the open work."""
    solver_digest: str
    vertices: str
    """A JSON list of labels."""

    def in_words(self) -> str:
        instance = f"{printable(self.graph)}, k = {self.k}"
        if self.status == "optimal":
            return f"{instance}: size {self.size} is optimal"
        if self.forecast_seconds is None:
            return f"{instance}: searching"
        left = in_words(self.forecast_seconds, digits=2)
        return f"{instance}: size {self.size}, bound {self.upper_bound}, forecast {left} of CPU time"


def update_table(experiment: Experiment, folder: Path, summary: Summary) -> None:
    write_atomically(folder / _SUMMARY, json.dumps(summary._asdict()))
    with hold(launches_dir(experiment) / "proofs.lock"):
        rows = []
        for path in (proof_folder(experiment, graph, k) / _SUMMARY for graph in experiment.graphs for k in graph.k):
            with suppress(FileNotFoundError, ValueError, TypeError):
                rows.append(Summary(**json.loads(path.read_bytes())))
        write_rows(experiment.results_dir / "proofs.csv", Summary._fields, rows)


def write_rows(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    text = StringIO()
    cells = ([cell_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows([columns, *cells])
    write_atomically(path, text.getvalue())
