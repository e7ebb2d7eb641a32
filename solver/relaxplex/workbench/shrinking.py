"""From a failure to one on a node from which no vertex can be taken, with few edges or few missing ones."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from relaxplex.plugins.mistakes import EndlessError
from relaxplex.runtime.arrays import Longs
from relaxplex.workbench.case import Case
from relaxplex.workbench.claims import Subject, Verdict, judge, subjects_of
from relaxplex.workbench.shapes import solved

_EFFORT = 1_500_000
"""A try costs the words of its bit matrix, and a few more."""
_SMALL = 48
_SHORT_PATIENCE = 0.1


def shrink(subject: Subject, verdict: Verdict) -> Verdict:
    if not isinstance(verdict.error, EndlessError):
        return _shrink(subject, verdict)
    # Each try that fails takes all the patience. On a small node far less tells a slow function from an endless one.
    if subject.plugin is None or len(verdict.case.adjacency) > _SMALL:
        return verdict
    impatient = copy(subject.plugin)
    impatient.patience = _SHORT_PATIENCE
    return _shrink(subjects_of(impatient)[0], verdict)


def _shrink(subject: Subject, verdict: Verdict) -> Verdict:
    shrinker, before = _Shrinker(subject, verdict), None
    while shrinker.verdict is not before:
        before = shrinker.verdict
        shrinker.drop_vertices()
        shrinker.lower_numbers()
        if shrinker.verdict is before:
            shrinker.simplify_edges()
    return before


class _Shrinker:
    def __init__(self, subject: Subject, verdict: Verdict) -> None:
        self._subject, self.verdict, self._effort = subject, verdict, _EFFORT

    @property
    def case(self) -> Case:
        return self.verdict.case

    def drop_vertices(self) -> None:
        start = self.case

        def without(dropped: Longs) -> Case:
            kept = np.delete(np.arange(len(start.adjacency)), dropped)
            return start.of_vertices(kept[kept < start.count], kept[kept >= start.count])

        self._apply_most(np.arange(len(start.adjacency))[::-1], without)

    def lower_numbers(self) -> None:
        """A member that many vertices miss acts as a lower k, so the two may have to go together."""
        case = self.case
        candidates, members = np.arange(case.count), np.arange(case.count, len(case.adjacency))
        simpler = [replace(case, k=k) for k in range(1, case.k)]
        if case.k > 1 and len(case.adjacency) <= _SMALL:
            lower = replace(case, k=case.k - 1)
            simpler += [lower.of_vertices(candidates, members[members != u]) for u in members]
            simpler += [lower.of_vertices(candidates[candidates != v], members) for v in candidates]
        if case.uncovered is not None and not case.uncovered.all():
            simpler.append(replace(case, uncovered=np.ones(case.count, np.bool_)))
        simpler += [replace(case, budget=budget) for budget in range(1, min(case.budget or 0, _SMALL))]
        any(map(self._fails, simpler))

    def simplify_edges(self) -> None:
        """Of edges and missing edges, take away those that are fewer. Some vertex may then be free to go."""
        start, n = self.case, len(self.case.adjacency)
        dense = is_dense(start)
        pairs = np.flatnonzero(np.triu(start.adjacency != dense, 1))

        def flipping(flipped: Longs) -> Case:
            adjacency, (u, v) = start.adjacency.copy(), np.divmod(flipped, n)
            adjacency[u, v] = adjacency[v, u] = dense
            return replace(start, adjacency=adjacency)

        self._apply_most(pairs, flipping)

    def _apply_most(self, changes: Longs, apply: Callable[[Longs], Case]) -> None:
        """Delta debugging: make ever shorter runs of the changes, and keep those after which it still fails."""
        made, length = changes[:0], 2 * len(changes)
        while length > 1:
            length, start = (length + 1) // 2, 0
            while start < len(changes) and self._effort > 0:
                tried = np.concatenate([made, changes[start : start + length]])
                if self._fails(apply(tried)):
                    made, changes = tried, np.delete(changes, np.s_[start : start + length])
                else:
                    start += length

    def _fails(self, case: Case) -> bool:
        """Whether it fails in the same way, at the old need or at the new best. If so, it is kept."""
        self._effort -= len(case.adjacency) * (1 + len(case.adjacency) // 64) + 50
        if self._effort <= 0 or not case.is_possible:
            return False
        case = solved(case)
        needs = [min(case.need, case.count), *([int(case.witness.sum())] if case.budget is None else [])]
        for need in dict.fromkeys(needs):
            verdict = judge(self._subject, replace(case, need=need))
            if verdict.failed and type(verdict.error) is type(self.verdict.error):
                self.verdict = verdict
                return True
        return False


def is_dense(case: Case) -> bool:
    n = len(case.adjacency)
    return bool(2 * case.adjacency.sum() > n * (n - 1))
