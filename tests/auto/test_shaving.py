"""Shaving alone, with no heuristic that would hide a lost solution; then within the search, stopped and resumed."""

from collections import Counter
from functools import cache
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import relaxplex
from proving import critical_graph, prove
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import power_law
from relaxplex.proofs.stored import decode, encode, question_of, sets_of
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.control import new_control
from relaxplex.search import auto
from relaxplex.search.auto import schedule, shaving
from relaxplex.search.auto.heuristics.least_lack import LeastLack
from relaxplex.search.auto.shaving import weights
from relaxplex.search.auto.shaving.passes import Passes
from relaxplex.search.auto.shaving.refute import PAUSED, shave
from relaxplex.search.auto.state import Tree
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES, Problem, Technique
from relaxplex.search.run import Run
from support import brute_force, random_graph, shared_graph


def decide(graph, k, size, threads=1):
    """Whether bare passes find a k-plex of that size. The threads take short turns."""
    possible = np.ones(graph.n, np.bool_)
    team = [Passes(graph, k, size, possible, new_control(), thread, threads) for thread in range(threads)]
    while True:
        for passes in team:
            passes.advance(20_000 if threads > 1 else 10**7)
            if passes.plex is not None:
                check_plex(graph, k, np.sort(passes.plex))
                assert len(passes.plex) == size
            if passes.finished:
                return passes.plex is not None


def by_the_bare_proof(graph, k):
    return prove(graph, k, k)


# How many graphs, their vertices, densities and k.
FAMILIES = {
    "tiny": (300, (8, 13), (0.1, 0.6), (2, 7)),
    "sparse": (80, (30, 60), (0.08, 0.2), (4, 10)),
    "wide": (12, (90, 130), (0.06, 0.09), (7, 11)),
}


@cache
def critical(name):
    count, sizes, densities, ks = FAMILIES[name]
    rng, oracle = np.random.default_rng(list(name.encode())), brute_force if name == "tiny" else by_the_bare_proof
    draws = [(int(rng.integers(*sizes)), rng.uniform(*densities), int(rng.integers(*ks))) for _ in range(count)]
    return [(k, *critical_graph(rng, n, density, k, oracle)) for n, density, k in draws]


@pytest.mark.parametrize(
    ("name", "longest_row", "threads"),
    [("tiny", 2048, 1), ("tiny", 5, 2), ("sparse", 2048, 1), ("sparse", 16, 3), ("wide", 2048, 1)],
)
def test_the_optimum_of_a_critical_graph_is_found_and_none_above(monkeypatch, name, longest_row, threads):
    monkeypatch.setattr(weights, "_LONGEST_ROW", longest_row)
    for k, graph, optimum in critical(name):
        assert decide(graph, k, optimum, threads) and not decide(graph, k, optimum + 1, threads)


def with_regular_pieces(rng, n, m, degree, sizes):
    """No member of a piece has a neighbour to spare in it, so the bound has no room for an error."""
    graph = power_law(n, m, int(rng.integers(1 << 30)), 4.0)
    edges = [np.column_stack([np.repeat(np.arange(n), np.diff(graph.offsets)), graph.neighbours])]
    for piece in np.split(rng.permutation(n)[: sum(sizes)], np.cumsum(sizes)[:-1]):
        edges.append(piece[np.array(nx.random_regular_graph(degree, len(piece), int(rng.integers(1 << 30))).edges)])
    return relaxplex.Graph.from_edges(np.concatenate(edges), n=n)


@pytest.mark.parametrize("sizes", [(16,), (30,), (10, 14)])
def test_a_planted_plex_with_no_edge_to_spare_is_found(sizes):
    rng = np.random.default_rng(sizes)
    for _ in range(12):
        degree = int(rng.integers(5, 9))
        assert decide(with_regular_pieces(rng, 300, 130 * degree, degree, sizes), sum(sizes) - degree, sum(sizes))


def test_the_values_are_those_of_the_weights_and_credits_at_every_node():
    graph, k, size = power_law(300, 2000, 1, 4.0), 14, 20
    shaver, rows = weights.new_shaver(graph, k, size, np.zeros(graph.n, np.uint8)), np.diff(graph.offsets)
    owners, weighted = np.repeat(np.arange(graph.n), rows), 0
    shaver.state[weights.ENOUGH] = graph.n
    for _ in range(600):
        shaver.state[weights.QUOTA] = shaver.state[weights.WORK] + 1
        assert shave(shaver) == PAUSED
        assert ((shaver.credits >= 0) & (shaver.credits <= shaver.weights[owners])).all()
        values = shaver.weights * (rows - size + k) - np.bincount(owners, shaver.credits, graph.n)
        values += np.bincount(graph.neighbours, shaver.credits, graph.n)
        decided = np.select([shaver.status == weights.EXCLUDED, shaver.status != weights.FREE], [-1, 1])
        assert (shaver.pulls == values + shaver.shares - weights.PRICE + decided * weights.DECIDED).all()
        assert np.isin(np.flatnonzero(shaver.pulls > 0), shaver.live[: shaver.state[weights.LIVE]]).all()
        weighted += (shaver.weights[shaver.status == weights.FREE] > 0).any()
    assert weighted > 300 and shaver.state[weights.SHAVED] and shaver.state[weights.PUT_OFF]


def test_local_search_finds_a_planted_plex_among_the_possible_vertices():
    graph = with_regular_pieces(np.random.default_rng(0), 300, 500, 7, (20,))
    possible = np.diff(graph.offsets) >= 7
    plex = LeastLack(graph, 13, 20, possible).advance(10**8)
    check_plex(graph, 13, np.sort(plex))
    assert len(plex) == 20 and possible[plex].all()
    assert LeastLack(graph, 13, 20, np.zeros(graph.n, np.bool_)).advance(10**6) is None


def peeled(graph, k, control):
    peeling = peel(graph, k, control)
    return Problem(induced(graph, peeling.order, control), k, peeling.cores, control, Technique.LOCAL_SEARCH), peeling


@pytest.mark.parametrize("capacity", [1, 12, 64])
def test_a_tree_keeps_its_optimum_when_other_vertices_leave_it(monkeypatch, capacity):
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", capacity)
    rng, policy, kinds = np.random.default_rng(0), np.array(POLICIES[0]), Counter()
    for k, graph, optimum in critical("sparse"):
        run = Run(graph, k)
        problem, peeling = peeled(graph, k, run.control)
        first, trees = Proof(problem, optimum - 1, policy, 1), []
        while not len(first.best):
            trees.append(Tree(peeling.order, optimum - 1, first.open_work()))
            first.advance(1 + first.work // 2, optimum - 1)
        for tree in trees[-4:]:
            possible = rng.random(graph.n) < 0.7
            possible[first.best] = True
            smaller = tree.within(possible, problem)
            kinds.update(sets_of(task)[0] for task in smaller.tasks)
            second = Proof(smaller.problem(run), optimum - 1, policy, 1, smaller.tasks)
            while not second.finished:
                second.advance(10**7, optimum - 1)
            check_plex(graph, k, np.sort(smaller.order[second.best]))
            assert len(second.best) == optimum and np.isin(smaller.order, tree.order[possible]).all()
    assert kinds["roots"] and kinds["trail" if capacity < 64 else "branch"]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_that_shaves_from_its_first_round_can_be_stored_after_any(monkeypatch, threads):
    def bare_core(run, _):
        problem, peeling = peeled(run.graph, run.k, run.control)
        return problem, peeling.order

    def shave_a_little(plan, *_):
        plan._shaving.advance(10**6, 10**12)
        plan._offer(plan._shaving.best)

    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(auto, "reduce_to_core", bare_core)
    monkeypatch.setattr(schedule, "_LONGEST_ROUND", 500)
    monkeypatch.setattr(schedule.Schedule, "_help", lambda *_: None)
    monkeypatch.setattr(schedule.Schedule, "_shave", shave_a_little)
    monkeypatch.setattr(shaving, "_SLICE", 20_000)
    monkeypatch.setattr(shaving, "_MOST_RATIO", 0.1)
    monkeypatch.setattr(shaving, "suits_shaving", lambda *_: True)
    rng, shrunk = np.random.default_rng(0), 0
    for k, graph, optimum in critical("wide"):
        monkeypatch.setattr(shaving, "_FIRST_ATTEMPT", int(rng.choice([0, 10**8])))
        question, state, run = question_of(graph, k), None, Run(graph, k)
        while not run.decided:
            search = auto.Search(run := Run(graph, k, threads), state=state)
            list(islice(search.rounds(), rng.integers(10, 60)))
            check_plex(graph, k, np.sort(run.best))
            assert len(run.best) <= optimum <= run.upper_bound
            state, _ = decode("checkpoint", question, graph, encode("checkpoint", question, search.state()))
            shrunk += isinstance(state.rest, Tree) and len(state.rest.order) < graph.n
    assert shrunk > 5


def test_the_search_goes_on_without_shaving_if_memory_is_short(monkeypatch):
    refusals = []

    def refuse(*_):
        refusals.append(True)
        raise MemoryError

    graph = power_law(300, 2000, 1, 4.0)
    monkeypatch.setattr(schedule, "_FIRST_ESTIMATE", 0)
    monkeypatch.setattr(shaving, "_WORTH_TRYING", 0)
    monkeypatch.setattr(weights, "require_memory", refuse)
    result = relaxplex.solve(graph, 9)
    assert (result.status, result.size, len(refusals)) == ("optimal", by_the_bare_proof(graph, 9), 1)


def test_a_dense_core_is_not_shaved():
    problem, _ = peeled(random_graph(0, 100, 0.3), 20, new_control())
    assert not shaving.suits_shaving(problem, 30)


def test_a_network_at_large_k_is_proved_in_few_nodes_and_alike_each_time():
    """The frontier search alone does not finish in a million nodes."""
    graph = shared_graph("ia-fb-messages")
    first, second, threaded = (relaxplex.solve(graph, 30, threads=threads) for threads in (1, 1, 2))
    assert (first.status, first.size, threaded.status, threaded.size) == ("optimal", 39, "optimal", 39)
    assert first.nodes == second.nodes < 200_000 and first.vertices == second.vertices
