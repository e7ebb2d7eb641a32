"""`relaxplex info` and `relaxplex init`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from relaxplex.cli.reading import read_input, reading_options
from relaxplex.cli.terminal import interruptible, show_fields


@click.command(epilog="\b\nExample:\n  relaxplex info web.mtx.gz --json")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object.")
@reading_options
def info(file: str, as_json: bool, **options: Any) -> None:
    """Describe the graph in FILE, as it is read."""
    reading = read_input(file, **options)

    def describe() -> dict[str, Any]:
        from relaxplex.reduce.summary import summarise

        return {"format": reading.format} | asdict(summarise(reading.graph))

    facts = interruptible("measuring", describe)
    if as_json:
        click.echo(json.dumps(facts))
        return
    show_fields(
        {
            "format": facts["format"],
            "vertices": f"{facts['n']:,}",
            "edges": f"{facts['m']:,}",
            "isolated": f"{facts['n'] - facts['n_nonisolated']:,}",
            "density": f"{facts['density']:.4g}",
            "degeneracy": facts["degeneracy"],
            "fingerprint": facts["fingerprint"],
        }
    )


@click.command(epilog="\b\nExample:\n  relaxplex init study --preset quick")
@click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--preset", metavar="NAME", help="Start from this experiment, such as quick, instead of the paper's.")
def init(directory: Path, preset: str | None) -> None:
    """Make a Snakemake folder for running experiments."""
    from relaxplex_harness.config.scaffold import init_workflow

    init_workflow(directory, preset)
