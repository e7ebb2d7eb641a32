"""A weighted sample of the nodes that a host bounds.

A node's weight is the number of nodes that it stands for. Each of the three steps keeps its expected value: the host
may walk a thinned tree, as it does for a forecast; one node of each block is looked at; and a few are kept.
"""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from random import Random

import numpy as np

from relaxplex.api import solve_with_interludes
from relaxplex.forecasting.tree_estimate import Sampler, TreeEstimate
from relaxplex.graph.sparse import Graph
from relaxplex.plugins.attachment import stop_skipping
from relaxplex.plugins.node import Node
from relaxplex.plugins.variant import with_observer
from relaxplex.result import Status
from relaxplex.search.run import Run, Walk
from relaxplex.variants import Variant

MOST_VERTICES = 2048
"""Wider nodes are left out: each would take seconds to evaluate."""
_BLOCKS = 2
"""For each node that is wanted: the blocks that it takes for the nodes met to grow e-fold."""
_SEARCH_SHARE, _INCUMBENT_SHARE, _WALKS_SHARE = 0.5, 0.1, 0.4
"""Of the seconds."""
_OVERRUN = 4
"""Counted work ends the walks, so a seed gives one sample. The clock does so only after this many times as long."""


class Source(StrEnum):
    SEARCH = "search"
    """The real search, from its start to its end."""
    WALK = "walk"
    """The search was too long. Its whole tree was thinned at random, with the best size known as the one to beat."""
    START = "start"
    """No walk reached the end of the tree, so the sample is of the part that the search meets first."""


class PackedNode:
    """At a bit for each pair, since a sample of wide nodes would otherwise take gigabytes."""

    def __init__(self, node: Node) -> None:
        self._rows, self._k, self._size, self._need = (
            np.packbits(node.adjacency, 1),
            node.k,
            len(node.members),
            node.need,
        )
        self.count = len(node.candidates)

    def unpack(self) -> Node:
        adjacency = np.unpackbits(self._rows, 1, count=len(self._rows)).view(np.bool_)
        return Node(self._k, adjacency, self._size, self._need)


@dataclass(frozen=True)
class Sample:
    nodes: list[PackedNode]
    weights: list[float]
    source: Source
    too_wide: float
    """The weight of the nodes that were left out."""


class Reservoir:
    """Priority sampling (Duffield, Lund and Thorup), in which a depth's share follows the root of its weight."""

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._random = size, Random(seed)
        self._heap: list[tuple[float, int, float, float, PackedNode]] = []
        self._totals: dict[int, float] = defaultdict(float)
        self._met, self._block, self._after, self._too_wide = 0, 1, 0, 0.0

    def offer(self, node: Node, weight: float = 1) -> int:
        """Take the chosen node of this block. Returns how many nodes lie between it and that of the next."""
        weight, self._met = weight * self._block, self._met + self._block
        if len(node.adjacency) > MOST_VERTICES:
            self._too_wide += weight
        else:
            self._enter(node, weight)
        self._block = 1 + self._met // (_BLOCKS * self._size)
        before = self._random.randrange(self._block)
        skipped, self._after = self._after + before, self._block - 1 - before
        return skipped

    def _enter(self, node: Node, weight: float) -> None:
        self._totals[len(node.members)] += weight
        scale = math.sqrt(self._totals[len(node.members)])
        entry = weight / scale / (1 - self._random.random()), self._met, weight, scale, PackedNode(node)
        (heapq.heappush if len(self._heap) <= self._size else heapq.heappushpop)(self._heap, entry)

    def sample(self, source: Source) -> Sample:
        threshold, kept = (self._heap[0][0], self._heap[1:]) if len(self._heap) > self._size else (0, self._heap)
        kept = sorted(kept, key=lambda entry: entry[1])
        weights = [max(weight, threshold * scale) for _, _, weight, scale, _ in kept]
        # All the nodes that were offered know the total better than those that were kept.
        factor = math.fsum(self._totals.values()) / math.fsum(weights) if weights else 1
        return Sample([node for *_, node in kept], [factor * weight for weight in weights], source, self._too_wide)


def sample_nodes(graph: Graph, k: int, variant: Variant, size: int, seconds: float, seed: int) -> Sample:
    reservoir, limit = Reservoir(size, seed), _SEARCH_SHARE * seconds
    result = solve_with_interludes(graph, k, with_observer(variant, reservoir.offer), limit, 1, "cpu", None, None)
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    # A search that is cut off counts as optimal if a bound has met its size, however long it would have gone on.
    if result.solve_seconds < limit:
        return reservoir.sample(Source.SEARCH)
    sampler = _ObservingSampler(size, seed)
    estimate = TreeEstimate(graph, k, with_observer(variant, sampler.observe), seed, timed=False, exact=False)
    estimate.sampler = sampler
    effort, search_effort = _WALKS_SHARE * seconds, _INCUMBENT_SHARE * seconds
    estimate.sample_round(effort, search_effort, known_size=result.size, time_limit=_OVERRUN * seconds)
    # With the best size to beat there may be nothing left to search, and then what the host did search says more.
    return sampler.latest if sampler.latest and sampler.latest.nodes else reservoir.sample(Source.START)


class _ObservingSampler(Sampler):
    """Walks grow broader, so it keeps a sample of the latest: of those that reach the tree's end, if any does."""

    def __init__(self, size: int, seed: int) -> None:
        super().__init__(seed, timed=False)
        self._size, self._seed = size, seed
        self.latest: Sample | None = None

    @property
    def spread(self) -> float:
        """Walks that agree on the size of the tree may still have met too few nodes."""
        return 1.0 if self.exact else math.inf

    def observe(self, node: Node) -> int:
        return self._reservoir.offer(node, float(self._weights[len(node.members)]))

    def sample(self, run: Run, walk: Walk, most_effort: float, enough_seconds: float = math.inf) -> float:
        def observed_walk(size_to_beat: int) -> None:
            self._reservoir, self._weights = Reservoir(self._size, self._seed), run.hooks.weights
            stop_skipping()
            walk(size_to_beat)

        spent = super().sample(run, observed_walk, most_effort, enough_seconds)
        if self.samples and self.samples[-1].complete:
            self.latest = self._reservoir.sample(Source.WALK)
        elif self.samples and (self.latest is None or self.latest.source == Source.START):
            self.latest = self._reservoir.sample(Source.START)
        return spent
