"""The hooks through which a host's loop is sampled or paused, and what samples show.

docs/internals/forecasting.md has the method.

    if hooked(hooks) and not admit(hooks, depth, room): ...   # before a child of the node at `depth` is made
    if hooked(hooks) and not keep(hooks, depth, room): ...    # once a node at `depth` is made, before it is bounded
    if hooked(hooks): enter(hooks, depth, room)               # in place of `keep`, if making it was most of its cost
    if hooked(hooks) and not resume(hooks, depth, room): ...  # before a node at `depth` is bounded again, less a child

On a refusal the host goes on as if that subtree had held nothing. `room` predicts the size of the subtree: it is the
number of vertices beyond the size to beat. A poor prediction costs precision, but no bias.

A node has a weight, the number of nodes that it stands for. One that is too light for its stratum, which is its depth
and its rough room, is either refused or made heavier, with odds that keep its expected weight.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numba import int64

from relaxplex.bitset.span import spans
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import NODES, STOP, stopped
from relaxplex.runtime.intrinsics import ELAPSED, THREAD_CPU, atomic_add, atomic_load, nanoseconds, sleep_microseconds
from relaxplex.runtime.jit import inline, inner, kernel

MODE, NAPS, RANDOM, TO_BEAT, REFUSALS, _COUNTED, _TICK, _IDLE, _CELLS = range(9)
"""The fields of `cells`. NAPS rises while the search is paused."""
OFF, SAMPLING, PAUSING = range(3)

KEPT, ADMITTED, RESUMED, ROOTS, GRADES, MOST_WORK, MOST_SECONDS, ENOUGH_SECONDS = range(8)
"""The settings in `sums`. The first four are breadths: about that many nodes of a stratum pass the hook each time that
its total grows e-fold. GRADES is the number of strata to a doubling of room. The rest end a walk."""
TREE_NODES, TREE_SECONDS, WORK, SECONDS, _WEIGHT, _SUMS = range(8, 14)
"""The results in `sums`: the estimates, and what the walk itself took. WORK is a time that no clock has a part in."""

STRATA = 1 << 15
_LAYER_STRIDE = 101
_LONG_NANOSECONDS = 30_000
"""Only after so long a lapse is the CPU clock worth its system call."""
_NAP_MICROSECONDS = 1000
LONE_DISCOUNT = 30
"""What one sample shows, with no other to bear it out, is divided by this."""
RECENT_SAMPLES = 3
"""How many of the latest samples count."""


class Hooks(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    control: Any
    cells: Any
    sums: Any
    weights: Any
    """By depth, along the current branch."""
    totals: Any
    """By stratum: the weight met so far, on top of a head start. Strata that share a place lose only precision."""


def new_hooks(control: Longs, deepest: int | None = None) -> Hooks:
    """Hooks that are off. Only those that are given the tree's greatest depth can sample."""
    weights, totals = (0, 0) if deepest is None else (deepest + 2, STRATA)
    return Hooks(control, np.zeros(_CELLS, np.int64), np.zeros(_SUMS), np.ones(weights), np.zeros(totals))


@kernel
def begin_walk(arrays: Hooks) -> None:
    hooks = spans(arrays)
    cells, sums = hooks.cells, hooks.sums
    sums[TREE_NODES] = sums[TREE_SECONDS] = sums[WORK] = sums[SECONDS] = 0
    sums[_WEIGHT] = hooks.weights[0] = 1
    cells[MODE], cells[REFUSALS], cells[_COUNTED] = SAMPLING, 0, hooks.control[NODES]
    cells[_IDLE] = nanoseconds(ELAPSED) - nanoseconds(THREAD_CPU)
    cells[_TICK] = nanoseconds(ELAPSED)


@kernel
def end_walk(arrays: Hooks) -> None:
    _reweigh(spans(arrays), 1.0)


@inline
def hooked(hooks: Hooks) -> bool:
    return atomic_load(hooks.cells, MODE) != OFF


@inner
def admit(hooks: Hooks, depth: int, room: int) -> bool:
    if hooks.cells[MODE] != SAMPLING:
        return _pause(hooks)
    weight = _draw(hooks, ADMITTED if depth else ROOTS, depth, room, hooks.weights[depth])
    if weight:
        _reweigh(hooks, weight)
        spend(hooks, 100 + 4 * _candidates(hooks, depth, room))
    return weight > 0


@inner
def keep(hooks: Hooks, depth: int, room: int) -> bool:
    if hooks.cells[MODE] != SAMPLING:
        return _pause(hooks)
    weight = hooks.sums[_WEIGHT]
    return _enter(hooks, depth, room, _draw(hooks, int64(KEPT), depth, room, weight) if depth else weight)


@inner
def enter(hooks: Hooks, depth: int, room: int) -> None:
    if hooks.cells[MODE] == SAMPLING:
        _enter(hooks, depth, room, hooks.sums[_WEIGHT])


@inner
def resume(hooks: Hooks, depth: int, room: int) -> bool:
    """The top of the tree, at depth 0, is never refused."""
    if hooks.cells[MODE] != SAMPLING:
        return _pause(hooks)
    weight = hooks.weights[depth]
    return _enter(hooks, depth, room, _draw(hooks, int64(RESUMED), depth, room, weight) if depth else weight)


@inner
def spend(hooks: Hooks, work: int) -> None:
    """Count work, in units of about a nanosecond, and stop the walk if it has used up what it was given."""
    sums = hooks.sums
    if hooks.cells[MODE] == SAMPLING:
        sums[WORK] += work
        spent = sums[WORK] >= sums[MOST_WORK] or sums[SECONDS] >= sums[MOST_SECONDS]
        if spent or sums[TREE_SECONDS] >= sums[ENOUGH_SECONDS]:
            hooks.control[STOP] = 1


@inline
def _enter(hooks: Hooks, depth: int, room: int, weight: float) -> bool:
    hooks.weights[depth] = weight
    if weight:
        _reweigh(hooks, weight)
        candidates = _candidates(hooks, depth, room)
        spend(hooks, 100 + 10 * depth + candidates * (20 + candidates // 16))
    return weight > 0


@inline
def _candidates(hooks: Hooks, depth: int, room: int) -> int:
    return max(room + hooks.cells[TO_BEAT] - depth, 0)


@inner
def _draw(hooks: Hooks, hook: int, depth: int, room: int, weight: float) -> float:
    """The node's new weight, or 0 to refuse it. The mean is `weight`."""
    cells, grade = hooks.cells, int(math.log2(max(room, 1)) * hooks.sums[GRADES])
    stratum = ((4 * depth + hook) * _LAYER_STRIDE + grade) & (STRATA - 1)
    hooks.totals[stratum] += weight
    floor = hooks.totals[stratum] / hooks.sums[hook]
    if weight >= floor:
        return weight
    cells[RANDOM] = cells[RANDOM] * 6364136223846793005 + 1442695040888963407
    if ((cells[RANDOM] >> 11 & (1 << 53) - 1) + 1) * floor <= weight * (1 << 53):
        return floor
    cells[REFUSALS] += 1
    return 0.0


@inner
def _reweigh(hooks: Hooks, weight: float) -> None:
    """Book the nodes and the time since the last call at the weight that they had, and go on with this one."""
    cells, sums, now = hooks.cells, hooks.sums, nanoseconds(ELAPSED)
    lapse = now - cells[_TICK]
    if lapse > _LONG_NANOSECONDS:
        # Another process may have had the core, and a heavy node would multiply that wait.
        idle = now - nanoseconds(THREAD_CPU)
        lapse = min(max(lapse - idle + cells[_IDLE], 0), lapse)
        cells[_IDLE], now = idle, nanoseconds(ELAPSED)
    sums[SECONDS] += 1e-9 * lapse
    sums[TREE_SECONDS] += 1e-9 * lapse * sums[_WEIGHT]
    sums[TREE_NODES] += (hooks.control[NODES] - cells[_COUNTED]) * sums[_WEIGHT]
    cells[_TICK], cells[_COUNTED], sums[_WEIGHT] = now, hooks.control[NODES], weight


@inner
def _pause(hooks: Hooks) -> bool:
    while atomic_load(hooks.cells, MODE) == PAUSING and not stopped(hooks.control):
        atomic_add(hooks.cells, NAPS, 1)
        sleep_microseconds(_NAP_MICROSECONDS)
    return True


def cautious_estimate(estimates: Iterable[float]) -> float:
    """A figure that is too high only if two of the estimates are, or if one is far too high."""
    *_, second, largest = sorted([0.0, 0.0, *estimates])
    return max(second, largest / LONE_DISCOUNT)
