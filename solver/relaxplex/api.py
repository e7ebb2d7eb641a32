"""The one entry point of the solvers."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, Literal

import numpy as np

from relaxplex.arguments import check_arguments
from relaxplex.errors import ArgumentError
from relaxplex.graph.check import check_plex
from relaxplex.graph.components import count_components
from relaxplex.graph.objects import as_graph
from relaxplex.result import Progress, Result, Status
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, NODES
from relaxplex.search.required import required_ids, run_holding
from relaxplex.search.run import Run
from relaxplex.search.supervisor import Interlude, supervise
from relaxplex.variants import AUTO, Colouring, Variant, find_variant


def solve(
    graph: Any,
    k: int,
    algorithm: str = "auto",
    time_limit: float | None = None,
    threads: int = 1,
    *,
    containing: Iterable[Any] = (),
    clock: Literal["wall", "cpu"] = "wall",
    progress: Callable[[Progress], None] | None = None,
    min_weight: float | None = None,
    weight: str | int | None = None,
    mutual: bool = False,
    name: str | None = None,
) -> Result:
    """Find a largest k-plex: a vertex set in which each member misses at most k members, itself included.

    graph: a `Graph`, or any file or object that `read_graph` takes. It is not changed.
    algorithm: `auto`, or a name from `relaxplex.variants.VARIANTS`, in any letter case.
    time_limit: seconds of solving; reading and compiling do not count.
    threads: how many the search may use, if the algorithm can use several.
    containing: labels that the k-plex must hold; the size and the bound are then of such k-plexes. For `auto` only.
    clock: whether the limit and `solve_seconds` are elapsed time or the CPU time of the process.
    progress: called in the caller's thread several times a second.
    min_weight, weight, mutual, name: choose the graph, as in `read_graph`. By default every tie is an edge.

    When time runs out, or on Ctrl-C, the result holds the best k-plex so far and a proven upper bound. Its vertices
    are in the caller's labels, and have been checked against the graph. Nothing is printed, and several threads may
    call this at once. Errors derive from `RelaxplexError`.
    """
    # A bad argument should not wait for a large file to be read.
    find_variant(algorithm)
    check_arguments(k, time_limit, threads, clock, progress)
    graph = as_graph(graph, min_weight, weight, mutual, name)
    return solve_with_interludes(graph, k, algorithm, time_limit, threads, clock, progress, None, containing)


def solve_with_interludes(
    graph: Any,
    k: int,
    algorithm: str,
    time_limit: float | None,
    threads: int,
    clock: str,
    progress: Callable[[Progress], None] | None,
    interlude: Interlude | None,
    containing: Iterable[Any] = (),
) -> Result:
    """`solve`, with the search paused and its clock stopped whenever the `interlude` is due."""
    variant = find_variant(algorithm)
    check_arguments(k, time_limit, threads, clock, progress)
    # Made anew, since a pickled or copied graph has writable arrays, for which every kernel would be compiled again.
    graph, k = replace(as_graph(graph)), int(k)
    required = required_ids(graph, k, containing)
    if len(required) and variant is not AUTO:
        raise ArgumentError(f"only auto can seek a k-plex that holds given vertices, and {variant.name} cannot")
    run, stop_reason, seconds = run_holding(graph, k, int(threads), required), None, 0.0
    if k < graph.n:
        stop_reason, seconds = _search(run, variant, required, time_limit, clock, progress, interlude)
    best, upper_bound = np.sort(run.best), run.upper_bound
    check_plex(graph, k, best)
    return Result(
        status=_status(len(best), upper_bound, k, stop_reason),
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


def _search(
    run: Run,
    variant: Variant,
    required: Ints,
    time_limit: float | None,
    clock: str,
    progress: Callable[[Progress], None] | None,
    interlude: Interlude | None,
) -> tuple[Status | None, float]:
    try:
        if len(required):
            search = partial(import_module("relaxplex.search.engine.required").search_containing, run, required)
        else:
            search = partial(import_module(variant.module).search, run, variant.bound)
    except KeyboardInterrupt:
        return Status.INTERRUPTED, 0.0
    return supervise(search, run, time_limit, clock, progress, interlude)


def _status(size: int, upper_bound: int, k: int, stop_reason: Status | None) -> Status:
    if size == upper_bound:
        return Status.OPTIMAL
    if size < upper_bound and stop_reason is not None:
        return stop_reason
    if size < upper_bound <= 2 * k - 2:
        return Status.SMALL_OPTIMUM
    raise RuntimeError(f"the search ended with size {size} and upper bound {upper_bound}; please report this")


def _color_percent(run: Run, variant: Variant) -> float | None:
    """Percent compares the two kinds of group, so it has a meaning only where the bound has both."""
    groups = int(run.control[ALL_GROUPS])
    if not groups or not variant.bound.partition or variant.bound.colouring == Colouring.OFF:
        return None
    return 100 * int(run.control[COLOUR_GROUPS]) / groups
