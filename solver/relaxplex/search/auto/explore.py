"""The depth-first search of one level."""

from relaxplex.atomics import atomic_load, atomic_max
from relaxplex.bitset.bundle import spans
from relaxplex.bitset.counters import lane, lanes, lanes_at, set_lane
from relaxplex.bitset.sets import Bits, assign, count, local, word_count
from relaxplex.bitset.span import shift
from relaxplex.bitset.squeeze import squeeze
from relaxplex.bitset.tally import slice_rows
from relaxplex.bitset.width import Width
from relaxplex.jit import inline, kernel
from relaxplex.search.auto.branching import branch
from relaxplex.search.auto.node import Node, count_misses, pop_branch, push_branch
from relaxplex.search.auto.reductions import PLEX, UNDECIDED, reduce_node
from relaxplex.search.auto.techniques import Technique
from relaxplex.search.auto.workspace import (
    BEATEN,
    DEPTH,
    FOUND,
    ID_START,
    OPEN,
    PREPARED,
    QUOTA,
    ROWS_START,
    SETTLED,
    STACK_START,
    VERTICES,
    VISITED,
    WORDS,
    WORK,
    Workspace,
    is_on,
    push_level,
    top_level,
    words_to_hold,
)


@kernel
def explore(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state = top_level(space, width), space.state
    node = Node(level, width, state, local(width), local(width), lanes(width), lanes(width), lanes(width))
    branching, live = local(width), local(width)
    if not level.header[PREPARED]:
        _prepare(space, node)
    while level.header[OPEN]:
        pop_branch(node)
        verdict = UNDECIDED
        while verdict == UNDECIDED:
            if state[WORK] >= atomic_load(state, QUOTA):
                push_branch(node)
                return
            state[VISITED] += 1
            target = atomic_load(space.shared, BEATEN) + 1 - level.header[SETTLED]
            verdict = reduce_node(node, target, space.policy, branching)
            if verdict == UNDECIDED:
                assign(live, node.C | (node.S & (node.excess > 0)))
                if 4 * words_to_hold(count(live)) <= 3 * word_count(width) and is_on(state, Technique.RENUMBERING):
                    narrow(space, node, live)
                    return
                branch(node, space.policy, branching)
        if verdict == PLEX:
            _record(space, node)
    state[DEPTH] -= 1


@inline
def _prepare(space: Workspace, node: Node) -> None:
    """Finish a level of which only the matrix, the first branch and that branch's slacks are written."""
    level, words = node.level, word_count(node.width)
    allowance, slacks = lanes_at(level.allowance, node.width), shift(space.slacks, level.header[ID_START])
    slice_rows(level.slices, level.misses)
    assign(node.S, level.stack[0])
    assign(node.C, level.stack[1])
    count_misses(node, allowance, node.S)
    n = level.header[VERTICES]
    for v in range(n):
        set_lane(allowance, v, min(lane(allowance, v) + slacks[v], n - 1))
    level.header[PREPARED] = 1
    space.state[WORK] += 300 * words * words


@inline
def narrow(space: Workspace, node: Node, live: Bits) -> None:
    """Carry the node over to a new level that holds only its `live` vertices."""
    level, width = node.level, node.width
    settled = level.header[SETTLED]
    for u in node.S - live:
        space.settled[settled] = level.ids[u]
        settled += 1
    header = push_level(space, count(live), settled)
    row, place = shift(space.arena, header[ROWS_START]), header[ID_START]
    for v in live:
        squeeze(row, level.misses[v], live, width)
        space.ids[place], space.slacks[place] = level.ids[v], lane(node.slack, v)
        row, place = shift(row, header[WORDS]), place + 1
    squeeze(shift(space.arena, header[STACK_START]), node.S, live, width)
    squeeze(shift(space.arena, header[STACK_START] + header[WORDS]), node.C, live, width)


@inline
def _record(space: Workspace, node: Node) -> None:
    size = node.level.header[SETTLED]
    for index in range(size):
        space.best[index] = space.settled[index]
    for v in node.S | node.C:
        space.best[size] = node.level.ids[v]
        size += 1
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)
