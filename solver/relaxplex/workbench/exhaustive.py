"""The best completion of a node, by trying every set. It shares no code with the solvers, and uses no bound."""

import numpy as np

from relaxplex.runtime.arrays import Flags, Longs
from relaxplex.runtime.jit import kernel
from relaxplex.workbench.case import Case

EXACT_UP_TO = 16
_STEPS = 2000
"""For more candidates: the sets that are tried after the witness."""


def best_completion(case: Case, among: Flags | None = None) -> Flags:
    """Marked candidates that form a k-plex with S. They are as many as can be if at most EXACT_UP_TO are marked."""
    n, count = len(case.adjacency), case.count
    order = np.argsort(~case.witness, kind="stable")
    order = order if among is None else order[among[order]]
    lists = np.empty((len(order) + 1, len(order)), np.int64)
    lists[0] = order
    steps = 1 << EXACT_UP_TO if len(order) <= EXACT_UP_TO else len(order) + _STEPS
    best = np.zeros(count, np.bool_)
    # A writable copy, since the kernel would be compiled again for a matrix that is not.
    _search(case.adjacency.copy(), case.slack, count, lists, np.zeros((3, n + 1), np.int64), best, steps)
    return best


@kernel
def _search(adjacent: Flags, slack: Longs, count: int, lists: Longs, stack: Longs, best: Flags, steps: int) -> None:
    """`lists[d]` holds the candidates that could join S and the first d chosen ones."""
    n, chosen, cursor, length = len(adjacent), stack[0], stack[1], stack[2]
    depth, most, length[0] = 0, 0, lists.shape[1]
    while steps > 0:
        if depth + length[depth] - cursor[depth] <= most:
            if depth == 0:
                return
            depth -= 1
            for u in range(n):
                slack[u] += not adjacent[chosen[depth], u]
            continue
        v = chosen[depth] = lists[depth, cursor[depth]]
        cursor[depth] += 1
        for u in range(n):
            slack[u] -= not adjacent[v, u]
        offered, kept = lists[depth + 1], 0
        for i in range(cursor[depth], length[depth]):
            offered[kept] = lists[depth, i]
            kept += slack[offered[kept]] > 0
        depth, steps = depth + 1, steps - 1
        for i in range(count - n, depth):
            u = n + i if i < 0 else chosen[i]
            if slack[u] == 0 and not adjacent[v, u]:
                before, kept = kept, 0
                for j in range(before):
                    offered[kept] = offered[j]
                    kept += adjacent[u, offered[j]]
        cursor[depth], length[depth] = 0, kept
        if depth > most:
            most, best[:] = depth, False
            for i in range(depth):
                best[chosen[i]] = True
