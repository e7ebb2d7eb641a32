"""The true best completions of sampled nodes, from our engine, within a limit of counted work."""

from dataclasses import dataclass

import numpy as np

from relaxplex.graph.check import check_plex
from relaxplex.interpreter.choice import interpreting
from relaxplex.plugins.node import Node
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import POLICIES, Policy, graph_of_matrix
from relaxplex.search.run import Run
from relaxplex.workbench.sample import PackedNode

_FIRST_WORK, _GROWTH = 1_000_000, 4
"""Work is in units of about a nanosecond."""
_WORK_PER_EDGE = 50


@dataclass
class Completion:
    taken: int = 1
    """The candidates in a k-plex with S that was found and checked. Any one candidate can join S."""
    settled: bool = False
    """No k-plex with S has more."""


def complete(nodes: list[PackedNode], seconds: float) -> list[Completion]:
    """The nodes take turns, the narrow ones first. Those that are left get ever longer ones, while work remains."""
    completions, policies = [Completion() for _ in nodes], list(POLICIES)
    waiting = sorted(zip(nodes, completions, strict=True), key=lambda pair: pair[0].count)
    work, left = _FIRST_WORK, int(1e9 * seconds)
    with interpreting():
        while waiting and left > 0:
            for node, completion in waiting:
                if left > 0:
                    left -= _improve(node.unpack(), completion, policies, min(work, left))
            waiting, work = [pair for pair in waiting if not pair[1].settled], _GROWTH * work
    return completions


def _improve(node: Node, completion: Completion, policies: list[Policy], work: int) -> int:
    """Returns the work that it took. The policies differ a hundredfold, so the one that succeeds moves to the front."""
    graph, members = graph_of_matrix(node.adjacency), np.array(node.members, np.int32)
    if (core := problem_around(Run(graph, node.k), len(members) + completion.taken + 1, members)) is None:
        completion.settled = True
        return 0
    (problem, ids), spent = core, _WORK_PER_EDGE * graph.m
    for place, policy in enumerate(policies):
        beaten = len(members) + completion.taken
        proof = Proof(problem, beaten, np.array(policy, np.int64), threads=1)
        proof.advance(work, beaten)
        spent += proof.work
        if len(proof.best) > beaten:
            check_plex(graph, node.k, np.union1d(ids[proof.best], members))
            completion.taken = len(proof.best) - len(members)
        if proof.finished:
            completion.settled = True
            policies.insert(0, policies.pop(place))
            break
    return spent
