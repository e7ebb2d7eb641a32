"""What `auto` leaves open on sparse graphs at large k, beside another version; tables/large_k.csv has the suite."""

from functools import partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.measure import Measurement, run_ours
from benchmarks.proofs import chosen_rows, columns_with_peers, graph_of, half_option, run_checkout, with_peers
from benchmarks.reference import Reference
from benchmarks.table import Row, finish, grouped, measure_all, print_markdown

COLUMNS = {"graph": -19, "k": 2, "half": -8, "status": -7, "size": 4, "upper_bound": 11, "seconds": 7}
COLUMNS |= {"other_size": 10, "other_bound": 11, "other_seconds": 13}


def measure(
    instance: Row, reference: Reference, beside: Path | None, peers: Path | None, seed: int | None, time_limit: float
) -> Row:
    graph, k = graph_of(instance["graph"], reference, seed), int(instance["k"])
    ours = run_ours(graph, k, "auto", time_limit)
    other = run_checkout(beside, graph, k, time_limit) if beside else Measurement("not run")
    row = instance | {
        "seed": seed,
        "status": "WRONG" if ours.contradicts(other.size or 0, other.upper_bound or graph.n) else ours.status,
        "size": ours.size,
        "upper_bound": ours.upper_bound,
        "seconds": ours.seconds,
        "other_size": other.size,
        "other_bound": other.upper_bound,
        "other_seconds": other.seconds,
        "note": ours.reason or "",
    }
    return with_peers(row, peers, graph, (ours.size or 0, ours.upper_bound or graph.n), time_limit)


def summary(name: str, rows: list[Row]) -> Row:
    gaps = [row["upper_bound"] - row["size"] for row in rows]
    line = {"Half": name, "Instances": len(rows), "Open": sum(gap > 0 for gap in gaps), "Sum of gaps": sum(gaps)}
    if "peer" in rows[0]:
        line["Peers: open"] = sum(not row["peer"] for row in rows)
    if rows[0]["other_size"] is None:
        return line
    others = [row["other_bound"] - row["other_size"] for row in rows]
    return line | {
        "Other: open": sum(gap > 0 for gap in others),
        "Other: sum of gaps": sum(others),
        "Proved only by ours": sum(not gap and other > 0 for gap, other in zip(gaps, others, strict=True)),
        "Only by the other": sum(gap > 0 and not other for gap, other in zip(gaps, others, strict=True)),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@options.beside
@options.peers
@half_option
@options.graphs
@options.k_values
@options.seed
@click.option("--time-limit", type=options.SECONDS, default=5.0, help="CPU seconds for each run.")
@options.jobs
@options.csv_path
@options.reference
def main(
    beside: Path | None,
    peers: Path | None,
    half: str | None,
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    seed: int | None,
    time_limit: float,
    jobs: int,
    csv_path: Path | None,
    reference: Reference,
) -> None:
    run = partial(measure, reference=reference, beside=beside, peers=peers, seed=seed, time_limit=time_limit)
    rows = measure_all(
        run,
        chosen_rows(reference, "large_k", half, graphs, k_values),
        columns_with_peers(COLUMNS, peers),
        csv_path,
        jobs,
    )
    if answered := [row for row in rows if row["size"] is not None]:
        groups = grouped(answered, "half") | {("all",): answered}
        print_markdown(f"After {time_limit:g} s", (summary(name, group) for (name,), group in groups.items()))
    finish(rows, ("graph", "k", "status", "size", "upper_bound", "other_size", "other_bound", "note"))


if __name__ == "__main__":
    main()
