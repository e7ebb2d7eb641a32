"""Enter proofs into results/measured/best_known.csv, and bring its columns on other solvers up to date.

Each of PROOFS is a `--csv` file of benchmarks.confirm, or a proofs.csv of the target `prove`.
"""

import json
from pathlib import Path

import click
import pandas as pd

import relaxplex
from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row
from relaxplex.errors import RelaxplexError
from relaxplex.runtime.files import replacing
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.records.published import read_rows
from relaxplex_harness.report.outside_evidence import KEY, OTHERS, PROOF, read_outside_evidence
from relaxplex_harness.report.redraw import best_known_file

TABLE = Path(__file__).resolve().parents[1] / "results/measured/best_known.csv"
ONE_PROCESS, IN_PARTS = "one process", "in parts"


def separate_proofs(kind: str) -> list[Row]:
    return [row for row in read_rows(TABLE) if row["proof"] == kind]


def others_sizes() -> dict[tuple[str, int], tuple[int | None, int | None]]:
    """The largest size and the least bound in benchmarks/tables."""
    reference = Reference()
    known = reference.sizes()
    for row in reference.table("best_known"):
        least, greatest = known.get(key := (row["graph"], int(row["k"])), (0, catalogue()[key[0]].n + 1))
        known[key] = max(least, int(row["size"])), greatest
    return {
        (name, k): (least or None, greatest if greatest <= catalogue()[name].n else None)
        for (name, k), (least, greatest) in known.items()
        if name in catalogue()
    }


def _proof(row: dict[str, str], reference: Reference) -> Row:
    name, k = row["graph"], int(row["k"])
    if "parts" in row:
        vertices = json.loads(row["vertices"])
        how = {"proof": IN_PARTS, "confirmed": "no", "proof_seconds": float(row["cpu_seconds"])}
        how |= {"proof_parts": int(row["parts"]), "proof_nodes": int(row["nodes"])}
        how |= {"proof_digest": row["solver_digest"]}
    else:
        vertices = list(map(int, row["vertices"].split()))
        how = {"proof": ONE_PROCESS, "confirmed": row["confirmed"], "proof_seconds": float(row["seconds"])}
        how |= {"confirm_seconds": float(row["confirm_seconds"] or "nan"), "proof_cpu": row["cpu"]}
    relaxplex.verify(load(reference.path(name)), k, vertices)
    if len(vertices) != int(row["upper_bound"]):
        raise ValueError(f"the set on {name} at k = {k} does not have the size that was proved")
    instance = {"benchmark": catalogue()[name].benchmark, "graph": name, "k": k}
    return instance | how | {"proof_vertices": json.dumps(vertices, separators=(",", ":"))}


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.argument("proofs", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@options.reference
def main(proofs: tuple[Path, ...], reference: Reference) -> None:
    try:
        new = [_proof(row, reference) for path in proofs for row in read_rows(path) if row["status"] == "optimal"]
        held = read_outside_evidence(TABLE)
        rows = [row | {"k": int(row["k"])} for row in read_rows(TABLE)] if held is None else held.to_dict("records")
        evidence = pd.DataFrame(rows + new, columns=KEY + PROOF).drop_duplicates(KEY, keep="last")
        sizes = others_sizes()
        others = [sizes.get(key, (None, None)) for key in zip(evidence.graph, evidence.k, strict=True)]
        evidence[OTHERS] = pd.DataFrame(others, evidence.index, dtype=float)
        contents = best_known_file(TABLE.parent, evidence[KEY + OTHERS + PROOF])
    except KeyError as fault:
        raise click.ClickException(f"{fault} is no benchmark graph, or a column that is missing") from None
    except (ValueError, RelaxplexError) as fault:
        raise click.ClickException(str(fault)) from None
    with replacing(TABLE) as file:
        file.write(contents)
    click.echo(f"Proofs entered: {len(new)}. `make figures` brings tables.html up to date.")


if __name__ == "__main__":
    main()
