"""A tabu walk from k-plex to k-plex: add a vertex if one fits, else swap one in, and now and then push one in.

A vertex that leaves is barred for a few steps. No one setting suits all graphs, so the walk goes in episodes, each
in a mood drawn at random.
"""

import numpy as np

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.sets import local, single, table
from relaxplex.bitset.width import Width
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.auto.heuristics.tabu import (
    ADDS,
    BARRED,
    BEST,
    BEST_SIZE,
    EPISODE_END,
    EPISODE_SIZE,
    EVERYONE,
    FULL,
    MEMBERS,
    MEMORY,
    MOOD,
    POOL,
    RELEASED,
    SETS,
    SIZE,
    STEP,
    SWAPS,
    WORK,
    Board,
    View,
    clear,
    draw,
    find_moves,
    keep_best_linked,
    move,
    random_below,
    settle,
    size_of,
)

# A mood: the least steps for which a vertex is barred, their spread, the mean steps between pushes, and whether the
# vertex that enters is one that misses the fewest members.
_TENURE, _SPREAD, _CALM, _GREEDY = range(4)
DENSE_MOODS = np.array([(3, 6, 400, 0), (2, 4, 100, 0), (3, 6, 100, 0), (5, 9, 400, 0), (2, 4, 200, 1)], np.int64)
SPARSE_MOODS = np.array([(2, 4, 50, 1), (4, 10, 200, 1), (3, 6, 200, 0)], np.int64)
"""Where most pairs miss each other, a walk with no preference loses the dense part."""
WINDOW_MOODS = np.array([(2, 4, 10, 1), (4, 10, 30, 1), (2, 4, 4, 1)], np.int64)
"""A short walk has no time to drift, and needs many pushes to shed its first members."""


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
