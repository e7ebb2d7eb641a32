"""Every rule, under every policy, against all subsets. The heuristics are bypassed: they would hide a lost solution."""

import numpy as np
import pytest

import relaxplex
from proving import assert_exact, prove
from relaxplex.search.engine import proof as proof_module
from relaxplex.search.engine.rules.symmetry import find_orbits
from relaxplex.search.engine.state.problem import POLICIES, Problem, adjacency_matrix
from support import brute_force, random_graph


def cases(count, sizes=(6, 15)):
    rng = np.random.default_rng(count)
    for seed in range(count):
        graph = random_graph(seed, int(rng.integers(*sizes)), rng.choice([0.15, 0.3, 0.5, 0.7, 0.85]))
        yield graph, int(rng.integers(1, 6))


def circulant(rng, n):
    steps = [step for step in range(1, n // 2 + 1) if rng.random() < 0.55]
    return relaxplex.Graph.from_edges([(v, (v + step) % n) for v in range(n) for step in steps], n=n)


@pytest.mark.parametrize("policy", POLICIES, ids=str)
def test_dense_rules_lose_no_solution(policy):
    for graph, k in cases(1500):
        assert_exact(graph, k, brute_force(graph, k), policy=policy)


@pytest.mark.parametrize("capacity", [1, 8, 64])
def test_roots_and_frontier_lose_no_solution(monkeypatch, capacity):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", capacity)
    for graph, k in cases(1501):
        assert_exact(graph, k, brute_force(graph, k))


@pytest.mark.parametrize("hub_degree", [0, 3, 6])
def test_hubs_that_are_not_read_lose_no_solution(monkeypatch, hub_degree):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", 8)
    monkeypatch.setattr(Problem, "hub_degree", hub_degree)
    for graph, k in cases(500 + hub_degree):
        assert_exact(graph, k, brute_force(graph, k))


def test_orbital_branching_loses_no_solution(monkeypatch):
    monkeypatch.setattr(proof_module, "_WORTH_SYMMETRY", 0)
    rng = np.random.default_rng(0)
    for _ in range(250):
        graph, k = circulant(rng, int(rng.integers(6, 16))), int(rng.integers(1, 6))
        assert_exact(graph, k, brute_force(graph, k))


@pytest.mark.parametrize("dense", [True, False])
def test_work_given_to_other_threads_is_not_lost(monkeypatch, dense):
    monkeypatch.setattr(proof_module, "_SLICE", 200)
    monkeypatch.setattr(proof_module, "_SHORT_SLICE", 200)
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: dense)
    monkeypatch.setattr(Problem, "capacity", 64 if dense else 8)
    for graph, k in cases(120, sizes=(12, 17)):
        assert_exact(graph, k, brute_force(graph, k), threads=3)


@pytest.mark.parametrize(("n", "density", "k"), [(n, *rest) for n in (63, 65, 127, 128, 129) for rest in [(0.5, 3)]] + [
    (256, 0.25, 2), (257, 0.25, 3), (513, 0.12, 2), (1100, 0.06, 2), (130, 0.97, 8), (260, 0.985, 7)])  # fmt: skip
def test_policies_and_widths_agree_with_a_published_host(monkeypatch, n, density, k):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: True)
    graph = random_graph(n, n, density)
    optimum = relaxplex.solve(graph, k, "RelaxPUB-DiseMKP").size
    for policy in POLICIES:
        assert prove(graph, k, optimum - 1, policy) == optimum


def test_orbits_are_those_that_igraph_finds():
    igraph = pytest.importorskip("igraph")
    rng = np.random.default_rng(2)
    for _ in range(100):
        adjacent = adjacency_matrix(circulant(rng, int(rng.integers(5, 30))))
        is_chosen = np.arange(len(adjacent)) < rng.integers(3)
        maps = igraph.Graph.Adjacency(adjacent.tolist(), "undirected").automorphism_group(color=is_chosen.tolist())
        moves = igraph.Graph(len(adjacent), [pair for image in maps for pair in enumerate(image)])
        expected = {frozenset(part) for part in moves.connected_components()}
        orbit, _ = find_orbits(adjacent, is_chosen)
        assert {frozenset(np.flatnonzero(orbit == first).tolist()) for first in orbit} == expected
