"""The sparse reductions against plain fixed points on adjacency matrices, and against networkx."""

import networkx as nx
import numpy as np
import pytest

import relaxplex
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.greedy import greedy_clique
from relaxplex.reduce.peel import REMOVED, induced, peel, strip, survivors
from relaxplex.reduce.summary import summarise
from relaxplex.reduce.triangles import count_triangles, drop_weak_edges
from relaxplex.runtime.control import STOP, Stopped, new_control
from support import brute_force, random_graph


def matrix_of(graph):
    matrix = np.zeros((graph.n, graph.n), bool)
    for v in range(graph.n):
        row = graph.neighbours_of(v)
        assert np.all(np.diff(row) > 0)
        matrix[v, row] = True
    return matrix


def common_neighbours(matrix):
    return matrix.astype(np.float32) @ matrix.astype(np.float32)


def uneven_graph(seed):
    """Degrees vary widely, so that deletions cascade and some rows are far longer than others."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 400))
    weights = rng.pareto(rng.uniform(1, 3), n) + rng.uniform(0.05, 1)
    chances = np.outer(weights, weights) * rng.uniform(0.005, 0.2)
    return relaxplex.Graph.from_edges(np.argwhere(np.triu(rng.random((n, n)) < chances, 1)), n=n)


def fixed_point(matrix, k, lb):
    while True:
        kept = matrix.sum(1) + k > lb
        pruned = matrix & np.outer(kept, kept) & (common_neighbours(matrix) + 2 * k > lb)
        if np.array_equal(pruned, matrix):
            return matrix[np.ix_(kept, kept)], np.flatnonzero(kept)
        matrix = pruned


def assert_same(found, expected):
    assert np.array_equal(found[1], expected[1])
    assert np.array_equal(matrix_of(found[0]), expected[0])


def lifo_order(graph):
    degrees = {v: len(graph.neighbours_of(v)) for v in range(graph.n)}
    order = []
    while degrees:
        order.append(min(reversed(degrees), key=degrees.get))
        del degrees[order[-1]]
        for w in graph.neighbours_of(order[-1]).tolist():
            if w in degrees:
                degrees[w] = degrees.pop(w) - 1
    return order


def test_peel_breaks_ties_last_in_first_out_and_finds_the_cores():
    for seed in range(25):
        graph = uneven_graph(seed)
        peeling = peel(graph, 2, new_control())
        cores = nx.core_number(nx.from_numpy_array(matrix_of(graph)))
        assert peeling.order.tolist() == lifo_order(graph)
        assert peeling.cores.tolist() == [cores[v] for v in peeling.order]
        assert summarise(graph).degeneracy == max(cores.values())
        assert sorted(peeling.core(3)) == [v for v in range(graph.n) if cores[v] >= 3]


def test_the_optimum_lies_between_the_peel_solution_and_its_bound():
    for seed in range(100):
        graph, k = random_graph(seed, 3 + seed % 9, seed % 11 / 10), 1 + seed % 4
        peeling = peel(graph, k, new_control())
        assert matrix_of(graph)[np.ix_(peeling.plex, peeling.plex)].sum(1).min() + k >= len(peeling.plex)
        assert len(peeling.plex) <= brute_force(graph, k) <= peeling.bound


def test_peeling_a_stripped_graph_equals_peeling_its_core():
    for seed in range(25):
        graph, least = uneven_graph(seed), seed % 7
        degrees = strip(graph, least, new_control())
        kept = survivors(degrees)
        assert kept.tolist() == sorted(nx.k_core(nx.from_numpy_array(matrix_of(graph)), least))
        assert np.array_equal(degrees[degrees != REMOVED], matrix_of(graph)[np.ix_(kept, kept)].sum(1))
        core_order = peel(induced(graph, kept, new_control()), 2, new_control()).order
        assert np.array_equal(peel(graph, 2, new_control(), degrees).order, kept[core_order])


def test_induced_renumbers_in_the_order_given():
    for seed in range(25):
        graph = uneven_graph(seed)
        vertices = np.random.default_rng(seed).permutation(graph.n)[: graph.n * (seed % 5) // 4].astype(np.int32)
        for chosen in (vertices, np.sort(vertices), vertices[::-1]):
            subgraph = induced(graph, chosen, new_control())
            assert np.array_equal(matrix_of(subgraph), matrix_of(graph)[np.ix_(chosen, chosen)])


def test_triangle_counts_on_sparse_and_on_dense_graphs():
    for graph in [*map(uneven_graph, range(25)), random_graph(0, 1100, 0.3), random_graph(0, 5, 0)]:
        matrix, triangles = matrix_of(graph), count_triangles(graph, new_control())
        common = common_neighbours(matrix)
        assert np.array_equal(triangles.counts[triangles.edges], common[matrix])
        assert np.array_equal(matrix_of(drop_weak_edges(graph, 3, new_control())), matrix & (common >= 3))


def test_copruning_reaches_the_fixed_point_at_once_and_step_by_step():
    for seed in range(60):
        graph, k = uneven_graph(seed), 1 + seed % 4
        matrix, lb = matrix_of(graph), k + seed % 6
        pruner = CoPruner(graph, k, lb, new_control())
        while True:
            expected = fixed_point(matrix, k, lb)
            assert_same(pruner.remaining(), expected)
            assert_same(CoPruner(graph, k, lb, new_control()).remaining(), expected)
            assert pruner.size == len(expected[1])
            if not pruner.size:
                break
            lb += 1 + lb // 8
            pruner.raise_to(lb)


@pytest.mark.parametrize(
    "reduction",
    [
        lambda graph, control: strip(graph, 3, control),
        lambda graph, control: peel(graph, 2, control),
        lambda graph, control: induced(graph, np.arange(9, dtype=np.int32), control),
        count_triangles,
        lambda graph, control: CoPruner(graph, 2, 6, control),
    ],
)
def test_a_stopped_reduction_gives_no_half_made_result(reduction):
    control = new_control()
    control[STOP] = 1
    with pytest.raises(Stopped):
        reduction(random_graph(0, 30, 0.5), control)


def test_the_greedy_clique_is_a_maximal_clique():
    for graph in [*map(uneven_graph, range(25)), random_graph(0, 200, 0.95)]:
        matrix, clique = matrix_of(graph), greedy_clique(graph, new_control())
        assert matrix[np.ix_(clique, clique)].sum() == len(clique) * (len(clique) - 1)
        assert not matrix[clique].all(0).any()


def test_what_copruning_leaves_is_bounded():
    for seed in range(100):
        graph, k = random_graph(seed, 12, 0.3 + seed % 7 / 10), 1 + seed % 3
        pruner = CoPruner(graph, k, k + seed % 4, new_control())
        left, _ = pruner.remaining()
        assert brute_force(left, k) <= pruner.bound() <= left.n
