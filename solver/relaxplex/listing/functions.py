"""The entry points of listing."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from relaxplex.arguments import check_arguments, check_positive
from relaxplex.graph.labels import label_array
from relaxplex.graph.objects import as_graph
from relaxplex.search.listing.enumeration import Census
from relaxplex.search.listing.pairs import PairCounts, UnorderedPairs
from relaxplex.search.required import required_ids, run_holding


def maximal_kplexes(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> Iterator[list[Any]]:
    """Each k-plex of at least `min_size` vertices to which no vertex can be added, once, as a list of labels.

    graph: anything that `solve` takes.
    containing: labels that each result must hold.
    threads: how many the search may use. The order of the results depends on it, and their set does not.
    choice: `min_weight`, `weight`, `mutual` and `name`, as in `read_graph`.

    The search advances only as results are taken, so memory does not grow with their number, and leaving the loop ends
    it. Each has been checked to be a k-plex of the graph. Bad arguments raise `ArgumentError` at the call.
    """
    return _results(_sized_census(graph, k, min_size, containing, threads, **choice))


def largest_kplexes(
    graph: Any, k: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> Iterator[list[Any]]:
    """As `maximal_kplexes`, for all the k-plexes of the size that `solve` finds with the same `containing`."""
    return _results(new_census(graph, k, None, containing, threads, **choice))


def count_kplexes(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> int:
    """How many results `maximal_kplexes` has. Ctrl-C raises KeyboardInterrupt, so a count is never a partial one."""
    return sum(count_kplexes_by_size(graph, k, min_size, containing, threads, **choice).values())


def count_kplexes_by_size(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> dict[int, int]:
    """The same count for each size that occurs, ascending."""
    census = _sized_census(graph, k, min_size, containing, threads, **choice)
    census.count()
    return dict(sorted(census.sizes.items()))


def comembership(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> dict[tuple[Any, Any], int]:
    """For each pair of labels that a result of `maximal_kplexes` holds, how many do.

    A pair can be looked up in either order, and is listed once, in that of the results. A label paired with itself
    counts the results that hold it.
    """
    census = _sized_census(graph, k, min_size, containing, threads, **choice)
    graph = census.run.graph
    pairs = PairCounts(graph.n)
    for batch in census.batches():
        pairs.add(batch)
    first, second, counts = pairs.table()
    keys = zip(graph.labels_of(first), graph.labels_of(second), strict=True)
    return UnorderedPairs(zip(keys, counts.tolist(), strict=True))


def new_census(
    graph: Any,
    k: int,
    min_size: int | None,
    containing: Iterable[Any],
    threads: int,
    limit: int | None = None,
    **choice: Any,
) -> Census:
    """With no `min_size`, of the largest k-plexes."""
    check_arguments(k, None, threads)
    # Made anew, as in `solve`, so that its arrays have the types for which the kernels are compiled.
    graph = replace(as_graph(graph, **choice))
    required = required_ids(graph, int(k), containing)
    return Census(run_holding(graph, int(k), int(threads), required), min_size, required, limit)


def _sized_census(graph: Any, k: int, min_size: int, containing: Iterable[Any], threads: int, **choice: Any) -> Census:
    check_positive("the minimum size", min_size)
    return new_census(graph, k, int(min_size), containing, threads, **choice)


def _results(census: Census) -> Iterator[list[Any]]:
    for batch in census.batches():
        labels = label_array(census.run.graph.labels_of(batch.vertices))[batch.members].tolist()
        for start, end in pairwise(batch.starts.tolist()):
            yield labels[start:end]
