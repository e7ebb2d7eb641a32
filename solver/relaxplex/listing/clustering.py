"""An order of the vertices in which those that share their k-plexes are side by side."""

from typing import NamedTuple

import numpy as np

from relaxplex.runtime.arrays import Longs


class Merge(NamedTuple):
    left: list[int]
    right: list[int]
    distance: float


def cluster(shared: Longs) -> tuple[list[int], list[Merge]]:
    """Average linkage on a co-membership matrix with no zero on its diagonal. Returns the order, and the tree.

    The distance of two vertices is Jaccard's: of the results that hold either, the share that do not hold both. On the
    counts themselves, the most frequent vertices would attract all others.
    """
    own = np.diag(shared)
    apart = 1 - shared / (own[:, None] + own - shared)
    between, groups, merges = apart + np.diag(np.full(len(own), np.inf)), [[v] for v in range(len(own))], []
    kept = 0
    for _ in range(len(own) - 1):
        kept, gone = divmod(int(np.argmin(between)), len(own))
        a, b = groups[kept], groups[gone]
        # Either may be turned round, so that the closest ends meet.
        left, right = min(((x, y) for x in (a, a[::-1]) for y in (b, b[::-1])), key=lambda p: apart[p[0][-1], p[1][0]])
        merges.append(Merge(left, right, float(between[kept, gone])))
        between[kept] = between[:, kept] = (len(a) * between[kept] + len(b) * between[gone]) / (len(a) + len(b))
        between[gone] = between[:, gone] = np.inf
        groups[kept] = left + right
    return groups[kept], merges
