"""The search of the classes of twins, alone and from just below the optimum, and what it leaves to the engine."""

from collections import Counter
from functools import cache
from itertools import islice, permutations

import numpy as np
import pytest
from scipy.optimize import milp

import relaxplex
from proving import critical_graph, prove
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import hamming, mesh, power_law
from relaxplex.proofs.stored import decode, encode, question_of
from relaxplex.runtime.control import new_control
from relaxplex.search import auto
from relaxplex.search.auto import schedule, twins
from relaxplex.search.auto.state import Tree
from relaxplex.search.auto.twins.classes import find_classes
from relaxplex.search.engine.state.problem import adjacency_matrix, graph_of_matrix
from relaxplex.search.run import Run
from support import brute_force, random_graph, shared_graph


def blown_up(graph, nodes):
    """Vertex i is a copy of `nodes[i]`, and the copies of one are twins."""
    return graph_of_matrix((adjacency_matrix(graph) | np.eye(graph.n, dtype=bool))[np.ix_(nodes, nodes)])


def by_the_engine(graph, k):
    return prove(graph, k, k)


# How many graphs; their classes, vertices for each class, densities and k; and who knows the optimum.
FAMILIES = {
    "tiny": (300, (4, 8), (1, 2), (0.2, 0.8), (1, 6), brute_force),
    "sparse": (60, (20, 40), (1.5, 4), (0.1, 0.3), (1, 7), by_the_engine),
    "knapsack": (100, (10, 20), (1.5, 4), (0.4, 0.7), (3, 14), by_the_engine),
    "few twins": (60, (18, 28), (1, 1.4), (0.5, 0.8), (2, 7), by_the_engine),
    "full lanes": (12, (6, 9), (30, 60), (0.3, 0.6), (2, 128), None),
}


def by_integer_program(graph, nodes, k):
    """An integer program, where the classes are too large for any search of vertices."""
    sizes, misses = np.bincount(nodes), ~adjacency_matrix(graph) & ~np.eye(graph.n, dtype=bool)
    # With y for the support: x <= sizes * y, and misses @ x <= k - 1 wherever y is 1.
    n, big, unit = graph.n, len(nodes), np.eye(graph.n)
    rows = np.block([[unit, -np.diag(sizes)], [misses, big * unit]])
    limits = (rows, -np.inf, np.repeat([0, k - 1 + big], n))
    costs, most = np.repeat([-1, 0], n), np.concatenate([sizes, np.ones(n)])
    return round(-milp(costs, integrality=1, bounds=(0, most), constraints=limits).fun)


@cache
def family(name):
    """Critical graphs: every optimum needs the last pair of classes that was joined."""
    count, classes, ratios, densities, ks, oracle = FAMILIES[name]
    rng, cases = np.random.default_rng(list(name.encode())), []
    for _ in range(count):
        n, k, density = int(rng.integers(*classes)), int(rng.integers(*ks)), rng.uniform(*densities)
        nodes = rng.permutation(
            np.concatenate([np.arange(n), rng.integers(n, size=int(n * (rng.uniform(*ratios) - 1)))])
        )
        if len(nodes) <= k:
            continue

        def optimum_of(graph, k, nodes=nodes):
            return oracle(blown_up(graph, nodes), k) if oracle else by_integer_program(graph, nodes, k)

        graph, _ = critical_graph(rng, n, density, k, optimum_of)
        cases.append((blown_up(graph, nodes), k, optimum_of(graph, k)))
    return cases


def search_classes(graph, k, at_least=0, threads=1):
    run = Run(graph, k, threads)
    run.at_least = at_least
    list(twins.ClassSearch(run).rounds())
    check_plex(graph, k, run.best)
    return run


@pytest.mark.parametrize("name", FAMILIES)
def test_the_rules_lose_no_solution(monkeypatch, name):
    monkeypatch.setattr(twins, "_UNREWARDED", 10**9)
    within_reach = 0
    for graph, k, optimum in family(name):
        run = search_classes(graph, k)
        assert run.upper_bound == max(optimum, 2 * k - 2) or run.upper_bound >= optimum < 2 * k - 2
        if optimum >= max(2 * k - 1, k + 1):
            within_reach += 1
            assert len(run.best) == len(search_classes(graph, k, optimum).best) == optimum
    assert within_reach > len(family(name)) / 2


def test_the_classes_are_those_of_equal_closed_neighbourhoods():
    # The rows of 2 and 3 have the same length and the same sum of squares.
    collision = relaxplex.Graph.from_edges([(2, 3), (2, 1), (2, 8), (3, 4), (3, 7)], n=9)
    for graph in [collision, mesh((6, 5), zeros=0.02), *(graph for graph, _, _ in family("sparse"))]:
        classes, class_of = find_classes(graph, new_control())
        closed = adjacency_matrix(graph) | np.eye(graph.n, dtype=bool)
        assert np.array_equal(class_of[:, None] == class_of, (closed[:, None] == closed).all(axis=2))
        ranks = classes.ranks[class_of]
        assert np.array_equal(classes.reaches[class_of], (closed & (ranks >= ranks[:, None])).sum(axis=1))


def test_more_twins_than_a_lane_can_count():
    graph = blown_up(relaxplex.Graph.from_edges([(0, 1), (1, 2)], n=3), np.repeat([0, 1, 2], [300, 130, 200]))
    assert [len(search_classes(graph, k).best) for k in (1, 5, 127)] == [430, 430, 430]


def without_pairs(pairs, sizes):
    """Classes of these sizes, all adjacent but for the pairs. Returns the graph of the classes, and each vertex's."""
    missing = relaxplex.Graph.from_edges([(int(c, 16), int(d, 16)) for c, d in pairs.split()], n=len(sizes))
    return graph_of_matrix(~adjacency_matrix(missing)), np.repeat(np.arange(len(sizes)), sizes)


@pytest.mark.parametrize(
    ("k", "sizes", "pairs"),
    [
        (4, [1, 2, 1, 1, 3, 1, 1, 3, 1], "12 18 25 26 34 45 47 67"),
        (4, [3, 1, 2, 2, 3, 2, 1, 1, 1, 3, 2], "03 12 16 26 28 34 35 36 38 46 47 49 56 58 59 69 78"),
        (3, [1] * 12, "01 05 06 0a 16 17 1b 24 25 26 29 2b 35 36 38 39 3b 47 48 56 58 5a 5b 67 6a 6b 9a"),
    ],
)
def test_dominance_heeds_the_members_whose_class_gives_no_more(k, sizes, pairs):
    """About one random graph in 10,000 loses its optimum otherwise, as these do."""
    graph = blown_up(*without_pairs(pairs, sizes))
    optimum = brute_force(graph, k)
    assert len(search_classes(graph, k, optimum).best) == optimum


def test_a_count_that_stopped_at_127_does_not_pass_for_safe(monkeypatch):
    """Class 1 misses 128 vertices. Once the 28 of class 3 are dropped it misses 100, which is one too many."""
    (base, nodes), k = without_pairs("03 12 13", [127, 1, 100, 28]), 100
    graph, optimum = blown_up(base, nodes), by_integer_program(base, nodes, k)
    classes, class_of = find_classes(graph, new_control())
    closed = adjacency_matrix(base) | np.eye(base.n, dtype=bool)
    # The search is exact in any order of the roots, and this case needs class 0 to be the first.
    for ranks in np.array(list(permutations(range(base.n))), np.int32):
        reaches = ((closed & (ranks >= ranks[:, None])) @ classes.sizes).astype(np.int32)
        found = classes._replace(ranks=ranks, reaches=reaches), class_of
        monkeypatch.setattr(twins, "find_classes", lambda *_, found=found: found)
        for at_least in (optimum, optimum + 1):
            assert search_classes(graph, k, at_least).upper_bound == optimum


def test_threads_lose_no_root(monkeypatch):
    monkeypatch.setattr(twins, "_WORTH_THREADS", 0)
    monkeypatch.setattr(twins, "_FIRST_ROUND", 1000)
    monkeypatch.setattr(twins, "_FIRST_PATIENCE", 500)
    for graph, k, optimum in family("sparse") + family("few twins")[:20]:
        if optimum >= 2 * k - 1:
            run = search_classes(graph, k, threads=3)
            assert len(run.best) == run.upper_bound == optimum


@pytest.fixture
def bare(monkeypatch):
    """Every graph is taken for a mesh, and the engine has no heuristic that would hide a lost root."""
    monkeypatch.setattr(auto, "is_mesh", lambda *_: True)
    monkeypatch.setattr(schedule.Schedule, "_search_locally", lambda self, work: self._run.beaten)
    monkeypatch.setattr(schedule.Schedule, "_help", lambda *_: None)


@pytest.mark.parametrize("stopped", [True, False], ids=["stopped and resumed", "too hard"])
def test_the_engine_finishes_what_is_left(monkeypatch, bare, stopped):
    rng, seen = np.random.default_rng(0), Counter()
    monkeypatch.setattr(twins, "_SHORTEST_STRETCH", 2)
    monkeypatch.setattr(twins, "_FIRST_ROUND", 300)
    monkeypatch.setattr(twins, "_FIRST_PATIENCE", 1000)
    monkeypatch.setattr(twins, "_MOST_PATIENCE", 10**7 if stopped else 2000)
    for graph, k, optimum in family("tiny")[:100] + family("sparse") + family("knapsack"):
        search, question = auto.Search(run := Run(graph, k)), question_of(graph, k)
        rounds = search.rounds()
        list(islice(rounds, rng.integers(1, 8)))
        assert len(run.best) <= optimum <= run.upper_bound
        state, _ = decode("checkpoint", question, graph, encode("checkpoint", question, search.state()))
        if stopped:
            auto.Search(run := Run(graph, k, int(rng.choice([1, 3]))), state=state).finish()
        else:
            list(rounds)
        seen["gained"] += isinstance(state.rest, Tree) and len(state.best) < optimum
        check_plex(graph, k, run.best)
        assert len(run.best) == run.upper_bound == optimum
    assert seen["gained"] >= 20


def test_a_subproblem_of_too_many_classes_is_left_to_the_engine(bare):
    for seed in range(3):
        graph = blown_up(random_graph(seed, 260, 0.3), np.arange(300) % 260)
        assert not search_classes(graph, 3).decided
        assert relaxplex.solve(graph, 3).size == by_the_engine(graph, 3)


@pytest.mark.parametrize("graph", [((22, 20), (2, 3, 6)), ((8, 8, 7), (1, 3, 4)), ((25, 25), (2,))], ids=str)
def test_meshes_have_the_optima_that_the_engine_finds(graph):
    graph = mesh(*graph, zeros=0.001)
    assert twins.is_mesh(graph, 2)
    for k in (1, 2, 5, 8):
        result = relaxplex.solve(graph, k)
        assert (result.status, result.size) == ("optimal", by_the_engine(graph, k))


def test_a_real_stiffness_matrix():
    graph = shared_graph("bcsstk33")
    assert twins.is_mesh(graph, 2)
    assert [relaxplex.solve(graph, k).size for k in (2, 5, 10, 15)] == [24, 24, 33, 39]


def test_other_graphs_are_not_taken_for_meshes():
    grid = mesh((20, 20, 4), (1,))
    others = [
        grid,
        blown_up(grid, np.random.default_rng(0).permutation(grid.n)),
        hamming(8, 4),
        power_law(5000, 50_000),
    ]
    assert not any(twins.is_mesh(graph, 2) for graph in others)
