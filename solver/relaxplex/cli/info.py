"""`relaxplex info`."""

import json
import math
from dataclasses import asdict
from typing import Any

import click

from relaxplex.cli.reading import read_input, reading_options
from relaxplex.cli.terminal import interruptible, show_fields


@click.command(epilog="\b\nExample:\n  relaxplex info web.mtx.gz --json")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object.")
@reading_options
def info(file: str, as_json: bool, **options: Any) -> None:
    """Describe the graph in FILE, as it is read, and the range of the weights before any are cut."""
    reading = read_input(file, weight_range=True, **options)

    def describe() -> dict[str, Any]:
        from relaxplex.reduce.summary import summarise

        return {"format": reading.format} | asdict(summarise(reading.graph))

    facts, weights = interruptible("measuring", describe), reading.weight_range
    if as_json:
        # JSON has no infinity.
        span = weights and [weight if math.isfinite(weight) else None for weight in weights]
        click.echo(json.dumps(facts | {"weight_range": span}))
        return
    show_fields(
        {
            "format": facts["format"],
            "vertices": f"{facts['n']:,}",
            "edges": f"{facts['m']:,}",
            **({"weights": "{:.15g} to {:.15g}".format(*weights)} if weights else {}),
            "isolated": f"{facts['n'] - facts['n_nonisolated']:,}",
            "density": f"{facts['density']:.4g}",
            "degeneracy": facts["degeneracy"],
            "fingerprint": facts["fingerprint"],
        }
    )
