"""What the benchmarks run on: the tables of instances and known answers, and the graphs that are at hand."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import click
import numpy as np

import relaxplex
from relaxplex import Graph
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.graphs.download.sources import find_each
from relaxplex_harness.records.published import read_rows

TABLES = Path(__file__).with_name("tables")
OUTSIDE = "extra"
"""The benchmark of a graph that a table names and the catalogue does not."""


@dataclass(frozen=True)
class Reference:
    folder: Path | None = None
    """If given, it has graphs in graphs/, and tables in reference/ that take the place of the committed ones."""
    graph_dirs: tuple[Path, ...] = ()

    def table(self, name: str) -> list[dict[str, str]]:
        path = self.folder / "reference" / f"{name}.csv" if self.folder else None
        return read_rows(path if path and path.exists() else TABLES / f"{name}.csv")

    def rows(self, name: str, made: Collection[str] = ()) -> list[dict[str, str]]:
        """Those of a table whose graph is at hand, or is one that the caller has `made`."""
        rows = self.table(name)
        held = self.at_hand({row["graph"] for row in rows}.difference(made), name)
        return [row for row in rows if row["graph"] in held or row["graph"] in made]

    def at_hand(self, graphs: set[str], suite: str) -> dict[str, Path]:
        """The files of these graphs. A figure over fewer graphs is another figure, so it says which it lacks."""
        held = self.held()
        if lacking := sorted(graphs - held.keys()):
            click.echo(f"Left out for lack of a file: {len(lacking)} graphs of {suite}, such as {lacking[0]}", err=True)
        return {graph: path for graph, path in held.items() if graph in graphs}

    def held(self, benchmark: str | None = None) -> dict[str, Path]:
        """The file of each graph that is at hand."""
        return {name: path for name, (own, path) in _find_graphs(self).items() if benchmark in (None, own)}

    def path(self, graph: str) -> Path:
        if graph not in (held := self.held()):
            raise click.UsageError(f"no graph {graph} is at hand; name its folder with --graph-dir")
        return held[graph]

    def sizes(self) -> dict[tuple[str, int], tuple[int, int]]:
        """The least and the greatest value that each known optimum can have."""
        known = {}
        for row in self.table("published_optima"):
            size = int(row["size"])
            # The DiseMKP release sometimes stops short, so a size from it alone is only a lower bound.
            upper = np.iinfo(np.int32).max if row["source"] == "disemkp-log" else size
            known[row["graph"], int(row["k"])] = (0, size) if row["meaning"] == "none_larger" else (size, upper)
        for row in self.table("optima"):
            known[row["graph"], int(row["k"])] = (int(row["size"]), int(row["size"]))
        return known


@cache
def _find_graphs(reference: Reference) -> dict[str, tuple[str, Path]]:
    """Each graph's benchmark and file: from the graph folders, and the reference folder or else the workflow."""
    found = {}
    if reference.folder:
        graphs = reference.folder / "graphs"
        listed = {row["name"]: graphs / row["file"] for row in read_rows(graphs / "catalogue.csv") if row["file"]}
        listed |= {path.name.partition(".")[0]: path for path in sorted(graphs.glob(f"{OUTSIDE}/*"))}
        found = {name: (path.parent.name, path) for name, path in listed.items()}
    benchmarks = {name: entry.benchmark for name, entry in catalogue().items()}
    for table in sorted(TABLES.glob("*.csv")):
        benchmarks |= {row["graph"]: OUTSIDE for row in read_rows(table) if row["graph"] not in benchmarks}
    local = find_each(benchmarks, reference.graph_dirs)
    for name, benchmark in benchmarks.items():
        if name not in found:
            stored = [] if reference.folder else [GraphSpec(name, benchmark, []).prepared_path]
            if paths := [path for path in local[name] + stored if path.exists()]:
                found[name] = (benchmark, paths[0])
    return found


@lru_cache(maxsize=2)
def load(path: Path, seed: int | None = None) -> Graph:
    """The graph; with a seed, a copy whose vertices are in random order."""
    return relaxplex.read_graph(path) if seed is None else renumbered(load(path), seed)


def renumbered(graph: Graph, seed: int) -> Graph:
    ends = np.column_stack([np.repeat(np.arange(graph.n), np.diff(graph.offsets)), graph.neighbours])
    return Graph.from_edges(np.random.default_rng(seed).permutation(graph.n)[ends[ends[:, 0] < ends[:, 1]]], n=graph.n)
