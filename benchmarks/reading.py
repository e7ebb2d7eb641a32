"""Reading an edge list of names, against pandas.read_csv with factorize. Ours also builds the graph."""

import tempfile
import time
from functools import partial
from pathlib import Path

import click
import numpy as np
import pandas as pd

import relaxplex
from benchmarks import options
from benchmarks.measure import in_new_process, peak_mb
from benchmarks.table import Row, measure_all, print_markdown, verdict
from relaxplex.io.read import load_kernels

SPEED_UP, EDGES_PER_VERTEX = 1.5, 10
LABELS = {"short": "u{:x}", "long": "9606.ENSP{:011}"}
COLUMNS = {"edges": 11, "labels": -6, "file_mb": 7, "seconds": 7, "peak_mb": 7, "pandas_seconds": 14}
COLUMNS |= {"pandas_peak_mb": 14}


def write(path: Path, edges: int, labels: str) -> None:
    """Uniformly random edges, so that no cache helps with the look-up of a name."""
    generator, n = np.random.default_rng(0), max(edges // EDGES_PER_VERTEX, 2)
    names = np.array([LABELS[labels].format(v) for v in generator.choice(100 * n, n, replace=False).tolist()], object)
    with path.open("w", encoding="utf-8") as file:
        file.write("source,target\n")
        for start in range(0, edges, 100_000):
            ends = names[generator.integers(n, size=(2, min(100_000, edges - start)))]
            file.writelines(map("{},{}\n".format, *ends))


def timed(path: Path, with_pandas: bool) -> tuple[float, int, int]:
    """CPU seconds, the peak memory of the process in MB, and the number of vertices."""
    if not with_pandas:
        load_kernels()
    start = time.process_time()
    if with_pandas:
        table = pd.read_csv(path)
        n = len(pd.factorize(pd.concat([table["source"], table["target"]], ignore_index=True))[1])
    else:
        n = relaxplex.read_graph(path).n
    return time.process_time() - start, peak_mb(), n


def measure(path: Path, task: tuple[int, str]) -> Row:
    in_new_process(write, path, *task)
    ours, theirs = (in_new_process(timed, path, with_pandas) for with_pandas in (False, True))
    if ours[2] != theirs[2]:
        raise click.ClickException(f"we read {ours[2]:,} vertices, and pandas {theirs[2]:,}")
    return dict(zip(COLUMNS, (*task, path.stat().st_size / 1e6, *ours[:2], *theirs[:2]), strict=True))


def summary(row: Row) -> Row:
    ratio = row["pandas_seconds"] / row["seconds"]
    return {
        "Edges": row["edges"],
        "Labels": row["labels"],
        "MB/s": row["file_mb"] / row["seconds"],
        "Times as fast as pandas": ratio,
        f"At least {SPEED_UP:g}": verdict(ratio >= SPEED_UP),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("-m", "--millions", type=click.FloatRange(0.001), multiple=True, default=(5,), help="Millions of edges.")
@options.csv_path
def main(millions: tuple[float, ...], csv_path: Path | None) -> None:
    tasks = [(round(1e6 * size), labels) for size in millions for labels in LABELS]
    with tempfile.TemporaryDirectory(prefix="relaxplex-reading-") as folder:
        rows = measure_all(partial(measure, Path(folder, "edges.csv")), tasks, COLUMNS, csv_path, 1)
    print_markdown("Reading names, in CPU time", map(summary, rows))


if __name__ == "__main__":
    main()
