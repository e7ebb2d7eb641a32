"""A tabu search from k-plex to k-plex: add a vertex if one fits, else swap one in, and now and then force one in.

All moves are read at once from counters, which are stored in planes: plane p is the set of vertices whose counter has
bit p. To count a row is then a few logical operations for 512 vertices, on any CPU and however large the counts are.

A vertex that leaves is tabu for a few steps. No one setting suits all graphs, so the search goes in episodes, each
with parameters drawn at random.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import ONE, flip_bit, new_words
from relaxplex.bitset.lanes import as_long, count_bits
from relaxplex.bitset.sets import Rows, assign, count, local, single, some, table
from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.bitset.width import BLOCK_WORDS, Width
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, kernel, pasted
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.problem import Problem

BLOCK = Width(BLOCK_WORDS)
TENURE_LIMIT = 16
"""A vertex is tabu for fewer steps than this."""
_MOST_PLANES = 24

# The sets of one block of vertices, which lie together. A saturated member misses k - 1 members.
EVERYONE, MEMBERS, SATURATED, BEST, TABU, ADDS, SWAPS, POOL, RELEASED = range(9)
MISSED = RELEASED + TENURE_LIMIT
"""Planes: the members that a vertex misses, less k, plus the weight of the top plane."""
BLOCKERS = MISSED + _MOST_PLANES
"""Planes: the saturated members that it misses."""
SETS = BLOCKERS + _MOST_PLANES

SIZE, RANDOM, WORK, BEST_SIZE, STEP, EPISODE_END, EPISODE_SIZE, PARAMETERS = range(8)
# An episode's parameters: the least tabu tenure, its spread, the mean steps between perturbations, and whether the
# vertex that enters is one that misses the fewest members.
_TENURE, _SPREAD, _INTERVAL, _GREEDY = range(4)
DENSE_PARAMETERS = np.array([(3, 6, 400, 0), (2, 4, 100, 0), (3, 6, 100, 0), (5, 9, 400, 0), (2, 4, 200, 1)], np.int64)
SPARSE_PARAMETERS = np.array([(2, 4, 50, 1), (4, 10, 200, 1), (3, 6, 200, 0)], np.int64)
"""Where most pairs miss each other, a search with no preference loses the dense part."""
WINDOW_PARAMETERS = np.array([(2, 4, 10, 1), (4, 10, 30, 1), (2, 4, 4, 1)], np.int64)
"""A short search has no time to drift, and needs many perturbations to shed its first members."""
_RESTART_ODDS, _FROM_KNOWN_ODDS = 8, 4
"""One episode in so many starts afresh, and one of those in so many from the best k-plex."""


class TabuState(NamedTuple):
    k: int
    blocks: int
    planes: int
    matrix: Any
    words: Any
    """Set s of block b is row b * SETS + s."""
    state: Any


class TabuView(NamedTuple):
    """A `TabuState` in compiled code."""

    k: int
    blocks: int
    planes: int
    misses: Rows
    sets: Rows
    words: Span
    state: Span
    width: Width


def new_state(problem: Problem, ids: Ints, places: Ints, largest: int, seed: int) -> TabuState:
    """For k-plexes of at most `largest` of these vertices. `places` is scratch, one zero per vertex of the graph."""
    n, graph = len(ids), problem.graph
    k, blocks = min(problem.k, n), -(-n // BLOCK.capacity)
    require_memory(n * blocks * 64, f"a local search among {n:,} vertices")
    matrix, words = (new_words(rows * BLOCK_WORDS)[: rows * BLOCK_WORDS] for rows in (n * blocks, blocks * SETS))
    everyone = np.packbits(np.arange(blocks * BLOCK.capacity) < n, bitorder="little").view(np.uint64)
    matrix.reshape(n, -1)[:] = everyone
    words.reshape(blocks, SETS, -1)[:, EVERYONE] = everyone.reshape(blocks, -1)
    state = np.zeros(PARAMETERS + 1, np.int64)
    _strike_edges(matrix, len(everyone), ids, places, problem.later, graph.offsets, graph.neighbours)
    state[RANDOM], state[WORK] = seed, len(matrix) + 2 * (graph.offsets[ids + 1] - problem.later[ids]).sum()
    most_missed = min(largest, int(np.bitwise_count(matrix.reshape(n, -1)).sum(axis=1).max()))
    # The top plane must outweigh k, and what a vertex can miss beyond k.
    return TabuState(k, blocks, max(k - 1, most_missed - k, 1).bit_length() + 1, matrix, words, state)


def vertices_in(search: TabuState, which: int) -> np.ndarray:
    words = search.words.reshape(search.blocks, SETS, -1)[:, which].copy()
    return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little"))


@kernel
def _strike_edges(
    matrix: np.ndarray, words: int, ids: Ints, places: Ints, later: Longs, offsets: Longs, neighbours: Ints
) -> None:
    """Take the edges and the diagonal out of a complete matrix."""
    rows, place_of, targets = span(matrix), span(places), span(neighbours)
    for v in range(len(ids)):
        place_of[ids[v]] = v + 1
        flip_bit(shift(rows, v * words), v)
    for v in range(len(ids)):
        for slot in range(later[ids[v]], offsets[ids[v] + 1]):
            w = place_of[targets[slot]] - 1
            if w >= 0:
                flip_bit(shift(rows, v * words), w)
                flip_bit(shift(rows, w * words), v)
    for v in range(len(ids)):
        place_of[ids[v]] = 0


@inline
def random_below(search: TabuView, limit: int) -> int:
    search.state[RANDOM] = np.int64(search.state[RANDOM]) * 6364136223846793005 + 1442695040888963407
    return (search.state[RANDOM] >> 33 & 0x7FFFFFFF) * limit >> 31


@inline
def clear(search: TabuView) -> None:
    """Start again with no member."""
    sets, zero = search.sets, (1 << search.planes - 1) - search.k
    for block in range(search.blocks):
        at = block * SETS
        for which in range(MEMBERS, SETS):
            if which != BEST:
                sets[at + which] = local(search.width)
        for plane in range(search.planes):
            if zero >> plane & 1:
                sets[at + MISSED + plane] = sets[at + EVERYONE]
    search.state[SIZE] = 0


@inline
def _count_row(search: TabuView, counter: int, v: int, change: int) -> None:
    """Add 1 or -1 to the counters of v's non-neighbours."""
    sets, carry, old = search.sets, local(search.width), local(search.width)
    for block in range(search.blocks):
        assign(carry, search.misses[v * search.blocks + block])
        for row in range(block * SETS + counter, block * SETS + counter + search.planes):
            assign(old, sets[row])
            sets[row] = (old | carry) - (old & carry)
            if change > 0:
                carry &= old
            else:
                carry -= old
    search.state[WORK] += 8 + search.blocks * search.planes // 2


@pasted
def move(search: TabuView, v: int, enters: bool) -> None:
    """Make v a member, or an outsider. `settle` must follow before saturated members or blockers are read."""
    flip_bit(shift(search.words, ((v >> 9) * SETS + MEMBERS) * BLOCK_WORDS), v & 511)
    change = as_long(1 if enters else -1)
    _count_row(search, as_long(MISSED), as_long(v), change)
    search.state[SIZE] += change


@inline
def settle(search: TabuView) -> None:
    """Bring the saturated members and the blockers up to date."""
    sets, saturated, before = search.sets, local(search.width), local(search.width)
    for block in range(search.blocks):
        at = block * SETS
        assign(saturated, sets[at + MEMBERS])
        for plane in range(search.planes - 1):
            saturated &= sets[at + MISSED + plane]
        assign(before, sets[at + SATURATED])
        sets[at + SATURATED] = saturated
        for u in saturated - before:
            _count_row(search, as_long(BLOCKERS), 512 * block + u, as_long(1))
        for u in before - saturated:
            _count_row(search, as_long(BLOCKERS), 512 * block + u, as_long(-1))


@inline
def find_moves(search: TabuView) -> None:
    """Of the outsiders that are not tabu, ADDS can join, and SWAPS can if at most one member leaves."""
    sets, width = search.sets, search.width
    free, low = local(width), local(width)
    for block in range(search.blocks):
        at = block * SETS
        assign(free, sets[at + EVERYONE] - sets[at + MEMBERS] - sets[at + TABU])
        assign(low, sets[at + MISSED])
        for plane in range(1, search.planes - 1):
            low |= sets[at + MISSED + plane]
            free -= sets[at + BLOCKERS + plane]
        free -= sets[at + BLOCKERS + search.planes - 1]
        top = sets[at + MISSED + search.planes - 1]
        sets[at + ADDS] = free - top - sets[at + BLOCKERS]
        sets[at + SWAPS] = free - (top & low)
    search.state[WORK] += 80 + 3 * search.blocks * search.planes


@inline
def size_of(search: TabuView, which: int) -> int:
    size = 0
    for block in range(search.blocks):
        size += count(search.sets[block * SETS + which])
    return size


@inline
def keep_best_linked(search: TabuView, which: int) -> None:
    """Narrow a set to its vertices that miss the fewest members."""
    sets = search.sets
    for plane in range(MISSED + search.planes - 1, MISSED - 1, -1):
        found = False
        for block in range(search.blocks):
            found |= some(sets[block * SETS + which] - sets[block * SETS + plane])
        if found:
            for block in range(search.blocks):
                sets[block * SETS + which] = sets[block * SETS + which] - sets[block * SETS + plane]
    search.state[WORK] += (4 + search.blocks) * search.planes


@inline
def draw(search: TabuView, which: int, size: int) -> int:
    """A random vertex of a set that has this size."""
    rank, block = random_below(search, size), 0
    while rank >= count(search.sets[block * SETS + which]):
        rank -= count(search.sets[block * SETS + which])
        block += 1
    # With no branch on the data, which the CPU could not predict.
    words, index, passed, total = shift(search.words, (block * SETS + which) * BLOCK_WORDS), 0, 0, 0
    for word in range(BLOCK_WORDS - 1):
        total += count_bits(words[word])
        index += total <= rank
        passed = total if total <= rank else passed
    rest = np.uint64(words[index])
    for _ in range(rank - passed):
        rest &= rest - ONE
    return 512 * block + 64 * index + count_bits(~rest & (rest - ONE))


@kernel
def tabu_search(
    width: Width, arrays: TabuState, parameters: Longs, episode: int, known: Ints, work: int, control: Longs
) -> None:
    """Go on until the state's work reaches `work`. Some episodes start afresh, or from the k-plex `known`."""
    raw = spans(arrays)
    search = TabuView(
        raw.k, raw.blocks, raw.planes, table(raw.matrix, width), table(raw.words, width), raw.words, raw.state, width
    )
    state = search.state
    while state[WORK] < work and not stopped(control):
        if state[STEP] >= state[EPISODE_END]:
            if not state[STEP] or not random_below(search, _RESTART_ODDS):
                clear(search)
                for index in range(len(known) if not state[STEP] or not random_below(search, _FROM_KNOWN_ODDS) else 0):
                    move(search, known[index], True)
            state[PARAMETERS], state[EPISODE_SIZE] = 4 * random_below(search, len(parameters) // 4), -1
        if state[SIZE] > state[EPISODE_SIZE]:
            state[EPISODE_SIZE], state[EPISODE_END] = state[SIZE], state[STEP] + episode + state[SIZE]
        start = state[PARAMETERS]
        tenure = parameters[start + _TENURE] + random_below(search, parameters[start + _SPREAD])
        _step(search, tenure, parameters[start + _INTERVAL], parameters[start + _GREEDY])
        if state[SIZE] > state[BEST_SIZE]:
            state[BEST_SIZE] = state[SIZE]
            for block in range(search.blocks):
                search.sets[block * SETS + BEST] = search.sets[block * SETS + MEMBERS]


@pasted
def _step(search: TabuView, tenure: int, perturbation_interval: int, greedy: int) -> None:
    sets, state = search.sets, search.state
    state[STEP] += 1
    for block in range(search.blocks):
        released = block * SETS + RELEASED + (state[STEP] & TENURE_LIMIT - 1)
        sets[block * SETS + TABU] = sets[block * SETS + TABU] - sets[released]
        sets[released] = local(search.width)
    settle(search)
    find_moves(search)
    which, size = as_long(ADDS), size_of(search, as_long(ADDS))
    if not size:
        which, size = SWAPS, size_of(search, as_long(SWAPS))
        perturbing = not random_below(search, perturbation_interval)
        if perturbing or not size:
            which, size = POOL, _find_outsiders(search)
            greedy = not perturbing
    if not size:
        return
    if greedy:
        keep_best_linked(search, which)
        size = size_of(search, which)
    v = draw(search, which, size)
    if which != ADDS:
        _make_room(search, v, tenure)
    move(search, v, True)


@inline
def _find_outsiders(search: TabuView) -> int:
    sets = search.sets
    for block in range(search.blocks):
        at = block * SETS
        sets[at + POOL] = sets[at + EVERYONE] - sets[at + MEMBERS] - sets[at + TABU]
    return size_of(search, as_long(POOL))


@pasted
def _make_room(search: TabuView, v: int, tenure: int) -> None:
    """Remove the saturated members that v misses, and then others at random until v misses fewer than k."""
    sets, row = search.sets, v * search.blocks
    for block in range(search.blocks):
        for u in search.misses[row + block] & sets[block * SETS + SATURATED]:
            _remove(search, 512 * block + u, tenure)
    while True:
        for block in range(search.blocks):
            sets[block * SETS + POOL] = search.misses[row + block] & sets[block * SETS + MEMBERS]
        missed = size_of(search, as_long(POOL))
        if missed < search.k:
            return
        _remove(search, draw(search, as_long(POOL), missed), tenure)


@inline
def _remove(search: TabuView, u: int, tenure: int) -> None:
    sets, at = search.sets, (u >> 9) * SETS
    released = at + RELEASED + (search.state[STEP] + tenure & TENURE_LIMIT - 1)
    sets[at + TABU] = sets[at + TABU] | single(u & 511, search.width)
    sets[released] = sets[released] | single(u & 511, search.width)
    move(search, u, False)
