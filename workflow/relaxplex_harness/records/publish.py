"""Copy a finished experiment's tables and figures to the folders that are committed. No run writes there itself."""

import shutil
from dataclasses import replace
from pathlib import Path

import click

from relaxplex_harness.config.experiment import PUBLISHED_NAME, Experiment
from relaxplex_harness.files import write_atomically


def _finished_experiment(name: str) -> Experiment:
    # Its locks need POSIX, and the command that lists this one must start anywhere.
    from relaxplex_harness.launching.launch import SUMMARY_NAME, Launch

    summary = Path("results", name, SUMMARY_NAME)
    if name == PUBLISHED_NAME or not summary.exists():
        raise click.ClickException(f"no experiment called {name} has finished here")
    experiment = Experiment.load(summary)
    if Launch(experiment).has_work():
        raise click.ClickException(f"{name} has jobs left or new records; run it again first")
    checked = experiment.results_dir / ".runs_agree"
    if not checked.exists() or checked.stat().st_mtime < summary.stat().st_mtime:
        raise click.ClickException(f"the tables of {name} are out of date, or its runs disagree; run it again first")
    return experiment


def _replace_files(source: Path, target: Path) -> None:
    """Folders are left alone on both sides: records are not published, and another part may lie in the target."""
    target.mkdir(parents=True, exist_ok=True)
    for old in _files(target):
        old.unlink()
    for file in _files(source):
        shutil.copyfile(file, target / file.name)


def _files(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")]


@click.command("publish", short_help="Copy an experiment's tables and figures to be committed.")
@click.argument("name")
@click.option("--part", type=click.Choice(["table1"]), help="Put them in a subfolder of this name.")
def main(name: str, part: str | None) -> None:
    """Copy the tables and figures of the experiment NAME to results/measured and figures/measured."""
    experiment = _finished_experiment(name)
    for source in (experiment.results_dir, experiment.figures_dir):
        target = source.with_name(PUBLISHED_NAME) / (part or "")
        _replace_files(source, target)
        click.echo(f"{source} -> {target}")
    description = Path("results", PUBLISHED_NAME, part or "", "experiment.yaml")
    write_atomically(description, replace(experiment, graph_dirs=[], download={}).dumps())
