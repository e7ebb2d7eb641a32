"""The depth-first search of one level at k = 1. It needs no tallies, and so no sliced matrix."""

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.counters import lanes
from relaxplex.bitset.sets import assign, count, discard, local, single, some, word_count
from relaxplex.bitset.width import Width
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import kernel
from relaxplex.search.engine.levels import is_worth_narrowing, narrow, record
from relaxplex.search.engine.rules.classes import cover_with_classes, take_simplicial
from relaxplex.search.engine.state.node import Node
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import (
    BEATEN,
    DEPTH,
    OPEN,
    QUOTA,
    SETTLED,
    VISITED,
    WORK,
    Workspace,
    is_on,
    top_level,
)

_MANY, _TIGHT = 24, 4
"""Few vertices are simplicial unless a clique needs many candidates, and at least one in `_TIGHT`."""
_WORTH_A_LEVEL = 3
"""Fewer children do not repay a narrower matrix."""


@kernel
def explore_cliques(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state, zeros = top_level(space, width), space.state, lanes(width)
    node = Node(level, width, state, local(width), local(width), zeros, zeros, zeros)
    S, C, pool, stack, header = node.S, node.C, local(width), level.stack, level.header
    while header[OPEN]:
        if state[WORK] >= atomic_load(state, QUOTA):
            return
        header[OPEN] -= 1
        assign(S, stack[2 * header[OPEN]])
        assign(C, stack[2 * header[OPEN] + 1])
        state[VISITED] += 1
        state[WORK] += 30 + 4 * word_count(width)
        target = atomic_load(space.shared, BEATEN) + 1 - header[SETTLED]
        need = target - count(S)
        if count(C) < need:
            continue
        if need >= _MANY and count(C) <= _TIGHT * need and is_on(state, Technique.FORCING):
            take_simplicial(node)
            need = target - count(S)
        if not some(C):
            if need <= 0:
                record(space, node)
            continue
        assign(pool, C)
        cover_with_classes(node, need - 1, pool)
        if count(pool) >= _WORTH_A_LEVEL and is_worth_narrowing(node, C):
            state[WORK] += 100 + 3 * count(C) * word_count(width)
            narrow(space, node, C)
            return
        for v in pool:
            discard(C, v)
            stack[2 * header[OPEN]] = S | single(v, width)
            stack[2 * header[OPEN] + 1] = C - level.misses[v]
            header[OPEN] += 1
    state[DEPTH] -= 1
