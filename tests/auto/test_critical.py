"""The rules on critical graphs, whose optimum is nearly unique: a rule that loses a solution loses the answer."""

from functools import cache

import numpy as np
import pytest

import relaxplex
from proving import critical_graph, prove
from relaxplex.search.auto.problem import Problem
from relaxplex.search.auto.proving.policy import POLICIES
from support import brute_force

# Each family is large enough for the rules in its name to fire: how many graphs, their vertices, densities and k.
FAMILIES = {
    "tiny": (200, (7, 13), (0.1, 0.8), (1, 6)),
    "classes": (60, (30, 100), (0.4, 0.85), (1, 2)),
    "simplicial": (40, (55, 80), (0.94, 0.97), (1, 2)),
    "groups": (80, (24, 40), (0.6, 0.9), (2, 4)),
    "knapsack": (60, (20, 34), (0.3, 0.7), (2, 7)),
    "weights": (60, (30, 38), (0.65, 0.8), (5, 9)),
    "forcing": (60, (18, 32), (0.8, 0.93), (2, 5)),
    "sparse": (60, (30, 70), (0.05, 0.2), (2, 5)),
}


def by_a_published_host(graph, k):
    return relaxplex.solve(graph, k, "RelaxPUB-DiseMKP").size


@cache
def family(name):
    count, sizes, densities, ks = FAMILIES[name]
    rng, oracle = np.random.default_rng(list(name.encode())), brute_force if name == "tiny" else by_a_published_host
    draws = [(int(rng.integers(*sizes)), rng.uniform(*densities), int(rng.integers(*ks))) for _ in range(count)]
    return [(k, *critical_graph(rng, n, density, k, oracle)) for n, density, k in draws]


def test_a_critical_graph_hangs_on_one_edge():
    for k, graph, optimum in family("tiny")[:20]:
        edges = [(u, int(v)) for u in range(graph.n) for v in graph.neighbours_of(u) if u < v]
        thinner = (relaxplex.Graph.from_edges([edge for edge in edges if edge != gone], n=graph.n) for gone in edges)
        assert brute_force(graph, k) == optimum
        assert optimum == graph.n or any(brute_force(other, k) < optimum for other in thinner)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_dense_search_finds_the_optimum(name):
    for k, graph, optimum in family(name):
        for policy in POLICIES if k > 1 else POLICIES[:1]:
            assert prove(graph, k, optimum - 1, policy) == optimum


@pytest.mark.parametrize("capacity", [1, 16, 128])
@pytest.mark.parametrize("name", ["tiny", "sparse"])
def test_roots_and_frontier_find_the_optimum(monkeypatch, name, capacity):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", capacity)
    for k, graph, optimum in family(name):
        assert prove(graph, k, max(optimum - 1, k)) == optimum
