import random
import subprocess
import sys

import numpy as np
import pytest

from relaxplex import Graph
from relaxplex.bounds import printed
from relaxplex.bounds.printed_examples import FIGURE_1, FIGURE_2A, FIGURE_2B
from relaxplex.errors import ArgumentError
from support import random_graph

BOUNDS = [printed.gcb, printed.tisub_bound, printed.relax_gcb, printed.pub, printed.dise_pub, printed.relax_pub]


def most_added(graph, k, S, candidates):
    """The most candidates that join S in one k-plex, from all subsets; -1 if S is no k-plex. Labels are ids."""
    subsets = np.array([sum(1 << v for v in S)])
    for v in candidates:
        subsets = np.concatenate([subsets, subsets | 1 << v])
    for v in [*S, *candidates]:
        row = sum(1 << int(u) for u in graph.neighbours_of(v))
        subsets = subsets[(subsets >> v & 1 == 0) | (np.bitwise_count(subsets & ~row) <= k)]
    return int(np.bitwise_count(subsets).max()) - len(S) if len(subsets) else -1


def random_nodes(count):
    for seed in range(count):
        rng = random.Random(seed)
        n, k = rng.randint(1, 13), rng.randint(1, 6)
        graph = random_graph(seed, n, rng.choice([0, 0.2, 0.4, 0.6, 0.8, 1]))
        order, size = rng.sample(range(n), n), rng.randint(0, min(n, k + 2))
        while most_added(graph, k, order[:size], []) < 0:
            size -= 1
        yield graph, k, order[:size], order[size:]


def test_figure_1():
    graph, k, S, C = FIGURE_1
    assert [printed.slack(graph, k, S, v) for v in C] == [4, 3, 3, 1, 1, 3, 3, 2]
    classes = printed.colour_classes(*FIGURE_1)
    assert classes == [[1, 2, 3], [4, 5, 6, 8], [7]]
    assert [printed.tisub(graph, k, S, members) for members in classes] == [3, 2, 1]
    assert [bound(*FIGURE_1) - len(S) for bound in BOUNDS[:3]] == [8, 6, 3]
    assert printed.try_color(*FIGURE_1) == ([1, 2, 3, 6, 7, 4, 5, 8], 3)


def test_the_rules_on_figure_1():
    graph, k, S, _ = FIGURE_1
    assert [v for v in range(4, 9) if printed.rule_1(graph, k, S, [1, 2, 3], 3, v)] == [6, 7, 8]
    assert [v for v in (4, 5, 7, 8) if printed.rule_1(graph, k, S, [1, 2, 3, 6], 3, v)] == [7]
    assert printed.tisub(graph, k, S, [4, 5, 8]) == 1
    assert [v for v in range(4, 9) if printed.rule_2(graph, k, S, [1, 2, 3], 3, v)] == [4, 5, 8]


@pytest.mark.parametrize(
    ("example", "classes", "gcb", "pub", "partition"),
    [(FIGURE_2A, [[1, 2, 3, 5], [4]], 4, 6, ([], 0)), (FIGURE_2B, [[1, 5], [2, 3], [4]], 6, 3, ([2, 3, 4, 5], 1))],
)
def test_figure_2(example, classes, gcb, pub, partition):
    assert printed.colour_classes(*example) == classes
    assert printed.select_partition(*example) == partition
    assert (printed.gcb(*example), printed.pub(*example), printed.dise_pub(*example)) == (gcb, pub, pub)
    assert printed.relax_pub(*example) == min(gcb, pub) == 1 + most_added(*example)


def test_no_bound_is_below_the_optimum():
    for node in random_nodes(1000):
        graph, _, S, _ = node
        values = [bound(*node) for bound in BOUNDS]
        assert len(S) + most_added(*node) <= min(values) <= max(values) <= graph.n
        assert printed.tisub_bound(*node) <= printed.gcb(*node)
        for members, ub in (printed.try_color(*node), printed.select_partition(*node)):
            assert most_added(*node[:3], members) <= ub


@pytest.mark.parametrize("rule", [printed.rule_1, printed.rule_2])
def test_a_rule_keeps_the_bound_of_a_set(rule):
    admitted = 0
    for graph, k, S, C in random_nodes(300):
        members = C[: len(C) // 2]
        ub = most_added(graph, k, S, members)
        for v in C[len(members) :]:
            if rule(graph, k, S, members, ub, v):
                members.append(v)
                admitted += 1
        assert most_added(graph, k, S, members) == ub
    assert admitted > 20


def test_dise_pub_takes_the_best_ratio_first_where_pub_takes_the_first_vertex():
    # Vertex 0 misses 2 and 3, and vertex 1 misses all three candidates.
    graph = Graph.from_edges([(0, 1), (0, 4)], n=5)
    assert printed.select_partition(graph, 3, [0, 1]) == ([2, 3, 4], 2)
    assert (printed.pub(graph, 3, [0, 1]), printed.dise_pub(graph, 3, [0, 1])) == (5, 4)


def test_vertices_are_labels_and_keep_the_order_given():
    graph = Graph.from_edges([(10, 20), (20, 30), (30, 40)])
    assert printed.colour_classes(graph, 2, [], [40, 10, 30, 20]) == [[40, 10], [30], [20]]
    assert printed.colour_classes(graph, 2, [], {40, 10, 30, 20}) == [[10, 30], [20, 40]]
    assert printed.colour_classes(graph, 2, np.array([10]), iter([20, 40])) == [[20, 40]]


@pytest.mark.parametrize(
    ("k", "S", "C", "message"),
    [
        (0, [], None, "k must be"),
        (2.0, [], None, "k must be"),
        (2, [99], None, "99 in S is not a vertex"),
        (2, [0], [[1]], "is not a vertex"),
        (2, 0, None, "collection"),
        (2, [0, 0], None, "twice"),
        (2, [0], [0, 1], "both in S and"),
        (1, [1, 2], None, "not a 1-plex"),
    ],
)
def test_bad_arguments_are_named(k, S, C, message):
    for bound in BOUNDS:
        with pytest.raises(ArgumentError, match=message):
            bound(FIGURE_2A.graph, k, S, C)


def test_tisub_refuses_a_set_with_an_edge():
    with pytest.raises(ArgumentError, match="independent"):
        printed.tisub(*FIGURE_2A)


def test_the_printed_bounds_do_not_load_numba():
    code = "import sys, relaxplex.bounds.printed; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
