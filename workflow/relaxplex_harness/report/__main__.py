"""Write the tables and figures of an experiment from the records that it has so far."""

import argparse
from pathlib import Path

from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.report.collect import collect
from relaxplex_harness.report.write import write_report
from relaxplex_harness.running.owner import end_with_owner


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m relaxplex_harness.report", description=__doc__)
    parser.add_argument("experiment", help="the file that describes the experiment")
    parser.add_argument("tables", type=Path, help="the folder for tables")
    parser.add_argument("figures", type=Path, help="the folder for figures")
    arguments = parser.parse_args()
    end_with_owner()
    results = collect(Experiment.load(arguments.experiment))
    write_report(results, arguments.tables, arguments.figures)


if __name__ == "__main__":
    main()
