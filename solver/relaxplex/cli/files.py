"""`relaxplex init`."""

from pathlib import Path

import click


@click.command(epilog="\b\nExample:\n  relaxplex init study --preset quick")
@click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--preset", metavar="NAME", help="Start from this experiment, such as quick, instead of the paper's.")
def init(directory: Path, preset: str | None) -> None:
    """Make a Snakemake folder for running experiments."""
    from relaxplex_harness.config.scaffold import init_workflow

    init_workflow(directory, preset)
