"""Make the committed tables and figures again from the committed runs, with no solver, graph or network."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from relaxplex_harness.config.experiment import PUBLISHED_NAME
from relaxplex_harness.records.record import RecordError
from relaxplex_harness.report import scores, tightness
from relaxplex_harness.report.collect import collect_published
from relaxplex_harness.report.write import write_numbers, write_report


def best_known_file(tables: Path, evidence: pd.DataFrame) -> bytes:
    """What `best_known.csv` is to hold, from the runs in a folder of tables and this evidence beside them."""
    results = replace(collect_published(tables), outside_evidence=evidence)
    best = scores.best_known(results)
    for row in best.query("state == 'conflict'").itertuples():
        raise RecordError(
            f"on {row.graph} at k = {row.k}, a size of {row.size:.0f} ({row.found_by}) contradicts a bound of"
            f" {row.upper_bound:.0f} ({row.bounded_by})"
        )
    with TemporaryDirectory() as scratch:
        return write_numbers(results, Path(scratch), "best_known", best).read_bytes()


def redraw() -> None:
    for table in sorted(Path("results", PUBLISHED_NAME).rglob("tightness.csv")):
        tightness.write_figure(tightness.read_table(table), Path("figures", table.parent.relative_to("results")))
    for runs in sorted(Path("results", PUBLISHED_NAME).rglob("runs.csv")):
        tables = runs.parent
        figures = Path("figures", tables.relative_to("results"))
        write_report(collect_published(tables), tables, figures)
        print(f"{tables}/tables.html and {figures}/")


if __name__ == "__main__":
    redraw()
