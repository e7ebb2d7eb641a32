"""How close bounds come to the truth, on a sample of a host's own nodes.

A bound may use `need`, and ours do, so its result at one need is no measure. Its *value* on a node is the least number
of candidates that it shows cannot be exceeded: it prunes at a need of value + 1, and not at a need of value.
"""

from bisect import bisect_left
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from itertools import chain, count, groupby
from math import fsum, inf
from operator import itemgetter
from typing import Any

from relaxplex.errors import ArgumentError, check_arguments, check_positive
from relaxplex.io.arguments import as_graph
from relaxplex.plugins.node import Node
from relaxplex.plugins.plugin import Plugin
from relaxplex.variants import AUTO, Bound, Variant, find_variant
from relaxplex.workbench.completion import complete
from relaxplex.workbench.sample import Source, sample_nodes
from relaxplex.workbench.searched import ABLATIONS, SIX_BOUNDS, evaluating

ALGORITHM, NODES, SECONDS = "RelaxPUB-KPLEX", 400, 8.0
_SAMPLING_SHARE, _COMPLETION_SHARE = 0.4, 0.3
"""Of the seconds. Most of both is counted work, which takes longer than it is counted for."""

Row = dict[str, Any]


@dataclass(frozen=True)
class Tightness:
    algorithm: str
    k: int
    source: Source
    too_wide: float
    bounds: tuple[str, ...]
    _rows: list[Row]

    def rows(self) -> list[Row]:
        """One for each sampled node and bound.

        `node` numbers the nodes, and `depth` is |S|. `best` is None if the node was too hard to settle, and `found`
        is the largest completion that turned up in any case. `weight` is the number of nodes that it stands for.
        """
        return [dict(row) for row in self._rows]

    def summary(self) -> list[Row]:
        """One for each bound, with its figures for each depth in `by_depth`."""
        summaries = []
        for bound in self.bounds:
            rows = sorted((row for row in self._rows if row["bound"] == bound), key=itemgetter("depth"))
            by_depth = [{"depth": depth, **summarise(part)} for depth, part in groupby(rows, itemgetter("depth"))]
            context = {"algorithm": self.algorithm, "k": self.k, "source": str(self.source), "too_wide": self.too_wide}
            summaries.append({"bound": bound, **summarise(rows), **context, "by_depth": by_depth})
        return summaries


def summarise(rows: Iterable[Row]) -> Row:
    """Weighted means over rows of one bound. The gap is over the settled nodes. A mean of no nodes is None."""
    rows = list(rows)
    weight, squares = fsum(row["weight"] for row in rows), fsum(row["weight"] ** 2 for row in rows)
    settled = [row for row in rows if row["best"] is not None]
    return {
        "nodes": len(rows),
        "mean_gap": _mean(settled, lambda row: row["value"] - row["best"]),
        "pruned_share": _mean(rows, itemgetter("pruned")),
        "nanoseconds": _mean(rows, itemgetter("nanoseconds")),
        "mean_value": _mean(rows, itemgetter("value")),
        "unsettled": len(rows) - len(settled),
        "unsettled_share": _mean(rows, lambda row: row["best"] is None),
        "unsound": sum(row["value"] < row["found"] for row in rows),
        "weight": weight,
        "effective_nodes": weight**2 / squares if rows else 0.0,
    }


def _mean(rows: list[Row], of: Callable[[Row], float]) -> float | None:
    return fsum(row["weight"] * of(row) for row in rows) / fsum(row["weight"] for row in rows) if rows else None


def measure_tightness(
    graph: Any,
    k: int,
    algorithm: str | Variant = ALGORITHM,
    plugins: Iterable[Any] = (),
    nodes: int = NODES,
    seconds: float = SECONDS,
    seed: int = 0,
) -> Tightness:
    """Evaluate the paper's six bounds, and the user's, on a sample of the nodes that an algorithm bounds.

    graph: anything that `solve` takes.
    algorithm: one of the paper's 21 variants. The plug-ins take no part in its search.
    plugins: bounds and group rules, as functions or "FILE.py:NAME"; or the paper's ablations, "GCBPUB" and "Norules".
    nodes: how many to sample.
    seconds: about the CPU time for sampling the nodes and finding their best completions.
    seed: chooses the sample.
    """
    variant = check_request(k, algorithm, nodes, seconds, seed)
    bounds = _named(plugins)
    sample = sample_nodes(as_graph(graph), int(k), variant, int(nodes), _SAMPLING_SHARE * seconds, int(seed))
    completions = complete(sample.nodes, _COMPLETION_SHARE * seconds)
    rows = []
    for number, (packed, completion) in enumerate(zip(sample.nodes, completions, strict=True)):
        node, weight = packed.unpack(), sample.weights[number]
        facts = {"node": number, "depth": len(node.members), "candidates": len(node.candidates), "need": int(node.need)}
        truth = {"best": completion.taken if completion.settled else None, "found": completion.taken}
        for name, bound in bounds.items():
            value, nanoseconds = _evaluate(bound, node)
            outcome = {"pruned": value < node.need, "nanoseconds": nanoseconds, "weight": weight}
            rows.append({"bound": name, **facts, "value": value, **truth, **outcome})
    return Tightness(variant.name, int(k), sample.source, sample.too_wide, tuple(bounds), rows)


def check_request(k: object, algorithm: str | Variant, nodes: object, seconds: object, seed: object) -> Variant:
    """The variant to sample, if the arguments are valid."""
    variant = find_variant(algorithm)
    if variant is AUTO:
        raise ArgumentError(f"auto uses none of these bounds; name one of the paper's variants, such as {ALGORITHM}")
    if seconds in (None, inf):
        raise ArgumentError(f"the time limit must be a positive number of seconds, not {seconds!r}")
    check_arguments(k, seconds, 1)
    check_positive("the number of nodes", nodes)
    check_positive("the seed", seed, least=0)
    return variant


def _named(plugins: Iterable[Any]) -> dict[str, Bound | Plugin]:
    """Ours, and then the user's. A name that is taken gets a number."""
    if isinstance(plugins, str) or not isinstance(plugins, Iterable):
        raise ArgumentError(f"plugins must be a list, such as [{plugins!r}]")
    bounds: dict[str, Bound | Plugin] = dict(SIX_BOUNDS)
    for given in plugins:
        if isinstance(given, str) and given in ABLATIONS:
            bounds[_free_name(given, bounds)] = ABLATIONS[given]
            continue
        plugin = given if isinstance(given, Plugin) else Plugin(given)
        # A mistake should not wait for the search.
        plugin.address(words=1)
        bounds[_free_name(plugin.name, bounds)] = plugin
    return bounds


def _free_name(wanted: str, taken: Container[str]) -> str:
    names = chain([wanted], (f"{wanted} ({number})" for number in count(2)))
    return next(name for name in names if name not in taken)


def _evaluate(bound: Bound | Plugin, node: Node) -> tuple[int, float]:
    """The value, at most |C|, and the time of a call. Bisection starts at the node's own need, so they agree."""
    with evaluating(bound, node) as covering:

        def allows_only(most: int) -> bool:
            return len(covering.branching_set(most + 1)) == 0

        size = len(node.candidates)
        low, high = (0, node.need - 1) if node.need > size or allows_only(node.need - 1) else (node.need, size)
        return bisect_left(range(size), True, low, min(high, size), key=allows_only), covering.nanoseconds(node.need)
