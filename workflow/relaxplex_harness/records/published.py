"""The records behind a folder of tables. `runs.csv` has each run, and `best_known.csv` one k-plex of each instance."""

import csv
import json
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args, get_type_hints

from relaxplex.io.common.escaping import is_formula
from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.records.index import CoveringRecord
from relaxplex_harness.records.record import Record, RecordError

PUBLISHED_HOST = "published"
"""The `host` of a record that was taken from our published runs as a baseline. Captions name such runs."""
SEPARATE_PROOF = "separate proof"
"""Stands in `best_known.csv` in place of an algorithm, where the size or the bound comes from none of the runs."""

_KINDS = {column: (get_args(hint) or (hint,))[0] for column, hint in get_type_hints(Record).items()}


class PublishedRuns:
    """Stands in for a `RecordIndex`, for the experiment whose tables the folder holds."""

    def __init__(self, folder: Path) -> None:
        try:
            self.experiment = Experiment.load(folder / "experiment.yaml")
            self._best = {(row["graph"], int(row["k"])): row for row in read_rows(folder / "best_known.csv")}
            self._runs = {
                (row["graph"], int(row["k"]), row["algorithm"]): self._read_run(row)
                for row in read_rows(folder / "runs.csv")
                if row["status"] != "missing"
            }
        except (OSError, ValueError, KeyError, TypeError) as fault:
            raise RecordError(f"{folder} does not hold the tables of an experiment ({fault})") from None

    def covering(self, job: Job) -> CoveringRecord | None:
        return self._runs.get((job.graph.name, job.k, job.algorithm.name))

    def _read_run(self, row: dict[str, str]) -> CoveringRecord:
        record = Record(**{column: _value(column, text) for column, text in row.items() if column in _KINDS and text})
        best = self._best[record.graph, record.k]
        # A run under a longer cut-off knows more than its row says.
        source = replace(record, time_limit=float(row.get("recorded_time_limit") or record.time_limit))
        if best.get("proof") and record.algorithm == SEPARATE_PROOF:
            return CoveringRecord(record, source)
        if best["found_by"] == record.algorithm:
            source = replace(source, size=int(best["size"]), vertices=json.loads(best.get("vertices") or "null"))
        if best["bounded_by"] == record.algorithm:
            source = replace(source, upper_bound=int(best["upper_bound"]))
        return CoveringRecord(
            replace(record, vertices=source.vertices) if record.size == source.size else record, source
        )


def read_rows(path: Path) -> list[dict[str, str]]:
    """Without the apostrophes that keep spreadsheets from running a cell."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [{column: _unescaped(text) for column, text in row.items()} for row in rows]


def _unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and is_formula(text[1:]) else text


def _value(column: str, text: str) -> Any:
    return text == "True" if _KINDS[column] is bool else _KINDS[column](text)
