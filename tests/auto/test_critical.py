"""The rules on critical graphs, whose optimum is nearly unique: a rule that loses a solution loses the answer."""

from functools import cache

import networkx as nx
import numpy as np
import pytest

import relaxplex
from proving import critical_graph, prove
from relaxplex.search.engine.state.problem import POLICIES, Problem, graph_of_matrix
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


def with_a_tight_plex(rng, size, k, others, density):
    """Each member misses exactly k - 1 others, so the plex uses up every slack that a knapsack can count."""
    adjacent = np.triu(rng.random((size + others,) * 2) < density, 1)
    adjacent |= adjacent.T
    adjacent[:size, :size] = nx.to_numpy_array(nx.random_regular_graph(k - 1, size, int(rng.integers(1 << 30)))) == 0
    order = rng.permutation(len(adjacent))
    return graph_of_matrix(adjacent[np.ix_(order, order)])


def test_a_plex_with_no_slack_to_spare_is_found():
    rng = np.random.default_rng(0)
    for _ in range(150):
        size, k = 2 * int(rng.integers(12, 20)), int(rng.integers(4, 10))
        graph = with_a_tight_plex(rng, size, k, int(rng.integers(8, 30)), 1 - k / size - rng.uniform(0.03, 0.12))
        for policy in POLICIES:
            assert prove(graph, k, size - 1, policy) >= size


def test_a_clique_that_needs_every_colour_class_is_found():
    """Long chains of conflicts arise only where no class can be spared."""
    rng, size = np.random.default_rng(0), 30
    for _ in range(1000):
        classes = rng.permutation(4 * size) % size
        adjacent = np.triu(rng.random((4 * size,) * 2) < 0.9, 1) & (classes[:, None] != classes)
        clique = np.unique(classes, return_index=True)[1]
        adjacent[np.ix_(clique, clique)] = True
        assert prove(graph_of_matrix(adjacent | adjacent.T), 1, size - 1) == size


@pytest.mark.parametrize(("capacity", "hub_degree"), [(1, 128), (16, 128), (128, 128), (16, 10)])
@pytest.mark.parametrize("name", ["tiny", "sparse"])
def test_roots_and_frontier_find_the_optimum(monkeypatch, name, capacity, hub_degree):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", capacity)
    monkeypatch.setattr(Problem, "hub_degree", hub_degree)
    for k, graph, optimum in family(name):
        assert prove(graph, k, max(optimum - 1, k)) == optimum
