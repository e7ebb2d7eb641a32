"""The caller's options, and the builder, which applies them to the listed edges and keeps the remarks."""

import codecs
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.build import build_rows
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import UNSTATED
from relaxplex.runtime.arrays import Flags, Ints, Longs
from relaxplex.runtime.memory import require_memory

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_NEARLY_COMPLETE = 0.9
_FEW_VERTICES = 5
"""Smaller graphs are often complete for no deeper reason."""
_ROUNDING = 1e-12
"""0.7 + 0.1 falls short of 0.8 by less than this share."""


@dataclass
class Options:
    """See `read_graph`."""

    header: bool | None = None
    columns: tuple[str | int, str | int] | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    ignore_counts: bool = False
    sheet: str | int | None = None
    min_weight: float | None = None
    weight: str | int | None = None
    mutual: bool = False
    name: str | None = None
    sum: bool = False
    all_edges: bool = False
    weight_range: bool = False
    """Whether to find the least and the greatest weight."""

    def __post_init__(self) -> None:
        if self.columns is not None and (
            not isinstance(self.columns, tuple | list)
            or len(self.columns) != 2
            or not all(isinstance(column, str | int) for column in self.columns)
        ):
            raise ArgumentError(f"columns must be two names, or two positions from 1, not {self.columns!r}")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if not re.fullmatch(r"[\t !#-&*,/:-@\\^-`|~]", str(self.delimiter)):
                raise ArgumentError(f"the delimiter must be one punctuation mark, tab or space, not {self.delimiter!r}")
        if self.comments and not re.fullmatch(r"[^\d\s-]+", self.comments):
            raise ArgumentError(f"a comment cannot start with a digit, a space or a minus sign: {self.comments!r}")
        try:
            if self.encoding is not None and "a".encode(self.encoding):
                codecs.getincrementaldecoder(self.encoding)
        except (LookupError, ValueError):
            raise ArgumentError(f"unknown encoding {self.encoding!r}") from None
        least = self.min_weight
        if least is not None and (isinstance(least, bool) or not isinstance(least, Real) or math.isnan(least)):
            raise ArgumentError(f"the least weight must be a number, not {least!r}")
        if isinstance(self.weight, bool) or not isinstance(self.weight, str | int | None) or self.weight == "":
            raise ArgumentError(f"weight must name a column or an attribute, not {self.weight!r}")
        for switch in ("mutual", "sum", "all_edges"):
            if getattr(self, switch) not in (True, False):
                raise ArgumentError(f"{switch} must be True or False, not {getattr(self, switch)!r}")
        if not isinstance(self.name, str | None) or self.name == "":
            raise ArgumentError(f"name must name an attribute of the vertices, not {self.name!r}")


class GraphBuilder:
    """Every reader hands its edges to `build`, so that the options mean the same for all of them."""

    def __init__(self, options: Options, chosen_format: str | None = None) -> None:
        self.options = options
        self.chosen_format = chosen_format
        """The caller's choice, which settles doubts."""
        self.format = ""
        self.notes: list[str] = []
        self.used_options: set[str] = set()
        """The options `weight` and `name`, once a reader has found what they name."""
        self.has_unread_weights = False
        """Whether there are numbers that could be weights, even if none are given to `build`."""
        self.knows_weights = True
        """False if only the sign of some weight is known."""
        self.weight_range: tuple[float, float] | None = None
        self._modes: tuple[int, int] | None = None
        self._dropped: dict[str, str] = {}
        self._counts: dict[str, int] = {}

    @property
    def infers_layout(self) -> bool:
        """Whether it is left open what a table holds. Some formats only say how to get at its cells."""
        is_open = self.chosen_format in (None, "csv", "tsv", "excel") and self.format != "konect"
        return is_open and self.options.columns is None

    @property
    def compares_weights(self) -> bool:
        """Whether more than the sign of a weight counts."""
        return self.options.min_weight is not None or self.options.sum

    @property
    def needs_weights(self) -> bool:
        return self.compares_weights or self.options.weight_range or not self.options.all_edges

    @property
    def remarks(self) -> list[str]:
        counted = [f"{count:,} {what.format('s' * (count > 1))}" for what, count in self._counts.items() if count > 0]
        dropped = counted + list(self._dropped.values())
        return list(dict.fromkeys(self.notes)) + ([f"dropped {', '.join(dropped)}"] if dropped else [])

    def drop(self, what: str) -> None:
        """For the remark on what the graph lacks. Of two wordings that start alike, the first is kept."""
        topic = what.split()[0]
        if not (self.compares_weights if topic == "weights" else topic == "directions" and self.options.mutual):
            self._dropped.setdefault(topic, what)

    def build(
        self,
        edges: Ints,
        n: int,
        labels: Any,
        weights: np.ndarray | None = None,
        directed: bool | Flags = False,
        both_ways: bool = False,
        signs: bool = True,
    ) -> Graph:
        """The graph of an m x 2 array of ids, which it takes over.

        weights: one for each edge, which may be NaN or UNSTATED.
        directed: for all edges or for each. An undirected edge counts as returned.
        both_ways: the format lists an edge from both ends, so that is no repeat.
        signs: a negative weight may mark a foe.
        """
        options, had_edges = self.options, len(edges) > 0
        if weights is not None and had_edges and not _stated(weights[:1]).any() and not _stated(weights).any():
            weights = None
        self.check_options(weights is not None or options.sum)
        if weights is not None and (weights != 1).any():
            self.drop("weights")
        if options.sum:
            apart = directed if options.mutual else both_ways and _is_symmetric(edges, weights)
            rows, weights = _add_up(edges, weights, apart)
            edges, directed, both_ways = edges[rows], np.broadcast_to(directed, len(edges))[rows], bool(np.all(apart))
        first, second = self._modes or (0, 0)
        pairs = first * second if min(first, second) >= _FEW_VERTICES else n * (n - 1) // 2
        if weights is not None:
            if options.weight_range or len(edges) >= _NEARLY_COMPLETE * pairs:
                self._measure(weights[(edges[:, 0] != edges[:, 1]) & _stated(weights)])
            if (kept := self._kept_rows(edges, weights, signs)) is not None:
                edges, directed = edges[kept], directed[kept] if isinstance(directed, np.ndarray) else directed
        if options.mutual and np.any(directed):
            kept = _returned(edges, np.broadcast_to(directed, len(edges)))
            self._counts["edge{} not returned"] = len(edges) - int(kept.sum())
            edges, both_ways = edges[kept], True
        offsets, neighbours, loops = build_rows(edges, n)
        graph = Graph(offsets, neighbours, labels)
        self._counts["loop{}"] = loops
        self._counts["repeated or reversed edge{}"] = len(edges) - loops - graph.m * (2 if both_ways else 1)
        if self.has_unread_weights and n >= _FEW_VERTICES and graph.m >= _NEARLY_COMPLETE * pairs:
            self._refuse(f"without its weights the graph would join {graph.m:,} of {pairs:,} pairs", "strong ones")
        if had_edges and not graph.m and self._counts.get("edge{} not returned"):
            self.notes.append("no edge is returned; if each undirected edge is listed once, leave out --mutual")
        elif had_edges and not graph.m and options.min_weight is not None:
            self.notes.append("no edge reaches --min-weight")
        return graph

    def check_options(self, weighted: bool) -> None:
        """Refuse an option that the data has nothing for: ignoring it would give another graph than was meant."""
        weight, name = self.options.weight, self.options.name
        if self.options.min_weight is not None and not weighted:
            raise ArgumentError(
                "--min-weight needs weights, and these edges have none; --sum counts the rows of a pair"
            )
        if weight is not None and "weight" not in self.used_options and weight != "weight":
            raise ArgumentError(f"this input has no column or attribute {weight!r}; leave out --weight")
        if name is not None and "name" not in self.used_options:
            raise ArgumentError(f"the vertices of this input have no attribute {name!r}; leave out --name")

    def note_two_modes(self, first: int, second: int) -> None:
        self._modes = first, second
        self.notes.append(
            f"this is a two-mode graph, of {first:,} and {second:,} vertices; no edge joins two of one mode, "
            "so a k-plex holds at most k of each"
        )

    def _measure(self, weights: np.ndarray) -> None:
        if len(weights) and self.knows_weights:
            self.weight_range = float(weights.min()), float(weights.max())
        weights = weights[weights != 0]
        self.has_unread_weights = bool((weights != weights[:1]).any())

    def _kept_rows(self, edges: Ints, weights: np.ndarray, signs: bool) -> Flags | None:
        """Which rows are edges, and heavy enough; None if all are."""
        least = self.options.min_weight
        if not len(weights) or (least is None and (self.options.all_edges or weights.min() > 0)):
            return None
        missing, zero = np.isnan(weights), (weights == 0) & (not self.options.all_edges)
        kept = ~(missing | zero)
        if least is not None:
            missing |= weights == UNSTATED
            # Against a Python float NumPy compares in the array's precision, so a 32-bit 0.7 is at least 0.7.
            heavy = weights >= float(least) * (1 - math.copysign(_ROUNDING * self.options.sum, least))
            self._counts[f"edge{{}} of weight below {least:.15g}"] = int((kept & ~missing & ~heavy).sum())
            kept &= heavy & ~missing
        elif signs and (foes := int(((weights < 0) & (edges[:, 0] != edges[:, 1])).sum())):
            self._refuse(f"the weight of {foes:,} of {len(edges):,} edges is negative, which may mark foes", "friends")
        elif not kept.any():
            self._refuse("every weight is 0 or missing, so there would be no edges", "strong ones")
        self._counts["pair{} of weight 0"] = int(zero.sum())
        self._counts["pair{} without a weight"] = int(missing.sum())
        return kept

    def _refuse(self, problem: str, wanted: str) -> None:
        """Unless the caller has said which rows are edges."""
        if self.options.min_weight is None and not self.options.all_edges:
            span = " (the weights run from {:.6g} to {:.6g})".format(*self.weight_range) if self.weight_range else ""
            raise GraphFormatError(
                f"{problem}{span}; pass --min-weight to keep the {wanted}, or --all-edges if each one listed is an edge"
            )


def _stated(weights: np.ndarray) -> Flags:
    return ~np.isnan(weights) & (weights != UNSTATED)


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


def _returned(edges: Ints, directed: Flags) -> Flags:
    """Which edges are undirected, or matched by one in the other direction."""
    order, starts = _by_pair(edges, False)
    u, v = edges.T
    # One bit for each direction in which a pair is listed.
    ways = np.where(directed & (u != v), np.uint8(1) + (u < v), np.uint8(3))
    both = np.empty(len(edges), np.bool_)
    both[order] = np.repeat(np.bitwise_or.reduceat(ways[order], starts) == 3, np.diff(starts, append=len(u)))
    return both


def _add_up(edges: Ints, weights: np.ndarray | None, directed: bool | Flags) -> tuple[Longs, np.ndarray]:
    """One row for each pair, or for each direction of a `directed` one, and the sum of its weights."""
    order, starts = _by_pair(edges, directed)
    if weights is None:
        return order[starts], np.diff(starts, append=len(edges)).astype(np.float64)
    weights = np.where(weights == UNSTATED, 1.0, weights.astype(np.float64))[order]
    sums = np.add.reduceat(np.where(np.isnan(weights), 0.0, weights), starts)
    sums[np.logical_and.reduceat(np.isnan(weights), starts)] = np.nan
    return order[starts], sums


def _is_symmetric(edges: Ints, weights: np.ndarray | None) -> bool:
    """Whether each pair weighs the same in both directions."""
    (forth, there), (back, again) = (_add_up(ends, weights, True) for ends in (edges, edges[:, ::-1]))
    return np.array_equal(edges[forth], edges[back, ::-1]) and np.array_equal(there, again, equal_nan=True)


def _by_pair(edges: Ints, directed: bool | Flags) -> tuple[Longs, Longs]:
    """An order in which the edges of a pair are adjacent, and where each pair starts in it."""
    require_memory(48 * len(edges), f"matching {len(edges):,} edges")
    u, v = edges.astype(np.int64).T
    pairs = np.where(directed, u << 32 | v, np.minimum(u, v) << 32 | np.maximum(u, v) | 1 << 31)
    order = np.argsort(pairs)
    return order, np.flatnonzero(np.diff(pairs[order], prepend=-1))
