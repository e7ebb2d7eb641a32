"""The search of one *split*: for a k-plex with exactly so many vertices on each side.

Its one rule is the slack knapsack, filled on each side alone. A candidate's weight is the number of members that it
misses, and *level* p of a side holds its candidates of weight at most p. A side's *margin* is its first level that
has as many candidates as the side needs.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64

from relaxplex.bitset.dense import ONE, clear_bit, has_bit, new_words, set_bit
from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.sets import count, table
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import BLOCK_WORDS, general_width
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.jit import inner, kernel
from relaxplex.search.auto.sides.cut import SidedMatrix, as_words

# Space.state
OPEN, WORK, QUOTA, VISITED, FOUND, FIRST_SIDE, DEPTH, SPARE = range(8)
# A side's part of Space.sides. Its candidates lie in the words from FIRST_WORD on, and on levels LIGHTEST to HEAVIEST.
WANTED, NEED, CANDIDATES, FIRST_WORD, LIGHTEST, MARGIN, HEAVIEST = range(7)
_SIDE = 8
_MOST_CHILDREN, _STRIDE = 32, 32
"""One candidate in `_STRIDE` of a side is branched on before the rule runs again."""
_IMPOSSIBLE = 1 << 30


class Space(NamedTuple):
    k: int
    rows: Any
    starts: Any
    stack: Any
    """The candidates of each open branch. The node in hand is the one above them."""
    depths: Any
    newest: Any
    """Each open branch's number of members, and its last. The others are still in `chosen` when it is taken up."""
    chosen: Any
    lists: Any
    """Each side's candidates, from the place of its first word on."""
    weights: Any
    scores: Any
    levels: Any
    sizes: Any
    """Of each side's levels, k apart."""
    shortfalls: Any
    """Scratch, k + 1 for each side."""
    sides: Any
    state: Any


class Split:
    """It seeks `wanted` vertices on the two sides, and advances as a `Proof` does."""

    def __init__(self, matrix: SidedMatrix, k: int, wanted: tuple[int, int]) -> None:
        words, places = int(matrix.starts[2]), len(matrix.vertices)
        # Each depth leaves its node and some children on the stack.
        branches = (sum(wanted) + 1) * (_MOST_CHILDREN + 1)
        self._vertices = matrix.vertices
        self._space = Space(
            k=k,
            rows=matrix.rows,
            starts=matrix.starts,
            stack=new_words(branches * words, np.empty),
            depths=np.zeros(branches, np.int32),
            newest=np.zeros(branches, np.int32),
            chosen=np.empty(sum(wanted), np.int32),
            lists=np.empty(places, np.int32),
            weights=np.empty(places, np.int32),
            scores=np.empty(places, np.int32),
            levels=new_words(k * words, np.empty),
            sizes=np.empty(2 * k, np.int64),
            shortfalls=np.empty(2 * (k + 1), np.int64),
            sides=np.zeros(2 * _SIDE, np.int64),
            state=np.zeros(SPARE + 1, np.int64),
        )
        self._space.stack[:words] = as_words(matrix.vertices >= 0)
        self._space.sides[WANTED::_SIDE], self._space.state[OPEN] = wanted, 1
        # The larger side has less slack to spare for the other, so it is chosen first.
        side = self._space.state[FIRST_SIDE] = int(wanted[0] < wanted[1])
        self._roots = self._space.stack[matrix.starts[side] : matrix.starts[side + 1]]
        """The first node's candidates on the side that is chosen first."""
        self._all_roots = int(np.bitwise_count(self._roots).sum())

    @property
    def work(self) -> int:
        return int(self._space.state[WORK])

    @property
    def forecast(self) -> float:
        """The work that is left, if the other roots take as much as those so far."""
        stacked = self._space.depths[: self._space.state[OPEN]] == 1
        left = int(np.bitwise_count(self._roots).sum() + stacked.sum())
        return self.work * left / max(self._all_roots - left, 1)

    @property
    def finished(self) -> bool:
        """It has found a k-plex, or there is none."""
        return not self._space.state[OPEN]

    @property
    def best(self) -> Ints:
        return self._vertices[self._space.chosen[: self._space.state[FOUND]]]

    @property
    def nodes(self) -> int:
        """Those of the last advance."""
        return int(self._space.state[VISITED])

    def advance(self, work: int) -> None:
        state = self._space.state
        state[QUOTA], state[VISITED] = state[WORK] + work, 0
        _search(self._space)


@kernel
def _search(arrays: Space) -> None:
    space = spans(arrays)
    state = space.state
    while state[OPEN] and state[WORK] < state[QUOTA]:
        state[OPEN] -= 1
        state[VISITED] += 1
        candidates = shift(space.stack, state[OPEN] * space.starts[2])
        if not _take_up(space, candidates):
            continue
        if not space.sides[NEED] and not space.sides[_SIDE + NEED]:
            state[FOUND], state[OPEN] = state[DEPTH], 0
            return
        side = state[FIRST_SIDE]
        side = side if space.sides[_SIDE * side + NEED] else 1 - side
        if _reduce(space, candidates, side):
            _branch(space, candidates, side)


@inner
def _take_up(space: Space, candidates: Span) -> bool:
    """Weigh the members and list the candidates that fit. Returns whether the members are a k-plex."""
    state, words = space.state, space.starts[2]
    depth = state[DEPTH] = space.depths[state[OPEN]]
    if depth:
        space.chosen[depth - 1] = space.newest[state[OPEN]]
    space.sides[NEED], space.sides[_SIDE + NEED] = space.sides[WANTED], space.sides[_SIDE + WANTED]
    for index in range(depth):
        u = space.chosen[index]
        space.sides[_SIDE * (u >= 64 * space.starts[1]) + NEED] -= 1
        weight = _weigh(space, u)
        if weight >= space.k:
            return False
        for word in range(words if weight == space.k - 1 else 0):
            candidates[word] &= space.rows[u * words + word]
    for side in range(2):
        listed, size = shift(space.lists, 64 * space.starts[side]), 0
        for word in range(space.starts[side], space.starts[side + 1]):
            rest = np.uint64(candidates[word])
            while rest:
                v = 64 * word + count_bits(~rest & (rest - ONE))
                rest &= rest - ONE
                if space.sides[_SIDE * side + NEED] and _weigh(space, v) < space.k:
                    listed[size] = v
                    size += 1
                else:
                    clear_bit(candidates, v)
        space.sides[_SIDE * side + CANDIDATES] = size
        state[WORK] += 100 + size * (4 + depth)
    return True


@inner
def _weigh(space: Space, v: int) -> int:
    weight = 0
    for index in range(space.state[DEPTH]):
        weight += 1 - has_bit(shift(space.rows, space.chosen[index] * space.starts[2]), v)
    space.weights[v] = weight
    return weight


@inner
def _reduce(space: Space, candidates: Span, side: int) -> bool:
    """Drop the candidates that cost more than is spare, side by side, until none does. False prunes the node."""
    state, unchanged = space.state, 0
    while unchanged < 2:
        if not unchanged:
            state[SPARE] = 0
            for index in range(state[DEPTH]):
                state[SPARE] += space.k - 1 - space.weights[space.chosen[index]]
            for each in range(2):
                state[SPARE] -= _fill(space, each)
            if state[SPARE] < 0:
                return False
            for index in range(state[DEPTH]):
                if _cost(space, int64(space.chosen[index]), int64(-1)) > state[SPARE]:
                    return False
        facts, listed, kept = shift(space.sides, _SIDE * side), shift(space.lists, 64 * space.starts[side]), 0
        for index in range(facts[CANDIDATES]):
            v = int64(listed[index])
            if _cost(space, v, side) <= state[SPARE]:
                listed[kept] = v
                kept += 1
            else:
                clear_bit(candidates, v)
        if kept < facts[NEED]:
            return False
        unchanged = unchanged + 1 if kept == facts[CANDIDATES] else 0
        facts[CANDIDATES], side = kept, 1 - side
    return True


@inner
def _fill(space: Space, side: int) -> int:
    """Make a side's levels. Returns the least weight of the vertices that it needs."""
    facts, listed = shift(space.sides, _SIDE * side), shift(space.lists, 64 * space.starts[side])
    if facts[CANDIDATES] < facts[NEED]:
        return _IMPOSSIBLE
    if not facts[NEED]:
        return 0
    sizes, words, end = shift(space.sizes, side * space.k), space.starts[2], space.starts[side + 1]
    first, lightest, heaviest = listed[0] // (64 * BLOCK_WORDS) * BLOCK_WORDS, space.k, 0
    for index in range(facts[CANDIDATES]):
        lightest, heaviest = min(lightest, space.weights[listed[index]]), max(heaviest, space.weights[listed[index]])
    for level in range(lightest, heaviest + 1):
        sizes[level] = 0
        for word in range(first, end):
            space.levels[level * words + word] = 0
    for index in range(facts[CANDIDATES]):
        level = space.weights[listed[index]]
        sizes[level] += 1
        set_bit(shift(space.levels, level * words), listed[index])
    margin, weight = lightest, lightest * facts[NEED]
    for level in range(lightest, heaviest):
        if sizes[level] < facts[NEED]:
            margin, weight = level + 1, weight + facts[NEED] - sizes[level]
        sizes[level + 1] += sizes[level]
        for word in range(first, end):
            space.levels[(level + 1) * words + word] |= space.levels[level * words + word]
    facts[FIRST_WORD], facts[LIGHTEST], facts[MARGIN], facts[HEAVIEST] = first, lightest, margin, heaviest
    space.state[WORK] += 40 + 4 * facts[CANDIDATES] + (heaviest - lightest + 1) * (end - first)
    return weight


@inner
def _cost(space: Space, v: int, home: int) -> int:
    """No more than what a solution with v weighs beyond the lightest filling. `home` is its side, or -1 for a member.

    A level's *shortfall* is how many non-neighbours of v it must give, if it is to give as many as in that filling.
    """
    words, weight = space.starts[2], space.weights[v]
    row, slack, cost, crowding, paired = shift(space.rows, v * words), space.k - 1 - weight, 0, 0, 0
    for side in range(2):
        facts, sizes = shift(space.sides, _SIDE * side), shift(space.sizes, side * space.k)
        shortfalls, number = shift(space.shortfalls, side * (space.k + 1)), 0
        shortfalls[0] = 0
        if not facts[NEED]:
            continue
        first, margin, heaviest = facts[FIRST_WORD], facts[MARGIN], facts[HEAVIEST]
        width, unavoidable = general_width(space.starts[side + 1] - first), 0
        if side == home:
            cost += max(weight - margin, 0)
        for level in range(heaviest, facts[LIGHTEST] - 1, -1):
            space.state[WORK] += 8 + (space.starts[side + 1] - first) // 8
            near = count(
                table(shift(row, first), width)[0] & table(shift(space.levels, level * words + first), width)[0]
            )
            shortfall = min(facts[NEED] - (side == home and weight > level), sizes[level]) - near
            if level == heaviest:
                unavoidable = max(shortfall, 0)
                slack -= unavoidable
                if slack < 0:
                    return _IMPOSSIBLE
            if margin - 1 <= level <= margin:
                crowding += sizes[level] - near
            if shortfall > unavoidable:
                # They are kept in falling order, with a zero at the end.
                place = number = number + 1
                shortfalls[number] = 0
                while place > 1 and shortfalls[place - 2] < shortfall - unavoidable:
                    shortfalls[place - 1] = shortfalls[place - 2]
                    place -= 1
                shortfalls[place - 1] = shortfall - unavoidable
        paired = max(paired, number)
    # The slack is shared between the sides. Each level of one is paired with a level of the other, largest first.
    one, other = space.shortfalls, shift(space.shortfalls, space.k + 1)
    for _ in range(paired):
        cost += max(one[0] + other[0] - slack, 0)
        one, other = shift(one, int64(one[0] > 0)), shift(other, int64(other[0] > 0))
    space.scores[v] = crowding + cost - weight
    return cost


@inner
def _branch(space: Space, candidates: Span, side: int) -> None:
    """Stack the node without its least promising light candidates of that side, and then a child with each."""
    state, words, facts = space.state, space.starts[2], shift(space.sides, _SIDE * side)
    listed = shift(space.lists, 64 * space.starts[side])
    state[OPEN] += 1
    for _ in range(min(1 + facts[CANDIDATES] // _STRIDE, _MOST_CHILDREN)):
        worst, highest = -1, -_IMPOSSIBLE
        for index in range(facts[CANDIDATES]):
            v = listed[index]
            if space.scores[v] > highest and space.weights[v] <= facts[MARGIN]:
                worst, highest = v, space.scores[v]
        if worst < 0:
            return
        space.scores[worst] = -_IMPOSSIBLE
        clear_bit(candidates, worst)
        for word in range(words):
            space.stack[state[OPEN] * words + word] = candidates[word]
        space.depths[state[OPEN]], space.newest[state[OPEN]] = state[DEPTH] + 1, worst
        state[OPEN] += 1
        state[WORK] += words + facts[CANDIDATES]
