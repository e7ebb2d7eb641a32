"""The depth-first search of one level at k = 1, and its rules.

A group is a colour class, and a vertex has no slack to keep track of. So it needs no tallies, and no sliced matrix.
"""

from relaxplex.bitset.counters import lane, lanes, set_lane
from relaxplex.bitset.sets import (
    Bits,
    add,
    assign,
    contains,
    count,
    discard,
    first,
    last,
    local,
    single,
    some,
    word_count,
)
from relaxplex.bitset.span import spans
from relaxplex.bitset.width import Width
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.state.node import Node, free_row, is_worth_narrowing, narrow, record
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import (
    DEPTH,
    OPEN,
    SETTLED,
    VISITED,
    WORK,
    Workspace,
    has_quota,
    is_on,
    target_size,
    top_level,
)

_MANY, _TIGHT = 24, 4
"""Few vertices are simplicial unless a clique needs many candidates, and at least one in `_TIGHT`."""
_WORTH_A_LEVEL = 3
"""Fewer children do not repay a narrower matrix."""
_FAILURES = 2
"""After this many vertices with no conflict, the later ones seldom have one."""


@kernel
def explore_cliques(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state, zeros = top_level(space, width), space.state, lanes(width)
    node = Node(level, width, state, local(width), local(width), zeros, zeros, zeros)
    S, C, pool, stack, header = node.S, node.C, local(width), level.stack, level.header
    while header[OPEN]:
        if not has_quota(state):
            return
        header[OPEN] -= 1
        assign(S, stack[2 * header[OPEN]])
        assign(C, stack[2 * header[OPEN] + 1])
        state[VISITED] += 1
        state[WORK] += 30 + 4 * word_count(width)
        target = target_size(space) - header[SETTLED]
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


@inline
def take_simplicial(node: Node) -> None:
    """Take each candidate that misses at most one other, or two that miss each other: it can replace any of them."""
    misses, C, missed = node.level.misses, node.C, local(node.width)
    size = -1
    while count(C) != size:
        size = count(C)
        node.state[WORK] += size * (2 + word_count(node.width) // 2)
        for v in C:
            assign(missed, misses[v] & C)
            number = count(missed)
            if number <= 2 and contains(C, v) and (number < 2 or some(missed & misses[first(missed)])):
                add(node.S, v)
                discard(C, v)
                C -= missed


@inline
def cover_with_classes(node: Node, budget: int, pool: Bits) -> None:
    """Take from `pool`, which starts as C, vertices that can give a clique at most `budget` in all."""
    width, misses, rows, base = node.width, node.level.misses, node.level.stack, free_row(node)
    members, fitting, free = local(width), local(width), local(width)
    for number in range(budget):
        assign(fitting, pool)
        assign(members, local(width))
        while some(fitting):
            v = last(fitting)
            add(members, v)
            fitting &= misses[v]
        pool -= members
        if not some(pool):
            break
        rows[base + 2 * number] = members
        add(free, number)
    node.state[WORK] += (count(node.C) - count(pool)) * (3 + word_count(width) // 2) + 6 * budget
    if some(pool) and some(free) and is_on(node.state, Technique.CONFLICTS):
        _absorb(node, free, pool)


@inline
def _absorb(node: Node, free: Bits, pool: Bits) -> None:
    """A clique holds at most one vertex of an independent set, so all of those can use the same classes."""
    width = node.width
    untried, fitting, used = local(width), local(width), local(width)
    assign(untried, pool)
    failures = 0
    while some(untried) and failures < _FAILURES:
        assign(fitting, untried)
        while some(fitting) and failures < _FAILURES:
            v = last(fitting)
            discard(untried, v)
            if _find_conflict(node, free, v, used):
                discard(pool, v)
                fitting &= node.level.misses[v]
            else:
                discard(fitting, v)
                failures += 1
        free -= used


@inline
def _find_conflict(node: Node, free: Bits, v: int, used: Bits) -> bool:
    """Take v, then the last vertex left in any class, until a class has none. Adds the classes involved to `used`.

    The row after each class gets the vertices that its last vertex ruled out.
    """
    width, misses, rows, base = node.width, node.level.misses, node.level.stack, free_row(node)
    live, waiting, left, order = local(width), local(width), local(width), lanes(width)
    assign(live, node.C - misses[v])
    assign(waiting, free)
    steps, before = 0, -1
    while steps > before:
        before = steps
        node.state[WORK] += 12 + count(waiting) * (2 + word_count(width) // 2)
        for number in waiting:
            assign(left, rows[base + 2 * number] & live)
            if count(left) > 1:
                continue
            if not some(left):
                add(used, number)
                assign(left, rows[base + 2 * number])
                for step in range(steps - 1, -1, -1):
                    cause = lane(order, step)
                    if some(rows[base + 2 * cause + 1] & left):
                        add(used, cause)
                        left |= rows[base + 2 * cause]
                return True
            u = first(left)
            rows[base + 2 * number + 1] = live & misses[u]
            live -= misses[u]
            discard(waiting, number)
            set_lane(order, steps, number)
            steps += 1
            node.state[WORK] += 10
    return False
