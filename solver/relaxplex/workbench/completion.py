"""The true best completions of sampled nodes, from our engine, within a limit of counted work."""

from dataclasses import dataclass

import numpy as np

from relaxplex.graph.check import check_plex
from relaxplex.interpreter.choice import interpreting
from relaxplex.plugins.node import Node
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import POLICIES, graph_of_matrix
from relaxplex.search.run import Run

_FIRST_WORK, _GROWTH = 4_000_000, 4
"""Work is in units of about a nanosecond."""


@dataclass
class Completion:
    taken: int = 1
    """The candidates in a k-plex with S that was found and checked. Any one candidate can join S."""
    settled: bool = False
    """No k-plex with S has more."""


def complete(nodes: list[Node], seconds: float) -> list[Completion]:
    """Every node gets a first try. Those that are left get ever longer ones, until the work is spent."""
    completions = [Completion() for _ in nodes]
    work, left = _FIRST_WORK, 1e9 * seconds
    while work == _FIRST_WORK or work <= left:
        for node, completion in zip(nodes, completions, strict=True):
            if not completion.settled and (work == _FIRST_WORK or work <= left):
                left -= _improve(node, completion, work)
        work *= _GROWTH
    return completions


def _improve(node: Node, completion: Completion, work: int) -> int:
    """Returns the work that it took."""
    graph, members = graph_of_matrix(node.adjacency), np.array(node.members, np.int32)
    beaten = len(members) + completion.taken
    with interpreting():
        if (core := problem_around(Run(graph, node.k), beaten + 1, members)) is None:
            completion.settled = True
            return 0
        problem, ids = core
        proof = Proof(problem, beaten, np.array(POLICIES[0], np.int64), threads=1)
        proof.advance(work, beaten)
    if len(proof.best) > beaten:
        check_plex(graph, node.k, np.union1d(ids[proof.best], members))
        completion.taken = len(proof.best) - len(members)
    completion.settled = proof.finished
    return proof.work
