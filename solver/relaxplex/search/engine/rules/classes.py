"""The rules at k = 1, where a group is a colour class and a vertex has no slack to keep track of."""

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
    some,
    word_count,
)
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node, free_row
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import WORK, is_on

_FAILURES = 2
"""After this many vertices with no conflict, the later ones seldom have one."""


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
