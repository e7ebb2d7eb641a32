"""The local search: every set is a k-plex, small optima are all reached, and planted ones are found."""

import numpy as np
import pytest

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.control import new_control
from relaxplex.search.auto.heuristics import tabu
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.heuristics.tabu import DENSE_PARAMETERS, tabu_search
from relaxplex.search.engine.state.problem import Problem, adjacency_matrix
from support import brute_force, random_graph, shared_graph

NOTHING = np.empty(0, np.int32)


def problem_of(graph, k):
    peeling = peel(graph, k, control := new_control())
    return Problem(induced(graph, peeling.order, control), k, peeling.cores, control)


def size_reached(graph, k, work, beaten=0):
    search = LocalSearch(problem := problem_of(graph, k))
    for _ in range(10):
        search.advance(work // 10, NOTHING, beaten)
    check_plex(problem.graph, k, np.sort(search.best))
    return len(search.best)


def test_small_optima_are_reached():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        graph, k = random_graph(seed, int(rng.integers(2, 15)), rng.choice([0, 0.2, 0.5, 0.8, 1])), rng.integers(1, 8)
        assert size_reached(graph, int(k), 2_000_000) == brute_force(graph, k), seed


@pytest.mark.parametrize(
    ("n", "density", "k"),
    [(40, 0.5, 1), (512, 0.9, 2), (513, 0.1, 4), (700, 0.99, 5), (1100, 0.5, 128), (600, 0.3, 257)],
)
def test_the_counters_stay_true(n, density, k):
    problem = problem_of(random_graph(n, n, density), k)
    misses = ~adjacency_matrix(problem.graph) & ~np.eye(n, dtype=bool)
    ids = np.arange(n, dtype=np.int32)
    search = tabu.new_state(problem, ids, np.zeros(n, np.int32), problem.degeneracy + k, seed=0)

    def counter(start):
        return sum(np.isin(ids, tabu.vertices_in(search, start + plane)) << plane for plane in range(search.planes))

    for _ in range(20):
        tabu_search(
            tabu.BLOCK,
            search,
            DENSE_PARAMETERS.ravel(),
            100,
            NOTHING,
            search.state[tabu.WORK] + 100_000,
            problem.control,
        )
        members = tabu.vertices_in(search, tabu.MEMBERS)
        missed = misses[:, members].sum(axis=1)
        assert missed[members].max() < k
        assert np.array_equal(counter(tabu.MISSED), missed - k + 2 ** (search.planes - 1))
        assert np.array_equal(counter(tabu.BLOCKERS), misses[:, tabu.vertices_in(search, tabu.SATURATED)].sum(axis=1))


def test_windows_find_a_group_in_a_large_sparse_graph():
    rng = np.random.default_rng(0)
    group = rng.choice(3000, 12, replace=False)
    planted = [(u, v) for i, u in enumerate(group) for j, v in enumerate(group[:i]) if (i - j) % 12 not in (1, 11)]
    graph = relaxplex.Graph.from_edges(np.concatenate([rng.integers(3000, size=(30_000, 2)), planted]))
    assert size_reached(graph, 3, 300_000_000, beaten=7) == 12


@pytest.mark.parametrize(("name", "k", "record"), [("C500.9", 3, 81), ("keller5", 4, 53), ("p_hat1000-3", 5, 122)])
def test_published_records_are_reached(name, k, record):
    assert size_reached(shared_graph(name), k, 300_000_000) >= record
