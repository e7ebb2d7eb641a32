"""The listing search against all subsets, and against the counts of other programs."""

from collections import Counter
from itertools import combinations_with_replacement, islice

import numpy as np
import pytest

import relaxplex
from relaxplex import ArgumentError, Graph, WrongAnswerError
from relaxplex.api import new_enumeration
from relaxplex.graph.generators import power_law
from relaxplex.precompile import load_kernels, warm_up
from relaxplex.search.engine import proof, required
from relaxplex.search.engine.state.problem import Problem, adjacency_matrix, graph_of_matrix
from relaxplex.search.engine.worker import Worker
from relaxplex.search.listing import enumeration
from relaxplex.search.listing.batches import Checker
from support import random_graph, shared_graph, shared_rows


@pytest.fixture(autouse=True, scope="module")
def compiled():
    load_kernels("auto")
    for step in warm_up.listing_steps().values():
        step()


def all_maximal(graph, k):
    """Every maximal k-plex, from all 2**n subsets."""
    subsets = np.arange(1 << graph.n, dtype=np.uint32)
    plex = np.ones(len(subsets), bool)
    for v in range(graph.n):
        row = np.uint32(sum(1 << int(u) for u in graph.neighbours_of(v)))
        plex &= (subsets >> v & 1 == 0) | (np.bitwise_count(subsets & ~row) <= k)
    kept = subsets[plex]
    for v in range(graph.n):
        kept = kept[(kept >> v & 1 == 1) | ~plex[kept | 1 << v]]
    return sorted([v for v in range(graph.n) if subset >> v & 1] for subset in kept.tolist())


def cases(seed, count):
    """Every other graph is made of twins, which counting treats apart. Every third case has required vertices."""
    rng = np.random.default_rng(seed)
    for turn in range(count):
        n, k = int(rng.integers(2, 14)), int(rng.integers(1, 7))
        upper = np.triu(rng.random((n, n)) < rng.choice([0.15, 0.3, 0.5, 0.7, 0.85]))
        kinds = rng.integers(0, n, n) // 2 if turn % 2 else np.arange(n)
        graph = graph_of_matrix((upper | upper.T)[np.ix_(kinds, kinds)])
        plexes = all_maximal(graph, k)
        held = [] if turn % 3 else rng.choice(plexes[rng.integers(len(plexes))], rng.integers(1, 4)).tolist()
        plexes = [plex for plex in plexes if set(held) <= set(plex)]
        largest = max(map(len, plexes))
        yield graph, k, int(rng.integers(1, largest + 2) if turn % 5 < 2 else max(largest - turn % 2, 1)), held, plexes


def assert_exact(graph, k, size, held, plexes, threads=1):
    expected = [plex for plex in plexes if len(plex) >= size]
    assert sorted(relaxplex.maximal_kplexes(graph, k, size, held, threads)) == expected
    assert relaxplex.count_kplexes_by_size(graph, k, size, held, threads) == Counter(map(len, expected))


def by_roots(monkeypatch, capacity):
    """Small matrices leave the most to the frontier search."""
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(Problem, "capacity", property(lambda problem: max(capacity, problem.least_capacity)))
    monkeypatch.setattr(enumeration, "_NEARLY_ALL", 1)


def test_the_dense_search_lists_each_once():
    for case in cases(0, 2000):
        assert_exact(*case)


@pytest.mark.parametrize("capacity", [1, 64])
def test_roots_and_frontier_list_each_once(monkeypatch, capacity):
    by_roots(monkeypatch, capacity)
    for case in cases(capacity, 800):
        assert_exact(*case)


@pytest.mark.parametrize("hub_degree", [0, 3, 5])
def test_hubs_that_are_not_read_lose_no_result(monkeypatch, hub_degree):
    by_roots(monkeypatch, 1)
    monkeypatch.setattr(Problem, "hub_degree", hub_degree)
    for case in cases(10 + hub_degree, 400):
        assert_exact(*case)


@pytest.mark.parametrize("dense", [True, False])
def test_work_given_to_another_thread_is_listed_once(monkeypatch, dense):
    if not dense:
        by_roots(monkeypatch, 1)
        monkeypatch.setattr(Problem, "hub_degree", 5)
    monkeypatch.setattr(enumeration, "_SHARED_FROM", enumeration._FIRST_ROUND)
    monkeypatch.setattr(proof, "_SLICE", 300)
    monkeypatch.setattr(proof, "_SHORT_SLICE", 100)
    given, give_away = [], Worker.give_away
    monkeypatch.setattr(Worker, "give_away", lambda worker: given.append(give_away(worker)) or given[-1])
    for case in cases(2, 1000):
        assert_exact(*case, threads=2)
    assert sum(task is not None for task in given) > 100


@pytest.mark.parametrize("dense", [True, False])
def test_the_largest_ones_with_and_without_given_vertices(monkeypatch, dense):
    if not dense:
        by_roots(monkeypatch, 1)
    for graph, k, _, held, plexes in cases(3, 600):
        largest = [plex for plex in plexes if len(plex) == max(map(len, plexes))]
        assert sorted(relaxplex.largest_kplexes(graph, k, held)) == largest
        if held:
            result = relaxplex.solve(graph, k, containing=held)
            assert (result.status, result.vertices in largest) == ("optimal", True)


@pytest.mark.parametrize("n", [64, 65, 127, 128, 256, 257, 600])
def test_every_width_agrees_with_the_roots(monkeypatch, n):
    graph = random_graph(n, n, 12 / n)
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: True)
    plexes = sorted(relaxplex.maximal_kplexes(graph, 2, 4))
    by_roots(monkeypatch, 1)
    assert_exact(graph, 2, 4, [], plexes)
    adjacent = adjacency_matrix(graph)
    for plex in plexes[:: len(plexes) // 50]:
        links = adjacent[plex].sum(axis=0)
        fits = (links >= len(plex) - 1) & adjacent[[v for v in plex if links[v] == len(plex) - 2]].all(axis=0)
        assert set(np.flatnonzero(fits)) <= set(plex)


@pytest.mark.parametrize(("k", "size", "held"), [(1, 2, []), (2, 3, []), (2, 5, []), (3, 7, []), (4, 6, [0, 9])])
def test_the_tests_of_maximality_may_pass_over_hubs(monkeypatch, k, size, held):
    """One matrix of the whole graph has no outsiders, so it is an independent answer."""
    chance = np.full((200, 200), 0.03)
    chance[:5] = 0.8
    upper = np.triu(np.random.default_rng(k).random(chance.shape) < chance)
    graph = graph_of_matrix(upper | upper.T)
    expected = relaxplex.count_kplexes_by_size(graph, k, size, held)
    for capacity, hub_degree in ((16, 200), (100, 100), (200, 200)):
        by_roots(monkeypatch, capacity)
        monkeypatch.setattr(Problem, "hub_degree", hub_degree)
        assert relaxplex.count_kplexes_by_size(graph, k, size, held) == expected != {}


def test_the_counts_of_other_programs():
    for turn, row in enumerate(shared_rows("reference/listing.csv")):
        graph, k, size = shared_graph(row["graph"]), int(row["k"]), int(row["min_size"])
        assert relaxplex.count_kplexes(graph, k, size, threads=1 + turn % 2) == int(row["count"]), row
        if int(row["count"]) < 100_000:
            assert len(set(map(tuple, relaxplex.maximal_kplexes(graph, k, size, threads=2)))) == int(row["count"]), row


def test_comembership_counts_each_pair():
    for graph, k, size in [(random_graph(0, 12, 0.5), 3, 1), (random_graph(1, 400, 0.03), 2, 3), (cycle(5), 2, 5)]:
        plexes = relaxplex.maximal_kplexes(graph, k, size)
        expected = Counter(pair for plex in plexes for pair in combinations_with_replacement(plex, 2))
        assert relaxplex.comembership(graph, k, size) == expected


def cycle(n):
    return Graph.from_edges([(v, (v + 1) % n) for v in range(n)], n=n)


def test_the_first_of_countless_results_arrive():
    for threads in (1, 2):
        plexes = relaxplex.maximal_kplexes(random_graph(0, 300, 0.7), 5, 5, threads=threads)
        assert len(set(map(tuple, islice(plexes, 50_000)))) == 50_000


@pytest.mark.parametrize("limit", [1, 1000, 10**6])
def test_a_limit_cuts_exactly_and_says_so(limit):
    graph = random_graph(0, 40, 0.5)
    total = relaxplex.count_kplexes(graph, 2, 3)
    counted, written = (new_enumeration(graph, 2, 3, (), 1, limit) for _ in range(2))
    counted.count()
    assert sum(len(batch.sizes) for batch in written.batches()) == min(limit, total)
    for ended in (counted, written):
        assert (ended.sizes.total(), ended.complete) == (min(limit, total), limit > total)


def test_a_query_about_one_vertex_sees_only_its_neighbourhood(monkeypatch):
    graph, sizes, induced = power_law(20_000, 100_000), [], required.induced
    v = int(np.argsort(np.diff(graph.offsets))[-500])
    [label] = graph.labels_of(np.array([v]))
    reach = sum(len(graph.neighbours_of(u)) + 1 for u in graph.neighbours_of(v))
    monkeypatch.setattr(required, "induced", lambda *given: sizes.append(len(given[1])) or induced(*given))
    result = relaxplex.solve(graph, 2, containing=[label])
    plexes = sorted(relaxplex.maximal_kplexes(graph, 2, result.size, [label]))
    assert max(sizes) <= reach < graph.n / 2
    assert result.vertices in plexes
    assert plexes == sorted(plex for plex in relaxplex.maximal_kplexes(graph, 2, result.size) if label in plex)


def test_results_are_in_the_callers_labels_and_trivial_graphs_work():
    edges = [("a", (1, 2)), ((1, 2), 3.5), (3.5, "a"), ("a", "z")]
    assert [set(plex) for plex in relaxplex.largest_kplexes(edges, 1, [(1, 2)])] == [{"a", (1, 2), 3.5}]
    assert list(relaxplex.largest_kplexes(cycle(4), 10**30)) == [[0, 1, 2, 3]]
    assert relaxplex.count_kplexes(cycle(4), 2, 10**30) == 0
    assert list(relaxplex.largest_kplexes(Graph.from_edges([], n=0), 2)) == []
    assert relaxplex.count_kplexes(Graph.from_edges([], n=60), 4, 1) == 60 * 59 * 58 * 57 // 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 3), "k must be"),
        ((2, 0), "minimum size must be"),
        ((2, None), "minimum size must be"),
        ((2, 3, [9]), "vertex 9 is not in the graph"),
        ((2, 3, "ab"), "list of labels"),
        ((2, 3, [[0, 1]]), "list of labels"),
        ((2, 3, [0, 2, 4]), "no 2-plex holds these 3 vertices together"),
        ((2, 3, [], 0), "threads must be"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(arguments, message):
    with pytest.raises(ArgumentError, match=message):
        relaxplex.maximal_kplexes(cycle(6), *arguments)


def test_the_published_variants_refuse_given_vertices():
    with pytest.raises(ArgumentError, match="only auto"):
        relaxplex.solve(cycle(6), 2, "Maplex", containing=[0])


@pytest.mark.parametrize("wrong", [[1, 2, 3], [0, 0, 1], [0, 1, 2, 999]])
def test_the_check_refuses_a_set_that_is_no_plex(wrong):
    star = Graph.from_edges([(0, v) for v in range(1, 999)], n=1000)
    checker = Checker(star, 2, np.arange(star.n, dtype=np.int32), 4)
    batch = checker.batch_of(np.array([3, 998, 0, 5], np.int32))
    assert batch.vertices[batch.members].tolist() == [0, 5, 998]
    with pytest.raises(WrongAnswerError):
        checker.batch_of(np.array([3, 0, 1, 2, len(wrong), *wrong], np.int32))
