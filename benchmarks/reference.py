"""The reference folder: its graphs and its known answers."""

import csv
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

import relaxplex
from relaxplex import Graph


@dataclass(frozen=True)
class Reference:
    folder: Path

    def rows(self, relative: str) -> list[dict[str, str]]:
        with (self.folder / relative).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def held(self) -> dict[str, Path]:
        """The file of each graph that the folder holds. Its parent is named after the benchmark."""
        graphs = self.folder / "graphs"
        listed = {row["name"]: graphs / row["file"] for row in self.rows("graphs/catalogue.csv") if row["file"]}
        return listed | {path.name.partition(".")[0]: path for path in sorted(graphs.glob("extra/*"))}

    def sizes(self) -> dict[tuple[str, int], tuple[int, int]]:
        """The least and the greatest value that each known optimum can have."""
        known = {}
        for row in self.rows("reference/published_optima.csv"):
            size = int(row["size"])
            # The DiseMKP release sometimes stops short, so a size from it alone is only a lower bound.
            upper = np.iinfo(np.int32).max if row["source"] == "disemkp-log" else size
            known[row["graph"], int(row["k"])] = (0, size) if row["meaning"] == "none_larger" else (size, upper)
        for row in self.rows("reference/optima.csv"):
            known[row["graph"], int(row["k"])] = (int(row["size"]), int(row["size"]))
        return known


@lru_cache(maxsize=2)
def load(path: Path, seed: int | None = None) -> Graph:
    """The graph; with a seed, a copy whose vertices are in random order."""
    if seed is None:
        return relaxplex.read_graph(path)
    graph = load(path)
    ends = np.column_stack([np.repeat(np.arange(graph.n), np.diff(graph.offsets)), graph.neighbours])
    return Graph.from_edges(np.random.default_rng(seed).permutation(graph.n)[ends[ends[:, 0] < ends[:, 1]]], n=graph.n)
