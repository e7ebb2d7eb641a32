"""What a run costs in the workflow besides its search, beside another version of relaxplex."""

import json
import os
import resource
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import yaml

from benchmarks import options
from benchmarks.table import Row, measure_all, print_markdown, verdict
from relaxplex_harness.processes.process_tree import adopt_orphans

_HERE = Path(__file__).resolve().parents[1]
_GRAPHS = ["c-fat200-1", "c-fat200-2", "c-fat500-1", "c-fat500-2"]
"""They need no file, and every variant solves them in milliseconds."""
_MOST_RATIO = 1.2


class _Workflow:
    """A folder that runs the rules and the code of one checkout."""

    def __init__(self, checkout: Path, folder: Path) -> None:
        self._folder = folder
        self._settings = os.environ | {"PYTHONPATH": f"{checkout / 'solver'}{os.pathsep}{checkout / 'workflow'}"}
        self._settings.pop("PYTHONDONTWRITEBYTECODE", None)
        self._call("-c", "from relaxplex.cli import main; main()", "init", ".")

    def launch(self, graphs: list[str], k_values: list[int], algorithm: str) -> tuple[float, list[float]]:
        """The CPU seconds of all processes, up to the last record, and each run's own time."""
        config = {"name": "overhead", "graphs": graphs, "k": k_values, "algorithms": [algorithm], "time_limit": 60}
        (self._folder / "config.yaml").write_text(yaml.safe_dump(config | {"download": {"offline": True}}))
        shutil.rmtree(self._folder / "results", ignore_errors=True)
        before = _children_seconds()
        self._call("-m", "snakemake", "--cores", "1", "results/overhead/experiment.yaml")
        seconds = _children_seconds() - before
        records = (json.loads(path.read_text()) for path in self._folder.glob("results/overhead/records/**/*.json"))
        return seconds, [record["solve_seconds"] for record in records]

    def _call(self, *arguments: str) -> None:
        done = subprocess.run([sys.executable, *arguments], cwd=self._folder, env=self._settings, capture_output=True)
        if done.returncode:
            raise click.ClickException(done.stderr.decode(errors="replace")[-2000:])


def _children_seconds() -> float:
    """A process counts only once it has been waited for, and orphans come to this one."""
    with suppress(ChildProcessError):
        while True:
            os.wait()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@click.command(context_settings=options.SETTINGS)
@options.beside
@click.option("-a", "--algorithm", default="paper", help="A variant, or paper for all 21.")
@click.option("-k", "k_values", type=click.IntRange(1), multiple=True, default=[2, 3, 4], help="On four graphs each.")
@options.csv_path
def main(beside: Path | None, algorithm: str, k_values: tuple[int, ...], csv_path: Path | None) -> None:
    """Measure the workflow's CPU time for each run, on runs that take next to none themselves."""

    def measure(checkout: Path) -> Row:
        with TemporaryDirectory() as folder:
            workflow = _Workflow(checkout.resolve(), Path(folder))
            # Only the same runs are sure to compile all that the measured ones need.
            workflow.launch(_GRAPHS, list(k_values), algorithm)
            few_seconds, few = workflow.launch(_GRAPHS[:1], list(k_values[:1]), algorithm)
            seconds, runs = workflow.launch(_GRAPHS, list(k_values), algorithm)
        each = (seconds - sum(runs) - few_seconds + sum(few)) / (len(runs) - len(few))
        return {
            "version": "this" if checkout is _HERE else checkout.name,
            "runs": len(runs),
            "cpu_seconds": seconds,
            "solve_seconds": sum(runs),
            "each_run": each,
            "each_launch": seconds - sum(runs) - each * len(runs),
        }

    adopt_orphans()
    columns = {"version": -12, "runs": 6, "cpu_seconds": 12, "solve_seconds": 14, "each_run": 9, "each_launch": 12}
    rows = measure_all(measure, [_HERE, *filter(None, [beside])], columns, csv_path, 1)
    print_markdown("Overhead in CPU seconds", rows)
    if len(rows) == 2:
        ratio = rows[0]["each_run"] / rows[1]["each_run"]
        click.echo(f"\nOverhead is {ratio:.2f} of the other's; at most {_MOST_RATIO}: {verdict(ratio <= _MOST_RATIO)}")


if __name__ == "__main__":
    main()
