"""The bounds of a stopped search, against brute force and known values."""

from fractions import Fraction
from itertools import accumulate, combinations, islice

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import johnson
from relaxplex.reduce.peel import induced, peel
from relaxplex.search.auto.global_bounds import densest, relaxation
from relaxplex.search.auto.global_bounds.inertia import count_eigenvalues, dimension_above
from relaxplex.search.auto.global_bounds.linear_algebra import eigenvalue_bound
from relaxplex.search.auto.global_bounds.pieces import assemble
from relaxplex.search.auto.global_bounds.portfolio import colour
from relaxplex.search.auto.global_bounds.probes import probe
from relaxplex.search.auto.global_bounds.relaxation import excludes, relax
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.engine.state.problem import POLICIES, Problem, adjacency_matrix, graph_of_matrix
from relaxplex.search.run import Run
from support import brute_force, random_graph, shared_graph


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
    assert top < outcome(eigenvalue_bound(matrix.copy(), top + 1e-6)) < top + 2e-6
    assert outcome(eigenvalue_bound(matrix.copy(), top - 1e-6)) == np.inf


def test_a_certificate_does_not_trust_the_factorisation(monkeypatch):
    monkeypatch.setattr(np.linalg, "cholesky", lambda block: np.eye(len(block)))
    assert outcome(eigenvalue_bound(np.ones((200, 200)), 150.0)) >= 200


def test_a_certificate_allows_for_rounding():
    """The eigenvalue of a constant matrix is known exactly, and these guesses are within a few roundings of it."""
    for n in range(2, 40):
        for nudge in range(-3, 4):
            bound = outcome(eigenvalue_bound(np.full((n, n), 0.1), 0.1 * n * (1 + nudge * 2.0**-52)))
            assert bound == np.inf or Fraction(bound) >= n * Fraction(0.1)


def test_the_relaxation_reaches_known_values():
    # Lovász's number of a Kneser graph, and Hoffman's bound for it.
    assert [relaxed(johnson(16, 2, 4), k) for k in (1, 3, 5)] == [8, 16, 24]
    # Lovász's number of G(n, 1/2) is near the root of n, and the plain eigenvalue is twice that.
    assert relaxed(random_graph(0, 225, 0.5), 1) <= 16


@pytest.mark.parametrize(("dimension", "k"), [(8, 4), (9, 5)])
def test_the_first_bound_of_a_regular_graph_is_hoffmans(dimension, k):
    corners = np.arange(2**dimension)
    graph = graph_of_matrix(np.bitwise_count(corners[:, None] ^ corners) > 1)
    run = Run(graph, k)
    first = next(run.upper_bound for _ in relax(run, graph) if run.upper_bound < graph.n)
    assert first == graph.n * (k - 1 + dimension) // (2 * dimension)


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


@pytest.mark.parametrize("band_work", [300, 10**9])
def test_the_densest_part_and_the_roots_before_it_miss_no_plex(monkeypatch, band_work):
    """Beside a dense bipartite graph, a small random one comes first in the order, and often holds the optimum."""
    monkeypatch.setattr(densest, "pilot_size", lambda problem, beaten: 14)
    monkeypatch.setattr(densest, "_MOST_BAND_WORK", band_work)
    rng, gaps = np.random.default_rng(0), []
    for seed in range(40):
        n, k = int(rng.integers(6, 12)), int(rng.integers(1, 4))
        small, adjacent = random_graph(seed, n, rng.uniform(0.3, 0.9)), np.zeros((n + 24, n + 24), bool)
        adjacent[:n, :n], adjacent[n : n + 12, n + 12 :] = adjacency_matrix(small), True
        graph = graph_of_matrix(adjacent | adjacent.T)
        # The bipartite part holds 2k vertices, and a larger k-plex is connected.
        optimum, run = max(2 * k, brute_force(small, k)), Run(graph, k)
        peeling = peel(graph, k, run.control)
        problem = Problem(induced(graph, peeling.order, run.control), k, peeling.cores, run.control)
        list(densest.relax_densest(run, problem, lambda plex, core=problem.graph, k=k: check_plex(core, k, plex)))
        gaps.append(run.upper_bound - optimum)
    assert min(gaps) == 0 and gaps.count(0) >= 20


def test_probes_pay_for_the_matrices_of_many_roots_only_a_few_times():
    """Each probe below 65 takes 10**8 units of work for them, so steps of one would not get this far."""
    run = Run(shared_graph("BioGrid-Ecoli-W3110"), 10)
    run.at_least = 43
    problem, _ = reduce_to_core(run)
    steps = accumulate(probe(run, problem, np.array(POLICIES[0]), lambda plex: None))
    next(work for work in steps if work > 8 * 10**8)
    assert 42 <= run.upper_bound <= 55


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


def disjoint_union(parts, seed=0):
    adjacent = np.zeros((sum(part.n for part in parts),) * 2, bool)
    start = 0
    for part in parts:
        adjacent[start : start + part.n, start : start + part.n] = adjacency_matrix(part)
        start += part.n
    order = np.random.default_rng(seed).permutation(start)
    return graph_of_matrix(adjacent[np.ix_(order, order)])


def test_pieces_end_at_the_optimum_or_claim_nothing():
    closed = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        parts = [random_graph(10 * seed + at, int(rng.integers(2, 7)), rng.uniform(0.5, 1)) for at in range(3)]
        graph, k = disjoint_union(parts, seed), int(rng.integers(4, 10))
        if k >= graph.n:
            continue
        # No heuristic has run, so every size above k has to be assembled.
        run = Run(graph, k)
        peeling = peel(graph, k, run.control)
        problem = Problem(induced(graph, peeling.order, run.control), k, peeling.cores, run.control)
        found = []
        list(assemble(run, problem, np.array(POLICIES[0]), found.append))
        for plex in found:
            check_plex(problem.graph, k, np.sort(plex))
        assert [len(plex) for plex in found] == list(range(k + 1, k + 1 + len(found)))
        assert run.upper_bound in (graph.n, brute_force(graph, k))
        closed += run.upper_bound < graph.n and bool(found)
    assert closed >= 30


def clique(n):
    return graph_of_matrix(np.ones((n, n), bool))


def cycle(n):
    return relaxplex.Graph.from_edges([(v, (v + 1) % n) for v in range(n)])


@pytest.mark.parametrize(
    ("parts", "k", "optimum"),
    [
        ([clique(2)] * 129, 10, 10),
        ([clique(3)] * 100, 20, 21),
        ([clique(5)] * 60, 30, 33),
        ([cycle(5)] * 80, 21, 22),
        ([cycle(6)] * 50 + [cycle(4)] * 50 + [cycle(400)], 23, 24),
    ],
)
def test_many_small_components_are_a_knapsack(parts, k, optimum):
    result = relaxplex.solve(disjoint_union(parts), k, time_limit=120)
    assert (result.status, result.size) == ("optimal", optimum)


def counted(graph, k):
    run = Run(graph, k)
    list(count_eigenvalues(run, graph))
    return run.upper_bound


def test_the_count_of_eigenvalues_is_never_below_the_optimum():
    gaps = [counted(graph, k) - brute_force(graph, k) for graph, k in small_cases(200) if counted(graph, k) < graph.n]
    assert min(gaps) == 0
    assert len(gaps) > 50


@pytest.mark.parametrize(("dimension", "k"), [(3, 2), (5, 3), (8, 3)])
def test_signs_prove_huangs_theorem_on_any_numbering(dimension, k):
    """More than half of a cube's corners hold one with at least the root of the dimension as neighbours."""
    corners = np.random.default_rng(0).permutation(2**dimension)
    assert counted(graph_of_matrix(np.bitwise_count(corners[:, None] ^ corners) > 1), k) == 2 ** (dimension - 1)


def test_a_dimension_is_not_taken_on_trust():
    signed = np.ones((4, 4)) - np.eye(4)
    top, other = np.full(4, 0.5), np.array([0.5, 0.5, -0.5, -0.5])
    for level, columns, dimension in [(2, [top], 1), (3, [top], 0), (2, [top, top], 0), (2, [top, other], 0)]:
        assert outcome(dimension_above(signed, level, np.column_stack(columns))) == dimension
