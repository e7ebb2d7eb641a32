"""`relaxplex.forecast`, against real searches and the node counts of the C++ programs."""

import numpy as np
import pytest

import relaxplex
from relaxplex.graph.generators import johnson, power_law
from relaxplex.search.engine.rules import symmetry
from relaxplex.variants import HOSTS, PAPER_VARIANTS
from support import random_graph, shared_graph, shared_rows


@pytest.mark.parametrize("algorithm", [variant.name for variant in PAPER_VARIANTS])
def test_a_dense_tree_is_forecast_closely(algorithm):
    graph = random_graph(5, 80, 0.6)
    truth = relaxplex.solve(graph, 3, algorithm).nodes
    assert truth / 10 <= relaxplex.forecast(graph, 3, algorithm).nodes <= 2 * truth


@pytest.mark.parametrize("host", HOSTS)
def test_a_sparse_tree_is_forecast_closely(host):
    graph = power_law(2000, 12_000, seed=1, planted=60, density=0.6)
    truth = relaxplex.solve(graph, 3, host).nodes
    assert truth / 10 <= relaxplex.forecast(graph, 3, host).nodes <= 2 * truth


@pytest.mark.parametrize("host", HOSTS)
def test_a_hidden_clique_does_not_inflate_the_forecast(host):
    """Its members have ordinary degrees, so peeling misses it."""
    random, n, size = np.random.default_rng(3), 150, 24
    odds = np.full((n, n), 0.5)
    odds[:size], odds[:size, :size] = 0.38, 1
    graph = relaxplex.Graph.from_edges(random.permutation(n)[np.argwhere(np.triu(random.random((n, n)) < odds, 1))])
    truth = relaxplex.solve(graph, 2, host)
    assert truth.size >= size
    assert relaxplex.forecast(graph, 2, host).nodes <= 2 * truth.nodes


@pytest.mark.parametrize(("name", "k"), [("hamming6-4", 5), ("san200_0.9_1", 3), ("web-spam", 5)])
def test_no_forecast_is_far_above_the_published_program(name, k):
    rows = [row for row in shared_rows("reference/trees.csv") if (row["graph"], int(row["k"])) == (name, k)]
    assert rows
    for row in rows:
        assert relaxplex.forecast(shared_graph(name), k, row["algorithm"]).nodes <= 10 * int(row["nodes"]), row


def test_a_forecast_does_not_look_for_symmetry(monkeypatch):
    """Such a look cannot pause, so it would use up the time that a run allows its forecasts."""
    graph, looks, split = johnson(8, 4, 4), [], symmetry.split_by_orbits
    monkeypatch.setattr(symmetry, "split_by_orbits", lambda *arguments: looks.append(1) or split(*arguments))
    assert relaxplex.forecast(graph, 6, "Maplex").nodes > 1e6
    assert not looks
    relaxplex.solve(graph, 6)
    assert looks


def test_the_seed_decides_the_nodes():
    graph = random_graph(1, 150, 0.9)
    first, again, other = (relaxplex.forecast(graph, 4, "relaxpub-maplex", seed).nodes for seed in (1, 1, 2))
    assert first == again != other
    assert first > 1e9


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("k", [1, 2, 3, 9])
def test_a_graph_that_needs_no_search(host, k):
    edges = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
    assert relaxplex.forecast(edges, k, host).nodes <= relaxplex.solve(edges, k, host).nodes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((2, "auto"), "auto cannot"), ((2, "Mapplex"), "Maplex"), ((0, "KPLEX"), "k must"), ((2, "KPLEX", -1), "seed")],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(relaxplex.ArgumentError, match=message):
        relaxplex.forecast([(0, 1)], *arguments)
