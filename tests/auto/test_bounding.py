"""The bounds of a stopped search, against brute force and known values."""

from fractions import Fraction
from itertools import combinations, islice

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import relaxplex
from relaxplex.graph.generators import johnson
from relaxplex.search.auto.bounding import relaxation
from relaxplex.search.auto.bounding.certificate import eigenvalue_ceiling
from relaxplex.search.auto.bounding.colouring import colour
from relaxplex.search.auto.bounding.probes import probe
from relaxplex.search.auto.bounding.relaxation import excludes, relax
from relaxplex.search.auto.problem import adjacency_matrix, graph_of_matrix
from relaxplex.search.auto.proving.policy import POLICIES
from relaxplex.search.auto.sizes.start import reduce_to_core
from relaxplex.search.run import Run
from support import brute_force, random_graph


def outcome(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def relaxed(graph, k):
    run = Run(graph, k)
    list(relax(run, graph))
    return run.upper_bound


def coloured(graph, k):
    run = Run(graph, k)
    list(colour(run, graph, np.arange(graph.n)))
    return run.upper_bound


def small_cases(number):
    for seed in range(number):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(3, 15))
        yield random_graph(seed, n, rng.choice([0, 0.2, 0.5, 0.7, 0.9, 1])), int(rng.integers(1, min(n, 5)))


@pytest.mark.parametrize(("bound", "least_sharp"), [(relaxed, 40), (coloured, 25)])
def test_no_bound_is_below_the_optimum_and_many_meet_it(bound, least_sharp):
    gaps = [bound(graph, k) - brute_force(graph, k) for graph, k in small_cases(60)]
    assert min(gaps) == 0
    assert gaps.count(0) >= least_sharp


def test_weights_that_break_the_rules_exclude_no_size_that_exists():
    rng = np.random.default_rng(0)
    for graph, k in small_cases(200):
        misses = (1 - adjacency_matrix(graph) - np.eye(graph.n)).astype(np.float32)
        vertices, pairs = rng.normal(0, 2, graph.n), rng.choice([-100, -1, 0, np.nan]) * rng.random(misses.shape)
        assert not outcome(excludes(misses, k, vertices, pairs, rng.normal(), brute_force(graph, k)))


@pytest.mark.parametrize("n", [1, 5, 128, 129, 300])
def test_a_certificate_is_given_just_above_the_eigenvalue_and_not_below(n):
    matrix = np.random.default_rng(n).normal(size=(n, n))
    matrix += matrix.T
    top = np.linalg.eigvalsh(matrix)[-1]
    assert top < outcome(eigenvalue_ceiling(matrix.copy(), top + 1e-6)) < top + 2e-6
    assert outcome(eigenvalue_ceiling(matrix.copy(), top - 1e-6)) == np.inf


def test_a_certificate_does_not_trust_the_factorisation(monkeypatch):
    monkeypatch.setattr(np.linalg, "cholesky", lambda block: np.eye(len(block)))
    assert outcome(eigenvalue_ceiling(np.ones((200, 200)), 150.0)) >= 200


def test_a_certificate_allows_for_rounding():
    """The eigenvalue of a constant matrix is known exactly, and these guesses are within a few roundings of it."""
    for n in range(2, 40):
        for nudge in range(-3, 4):
            ceiling = outcome(eigenvalue_ceiling(np.full((n, n), 0.1), 0.1 * n * (1 + nudge * 2.0**-52)))
            assert ceiling == np.inf or Fraction(ceiling) >= n * Fraction(0.1)


def test_the_relaxation_reaches_known_values():
    # Lovász's number of a Kneser graph, and Hoffman's bound for it.
    assert [relaxed(johnson(16, 2, 4), k) for k in (1, 3, 5)] == [8, 16, 24]
    # Lovász's number of G(n, 1/2) is near the root of n, and the plain eigenvalue is twice that.
    assert relaxed(random_graph(0, 225, 0.5), 1) <= 16


def test_colouring_finds_planted_classes_in_any_order():
    classes = np.random.default_rng(0).permutation(300) % 10
    graph = graph_of_matrix(adjacency_matrix(random_graph(0, 300, 0.8)) & (classes[:, None] != classes))
    assert coloured(graph, 3) == 30


def test_probes_end_at_the_optimum():
    for graph, k in small_cases(150):
        run = Run(graph, k)
        if core := reduce_to_core(run):
            problem, ids = core
            list(probe(run, problem, np.array(POLICIES[0]), lambda plex, run=run, ids=ids: run.offer(ids[plex])))
        assert len(run.best) == run.upper_bound == brute_force(graph, k)


def test_blas_has_one_thread_during_each_step_and_the_callers_number_between(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen, cholesky = set(), np.linalg.cholesky
    monkeypatch.setattr(np.linalg, "cholesky", lambda block: seen.add(min(threads())) or cholesky(block))
    graph = random_graph(0, 60, 0.5)
    with threadpool_limits(2, "blas"):
        callers = threads()
        list(islice(relax(Run(graph, 2), graph), 200))
        assert (seen, threads()) == ({1}, callers)


def test_a_lack_of_memory_costs_only_the_bound(monkeypatch):
    def refuse(size, purpose):
        raise relaxplex.OutOfMemoryError(purpose)

    monkeypatch.setattr(relaxation, "require_memory", refuse)
    assert relaxed(relaxplex.Graph.from_edges(list(combinations(range(5), 2)), n=9), 2) == 9
