"""The depth-first search of one level, and its branching."""

from relaxplex.bitset.counters import LOWEST, highest, lane, lanes, set_lane, slice_rows, where
from relaxplex.bitset.dense import flip_bit
from relaxplex.bitset.sets import Bits, add, assign, contains, count, discard, first, local, single, some, squeeze
from relaxplex.bitset.span import shift, spans
from relaxplex.bitset.width import Width, word_count
from relaxplex.runtime.jit import inline, kernel, pasted
from relaxplex.search.engine.rules.reductions import PLEX, UNDECIDED
from relaxplex.search.engine.state.levels import (
    DEPTH,
    ID_START,
    OPEN,
    PREPARED,
    ROWS_START,
    SETTLED,
    VERTICES,
    VISITED,
    WORDS,
    WORK,
    Node,
    has_quota,
    narrow,
    target_size,
    top_header,
    top_level,
    words_to_hold,
)
from relaxplex.search.listing.node import ListingNode, count_excess, pop_frame, push_frame, reduce_node, take
from relaxplex.search.listing.store import (
    ADJACENT,
    ALIVE,
    FRAME_PARTS,
    FRAMES_START,
    NO_SWEEP,
    OUTSIDERS,
    OUTSIDERS_START,
    SWEPT,
    WEIGHT,
    WORK_PER_ENTRY,
    WRITING,
    WRITTEN,
    Store,
    lane_words,
    top_annex,
    top_outsiders,
)

_WORTH_SWEEPING = 3
"""The fewest candidates. The last of them is left to the rules, which often settle the node without a branch."""
_HEAVIEST = 1 << 40
"""Weights stay below this, so that the counts of one quota of work fit in 64 bits."""


@kernel
def explore(width: Width, arrays: Store) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    store = spans(arrays)
    level, state = top_level(store.space, width), store.space.state
    base = Node(level, width, state, local(width), local(width), lanes(width), lanes(width), lanes(width))
    frames, live = shift(store.frames, top_annex(store)[FRAMES_START]), local(width)
    node = ListingNode(base, local(width), local(width), top_outsiders(store, width), frames, store.state)
    target = target_size(store.space) - level.header[SETTLED]
    if not level.header[PREPARED]:
        _prepare(store, node)
    while level.header[OPEN]:
        pop_frame(node)
        if store.state[SWEPT] != NO_SWEEP:
            sweep(node, store.state[SWEPT])
        verdict = UNDECIDED
        while verdict == UNDECIDED:
            if not has_quota(state):
                push_frame(node, base.C, node.X, store.state[WEIGHT], NO_SWEEP)
                return
            state[VISITED] += 1
            state[WORK] += 30 * word_count(width)
            verdict = reduce_node(node, target)
            if verdict == UNDECIDED:
                if word_count(width) > 1:
                    # A saturated member has done all that it can, and one of negative excess can do nothing.
                    assign(live, base.C | (base.S & (base.excess > -1) & (base.slack > 0)))
                    if 4 * words_to_hold(count(live)) <= 3 * word_count(width):
                        _narrow(store, node, live)
                        return
                branch(node)
        if verdict == PLEX:
            _record(store, node)
    state[DEPTH] -= 1


@inline
def _prepare(store: Store, node: ListingNode) -> None:
    """Turn a new level's first branch into a frame. Outsiders get the spare lanes, in which they cost nothing."""
    base, outsiders, words = node.base, node.outsiders, word_count(node.base.width)
    level, space = base.level, store.space
    n, slacks = level.header[VERTICES], shift(space.slacks, level.header[ID_START])
    rows, alive = shift(space.arena, level.header[ROWS_START]), top_annex(store)[OUTSIDERS]
    assign(base.S, level.stack[0])
    assign(base.C, level.stack[1])
    # A slack of n is never used up, and fits a lane.
    for v in range(n):
        set_lane(base.slack, v, min(slacks[v], n))
    x, end = n, 127 if words == 2 else 64 * words
    while alive and x < end and words <= 2:
        alive -= 1
        missed = outsiders.misses[alive]
        slack = outsiders.allowances[alive] - count(missed & base.S)
        if slack >= 0 and not count(missed & base.S & (base.slack == 0)):
            set_lane(base.slack, x, min(slack, n))
            level.misses[x] = missed
            for v in missed:
                flip_bit(shift(rows, v * words), x)
            add(node.X, x)
            x += 1
    slice_rows(level.slices, level.misses)
    count_excess(node)
    store.state[ALIVE], level.header[OPEN], level.header[PREPARED] = alive, 0, 1
    push_frame(node, base.C, node.X, store.state[WEIGHT], NO_SWEEP)
    space.state[WORK] += 300 * words * words


@pasted
def _narrow(store: Store, node: ListingNode, live: Bits) -> None:
    """Carry the node over to a new level. Both X and the outsiders that are alive become its outsiders."""
    base, outsiders, words = node.base, node.outsiders, word_count(node.base.width)
    parent = top_annex(store)
    narrow(store.space, base, live)
    annex, number = top_annex(store), 0
    annex[FRAMES_START] = parent[FRAMES_START] + base.level.header[OPEN] * FRAME_PARTS * lane_words(words)
    annex[OUTSIDERS_START] = parent[OUTSIDERS_START] + parent[OUTSIDERS] * words
    for x in node.X:
        allowance = lane(base.slack, x) + count(base.level.misses[x] & base.S & live)
        _add_outsider(store, number, base.level.misses[x], allowance, live, base.width)
        number += 1
    for place in range(store.state[ALIVE]):
        missed = outsiders.misses[outsiders.order[place]]
        allowance = outsiders.allowances[outsiders.order[place]] - count(missed & (base.S - live))
        _add_outsider(store, number, missed, allowance, live, base.width)
        number += 1
    annex[OUTSIDERS] = number


@inline
def _add_outsider(store: Store, number: int, missed: Bits, allowance: int, live: Bits, width: Width) -> None:
    start, words = top_annex(store)[OUTSIDERS_START], top_header(store.space)[WORDS]
    row = shift(store.rows, start + number * words)
    for index in range(words):
        row[index] = 0
    squeeze(row, missed, live, width)
    store.allowances[start + number], store.order[start + number] = allowance, number


@inline
def _record(store: Store, node: ListingNode) -> None:
    base, settled = node.base, node.base.level.header[SETTLED]
    size = settled + count(base.S | base.C)
    store.counts[size] += store.state[WEIGHT]
    if store.state[WRITING]:
        entries = shift(store.found, store.state[WRITTEN])
        entries[0] = size
        for index in range(settled):
            entries[index + 1] = store.space.settled[index]
        for v in base.S | base.C:
            settled += 1
            entries[settled] = base.level.ids[v]
        store.state[WRITTEN] += size + 1
        base.state[WORK] += WORK_PER_ENTRY * (size + 1)


@pasted
def branch(node: ListingNode) -> None:
    """Open the branch without a candidate, and take that candidate.

    Of a class of twins only the number taken matters to a count, so one branch stands for all choices of that many.
    """
    base, width = node.base, node.base.width
    pool, twins = local(width), local(width)
    assign(pool, base.S & (base.excess > 0))
    if some(pool):
        # The member of most excess is soon saturated.
        u = _most_excess(base, pool)
        assign(pool, base.C & base.level.misses[u])
        if lane(base.slack, u) == 1 and count(pool & (base.excess > 0)) >= _WORTH_SWEEPING:
            _put_adjacent_first(node, u)
            sweep(node, u)
            return
    else:
        assign(pool, base.C)
    v = _most_excess(base, pool)
    assign(twins, single(v, width))
    if not node.state[WRITING]:
        _find_twins(node, v, twins)
    number, weight = count(twins), node.state[WEIGHT]
    for taken in range(number):
        v = first(twins)
        if not contains(base.C, v):
            # Nor do the other twins fit, so none is left in C or worth keeping in X.
            break
        push_frame(node, base.C - twins, node.X | single(v, width), weight, NO_SWEEP)
        take(node, v)
        discard(twins, v)
        if number > 1:
            weight = weight * (number - taken) // (taken + 1)
    node.state[WEIGHT] = weight


@inline
def sweep(node: ListingNode, u: int) -> None:
    """Take the next of the unsafe candidates that miss u, a member of slack 1.

    Whichever is taken saturates u and so drops the others. The nodes between them would tell it nothing, and are
    passed without rules. Safe candidates are left to `branch`, since they may be twins.
    """
    base, pool = node.base, local(node.base.width)
    assign(pool, base.C & base.level.misses[u] & (base.excess > 0))
    v = first(pool)
    swept = u if count(pool) >= _WORTH_SWEEPING else NO_SWEEP
    push_frame(node, base.C - single(v, base.width), node.X | single(v, base.width), node.state[WEIGHT], swept)
    take(node, v)
    node.state[ALIVE] = node.state[ADJACENT]


@inline
def _put_adjacent_first(node: ListingNode, u: int) -> None:
    """Once for a whole sweep, in whose branches only the outsiders adjacent to u are alive."""
    outsiders, kept = node.outsiders, 0
    for place in range(node.state[ALIVE]):
        x = outsiders.order[place]
        outsiders.order[place] = outsiders.order[kept]
        outsiders.order[kept] = x
        kept += not contains(outsiders.misses[x], u)
    node.state[ADJACENT] = kept


@inline
def _most_excess(node: Node, pool: Bits) -> int:
    return first(pool & (node.excess == highest(where(pool, node.excess, LOWEST))))


@inline
def _find_twins(node: ListingNode, v: int, twins: Bits) -> None:
    """The safe candidates that no vertex tells from v, of those that can be violated or can extend a result."""
    base, outsiders, alive = node.base, node.outsiders, node.state[ALIVE]
    misses, distinguishing, alike = base.level.misses, local(base.width), local(base.width)
    assign(distinguishing, node.X | ((base.S | base.C) & (base.excess > (-1 if alive or some(node.X) else 0))))
    if contains(distinguishing, v):
        return
    assign(alike, base.C - distinguishing)
    for u in distinguishing & misses[v]:
        alike &= misses[u]
    if count(alike) == 1:
        return
    for u in distinguishing - misses[v]:
        alike -= misses[u]
    for place in range(alive):
        missed = outsiders.misses[outsiders.order[place]]
        if contains(missed, v):
            alike &= missed
        else:
            alike -= missed
    # A binomial coefficient of n is below 2**n.
    if count(alike) < 40 and node.state[WEIGHT] < _HEAVIEST >> count(alike):
        assign(twins, alike)
