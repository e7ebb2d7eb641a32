"""Holding a bound or a group rule against exhaustive search."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from relaxplex.errors import ArgumentError, check_positive
from relaxplex.plugins.node import Node
from relaxplex.workbench.case import Case
from relaxplex.workbench.claims import Subject, Verdict, judge, subjects_of
from relaxplex.workbench.exhaustive import EXACT_UP_TO
from relaxplex.workbench.failure import Failure
from relaxplex.workbench.shapes import WIDEST, changed, solved, varied_nodes
from relaxplex.workbench.shrinking import shrink

NODES = 3000
_CHANGES = 4
"""For a small node on which the bound is tight, and not merely the number of candidates."""
_WIDEST_PRINTED = 32
"""Plain Python is slow, and has no other code for wider nodes."""
_GROUPS = 6
"""The most calls of a rule in one covering."""


def check_bound(
    bound: Any,
    seed: int = 0,
    nodes: int = NODES,
    widest: int = WIDEST,
    *,
    node: Node | None = None,
    uncovered: Iterable[int] | None = None,
    budget: int | None = None,
) -> Failure | None:
    """Look for a node on which a bound or a group rule is too low, raises an error or never ends.

    bound: a function, "FILE.py:NAME", or the name of one of ours, such as "RelaxPUB".
    seed: chooses the nodes.
    nodes: how many are drawn. Those on which the bound is tight are also tried with small changes.
    widest: the most candidates in a node.
    node: try only this one. A group rule gets `uncovered` and `budget`; by default all candidates, and their number.

    Returns None if there is none, and else the first, made as small as it can be. Raises `PluginError` if the function
    cannot be loaded or compiled.
    """
    check_positive("the seed", seed, least=0)
    check_positive("the number of nodes", nodes)
    check_positive("the most candidates", widest)
    if widest > WIDEST:
        raise ArgumentError(f"a drawn node has at most {WIDEST} candidates, not {widest}")
    settings = {"seed": seed, "nodes": nodes, "widest": widest}
    for subject in subjects_of(bound):
        if node is not None:
            verdict = judge(subject, _given_case(subject, node, uncovered, budget))
            if verdict.failed:
                return Failure(subject, verdict, settings)
            continue
        for verdict in verdicts(subject, np.random.default_rng(seed), nodes, widest):
            if verdict.failed:
                return Failure(subject, shrink(subject, verdict), settings)
    return None


def _given_case(subject: Subject, node: Node, uncovered: Iterable[int] | None, budget: int | None) -> Case:
    if not isinstance(node, Node):
        raise ArgumentError(f"node must be a relaxplex.Node, not {type(node).__name__}")
    count = len(node.candidates)
    case = Case(node.k, np.array(node.adjacency), len(node.members), np.zeros(count, np.bool_), node.need)
    if subject.is_rule:
        listed = list(range(count) if uncovered is None else uncovered)
        if not listed or not set(listed) <= set(range(count)):
            raise ArgumentError(f"the uncovered vertices must be some of the candidates, 0 to {count - 1}")
        budget = count if budget is None else budget
        check_positive("the budget", budget)
        case = replace(case, uncovered=np.isin(np.arange(count), listed), budget=budget)
    if not case.is_possible:
        raise ArgumentError(
            "no search meets this node: it needs candidates, each of which forms a k-plex with the members"
        )
    return solved(case)


def verdicts(subject: Subject, rng: Generator, nodes: int, widest: int) -> Iterator[Verdict]:
    """One for each call. Faults lie near the nodes on which a bound is tight, so it moves among those for a while."""
    for drawn in varied_nodes(rng, nodes, min(widest, _WIDEST_PRINTED) if subject.is_printed else widest):
        case = tight = drawn
        for _ in range(1 + _CHANGES):
            calls = list(_cover(subject, rng, case) if subject.is_rule else _bound(subject, rng, case))
            yield from calls
            if any(map(_is_tight, calls)):
                tight = case
            elif case is drawn:
                break
            if case.count > EXACT_UP_TO:
                break
            case = changed(rng, tight)


def _is_tight(verdict: Verdict) -> bool:
    size = verdict.case.count if verdict.claim.group is None else verdict.claim.group.sum()
    return bool(verdict.claim.result <= verdict.witness.sum() < size)


def _bound(subject: Subject, rng: Generator, case: Case) -> Iterator[Verdict]:
    """At the need that the witness just meets; at the next, which shows whether it is tight; and at any other."""
    best = int(case.witness.sum())
    needs = [best, best + 1] if best < case.count <= EXACT_UP_TO else [best]
    # Calls on wide nodes are most of the time that a slow bound takes.
    if rng.random() * case.count < 64:
        needs.append(int(rng.integers(1, best if rng.random() < 0.7 else case.count, endpoint=True)))
    for need in dict.fromkeys([best] if subject.is_printed else needs):
        verdict = judge(subject, replace(case, need=need))
        yield verdict
        if verdict.failed:
            return


def _cover(subject: Subject, rng: Generator, case: Case) -> Iterator[Verdict]:
    """Group after group, as the covering loop calls a rule; from all candidates, or from what other groups left."""
    count, kind = case.count, rng.integers(6)
    left = [np.arange(count) >= rng.integers(count), rng.random(count) < rng.random(), case.witness]
    uncovered = left[kind] if kind < len(left) else np.ones(count, np.bool_)
    budget = int(rng.integers(1, rng.choice([case.k + 1, count, count + case.k]), endpoint=True))
    case = replace(case, need=min(budget + 1, count))
    for _ in range(_GROUPS):
        if budget < 1 or not uncovered.any():
            return
        verdict = judge(subject, replace(case, uncovered=uncovered, budget=budget))
        yield verdict
        group = verdict.claim.group
        if verdict.failed or group is None or not group.any():
            return
        uncovered = uncovered & ~group
        budget -= verdict.claim.result if verdict.claim.result <= budget else 0
