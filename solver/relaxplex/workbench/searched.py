"""The bounds as the hosts run them: the compiled covering loop, with a budget, on one node."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from relaxplex import variants
from relaxplex.bitset.dense import new_words
from relaxplex.bounds.workspace import new_workspace
from relaxplex.plugins.attachment import Plugins
from relaxplex.plugins.node import Node
from relaxplex.plugins.plugin import Plugin
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import STOP, new_control
from relaxplex.variants import Bound, Colouring
from relaxplex.workbench.covering_call import call_bound

SIX_BOUNDS = {
    "GCB": Bound(Colouring.GCB, partition=False),
    "TISUB": variants.TISUB_ONLY,
    "RelaxGCB": variants.RELAX_GCB,
    "PUB": variants.ORIGINAL,
    "DisePUB": variants.DISE_PUB,
    "RelaxPUB": variants.RELAX_PUB,
}
ABLATIONS = {"Norules": variants.TISUB_PUB, "GCBPUB": variants.GCB_PUB}
_TIMED_NANOSECONDS = 50_000


class Covering:
    """A bound on a node. The candidates are sorted as kPlexS, KPLEX and DiseMKP sort them."""

    def __init__(self, bound: Bound, node: Node) -> None:
        n, count = len(node.adjacency), len(node.candidates)
        words = -(-n // 64)
        rows = new_words(n * words)
        rows[: n * words].view(np.uint8).reshape(n, -1)[:, : -(-n // 8)] = np.packbits(node.adjacency, 1, "little")
        misses = count - node.adjacency[:count, :count].sum(1)
        self._listed, self._control = np.empty(count, np.int32), new_control()
        work = new_workspace(n, node.k, bound, self._control)
        self._call = partial(call_bound, work, rows, words, node.slack.copy(), misses, self._listed)

    def stop(self) -> None:
        self._control[STOP] = 1

    def branching_set(self, need: int) -> Ints:
        """The other candidates are fewer than `need` in any k-plex with S. So an empty set prunes the node."""
        left, _ = self._call(need, 1)
        return self._listed[len(self._listed) - left :].copy()

    def nanoseconds(self, need: int) -> float:
        """All that a host pays for a call, with the sorting and renumbering of the node, once the caches are warm."""
        self._call(need, 1)
        repeats = 1 + _TIMED_NANOSECONDS // max(self._call(need, 1)[1], 100)
        return float(self._call(need, repeats)[1] / repeats)


@contextmanager
def evaluating(bound: Bound | Plugin, node: Node) -> Iterator[Covering]:
    """One of ours; or a user's bound alone; or the covering loop with no groups but those of a user's rule."""
    if isinstance(bound, Bound):
        yield Covering(bound, node)
        return
    alone = variants.ORIGINAL._replace(plugins=Plugins(rule=bound) if bound.is_rule else Plugins(bound=bound))
    with alone.explaining():
        covering = Covering(alone, node)
        with bound.watching(lambda: node, covering.stop):
            yield covering
