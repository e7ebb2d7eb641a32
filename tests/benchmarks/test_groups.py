"""The two benchmarks that explain the bounds."""

from fractions import Fraction

import numpy as np
import pytest

import relaxplex
from benchmarks import ablation, groups
from relaxplex.bounds import printed
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.workbench.shapes import varied_nodes
from support import random_graph

CASES = list(varied_nodes(np.random.default_rng(0), 150, widest=16))
PRINTED = {"GCB": printed.gcb, "TISUB": printed.tisub_bound, "DisePUB": printed.dise_pub, "RelaxPUB": printed.relax_pub}


def test_the_rounds_give_the_printed_bounds_and_every_mixture_is_sound():
    for case in CASES:
        node = groups.SortedNode(case.node)
        found, graph, members = groups.counts(node), graph_of_matrix(case.adjacency), case.node.members.tolist()
        for name, bound in PRINTED.items():
            assert found[name] + len(members) == bound(graph, case.k, members, node.order.tolist()), name
        assert min(found[name] for name in groups.BOUNDS) >= case.witness.sum()


def test_the_less_slack_the_candidates_have_the_better_is_a_partition_group():
    for case in CASES:
        missed, slack = int((case.k - case.slack[: case.count]).sum()), int(case.slack[case.count :].sum())
        if missed:
            best = printed.select_partition(graph_of_matrix(case.adjacency), case.k, case.node.members.tolist())
            assert Fraction(len(best.vertices), best.ub) >= Fraction(missed, slack)


@pytest.mark.slow
def test_a_search_without_the_sort_has_another_tree_and_the_same_size():
    graph = random_graph(0, 40, 0.6)
    usual = relaxplex.solve(graph, 3, "GCBPUB-DiseMKP")
    with ablation.unsorted():
        changed = relaxplex.solve(graph, 3, "GCBPUB-DiseMKP")
    assert changed.size == usual.size and changed.nodes != usual.nodes
    assert relaxplex.solve(graph, 3, "GCBPUB-DiseMKP").nodes == usual.nodes
