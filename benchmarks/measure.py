"""One timed run, of our solver or of a peer. Both leave out start-up and reading."""

import math
import resource
import shlex
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import relaxplex
from relaxplex import Graph
from relaxplex.graph.check import check_plex
from relaxplex.precompile import load_kernels
from relaxplex.search import auto
from relaxplex.search.run import Run
from relaxplex.search.supervisor import supervise
from relaxplex.variants import AUTO
from relaxplex_harness.algorithms.external import run_program
from relaxplex_harness.config.programs import Program
from relaxplex_harness.processes.watchdog import Limits

FINISHED = ("optimal", "small_optimum")
_READING_SECONDS = 30
_load_once = cache(load_kernels)
"""Loading belongs to start-up. Without it, a short search might be interpreted, and its time left out."""


@dataclass(frozen=True)
class Measurement:
    status: str
    seconds: float | None = None
    size: int | None = None
    upper_bound: int | None = None
    nodes: int | None = None
    percent: float | None = None
    reason: str | None = None

    def contradicts(self, least: int, greatest: int) -> bool:
        """Whether it rules out every optimum in this range."""
        return (self.size or 0) > greatest or (self.upper_bound is not None and self.upper_bound < least)


def run_ours(graph: Graph, k: int, algorithm: str, time_limit: float, threads: int = 1) -> Measurement:
    """CPU time on one thread, wall time on more."""
    _load_once(algorithm)
    try:
        result = relaxplex.solve(graph, k, algorithm, time_limit, threads, clock="cpu" if threads == 1 else "wall")
    except MemoryError as fault:
        return Measurement("memout", reason=str(fault))
    except Exception as fault:
        return Measurement("error", reason=repr(fault))
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return Measurement(
        str(result.status), result.solve_seconds, result.size, result.upper_bound, result.nodes, result.color_percent
    )


def run_without(graph: Graph, k: int, switched_off: int, time_limit: float | None) -> tuple[Run, float]:
    """`auto` without a mask of techniques, and its CPU time."""
    _load_once(AUTO.name)
    run = Run(graph, k)
    ending, seconds = supervise(partial(auto.search, run, AUTO.bound, switched_off), run, time_limit, "cpu", None)
    if ending == "interrupted":
        raise KeyboardInterrupt
    check_plex(graph, k, np.sort(run.best))
    return run, seconds


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """So that its `peak_mb` is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_mb() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


@cache
def peer_entries() -> dict[str, dict[str, Any]]:
    return yaml.safe_load(Path(__file__).with_name("peers.yaml").read_text(encoding="utf-8"))


def _program(path: Path, own_limit: int | None = None) -> tuple[Program, str]:
    """The peer, and what its own timer measures."""
    entry = dict(peer_entries()[path.name])
    clock = entry.pop("clock")
    entry["command"] = [
        str(path.absolute()).replace("{", "{{").replace("}", "}}"),
        *shlex.split(entry.pop("arguments").replace("{own_limit}", str(own_limit))),
    ]
    return Program.from_config(entry), clock


def run_heuristic(path: Path, graph: Graph, k: int, time_limit: float) -> int:
    """The size that a local search reaches. It stops itself, by a timer that starts after reading."""
    limits = Limits(cpu_seconds=time_limit + _READING_SECONDS, wall_seconds=10 * (time_limit + _READING_SECONDS))
    answer = run_program(_program(path, math.ceil(time_limit))[0], graph, k, limits)
    if answer.size is None:
        raise RuntimeError(f"{path.name} gave no k-plex: {answer.reason or answer.status}")
    return answer.size


def run_peer(path: Path, graph: Graph, k: int, time_limit: float) -> Measurement:
    """CPU time by the program's own timer. The limit applies to its whole process."""
    program, clock = _program(path)
    limits = Limits(cpu_seconds=time_limit, wall_seconds=10 * time_limit + 10, grace_seconds=0.1)
    answer = run_program(program, graph, k, limits)
    seconds = answer.reported_seconds if answer.status in FINISHED else None
    if seconds is not None and clock == "wall":
        # Time spent waiting for a core is not the program's.
        seconds *= min(1.0, answer.outcome.cpu_seconds / answer.outcome.wall_seconds)
    return Measurement(answer.status, seconds, answer.size, answer.upper_bound, answer.nodes, reason=answer.reason)
