"""Work grows no faster than the graph and the results. It is counted, so the machine's speed has no part in it."""

import numpy as np
import pytest

import relaxplex
from relaxplex import Graph
from relaxplex.search.engine.worker import Worker


def beside_hubs(n, hubs, edges):
    """Each hub is adjacent to all of the first n vertices."""
    spokes = [(n + hub, v) for hub in range(hubs) for v in range(n)]
    return Graph.from_edges(np.array([*edges, *spokes]), n=n + hubs)


def path(n):
    return [(v, v + 1) for v in range(n - 1)]


SHAPES = {
    "fan": lambda n: beside_hubs(n, 1, path(n)),
    "wheel": lambda n: beside_hubs(n, 1, [*path(n), (0, n - 1)]),
    "windmill": lambda n: beside_hubs(n, 1, path(n)[::2]),
    "star": lambda n: beside_hubs(n, 1, []),
    "K(2,n)": lambda n: beside_hubs(n, 2, []),
    "two hubs": lambda n: beside_hubs(n, 2, path(n)),
    "three hubs": lambda n: beside_hubs(n, 3, path(n)),
    "random": lambda n: beside_hubs(n, 1, np.random.default_rng(0).permutation(4 * n).reshape(-1, 2) % n),
    "ten fans": lambda n: Graph.from_edges(np.array(path(10 * n) + [(10 * n + v // n, v) for v in range(10 * n)])),
}


@pytest.fixture
def work(monkeypatch):
    """Gives the work of all searches since it was last called."""
    workers, start = [], Worker.__init__
    monkeypatch.setattr(Worker, "__init__", lambda worker, *given: workers.append(worker) or start(worker, *given))
    return lambda: sum(workers.pop().work for _ in range(len(workers)))


@pytest.mark.parametrize(
    ("shape", "k", "size", "held", "expected"),
    [
        ("fan", 2, 4, [], lambda n: n - 2),
        ("fan", 2, 4, [-1], lambda n: n - 2),
        ("wheel", 2, 4, [], lambda n: n),
        ("windmill", 2, 4, [], lambda _: 0),
        ("star", 2, 3, [7], lambda n: n - 1),
        ("K(2,n)", 2, 4, [7], lambda n: n - 1),
        ("K(2,n)", 2, 4, [-8], lambda n: n - 1),
        ("two hubs", 2, 5, [], lambda n: n - 2),
        ("three hubs", 2, 5, [], lambda n: 3 * (n - 2)),
        ("ten fans", 2, 4, [], lambda n: 10 * (n - 2)),
    ],
)
def test_listing_beside_hubs_is_linear(work, shape, k, size, held, expected):
    spent = []
    for n in (3000, 9000):
        graph = SHAPES[shape](n)
        assert relaxplex.count_kplexes(graph, k, size, [v % graph.n for v in held]) == expected(n)
        spent.append(work())
    assert spent[1] < 4 * spent[0]


@pytest.mark.parametrize(("shape", "k"), [("windmill", 2), ("random", 3), ("random", 5), ("random", 7)])
def test_solving_beside_a_hub_is_linear(work, shape, k):
    graph = SHAPES[shape](20_000)
    assert relaxplex.solve(graph, k).status == "optimal"
    assert 0 < work() < 500 * graph.m


@pytest.mark.parametrize(("k", "count"), [(600, 1), (599, 600)])
def test_results_of_nearly_all_vertices(work, k, count):
    graph = Graph.from_edges(path(599), n=600)
    assert [len(plex) for plex in relaxplex.largest_kplexes(graph, k)] == [k] * count
    assert work() < 100 * graph.n**2
