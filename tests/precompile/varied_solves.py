"""Loads an algorithm's kernels, solves graphs of many shapes with its whole family, and says what else that took."""

import json
import pickle
import sys
import threading
from pathlib import Path

import numpy as np
from numba.core import event

from relaxplex.api import solve
from relaxplex.graph.generators import hamming, mesh
from relaxplex.graph.store import load_graph, save_graph
from relaxplex.precompile import load_kernels
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.variants import VARIANTS


def random_matrix(n, density):
    upper = np.triu(np.random.default_rng(n).random((n, n)) < density, 1)
    return upper | upper.T


def varied_graphs(folder):
    """Every width, sparse and dense cores, symmetry, twins, a complement in parts, a mapped file and a copy."""
    shapes = [(0, 0), (5, 0), (12, 1), (30, 0.3), (100, 0.6), (200, 0.5), (450, 0.3), (1100, 0.2), (3000, 0.003)]
    graphs = [graph_of_matrix(random_matrix(n, density)) for n, density in shapes]
    parts = np.arange(60) // 15
    graphs += [hamming(8, 4), mesh((20, 20)), graph_of_matrix(random_matrix(60, 0.5) | (parts[:, None] != parts))]
    save_graph(graphs[4], folder / "stored.rpx")
    return [*graphs, load_graph(folder / "stored.rpx"), pickle.loads(pickle.dumps(graphs[3]))]


def main(algorithm, folder):
    graphs = varied_graphs(Path(folder))
    load_kernels(algorithm)
    threads, modules = threading.active_count(), set(sys.modules)
    family = [name for name, variant in VARIANTS.items() if variant.host == VARIANTS[algorithm].host]
    cases = [(graph, k) for graph in graphs for k in (2, 7)]
    with event.install_recorder("numba:compiler_lock") as locks, event.install_recorder("numba:compile") as compiles:
        for turn, (graph, k) in enumerate(cases):
            solve(graph, k, family[turn % len(family)], time_limit=0.05, threads=1 + turn % 3)
    loaded = [str(record.data) for _, record in compiles.buffer or locks.buffer]
    imported = sorted(set(sys.modules) - modules)
    print(json.dumps({"solves": len(cases), "threads": threads, "loaded": loaded, "imported": imported}))


if __name__ == "__main__":
    main(*sys.argv[1:])
