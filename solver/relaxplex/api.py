"""The entry points: `solve`, and the functions that list or count maximal k-plexes."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from relaxplex.errors import ArgumentError, WrongAnswerError, check_arguments, check_positive
from relaxplex.graph.check import check_plex
from relaxplex.graph.components import count_components
from relaxplex.graph.labels import ids_of, label_array
from relaxplex.graph.sparse import Graph
from relaxplex.io.answers import parse_answer
from relaxplex.io.arguments import as_graph
from relaxplex.plugins.variant import with_plugins
from relaxplex.result import Progress, Result, Status
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, NODES
from relaxplex.runtime.files import FilePath
from relaxplex.search.run import Run
from relaxplex.search.supervisor import Interlude, supervise
from relaxplex.variants import AUTO, Variant, find_variant

if TYPE_CHECKING:
    from relaxplex.search.listing.enumeration import Enumeration


def solve(
    graph: Any,
    k: int,
    algorithm: str | Variant = "auto",
    time_limit: float | None = None,
    threads: int = 1,
    *,
    containing: Iterable[Any] = (),
    start: Iterable[Any] | FilePath | None = None,
    at_least: int | None = None,
    checkpoint: FilePath | None = None,
    bound: Callable[..., int] | str | None = None,
    rule: Callable[..., int] | str | None = None,
    beside: Iterable[str] | None = None,
    clock: Literal["wall", "cpu"] = "wall",
    progress: Callable[[Progress], None] | None = None,
    min_weight: float | None = None,
    weight: str | int | None = None,
    mutual: bool = False,
    name: str | None = None,
    sum: bool = False,
    all_edges: bool = False,
) -> Result:
    """Find a largest k-plex: a vertex set in which each member misses at most k members, itself included.

    graph: a `Graph`, or any file or object that `read_graph` takes. It is not changed.
    algorithm: `auto`, or a name from `relaxplex.variants.VARIANTS`, in any letter case.
    time_limit: seconds of solving; reading and compiling do not count.
    threads: how many the search may use, if the algorithm can use several.
    containing: labels that the k-plex must hold; the size and the bound are then of such k-plexes. For `auto` only.
    start: a known k-plex to begin from: labels, or a file that `relaxplex verify` takes.
    at_least: end as soon as `size` reaches this, or `upper_bound` falls below it. For `auto` only.
    checkpoint: a file in which to keep the search, and from which it carries on if that exists. For `auto` only.
    bound: a function of a node, or "file.py:name", that one of the paper's variants also prunes by.
    rule: a group rule, given likewise, that replaces the variant's own bound. Its groups compete with those `beside`
        it, "colour" or "partition", which by default are the variant's. `check_bound` tests that either is sound.
    clock: whether the limit and `solve_seconds` are elapsed time or the CPU time of the process.
    progress: called in the caller's thread several times a second.
    min_weight, weight, mutual, name, sum, all_edges: choose the graph, as in `read_graph`.

    When time runs out, or on Ctrl-C, the result holds the best k-plex so far and a proven upper bound. Its vertices
    are in the caller's labels, and have been checked against the graph. A remark on the input is an `InputWarning`.
    Several threads may call this at once. Errors derive from `RelaxplexError`.
    """
    # A bad argument should not wait for a large file to be read.
    variant = with_plugins(find_variant(algorithm), bound, rule, beside)
    check_arguments(k, time_limit, threads, clock, progress)
    graph = as_graph(graph, min_weight, weight, mutual, name, sum, all_edges)
    asked = containing, start, at_least, checkpoint
    return solve_with_interludes(graph, k, variant, time_limit, threads, clock, progress, None, *asked)


def solve_with_interludes(
    graph: Any,
    k: int,
    algorithm: str | Variant,
    time_limit: float | None,
    threads: int,
    clock: str,
    progress: Callable[[Progress], None] | None,
    interlude: Interlude | None,
    containing: Iterable[Any] = (),
    start: Iterable[Any] | FilePath | None = None,
    at_least: int | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """`solve`, with the search paused and its clock stopped whenever the `interlude` is due."""
    variant = find_variant(algorithm)
    check_arguments(k, time_limit, threads, clock, progress)
    run, required = _new_run(as_graph(graph), k, threads, containing)
    for asked, task in (
        (len(required), "seek a k-plex that holds given vertices"),
        (at_least is not None, "be asked for at least a given size"),
        (checkpoint is not None, "keep a checkpoint"),
    ):
        if asked and variant is not AUTO:
            raise ArgumentError(f"only auto can {task}, and {variant.name} cannot")
    if at_least is not None:
        check_positive("the size that is asked for", at_least)
        run.at_least = int(at_least)
    if start is not None:
        run.offer(_start_ids(run, start, required))
    graph, k, stop_reason, seconds = run.graph, run.k, None, 0.0
    supervised = partial(supervise, run=run, time_limit=time_limit, clock=clock, progress=progress, interlude=interlude)
    if checkpoint is not None:
        from relaxplex.proofs.checkpoint import search_with_checkpoint

        stop_reason, seconds = search_with_checkpoint(checkpoint, run, required, supervised)
    elif not run.decided:
        try:
            search = _search_of(run, variant, required)
        except KeyboardInterrupt:
            stop_reason = Status.INTERRUPTED
        else:
            stop_reason, seconds = supervised(search)

    best, upper_bound = np.sort(run.best), run.upper_bound
    check_plex(graph, k, best)
    return Result(
        status=_status(len(best), upper_bound, k, run.at_least, stop_reason),
        size=len(best),
        vertices=graph.labels_of(best),
        upper_bound=upper_bound,
        nodes=int(run.control[NODES]),
        color_percent=_color_percent(run, variant),
        solve_seconds=seconds,
        n=graph.n,
        m=graph.m,
        k=k,
        algorithm=variant.name,
        components=count_components(graph, k, best),
    )


def _search_of(run: Run, variant: Variant, required: Ints) -> Callable[[], None]:
    """Only now is the algorithm's code imported, and no other's."""
    module = import_module(variant.module)
    if len(required):
        return partial(module.search_containing, run, required)

    def search() -> None:
        with variant.bound.explaining():
            module.search(run, variant.bound)

    return search


def _status(size: int, upper_bound: int, k: int, at_least: int, stop_reason: Status | None) -> Status:
    if size == upper_bound:
        return Status.OPTIMAL
    if at_least and size < upper_bound and not size < at_least <= upper_bound:
        return Status.FOUND if size >= at_least else Status.RULED_OUT
    if size < upper_bound and stop_reason is not None:
        return stop_reason
    if size < upper_bound <= 2 * k - 2:
        return Status.SMALL_OPTIMUM
    raise RuntimeError(f"the search ended with size {size} and upper bound {upper_bound}; please report this")


def _color_percent(run: Run, variant: Variant) -> float | None:
    """Percent compares the two kinds of group, so it has a meaning only where the bound has both."""
    groups, bound = int(run.control[ALL_GROUPS]), variant.bound
    if not (groups and bound.partition and (bound.colouring or bound.has_rule)):
        return None
    return 100 * int(run.control[COLOUR_GROUPS]) / groups


def maximal_kplexes(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> Iterator[list[Any]]:
    """Each k-plex of at least `min_size` vertices to which no vertex can be added, once, as a list of labels.

    graph: anything that `solve` takes.
    containing: labels that each result must hold.
    threads: how many the search may use. The order of the results depends on it, and their set does not.
    choice: `min_weight`, `weight`, `sum`, `all_edges`, `mutual` and `name`, as in `read_graph`.

    The search advances only as results are taken, so memory does not grow with their number, and leaving the loop ends
    it. Each has been checked to be a k-plex of the graph. Bad arguments raise `ArgumentError` at the call.
    """
    return _labelled_results(_sized_enumeration(graph, k, min_size, containing, threads, **choice))


def largest_kplexes(
    graph: Any, k: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> Iterator[list[Any]]:
    """As `maximal_kplexes`, for all the k-plexes of the size that `solve` finds with the same `containing`."""
    return _labelled_results(new_enumeration(graph, k, None, containing, threads, **choice))


def count_kplexes(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> int:
    """How many results `maximal_kplexes` has. Ctrl-C raises KeyboardInterrupt, so a count is never a partial one."""
    return sum(count_kplexes_by_size(graph, k, min_size, containing, threads, **choice).values())


def count_kplexes_by_size(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> dict[int, int]:
    """The same count for each size that occurs, ascending."""
    enumeration = _sized_enumeration(graph, k, min_size, containing, threads, **choice)
    enumeration.count()
    return dict(sorted(enumeration.sizes.items()))


def comembership(
    graph: Any, k: int, min_size: int, containing: Iterable[Any] = (), threads: int = 1, **choice: Any
) -> dict[tuple[Any, Any], int]:
    """For each pair of labels that a result of `maximal_kplexes` holds, how many do.

    A pair can be looked up in either order, and is listed once, in that of the results. A label paired with itself
    counts the results that hold it.
    """
    from relaxplex.search.listing.pairs import PairCounts, UnorderedPairs

    enumeration = _sized_enumeration(graph, k, min_size, containing, threads, **choice)
    graph = enumeration.run.graph
    pairs = PairCounts(graph.n)
    for batch in enumeration.batches():
        pairs.add(batch)
    first, second, counts = pairs.table()
    keys = zip(graph.labels_of(first), graph.labels_of(second), strict=True)
    return UnorderedPairs(zip(keys, counts.tolist(), strict=True))


def new_enumeration(
    graph: Any,
    k: int,
    min_size: int | None,
    containing: Iterable[Any],
    threads: int,
    limit: int | None = None,
    **choice: Any,
) -> "Enumeration":
    """With no `min_size`, of the largest k-plexes."""
    from relaxplex.search.listing.enumeration import Enumeration

    check_arguments(k, None, threads)
    run, required = _new_run(as_graph(graph, **choice), k, threads, containing)
    return Enumeration(run, min_size, required, limit, _search_of(run, AUTO, required))


def _sized_enumeration(
    graph: Any, k: int, min_size: int, containing: Iterable[Any], threads: int, **choice: Any
) -> "Enumeration":
    check_positive("the minimum size", min_size)
    return new_enumeration(graph, k, int(min_size), containing, threads, **choice)


def _labelled_results(enumeration: "Enumeration") -> Iterator[list[Any]]:
    for batch in enumeration.batches():
        labels = label_array(enumeration.run.graph.labels_of(batch.vertices))[batch.members].tolist()
        for start, end in pairwise(batch.starts.tolist()):
            yield labels[start:end]


def _required_ids(graph: Graph, k: int, containing: Iterable[Any]) -> Ints:
    """The ids of these labels, ascending. Some k-plex holds them all exactly if they are one themselves."""
    if isinstance(containing, str | bytes) or not isinstance(containing, Iterable):
        raise ArgumentError(f"containing must be a list of labels, such as [{containing!r}]")
    labels = list(containing)
    if not labels:
        return np.empty(0, np.int32)
    try:
        required = np.unique(ids_of(graph, labels))
    except WrongAnswerError as error:
        raise ArgumentError(str(error)) from None
    except TypeError:
        raise ArgumentError(f"containing must be a list of labels, not {labels!r}") from None
    try:
        check_plex(graph, k, required)
    except WrongAnswerError as error:
        raise ArgumentError(f"no {k}-plex holds these {len(required)} vertices together: {error}") from None
    return required


def _start_ids(run: Run, start: Iterable[Any] | FilePath, required: Ints) -> Ints:
    graph = run.graph
    if isinstance(start, str | os.PathLike):
        from relaxplex.io.read import read_lines

        start = parse_answer(graph, read_lines(start, None))[0]
    try:
        ids = ids_of(graph, list(start))
        check_plex(graph, run.k, ids)
    except WrongAnswerError as error:
        raise ArgumentError(f"the start is no {run.k}-plex of the graph: {error}") from None
    except TypeError:
        raise ArgumentError(f"start must be a list of labels or the name of a file, not {start!r}") from None
    if len(ids) and len(lacking := np.setdiff1d(required, ids)):
        raise ArgumentError(f"the start lacks vertex {graph.labels_of(lacking)[0]!r}, which the k-plex must contain")
    return ids


def _new_run(graph: Graph, k: int, threads: int, containing: Iterable[Any]) -> tuple[Run, Ints]:
    """A run whose first answer holds the required vertices, and others up to k in all; and those vertices."""
    # Made anew, since a pickled or copied graph has writable arrays, for which every kernel would be compiled again.
    run = Run(replace(graph), int(k), int(threads))
    required = _required_ids(run.graph, run.k, containing)
    run.best = np.concatenate([required, run.best[~np.isin(run.best, required)]])[: max(run.k, len(required))]
    return run, required
