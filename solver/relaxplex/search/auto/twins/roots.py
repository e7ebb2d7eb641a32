"""The search of one root class after another. A node says how many vertices each class gives, and not which."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.counters import LOWEST, Lanes, highest, lane, lanes, lanes_at, larger, put, set_lane, where
from relaxplex.bitset.dense import new_words
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.sets import Bits, Rows, add, assign, contains, discard, first, local, single, some, table
from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.bitset.width import Width
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import NODES, stopped
from relaxplex.runtime.intrinsics import atomic_add, atomic_load, atomic_max
from relaxplex.runtime.jit import inline, kernel, pasted
from relaxplex.search.auto.twins.classes import Classes
from relaxplex.search.engine.state.levels import BEATEN, ROOTS_TAKEN, unshared

WIDTH = Width(2)
LARGEST_K = 127
# Scratch.state. PATIENCE is the most work for one root, and WASTED the work of the roots that needed more.
WORK, QUOTA, PATIENCE, WASTED, VISITED, FOUND = range(6)
_SET, _LANES = WIDTH.words, 8 * WIDTH.words
_FRAME = 2 * _SET + 2 * _LANES
"""The words of a set, of its lanes, and of an open branch."""
_CAPACITY = WIDTH.capacity
_NEAR = -(1 << 30)
_WEIGHINGS = 3


class Scratch(NamedTuple):
    """One thread's memory: arrays in Python, and spans inside the kernel."""

    k: int
    members: Any
    """The classes of the subproblem, the root first."""
    marks: Any
    """All zero between steps."""
    touched: Any
    singles: Any
    """The empty set, and then the set of each place."""
    misses: Any
    stack: Any
    branches: Any
    """Beside `stack`: pairs of a size, and the class that is to give one more vertex."""
    best: Any
    """For the last k-plex that this thread found: pairs of a class and how many of its vertices are in it."""
    state: Any
    shared: Any
    control: Any


def new_scratch(classes: Classes, k: int, shared: Longs, control: Longs) -> Scratch:
    n, singles = len(classes.sizes), np.eye(_CAPACITY + 1, _CAPACITY, -1, np.bool_)
    return Scratch(
        k=k,
        members=np.empty(n + 1, np.int32),
        marks=np.zeros(n, np.int32),
        touched=np.empty(n + 1, np.int32),
        singles=np.packbits(singles, bitorder="little").view(np.uint64),
        misses=new_words(_SET * _CAPACITY),
        stack=new_words(_FRAME * (_CAPACITY + 1)),
        branches=np.zeros(2 * (_CAPACITY + 1), np.int32),
        best=np.zeros(2 * _CAPACITY, np.int32),
        state=unshared(FOUND + 1, np.int64),
        shared=shared,
        control=control,
    )


class Node(NamedTuple):
    width: Width
    misses: Rows
    state: Span
    S: Bits
    """The classes that have given a vertex."""
    C: Bits
    """The classes that may give more."""
    free: Lanes
    """The vertices that a class has not given."""
    slack: Lanes
    missed: Lanes
    """The free vertices of C that a class misses. It saturates above any slack, which can only weaken a rule."""
    score: Lanes
    """The search branches on the class that has the highest."""


@kernel
def search_roots(width: Width, arrays: Classes, memory: Scratch, roots: Ints, settled: np.ndarray) -> None:
    """Take `roots` until none is left or the quota of work is used. Mark those that hold no larger k-plex."""
    classes, space = spans(arrays), spans(memory)
    state = space.state
    while state[WORK] < state[QUOTA] and not stopped(space.control):
        turn = atomic_add(space.shared, ROOTS_TAKEN, 1)
        if turn >= len(roots):
            break
        root, target, before = span(roots)[turn], atomic_load(space.shared, BEATEN) + 1, state[WORK]
        n = _gather(classes, space, root, target) if classes.reaches[root] + space.k > target else 0
        # A part of a subproblem that is too large may still raise the target, and so make it smaller.
        if n == 0 or (_search(width, classes, space, min(n, _CAPACITY)) and n <= _CAPACITY):
            span(settled)[root] = 1
        else:
            state[WASTED] += state[WORK] - before
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0


@pasted
def _gather(classes: Classes, space: Scratch, root: int, target: int) -> int:
    """List in `members` the root and the later classes that share enough vertices with it. 0 if they are too few."""
    members, n, least = space.members, as_long(1), target - 2 * space.k + 2
    members[0] = root
    for slot in range(classes.offsets[root], classes.offsets[root + 1]):
        members[n] = classes.neighbours[slot]
        n += classes.ranks[classes.neighbours[slot]] > classes.ranks[root]
    n, vertices = _peel_neighbours(classes, space, n, least, target - space.k + 1)
    space.state[WORK] += 50
    # The second hop cannot share the root's own vertices.
    if vertices + space.k > target and vertices - classes.sizes[root] >= least:
        near, n = n, _add_second_hop(classes, space, n, least)
        for place in range(near, n):
            vertices += min(classes.sizes[members[place]], space.k - 1)
    return n if vertices >= target else 0


@inline
def _peel_neighbours(classes: Classes, space: Scratch, n: int, least: int, needed: int) -> tuple[int, int]:
    """Keep those of the first n `members` that share `least` vertices. Returns how many, and their vertices.

    It gives up once those are fewer than `needed`.
    """
    members, marks, vertices = space.members, space.marks, classes.reaches[space.members[0]]
    for place in range(n):
        marks[members[place]] = classes.sizes[members[place]]
    # It goes round, until each class has passed since the last was dropped.
    place, passed, left, slots = 0, 1, n, 0
    while passed < left and vertices >= needed:
        place += 1
        if place == n:
            place = 1
        c = members[place]
        shared = marks[c]
        if shared:
            for slot in range(classes.offsets[c], classes.offsets[c + 1]):
                shared += marks[classes.neighbours[slot]]
            slots += 10 + classes.offsets[c + 1] - classes.offsets[c]
            passed += 1
            if shared < least:
                passed, left, vertices = 1, left - 1, vertices - marks[c]
                marks[c] = 0
    kept = 0
    for index in range(n):
        members[kept] = d = members[index]
        kept += marks[d] > 0
        marks[d] = 0
    space.state[WORK] += slots
    return kept, vertices


@inline
def _add_second_hop(classes: Classes, space: Scratch, near: int, least: int) -> int:
    """Append the later classes that are adjacent to `least` vertices of the `near` first members."""
    members, marks, touched, n, rank = space.members, space.marks, 0, near, classes.ranks[space.members[0]]
    for place in range(near):
        marks[members[place]] = _NEAR
    for place in range(1, near):
        c = members[place]
        size = classes.sizes[c]
        for slot in range(classes.offsets[c], classes.offsets[c + 1]):
            space.touched[touched] = d = classes.neighbours[slot]
            touched += marks[d] == 0
            marks[d] += size
        space.state[WORK] += 2 * (classes.offsets[c + 1] - classes.offsets[c])
    # A neighbour of the root that was dropped falls short here too.
    for index in range(touched):
        members[n] = d = space.touched[index]
        n += (marks[d] >= least) & (classes.ranks[d] > rank)
        marks[d] = 0
    for place in range(near):
        marks[members[place]] = 0
    return n


@inline
def _load(node: Node, classes: Classes, space: Scratch, n: int) -> None:
    """Write the matrix of the first n `members`, and make them all candidates."""
    row, singles = local(node.width), table(space.singles, node.width)
    for place in range(n):
        space.marks[space.members[place]] = place + 1
        set_lane(node.free, place, classes.sizes[space.members[place]])
        set_lane(node.slack, place, space.k - 1)
        add(node.C, place)
    for place in range(n):
        c = space.members[place]
        assign(row, singles[place + 1])
        for slot in range(classes.offsets[c], classes.offsets[c + 1]):
            row |= singles[space.marks[classes.neighbours[slot]]]
        node.misses[place] = node.C - row
        space.state[WORK] += 10 + classes.offsets[c + 1] - classes.offsets[c]
    for place in range(n):
        space.marks[space.members[place]] = 0


@pasted
def _search(width: Width, classes: Classes, space: Scratch, n: int) -> bool:
    """Seek ever larger k-plexes that meet the root's class. False if that takes too long."""
    state, misses = space.state, table(space.misses, width)
    node = Node(
        width, misses, state, local(width), local(width), lanes(width), lanes(width), lanes(width), lanes(width)
    )
    _load(node, classes, space, n)
    end, depth, size, choices = state[WORK] + state[PATIENCE], 0, _take(node, as_long(0), as_long(1)), local(width)
    while state[WORK] < end:
        state[VISITED] += 1
        size = _reduce(node, size, atomic_load(space.shared, BEATEN) + 1, choices)
        if size and some(choices):
            c = first(choices & (node.score == highest(where(choices, node.score, LOWEST))))
            _push(node, shift(space.stack, _FRAME * depth))
            space.branches[2 * depth], space.branches[2 * depth + 1] = size, c
            depth += 1
            _exclude(node, c)
            continue
        if size:
            _record(node, classes, space)
        if not depth:
            return True
        depth -= 1
        _pop(node, shift(space.stack, _FRAME * depth))
        size = space.branches[2 * depth] + _take(node, as_long(space.branches[2 * depth + 1]), as_long(1))
    return False


@inline
def _push(node: Node, frame: Span) -> None:
    sets = table(shift(frame, 2 * _LANES), node.width)
    put(lanes_at(frame, node.width), node.free)
    put(lanes_at(shift(frame, _LANES), node.width), node.slack)
    sets[0], sets[1] = node.S, node.C


@inline
def _pop(node: Node, frame: Span) -> None:
    sets = table(shift(frame, 2 * _LANES), node.width)
    put(node.free, lanes_at(frame, node.width))
    put(node.slack, lanes_at(shift(frame, _LANES), node.width))
    assign(node.S, sets[0])
    assign(node.C, sets[1])


@inline
def _take(node: Node, c: int, number: int) -> int:
    add(node.S, c)
    put(node.free, where(single(c, node.width), node.free - number, node.free))
    put(node.slack, where(node.misses[c], node.slack - number, node.slack))
    return number


@inline
def _exclude(node: Node, c: int) -> None:
    """Class c gives no more, nor does any that misses all that c misses: a solution could swap a vertex for c's."""
    C, dominated = node.C, local(node.width)
    assign(dominated, C)
    for d in node.misses[c] & (C | node.S):
        dominated &= node.misses[d]
    C -= dominated


@inline
def _count_missed(node: Node, target: Lanes, among: Bits) -> int:
    """Add to each class the free vertices that it misses `among` some classes. Returns the number of those."""
    vertices = 0
    for c in among:
        put(target, where(node.misses[c], target + lane(node.free, c), target))
        vertices += lane(node.free, c)
        node.state[WORK] += 3
    return vertices


@inline
def _reduce(node: Node, size: int, target: int, choices: Bits) -> int:
    """Returns the node's size, or 0 if it is pruned. With no `choices` to branch on, S and C are a solution."""
    S, C, width = node.S, node.C, node.width
    before, forced, unsafe = local(width), local(width), local(width)
    while True:
        if not _apply_degree_rule(node, target - size):
            return 0
        assign(unsafe, (S | C) & (node.missed > node.slack))
        assign(before, C)
        assign(forced, local(width))
        put(node.score, node.missed)
        if some(unsafe & S) and size < target and not _apply_knapsack(node, unsafe, target - size, forced):
            return 0
        if some(forced - C):
            return 0
        if not some(forced | (before - C)):
            break
        for c in forced:
            size += _take(node, c, lane(node.free, c))
    # A class's first vertex brings a constraint, and the others only add weight.
    assign(choices, unsafe - S)
    if not some(choices):
        for u in unsafe:
            choices |= node.misses[u] & C
    return size


@inline
def _apply_degree_rule(node: Node, need: int) -> bool:
    """Drop the classes that do not fit S, or have too much excess, and count `missed`. False if the node is pruned."""
    S, C, slack, missed = node.S, node.C, node.slack, node.missed
    C &= (slack > -1) & (node.free > 0)
    for u in S & (slack == 0):
        C -= node.misses[u]
    put(missed, lanes(node.width))
    spare = _count_missed(node, missed, C) - need
    node.state[WORK] += 70
    # A count that has saturated is too low after a subtraction, and may pass for safe.
    is_exact = not some((S | C) & (missed > LARGEST_K - 1))
    while spare >= 0 and some(C & (missed - slack > spare)):
        for c in C & (missed - slack > spare):
            discard(C, c)
            put(missed, where(node.misses[c], missed - lane(node.free, c), missed))
            spare -= lane(node.free, c)
    if not is_exact:
        put(missed, lanes(node.width))
        _count_missed(node, missed, C)
    return spare >= 0 and not some(S & ((slack <= -1) | (missed - slack > spare)))


@inline
def _apply_knapsack(node: Node, unsafe: Bits, need: int, forced: Bits) -> bool:
    """The engine's knapsack, with a class's free vertices as one item. False if the node is pruned.

    It drops the classes that are too heavy, and puts in `forced` those that must give all. While it does neither, it
    counts the overloaded members once more.
    """
    S, C, slack, width = node.S, node.C, node.slack, node.width
    weight, cost, missed, overloaded, rung = lanes(width), lanes(width), lanes(width), local(width), local(width)
    assign(overloaded, S & unsafe)
    budget = 0
    for turn in range(_WEIGHINGS):
        for u in overloaded:
            put(weight, where(node.misses[u], weight + 1, weight))
            budget += lane(slack, u)
        put(cost, lanes(width))
        put(missed, lanes(width))
        spare, margin, surplus = budget, 0, -need
        node.state[WORK] += 70
        while True:
            assign(rung, C & (weight == margin))
            assign(overloaded, missed + 1 > slack)
            lack = -surplus
            surplus += _count_missed(node, missed, rung)
            put(cost, cost + larger(missed - slack - max(surplus, 0), 0))
            if surplus >= 0:
                break
            spare, margin = spare + surplus, margin + 1
            if spare < 0:
                return False
        if some(S & (cost > spare)):
            return False
        put(cost, where(weight > margin, larger(cost, 1) + (weight - (margin + 1)), cost))
        if turn == 0:
            put(node.score, node.score + missed + cost)
        assign(forced, C & (weight <= margin - spare - 1))
        if some(forced | (C & (cost > spare))):
            C -= cost > spare
            break
        if lack >= surplus:
            assign(overloaded, missed > slack)
        overloaded &= S & unsafe
        if not some(overloaded):
            break
    return True


@inline
def _record(node: Node, classes: Classes, space: Scratch) -> None:
    size = found = 0
    for place in node.S | node.C:
        c = space.members[place]
        number = classes.sizes[c] - (0 if contains(node.C, place) else lane(node.free, place))
        space.best[2 * found], space.best[2 * found + 1] = c, number
        size, found = size + number, found + 1
    space.state[FOUND] = found
    atomic_max(space.shared, BEATEN, size)
