"""The depth-first search of one level."""

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.counters import lane, lanes, lanes_at, set_lane
from relaxplex.bitset.sets import assign, count, local, some, word_count
from relaxplex.bitset.span import shift
from relaxplex.bitset.tally import slice_rows
from relaxplex.bitset.width import Width
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.branching import branch
from relaxplex.search.engine.levels import is_worth_narrowing, narrow, record
from relaxplex.search.engine.rules.knapsack import Market, clear_prices
from relaxplex.search.engine.rules.reductions import PLEX, PRUNED, UNDECIDED, reduce_node
from relaxplex.search.engine.state.node import Node, count_excess, count_misses, pop_branch, push_branch
from relaxplex.search.engine.state.workspace import (
    BEATEN,
    DEPTH,
    ID_START,
    OPEN,
    PREPARED,
    QUOTA,
    SETTLED,
    VERTICES,
    VISITED,
    WORK,
    Workspace,
    top_level,
)


@kernel
def explore(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state = top_level(space, width), space.state
    node = Node(level, width, state, local(width), local(width), lanes(width), lanes(width), lanes(width))
    market = Market(local(width), lanes(width), local(width), lanes(width), local(width))
    branching, live = local(width), local(width)
    if not level.header[PREPARED]:
        _prepare(space, node)
    while level.header[OPEN]:
        pop_branch(node)
        count_excess(node)
        clear_prices(node, market)
        verdict = UNDECIDED
        while verdict == UNDECIDED:
            if state[WORK] >= atomic_load(state, QUOTA):
                push_branch(node)
                return
            state[VISITED] += 1
            target = atomic_load(space.shared, BEATEN) + 1 - level.header[SETTLED]
            verdict = reduce_node(node, market, target, space.policy, branching)
            if verdict == UNDECIDED:
                assign(live, node.C | (node.S & (node.excess > 0)))
                if is_worth_narrowing(node, live):
                    narrow(space, node, live)
                    return
                need = target - count(node.S)
                branch(node, market, space.policy, need, branching)
                if need > 0 and not some(branching):
                    verdict = PRUNED
        if verdict == PLEX:
            record(space, node)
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
