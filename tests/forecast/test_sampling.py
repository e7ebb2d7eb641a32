"""The walks of each variant's tree, against the node count of its real search."""

from importlib import import_module
from statistics import fmean

import numpy as np
import pytest

import relaxplex
from relaxplex.search import sampling
from relaxplex.search.run import Run
from relaxplex.search.sampling import LONE_DISCOUNT, cautious_estimate
from relaxplex.variants import HOSTS, PAPER_VARIANTS, find_variant
from support import random_graph

K = 3
# No host improves on its first k-plex of this graph, so its real tree is the one at a fixed size to beat.
GRAPH = relaxplex.Graph.from_edges([(u, v) for u in range(64) for v in range(u) if (u ^ v).bit_count() >= 4])


def walker(graph, algorithm, size):
    """A function from breadth and seed to the estimate of one walk, and the number of nodes that it refused."""
    variant, run = find_variant(algorithm), Run(graph, K)
    walk = import_module(variant.module).open_tree(run, variant.bound)
    run.hooks = hooks = sampling.new_hooks(run.control, deepest=run.upper_bound)

    def estimate(breadth, seed=0):
        hooks.sums[[sampling.KEPT, sampling.ADMITTED, sampling.RESUMED, sampling.ROOTS]] = breadth
        hooks.sums[[sampling.MOST_WORK, sampling.MOST_SECONDS, sampling.ENOUGH_SECONDS]] = np.inf
        hooks.sums[sampling.GRADES] = 2
        hooks.cells[[sampling.RANDOM, sampling.TO_BEAT]] = np.random.default_rng(seed).integers(1 << 63), size
        hooks.totals[:] = 0
        sampling.begin_walk(hooks)
        walk(size)
        sampling.end_walk(hooks)
        return hooks.sums[sampling.TREE_NODES], hooks.cells[sampling.REFUSALS]

    return estimate, len(run.best)


@pytest.mark.parametrize("algorithm", [variant.name for variant in PAPER_VARIANTS])
def test_a_walk_that_refuses_nothing_counts_the_real_tree(algorithm):
    truth = relaxplex.solve(GRAPH, K, algorithm)
    estimate, first_size = walker(GRAPH, algorithm, truth.size)
    assert first_size == truth.size
    assert truth.nodes > 100
    assert estimate(1e12) == (truth.nodes, 0)
    estimate(2)
    assert estimate(1e12) == (truth.nodes, 0), "a walk must leave the tree as it found it"


@pytest.mark.parametrize("host", HOSTS)
def test_narrow_walks_are_right_on_average(host):
    graph = random_graph(2, 60, 0.6)
    estimate, _ = walker(graph, host, relaxplex.solve(graph, K, host).size)
    nodes, refusals = zip(*(estimate(6, seed) for seed in range(300)), strict=True)
    assert min(refusals) > 0
    assert fmean(nodes) == pytest.approx(estimate(1e12)[0], rel=0.15)


def test_one_wild_sample_does_not_set_the_figure():
    assert cautious_estimate([5, 100, 4]) == 5
    assert cautious_estimate([7 * LONE_DISCOUNT]) == 7
