"""Independent answers and inputs that many tests share."""

import csv
import os
from functools import cache
from hashlib import sha256
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import relaxplex

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def shared(relative):
    """A path in the reference folder. Without the folder a test skips, or fails in CI."""
    if not SHARED.is_dir():
        reason = "needs the reference folder ../shared, which is not part of the repository"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return SHARED / relative


def shared_rows(relative):
    with shared(relative).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def shared_graph(name):
    """A benchmark graph by its name in the catalogue."""
    [path] = [path for path in shared("graphs").glob(f"*/{name}.*") if not path.name[len(name) + 1].isdigit()]
    return relaxplex.read_graph(path)


def random_graph(seed, n, density):
    upper = np.triu(np.random.default_rng(seed).random((n, n)) < density, 1)
    return relaxplex.Graph.from_edges(np.argwhere(upper), n=n)


def brute_force(graph, k):
    """The size of a largest k-plex, from all 2**n subsets."""
    subsets = np.arange(1 << graph.n, dtype=np.uint32)
    feasible = np.ones(len(subsets), bool)
    for v in range(graph.n):
        row = np.uint32(sum(1 << int(u) for u in graph.neighbours_of(v)))
        feasible &= (subsets >> v & 1 == 0) | (np.bitwise_count(subsets & ~row) <= min(k, graph.n))
    return int(np.bitwise_count(subsets[feasible]).max())


def hashed_graph(n, percent, sides=1, across=100):
    """The same with every release of NumPy. `percent` of the pairs in a side are edges, and `across` of the rest."""
    hashes = ((u, v, int.from_bytes(sha256(b"%d %d" % (u, v)).digest())) for u, v in combinations(range(n), 2))
    return relaxplex.Graph.from_edges(
        [(u, v) for u, v, h in hashes if h % 100 < (across if (u - v) % sides else percent)], n=n
    )
