"""The search of nearly bipartite cores, split by split, against all subsets and the bare proof."""

import numpy as np
import pytest

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import nearly_bipartite
from relaxplex.search.auto import Search, schedule, sides
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.sides import SideSearch
from relaxplex.search.auto.sides.cut import find_sides, sided_matrix
from relaxplex.search.auto.sides.split import Split
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES, adjacency_matrix, graph_of_matrix
from relaxplex.search.run import Run
from support import brute_force


def two_sided(rng, n, inside, across):
    side = rng.random(n) < rng.uniform(0.3, 0.7)
    upper = np.triu(rng.random((n, n)) < np.where(side[:, None] == side, inside, across), 1)
    return graph_of_matrix(upper | upper.T), side


def splits_of_all_subsets(graph, side, k):
    subsets = np.arange(1 << graph.n, dtype=np.uint32)
    bits = 1 << np.arange(graph.n, dtype=np.uint32)
    for v, row in enumerate(adjacency_matrix(graph)):
        subsets = subsets[(subsets & bits[v] == 0) | (np.bitwise_count(subsets & bits[~row].sum()) <= k)]
    counts = [np.bitwise_count(subsets & bits[part].sum()).tolist() for part in (~side, side)]
    return set(zip(*counts, strict=True))


def plex_of(matrix, k, wanted, work=10**12):
    split = Split(matrix, k, wanted)
    while not split.finished:
        split.advance(work)
    return split.best


def optimum_of(graph, k):
    """By the bare proof, which shares no rule with the splits."""
    run = Run(graph, k)
    if core := reduce_to_core(run):
        proof = Proof(core[0], run.beaten, np.array(POLICIES[0]), 1)
        while not proof.finished:
            proof.advance(10**9, 0)
        return proof.beaten
    return len(run.best)


def test_a_split_has_a_plex_exactly_if_some_subset_is_one():
    rng = np.random.default_rng(0)
    for _ in range(400):
        graph, side = two_sided(rng, int(rng.integers(2, 17)), rng.choice([0, 0.15, 0.4, 0.8]), rng.uniform(0.3, 1))
        k, matrix = int(rng.integers(1, 7)), sided_matrix(graph, side)
        held = splits_of_all_subsets(graph, side, k)
        # The largest splits that exist are the easiest to lose, and the next ones the easiest to invent.
        near = {(a + i, b + j) for a, b in held for i in (0, 1) for j in (0, 1) if (a + 1, b + 1) not in held}
        for a, b in near - {(0, 0)}:
            plex = plex_of(matrix, k, (a, b), work=int(rng.choice([1, 10**9])))
            assert (len(plex), side[plex].sum()) == ((a + b, b) if (a, b) in held else (0, 0))
            check_plex(graph, k, plex)


@pytest.mark.parametrize(("n", "inside", "across"), [(40, 0.2, 0.4), (90, 0.05, 0.2), (1300, 0.002, 0.01)])
def test_a_planted_plex_that_uses_every_slack_is_found(n, inside, across):
    rng = np.random.default_rng(n)
    for _ in range(40 if n < 1000 else 4):
        graph, side = two_sided(rng, n, inside, across)
        k, members = 2 * int(rng.integers(1, 4)) + 1, rng.permutation(n)[: int(rng.integers(14, 20))]
        adjacent, gap = adjacency_matrix(graph), np.abs(np.subtract.outer(*[np.arange(len(members))] * 2))
        adjacent[np.ix_(members, members)] = np.minimum(gap, len(members) - gap) > k // 2
        graph, wanted = graph_of_matrix(adjacent), (int((~side[members]).sum()), int(side[members].sum()))
        plex = plex_of(sided_matrix(graph, side), k, wanted)
        assert len(plex) == len(members)
        check_plex(graph, k, plex)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_staircase_ends_at_the_optimum(monkeypatch, threads):
    monkeypatch.setattr(sides, "_HEAD_START", 0)
    rng, gains = np.random.default_rng(threads), 0
    for _ in range(150 // threads):
        graph, side = two_sided(rng, int(rng.integers(8, 45)), rng.choice([0, 0.05, 0.2]), rng.uniform(0.3, 0.8))
        run = Run(graph, int(rng.integers(2, 7)))
        optimum = brute_force(graph, run.k) if graph.n < 17 else optimum_of(graph, run.k)
        run.at_least = int(rng.choice([0, 0, optimum, optimum + 1]))
        if run.decided or not (core := reduce_to_core(run)):
            continue
        (problem, ids), search = core, SideSearch(run, core[0])
        for _ in search.descend(sided_matrix(problem.graph, side[ids]), np.arange(len(ids)), threads):
            assert run.upper_bound >= optimum
        gains += len(search.best) > len(run.best)
        run.offer(ids[search.best])
        check_plex(graph, run.k, run.best)
        assert run.upper_bound == optimum
        assert len(run.best) == optimum or run.at_least > optimum
    assert gains >= 15 // threads


def test_the_search_finds_its_own_sides_and_the_optimum_that_peeling_missed():
    gains = 0
    for seed in range(12):
        run = Run(nearly_bipartite((30, 50), 600, (6, 6), seed, exponent=4), 4 + seed % 4)
        problem, ids = reduce_to_core(run)
        search = SideSearch(run, problem)
        search.advance(10**12, 1e12, threads=1)
        gains += len(search.best) > len(run.best)
        run.offer(ids[search.best])
        check_plex(run.graph, run.k, run.best)
        assert len(run.best) == run.upper_bound == optimum_of(run.graph, run.k)
    assert gains >= 4


def test_the_sides_of_a_two_mode_network_are_found_and_a_random_graph_has_none():
    assert find_sides(nearly_bipartite((300, 900), 6000, seed=1))[1] == 0
    assert find_sides(nearly_bipartite((300, 900), 6000, (150, 150), seed=2))[1] <= 300
    graph = two_sided(np.random.default_rng(0), 300, 0.1, 0.1)[0]
    side, inside = find_sides(graph)
    assert graph.m / 3 < inside == adjacency_matrix(graph)[side[:, None] == side].sum() // 2


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_with_sides_is_exact_and_can_be_resumed_after_any_round(monkeypatch, threads):
    monkeypatch.setattr(sides, "_WORTH_TRYING", 0)
    monkeypatch.setattr(sides, "_LOOKING", 0)
    monkeypatch.setattr(schedule, "_FIRST_ESTIMATE", 0)
    monkeypatch.setattr(sides, "_LEAST_RATIO", 4)
    graph, k, nodes = nearly_bipartite((110, 140), 6500, (40, 40), seed=3, exponent=6), 11, []
    advance = Split.advance
    monkeypatch.setattr(Split, "advance", lambda split, work: (advance(split, work), nodes.append(split.nodes)))
    search, states = Search(Run(graph, k, threads)), []
    search.finish(lambda: states.append(search.state()))
    assert sum(nodes) and len(search.run.best) == search.run.upper_bound == optimum_of(graph, k)
    for state in states[:: len(states) // 3 + 1]:
        Search(run := Run(graph, k, threads), state=state).finish()
        assert len(run.best) == run.upper_bound == len(search.run.best)


@pytest.mark.slow
def test_a_two_mode_network_beyond_the_proof_is_solved():
    result = relaxplex.solve(nearly_bipartite((1000, 1700), 100_000, seed=1, exponent=3), 30)
    assert (result.status, result.size) == ("optimal", 49) and result.nodes < 10**6
