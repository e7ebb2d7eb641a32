"""An independent set gives at most k vertices to a k-plex, so every colouring is a bound."""

from collections.abc import Iterator

import numpy as np

from relaxplex.bounds.first_fit import first_fit
from relaxplex.graph.sparse import Graph
from relaxplex.search.run import Run

_PATIENCE = 60
"""The passes with no gain after which it gives up, besides as many as it took to make the last gain."""


def colour(run: Run, core: Graph, ids: np.ndarray) -> Iterator[int]:
    """`core` holds every k-plex above the run's best, and `ids` are its vertices in the run's graph."""
    random = np.random.default_rng(0)

    def bound(colours: np.ndarray) -> int:
        return int(np.minimum(np.bincount(colours), run.k).sum())

    colours = first_fit(core, np.arange(core.n)[::-1], run.control)
    run.tighten(bound(colours))
    yield _work(core)
    # The input's own order often follows its structure.
    given = first_fit(run.graph, np.arange(run.graph.n), run.control)[ids]
    colours = min(colours, given, key=bound)
    run.tighten(least := bound(colours))
    yield _work(run.graph)
    turn = last_gain = 0
    while turn < 2 * last_gain + _PATIENCE:
        turn += 1
        # Taken class by class, first fit needs no more colours than before. Large classes first makes them larger.
        sizes = np.bincount(colours)
        ranks = (-np.arange(len(sizes)), random.random(len(sizes)), random.random(len(sizes)) - sizes)[min(turn % 4, 2)]
        colours = first_fit(core, np.argsort(ranks[colours], kind="stable"), run.control)
        if bound(colours) < least:
            last_gain = turn
            run.tighten(least := bound(colours))
        yield _work(core)


def _work(graph: Graph) -> int:
    return 50_000 + 60 * graph.n + 2 * graph.m
