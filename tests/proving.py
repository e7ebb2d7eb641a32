"""`auto`'s proof with no heuristic, which would hide a lost solution, and the graphs that test it hardest."""

from bisect import bisect_left

import numpy as np

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.control import new_control
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES, Problem


def prove(graph, k, beaten, policy=POLICIES[0], threads=1):
    """The size that a bare proof reaches, when told that `beaten` is known."""
    control = new_control()
    peeling = peel(graph, k, control)
    problem = Problem(induced(graph, peeling.order, control), k, peeling.cores, control)
    proof = Proof(problem, beaten, np.array(policy), threads)
    while not proof.finished:
        proof.advance(10**7, beaten)
    if proof.beaten > beaten:
        assert len(proof.best) == proof.beaten
        check_plex(graph, k, peeling.order[proof.best])
    return proof.beaten


def assert_exact(graph, k, optimum, **options):
    # From just below the optimum the rules are at their sharpest; from k every improvement has to be found.
    for beaten in {k, max(optimum - 1, k)}:
        assert prove(graph, k, beaten, **options) == optimum


def critical_graph(rng, n, density, k, optimum_of):
    """From that density on, add random edges until the optimum first rises. Returns the graph and its optimum.

    Every optimum then needs the last edge and has no neighbour to spare at one of its ends, so it is nearly unique.
    """
    pairs = rng.permutation(np.argwhere(np.tri(n, k=-1, dtype=bool)))
    start = int(density * len(pairs))

    def graph(edges):
        return relaxplex.Graph.from_edges(pairs[:edges], n=n)

    before, step = optimum_of(graph(start), k), 4
    while start + step < len(pairs) and optimum_of(graph(start + step), k) == before:
        start, step = start + step, 2 * step
    end = min(start + step, len(pairs))
    edges = bisect_left(range(end), True, start + 1, key=lambda edges: optimum_of(graph(edges), k) > before)
    return graph(edges), min(before + 1, n)
