"""Make the committed tables and figures again from the committed runs, with no solver, graph or network."""

from pathlib import Path

from relaxplex_harness.config.experiment import PUBLISHED_NAME
from relaxplex_harness.report import tightness
from relaxplex_harness.report.collect import collect_published
from relaxplex_harness.report.write import write_report

if __name__ == "__main__":
    for table in sorted(Path("results", PUBLISHED_NAME).rglob("tightness.csv")):
        tightness.write_figure(tightness.read_table(table), Path("figures", table.parent.relative_to("results")))
    for runs in sorted(Path("results", PUBLISHED_NAME).rglob("runs.csv")):
        tables = runs.parent
        figures = Path("figures", tables.relative_to("results"))
        write_report(collect_published(tables), tables, figures)
        print(f"{tables}/tables.html and {figures}/")
