"""The one entry point of the solvers."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal

import numpy as np

from relaxplex.control import ALL_GROUPS, COLOUR_GROUPS, NODES
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.result import Progress, Result, Status
from relaxplex.search.run import Run
from relaxplex.search.supervisor import supervise
from relaxplex.variants import Colouring, Variant, find_variant


def solve(
    graph: Graph,
    k: int,
    algorithm: str = "auto",
    time_limit: float | None = None,
    threads: int = 1,
    *,
    clock: Literal["wall", "cpu"] = "wall",
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a largest k-plex: a vertex set in which each member misses at most k members, itself included."""
    variant = find_variant(algorithm)
    run = Run(graph, k, threads)
    stop_reason, seconds = None, 0.0
    if k < graph.n:
        host = import_module(f"relaxplex.search.{variant.host.lower()}")
        stop_reason, seconds = supervise(lambda: host.search(run, variant.bound), run, time_limit, clock, progress)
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
    )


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
