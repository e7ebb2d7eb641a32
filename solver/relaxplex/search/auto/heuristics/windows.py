"""A graph that is too large and sparse for one matrix is walked a window at a time."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints

_MOST_VOTERS = 128
_MOST_VOTES = 256
"""A hub has this many votes, and gives them to its neighbours of highest core number."""


def window_around(graph: Graph, centres: Ints, first: int, size: int) -> tuple[Ints, int]:
    """The centres and up to three hops around them, those with the most links inwards first; and the work.

    The vertices are ascending, and all but the centres are `first` or later.
    """
    window, work = np.unique(centres), 0
    layer = window
    for hop in range(3):
        voters = layer[-_MOST_VOTERS:]
        ends = graph.offsets[voters + 1]
        lengths = np.minimum(ends - graph.offsets[voters], max(_MOST_VOTES, size // len(voters)))
        votes = graph.neighbours[np.repeat(ends - lengths.cumsum(), lengths) + np.arange(lengths.sum())]
        near, links = np.unique(votes[votes >= first], return_counts=True)
        fresh = ~np.isin(near, window, assume_unique=True)
        # The first hop leaves room for the second, which holds the centres' non-neighbours.
        room = (size - len(window)) * (3 if hop else 2) // 3
        layer = near[fresh][np.argsort(links[fresh], kind="stable")[::-1][:room]][::-1]
        window, work = np.concatenate([window, layer]), work + 40_000 + 10 * len(votes)
        if not len(layer) or len(window) >= size:
            break
    return np.sort(window).astype(np.int32), work
