"""A tabu search from k-plex to k-plex: add a vertex if one fits, else swap one in, and now and then force one in.

A counter per vertex is stored in planes: plane p is the set of vertices whose counter has bit p. To count a row is
then a few logical operations for 512 vertices, on any CPU and however large the counts are.

A vertex that leaves is barred for a few steps. No one setting suits all graphs, so the walk goes in episodes, each
in a mood drawn at random.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.sets import Rows, assign, count, local, single, some, table
from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.bitset.width import BLOCK_WORDS, Width
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.sparse import ONE, flip

BLOCK = Width(BLOCK_WORDS)
MEMORY = 16
"""A vertex is barred for fewer steps than this."""
_MOST_PLANES = 24

# The sets of one block of vertices, which lie together. A full member has k - 1 non-neighbours among the members.
EVERYONE, MEMBERS, FULL, BEST, BARRED, ADDS, SWAPS, POOL, RELEASED = range(9)
MISSED = RELEASED + MEMORY
"""Planes: the members that a vertex misses, less k, plus the weight of the top plane."""
BLOCKERS = MISSED + _MOST_PLANES
"""Planes: the full members that it misses."""
SETS = BLOCKERS + _MOST_PLANES

SIZE, RANDOM, WORK, BEST_SIZE, STEP, EPISODE_END, EPISODE_SIZE, MOOD = range(8)
# A mood: the least steps for which a vertex is barred, their spread, the mean steps between pushes, and whether the
# vertex that enters is one that misses the fewest members.
_TENURE, _SPREAD, _CALM, _GREEDY = range(4)
DENSE_MOODS = np.array([(3, 6, 400, 0), (2, 4, 100, 0), (3, 6, 100, 0), (5, 9, 400, 0), (2, 4, 200, 1)], np.int64)
SPARSE_MOODS = np.array([(2, 4, 50, 1), (4, 10, 200, 1), (3, 6, 200, 0)], np.int64)
"""Where most pairs miss each other, a walk with no preference loses the dense part."""
WINDOW_MOODS = np.array([(2, 4, 10, 1), (4, 10, 30, 1), (2, 4, 4, 1)], np.int64)
"""A short walk has no time to drift, and needs many pushes to shed its first members."""


class Board(NamedTuple):
    k: int
    blocks: int
    planes: int
    matrix: Any
    words: Any
    """Set s of block b is row b * SETS + s."""
    state: Any


class View(NamedTuple):
    """A board in compiled code."""

    k: int
    blocks: int
    planes: int
    misses: Rows
    sets: Rows
    words: Span
    state: Span
    width: Width


def new_board(problem: Problem, ids: Ints, places: Ints, largest: int, seed: int) -> Board:
    """For k-plexes of at most `largest` of these vertices. `places` is scratch, one zero per vertex of the graph."""
    n, graph = len(ids), problem.graph
    k, blocks = min(problem.k, n), -(-n // BLOCK.capacity)
    require_memory(n * blocks * 64, f"a local search among {n:,} vertices")
    matrix, words = _aligned_rows(n * blocks), _aligned_rows(blocks * SETS)
    everyone = np.packbits(np.arange(blocks * BLOCK.capacity) < n, bitorder="little").view(np.uint64)
    matrix.reshape(n, -1)[:] = everyone
    words.reshape(blocks, SETS, -1)[:, EVERYONE] = everyone.reshape(blocks, -1)
    state = np.zeros(MOOD + 1, np.int64)
    _strike_edges(matrix, len(everyone), ids, places, problem.later, graph.offsets, graph.neighbours)
    state[RANDOM], state[WORK] = seed, len(matrix) + 2 * (graph.offsets[ids + 1] - problem.later[ids]).sum()
    most_missed = min(largest, int(np.bitwise_count(matrix.reshape(n, -1)).sum(axis=1).max()))
    # The top plane must outweigh k, and what a vertex can miss beyond k.
    return Board(k, blocks, max(k - 1, most_missed - k, 1).bit_length() + 1, matrix, words, state)


def _aligned_rows(number: int) -> np.ndarray:
    words = np.zeros((number + 1) * BLOCK_WORDS, np.uint64)
    return words[-words.ctypes.data % 64 // 8 :][: number * BLOCK_WORDS]


def vertices_in(board: Board, which: int) -> np.ndarray:
    words = board.words.reshape(board.blocks, SETS, -1)[:, which].copy()
    return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little"))


@kernel
def _strike_edges(
    matrix: np.ndarray, words: int, ids: Ints, places: Ints, later: Longs, offsets: Longs, neighbours: Ints
) -> None:
    """Take the edges and the diagonal out of a full matrix."""
    rows, place_of, targets = span(matrix), span(places), span(neighbours)
    for v in range(len(ids)):
        place_of[ids[v]] = v + 1
        flip(shift(rows, v * words), v)
    for v in range(len(ids)):
        for slot in range(later[ids[v]], offsets[ids[v] + 1]):
            w = place_of[targets[slot]] - 1
            if w >= 0:
                flip(shift(rows, v * words), w)
                flip(shift(rows, w * words), v)
    for v in range(len(ids)):
        place_of[ids[v]] = 0


@inline
def random_below(board: View, limit: int) -> int:
    board.state[RANDOM] = np.int64(board.state[RANDOM]) * 6364136223846793005 + 1442695040888963407
    return (board.state[RANDOM] >> 33 & 0x7FFFFFFF) * limit >> 31


@inline
def toggle(board: View, which: int, v: int) -> None:
    flip(shift(board.words, ((v >> 9) * SETS + which) * BLOCK_WORDS), v & 511)


@inline
def clear(board: View) -> None:
    """Start again with no member."""
    sets, zero = board.sets, (1 << board.planes - 1) - board.k
    for block in range(board.blocks):
        at = block * SETS
        for which in range(MEMBERS, SETS):
            if which != BEST:
                sets[at + which] = local(board.width)
        for plane in range(board.planes):
            if zero >> plane & 1:
                sets[at + MISSED + plane] = sets[at + EVERYONE]
    board.state[SIZE] = 0


@inline
def _count_row(board: View, counter: int, v: int, up: bool) -> None:
    """Add one to the counters of v's non-neighbours, or take one away."""
    sets, carry, old = board.sets, local(board.width), local(board.width)
    for block in range(board.blocks):
        assign(carry, board.misses[v * board.blocks + block])
        for row in range(block * SETS + counter, block * SETS + counter + board.planes):
            assign(old, sets[row])
            sets[row] = (old | carry) - (old & carry)
            if up:
                carry &= old
            else:
                carry -= old
    board.state[WORK] += 8 + board.blocks * board.planes // 2


@inline
def move(board: View, v: int, enters: bool) -> None:
    """Make v a member, or an outsider. `settle` must follow before the next look at full members or blockers."""
    toggle(board, MEMBERS, v)
    _count_row(board, MISSED, v, enters)
    board.state[SIZE] += 1 if enters else -1


@inline
def settle(board: View) -> None:
    """Bring the full members and the blockers up to date."""
    sets, full, before = board.sets, local(board.width), local(board.width)
    for block in range(board.blocks):
        at = block * SETS
        assign(full, sets[at + MEMBERS])
        for plane in range(board.planes - 1):
            full &= sets[at + MISSED + plane]
        assign(before, sets[at + FULL])
        sets[at + FULL] = full
        for u in full - before:
            _count_row(board, BLOCKERS, 512 * block + u, True)
        for u in before - full:
            _count_row(board, BLOCKERS, 512 * block + u, False)


@inline
def find_moves(board: View) -> None:
    """Of the outsiders that are not barred, ADDS can join, and SWAPS can if at most one member leaves."""
    sets, width = board.sets, board.width
    free, low = local(width), local(width)
    for block in range(board.blocks):
        at = block * SETS
        assign(free, sets[at + EVERYONE] - sets[at + MEMBERS] - sets[at + BARRED])
        assign(low, sets[at + MISSED])
        for plane in range(1, board.planes - 1):
            low |= sets[at + MISSED + plane]
            free -= sets[at + BLOCKERS + plane]
        free -= sets[at + BLOCKERS + board.planes - 1]
        top = sets[at + MISSED + board.planes - 1]
        sets[at + ADDS] = free - top - sets[at + BLOCKERS]
        sets[at + SWAPS] = free - (top & low)
    board.state[WORK] += 80 + 3 * board.blocks * board.planes


@inline
def size_of(board: View, which: int) -> int:
    size = 0
    for block in range(board.blocks):
        size += count(board.sets[block * SETS + which])
    return size


@inline
def keep_best_linked(board: View, which: int) -> None:
    """Narrow a set to its vertices that miss the fewest members."""
    sets = board.sets
    for plane in range(MISSED + board.planes - 1, MISSED - 1, -1):
        found = False
        for block in range(board.blocks):
            found |= some(sets[block * SETS + which] - sets[block * SETS + plane])
        if found:
            for block in range(board.blocks):
                sets[block * SETS + which] = sets[block * SETS + which] - sets[block * SETS + plane]
    board.state[WORK] += (4 + board.blocks) * board.planes


@inline
def draw(board: View, which: int, size: int) -> int:
    """A random vertex of a set that has this size."""
    rank, block = random_below(board, size), 0
    while rank >= count(board.sets[block * SETS + which]):
        rank -= count(board.sets[block * SETS + which])
        block += 1
    # With no branch on the data, which the CPU could not predict.
    words, index, passed, total = shift(board.words, (block * SETS + which) * BLOCK_WORDS), 0, 0, 0
    for word in range(BLOCK_WORDS - 1):
        total += count_bits(words[word])
        index += total <= rank
        passed = total if total <= rank else passed
    rest = np.uint64(words[index])
    for _ in range(rank - passed):
        rest &= rest - ONE
    return 512 * block + 64 * index + count_bits(~rest & (rest - ONE))


@kernel
def walk(width: Width, arrays: Board, moods: Longs, episode: int, known: Ints, work: int, control: Longs) -> None:
    """Go on until the board's work reaches `work`. Some episodes start afresh, or from the k-plex `known`."""
    raw = spans(arrays)
    board = View(
        raw.k, raw.blocks, raw.planes, table(raw.matrix, width), table(raw.words, width), raw.words, raw.state, width
    )
    state = board.state
    while state[WORK] < work and not stopped(control):
        if state[STEP] >= state[EPISODE_END]:
            if not state[STEP] or not random_below(board, 8):
                clear(board)
                for index in range(len(known) if not state[STEP] or not random_below(board, 4) else 0):
                    move(board, known[index], True)
            state[MOOD], state[EPISODE_SIZE] = 4 * random_below(board, len(moods) // 4), -1
        if state[SIZE] > state[EPISODE_SIZE]:
            state[EPISODE_SIZE], state[EPISODE_END] = state[SIZE], state[STEP] + episode + state[SIZE]
        mood = state[MOOD]
        tenure = moods[mood + _TENURE] + random_below(board, moods[mood + _SPREAD])
        _step(board, tenure, moods[mood + _CALM], moods[mood + _GREEDY])
        if state[SIZE] > state[BEST_SIZE]:
            state[BEST_SIZE] = state[SIZE]
            for block in range(board.blocks):
                board.sets[block * SETS + BEST] = board.sets[block * SETS + MEMBERS]


@inline
def _step(board: View, tenure: int, calm: int, greedy: int) -> None:
    sets, state = board.sets, board.state
    state[STEP] += 1
    for block in range(board.blocks):
        released = block * SETS + RELEASED + (state[STEP] & MEMORY - 1)
        sets[block * SETS + BARRED] = sets[block * SETS + BARRED] - sets[released]
        sets[released] = local(board.width)
    settle(board)
    find_moves(board)
    which, size = ADDS, size_of(board, ADDS)
    if not size:
        which, size = SWAPS, size_of(board, SWAPS)
        pushed = not random_below(board, calm)
        if pushed or not size:
            which, size = POOL, _find_outsiders(board)
            greedy = not pushed
    if not size:
        return
    if greedy:
        keep_best_linked(board, which)
        size = size_of(board, which)
    v = draw(board, which, size)
    if which != ADDS:
        _make_room(board, v, tenure)
    move(board, v, True)


@inline
def _find_outsiders(board: View) -> int:
    sets = board.sets
    for block in range(board.blocks):
        at = block * SETS
        sets[at + POOL] = sets[at + EVERYONE] - sets[at + MEMBERS] - sets[at + BARRED]
    return size_of(board, POOL)


@inline
def _make_room(board: View, v: int, tenure: int) -> None:
    """Remove the full members that v misses, and then others at random until v misses fewer than k."""
    sets, row = board.sets, v * board.blocks
    for block in range(board.blocks):
        for u in board.misses[row + block] & sets[block * SETS + FULL]:
            _remove(board, 512 * block + u, tenure)
    while True:
        for block in range(board.blocks):
            sets[block * SETS + POOL] = board.misses[row + block] & sets[block * SETS + MEMBERS]
        missed = size_of(board, POOL)
        if missed < board.k:
            return
        _remove(board, draw(board, POOL, missed), tenure)


@inline
def _remove(board: View, u: int, tenure: int) -> None:
    sets, at = board.sets, (u >> 9) * SETS
    released = at + RELEASED + (board.state[STEP] + tenure & MEMORY - 1)
    sets[at + BARRED] = sets[at + BARRED] | single(u & 511, board.width)
    sets[released] = sets[released] | single(u & 511, board.width)
    move(board, u, False)
