import re
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from relaxplex.errors import ArgumentError
from relaxplex.graph import generators
from relaxplex.graph.edge_text import fingerprint
from support import shared_rows


@pytest.mark.parametrize(("family", "count"), [("hamming", 6), ("johnson", 4), ("c-fat", 7), ("keller", 3)])
def test_a_family_equals_the_published_files(family, count):
    rows = [row for row in shared_rows("graphs/catalogue.csv") if row["name"].startswith(family)]
    assert len(rows) == count
    for row in rows:
        graph = getattr(generators, family.replace("-", "_"))(*map(int, re.findall(r"\d+", row["name"])))
        assert (graph.n, graph.m, fingerprint(graph)) == (int(row["n"]), int(row["m"]), row["edges_sha256"])


def edges(*arguments, **options):
    return np.concatenate(list(generators.power_law_edges(*arguments, **options)))


def test_chunks_are_small_and_hold_each_edge_once_whatever_their_size():
    chunks = list(generators.power_law_edges(5000, 20_000, seed=1, planted=30, chunk_size=1000))
    graph = generators.power_law(5000, 20_000, seed=1, planted=30)
    assert max(map(len, chunks)) < 2000
    assert sum(map(len, chunks)) == graph.m > 19_000
    assert np.array_equal(np.concatenate(chunks), edges(5000, 20_000, seed=1, planted=30))


def test_the_seed_decides_the_graph():
    assert np.array_equal(edges(100, 300, seed=5), edges(100, 300, seed=5))
    assert not np.array_equal(edges(100, 300, seed=5), edges(100, 300, seed=6))


@pytest.mark.parametrize("exponent", [2.3, 3.0])
def test_degrees_follow_the_exponent(exponent):
    degrees = np.bincount(edges(50_000, 500_000, exponent=exponent).ravel())
    tail = degrees[degrees >= 40]
    assert 1 + 1 / np.log(tail / 39.5).mean() == pytest.approx(exponent, abs=0.2)


def test_the_planted_part_has_its_size_and_density():
    assert generators.power_law(1000, 0, planted=40, density=1).m == 40 * 39 // 2
    half = edges(1000, 0, planted=100, density=0.5)
    assert len(np.unique(half)) == 100
    assert len(half) == pytest.approx(100 * 99 / 4, rel=0.1)


@pytest.mark.parametrize(
    ("generator", "arguments"),
    [
        (generators.hamming, (40, 2)),
        (generators.hamming, (4, 0)),
        (generators.johnson, (4, 5, 2)),
        (generators.johnson, (64, 32, 2)),
        (generators.c_fat, (1, 1)),
        (generators.c_fat, (20, 100)),
        (generators.keller, (12,)),
        (generators.power_law_edges, (10, 10, 0, 2.0)),
        (generators.power_law_edges, (10, 10, 0, 2.5, 11)),
    ],
)
def test_bad_parameters_are_refused_at_once(generator, arguments):
    with pytest.raises(ArgumentError):
        generator(*arguments)


def twin_sizes(graph):
    return Counter(Counter(frozenset([v, *graph.neighbours_of(v).tolist()]) for v in range(graph.n)).values())


@pytest.mark.parametrize(
    ("shape", "split", "corners"), [((9, 8), 0, 4), ((9, 8), 1, 3), ((4, 5, 4), 0, 8), ((4, 5, 4), 1, 4)]
)
def test_most_maximal_cliques_of_a_mesh_are_its_elements(shape, split, corners):
    graph = generators.mesh(shape, (2,), split=split)
    cliques = nx.find_cliques(nx.Graph({v: graph.neighbours_of(v).tolist() for v in range(graph.n)}))
    assert Counter(map(len, cliques)).most_common(1)[0][0] == 2 * corners


def test_a_mesh_has_twins_in_groups_of_the_given_sizes_until_zeros_part_them():
    graph = generators.mesh((20, 20), (3, 5))
    assert {size for size, _ in twin_sizes(graph).most_common(2)} == {3, 5}
    assert fingerprint(graph) == fingerprint(generators.mesh((20, 20), (3, 5)))
    assert fingerprint(graph) != fingerprint(generators.mesh((20, 20), (3, 5), seed=1))
    thinned = generators.mesh((20, 20), (3, 5), zeros=0.1)
    assert 0.88 < thinned.m / graph.m < 0.92 and twin_sizes(thinned)[1] > 0.9 * graph.n


@pytest.mark.parametrize(
    "wrong",
    [{"shape": (9,)}, {"shape": (9, 1)}, {"shape": (10**5,) * 2}, {"groups": ()}, {"groups": (0, 3)}, {"split": 2}],
)
def test_an_impossible_mesh_is_refused(wrong):
    with pytest.raises(ArgumentError):
        generators.mesh(**{"shape": (4, 4)} | wrong)


def test_a_nearly_bipartite_graph_has_two_sides_until_edges_are_drawn_inside():
    def network(graph):
        return nx.Graph({v: graph.neighbours_of(v).tolist() for v in range(graph.n)})

    graph = generators.nearly_bipartite((100, 300), 4000, seed=1)
    giant = network(graph).subgraph(max(nx.connected_components(network(graph)), key=len))
    assert sorted(map(len, nx.bipartite.sets(giant))) == pytest.approx([100, 300], abs=5)
    assert max(dict(network(graph).degree).values()) > 8 * graph.m / graph.n
    assert fingerprint(graph) == fingerprint(generators.nearly_bipartite((100, 300), 4000, seed=1))
    assert fingerprint(graph) != fingerprint(generators.nearly_bipartite((100, 300), 4000, seed=2))
    mixed = generators.nearly_bipartite((100, 300), 4000, (20, 30), seed=1)
    assert 40 < mixed.m - graph.m <= 50 and not nx.is_bipartite(network(mixed))


@pytest.mark.parametrize("wrong", [{"sides": (9,)}, {"sides": (9, 0)}, {"across": -1}, {"inside": ()}, {"exponent": 1}])
def test_an_impossible_nearly_bipartite_graph_is_refused(wrong):
    with pytest.raises(ArgumentError):
        generators.nearly_bipartite(**{"sides": (4, 4), "across": 9} | wrong)
