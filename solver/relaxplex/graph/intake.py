"""From the ties that a file or an object lists to the graph that the caller chose, with remarks on the way."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.build import build_rows
from relaxplex.graph.options import Options
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.memory import require_memory

_NEARLY_COMPLETE = 0.9
_FEW_VERTICES = 5
"""Smaller graphs are often complete for no deeper reason."""


class Intake:
    """Every reader hands its ties to `build`, so that the options mean the same for all of them."""

    def __init__(self, options: Options, chosen_format: str | None = None) -> None:
        self.options = options
        self.chosen_format = chosen_format
        """The caller's choice, which settles doubts."""
        self.notes: list[str] = []
        self.honoured: set[str] = set()
        """The options `weight` and `name`, once a reader has found what they name."""
        self._dropped: list[str] = []
        self._counts: dict[str, int] = {}

    @property
    def guesses_layout(self) -> bool:
        """Whether it is left open what a table holds. Some formats only say how to get at its cells."""
        return self.chosen_format in (None, "csv", "tsv", "excel") and self.options.columns is None

    @property
    def needs_weights(self) -> bool:
        return self.options.min_weight is not None

    @property
    def chooses_edges(self) -> bool:
        return self.needs_weights or self.options.mutual

    @property
    def remarks(self) -> list[str]:
        counted = [f"{count:,} {what.format('s' * (count > 1))}" for what, count in self._counts.items() if count > 0]
        dropped = counted + self._dropped
        return list(dict.fromkeys(self.notes)) + ([f"dropped {', '.join(dropped)}"] if dropped else [])

    def drop(self, what: str) -> None:
        used = self.needs_weights if what.startswith("weights") else what == "directions" and self.options.mutual
        if not used and what not in self._dropped:
            self._dropped.append(what)

    def build(
        self,
        edges: Ints,
        n: int,
        labels: Any,
        weights: np.ndarray | None = None,
        directed: bool | Flags = False,
        both_ways: bool = False,
    ) -> Graph:
        """The graph of an m x 2 array of ids, which it takes over.

        weights: one for each tie, NaN if it has none. Only looked at if `needs_weights`.
        directed: for all ties or for each. An undirected tie counts as returned.
        both_ways: the format lists an edge from both ends, so that is no repeat.
        """
        self.check_options(weights is not None and not (len(weights) and np.isnan(weights).all()))
        had_edges = len(edges) > 0
        if weights is not None and self.needs_weights:
            heavy = self._heavy(weights)
            edges, directed = edges[heavy], directed[heavy] if isinstance(directed, np.ndarray) else directed
        if self.options.mutual and np.any(directed):
            edges, both_ways = edges[self._returned(edges, np.broadcast_to(directed, len(edges)))], True
        offsets, neighbours, loops = build_rows(edges, n)
        graph = Graph(offsets, neighbours, labels)
        self._counts["loop{}"] = loops
        self._counts["repeated or reversed edge{}"] = len(edges) - loops - graph.m * (2 if both_ways else 1)
        self._remark_on(graph, had_edges)
        return graph

    def check_options(self, weighted: bool) -> None:
        """Refuse an option that the data has nothing for: ignoring it would give another graph than was meant."""
        weight, name = self.options.weight, self.options.name
        if self.needs_weights and not weighted:
            raise ArgumentError("--min-weight needs weights, and these edges have none")
        if weight is not None and "weight" not in self.honoured and weight != "weight":
            raise ArgumentError(f"this input has no column or attribute {weight!r}; leave out --weight")
        if name is not None and "name" not in self.honoured:
            raise ArgumentError(f"the vertices of this input have no attribute {name!r}; leave out --name")

    def honour_weight(self) -> None:
        """For a reader that has found the column or attribute that --weight names."""
        self.honoured.add("weight")
        if not self.needs_weights:
            self.notes.append("--weight changes nothing without --min-weight")

    def note_two_modes(self, first: int, second: int) -> None:
        self.notes.append(
            f"this is a two-mode graph, of {first:,} and {second:,} vertices; no edge joins two of one mode, "
            "so a k-plex holds at most k of each"
        )

    def _heavy(self, weights: np.ndarray) -> Flags:
        # Against a Python float NumPy compares in the array's precision, so a 32-bit 0.7 is at least 0.7.
        least = float(self.options.min_weight or 0)
        heavy, unknown = weights >= least, int(np.isnan(weights).sum())
        self._counts[f"tie{{}} of weight below {least:.15g}"] = len(weights) - int(heavy.sum()) - unknown
        self._counts["tie{} without a weight"] = unknown
        return heavy

    def _returned(self, edges: Ints, directed: Flags) -> Flags:
        require_memory(48 * len(edges), f"matching {len(edges):,} directed ties")
        u, v = edges.astype(np.int64).T
        pairs = np.minimum(u, v) << 32 | np.maximum(u, v)
        order = np.argsort(pairs)
        starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
        # One bit for each direction in which a pair is tied.
        ways = np.where(directed & (u != v), np.uint8(1) + (u < v), np.uint8(3))
        returned = np.empty(len(edges), np.bool_)
        returned[order] = np.repeat(np.bitwise_or.reduceat(ways[order], starts) == 3, np.diff(starts, append=len(u)))
        self._counts["tie{} not returned"] = len(edges) - int(returned.sum())
        return returned

    def _remark_on(self, graph: Graph, had_edges: bool) -> None:
        pairs = graph.n * (graph.n - 1) // 2
        weighted = any(what.startswith("weights") for what in self._dropped)
        if weighted and graph.n >= _FEW_VERTICES and graph.m >= _NEARLY_COMPLETE * pairs:
            self.notes.append(
                f"without its weights the graph is {'' if graph.m == pairs else 'nearly '}complete, with {graph.m:,} "
                f"of {pairs:,} possible edges; --min-weight keeps the strong ones"
            )
        if had_edges and not graph.m and self._counts.get("tie{} not returned"):
            self.notes.append("no tie is returned; if each undirected edge is listed once, leave out --mutual")
        elif had_edges and not graph.m and self.needs_weights:
            self.notes.append("no edge reaches --min-weight")


def find_name(wanted: object, names: Iterable[Any], what: str, flag: str) -> Any:
    """The one of `names` that a flag means: as it is spelt, or else in any letter case."""
    names = list(names)
    found = [name for name in names if str(name) == str(wanted)]
    found = found or [name for name in names if str(name).casefold() == str(wanted).casefold()]
    if not found:
        choice = f"choose from {listed(names)}" if any(name != "" for name in names) else "none has a name"
        raise ArgumentError(f"{flag}: the {what} {wanted!r} was not found; {choice}")
    return found[0]


def listed(names: Iterable[Any], most: int = 12) -> str:
    shown = [repr(str(name)[:40]) for name in names if name != ""]
    return ", ".join(shown[:most]) + ", ..." * (len(shown) > most)
