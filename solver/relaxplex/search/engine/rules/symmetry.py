"""Orbital branching: a solution that meets an orbit has a copy that holds the orbit's first vertex.

The orbits are found by colour refinement and individualisation. Hashes only guide that search: an orbit grows only by
a permutation that was checked edge by edge. It does not backtrack, so orbits may come out split, which costs time and
never an answer.
"""

from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.interpreter.choice import not_interpreting
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.jit import inline, inner, kernel, pasted
from relaxplex.search.engine.state.problem import Branch, Problem

MAX_VERTICES = 1024
_MAX_INTERPRETED = 128
"""The search for orbits cannot pause, and on more vertices may take the interpreter longer than the compiler."""
_MAX_ORBIT_SHARE = 0.7
"""With more orbits than this per candidate, the gain does not make up for a fixed branching order."""
_MAX_DEPTH = 24
_ROUNDS = 3
_MAX_WORK = 100_000_000
"""The search for orbits cannot pause, so this cuts it off."""


def split_by_orbits(problem: Problem, branch: Branch, guess: bool = False) -> tuple[list[Branch], int]:
    """Branches that hold a copy of every solution of this one, or none if it has too little symmetry; and the work.

    With `guess` the orbits are not checked, which is good enough for a forecast and for nothing else.
    """
    chosen, candidates = branch.chosen, _feasible_candidates(problem, branch)
    members = np.concatenate([candidates, chosen])
    adjacent = problem.adjacency[np.ix_(members, members)]
    with nullcontext() if len(members) <= _MAX_INTERPRETED else not_interpreting():
        orbit, work = find_orbits(adjacent, np.arange(len(members)) >= len(candidates), guess)
    orbit = orbit[: len(candidates)]
    firsts, sizes = np.unique(orbit, return_counts=True)
    if len(firsts) > _MAX_ORBIT_SHARE * len(candidates):
        return [], work
    links, degrees = adjacent[firsts, len(candidates) :].sum(axis=1), adjacent[firsts].sum(axis=1)
    children, left = [], np.ones(len(candidates), np.bool_)
    # Large orbits go first, since each takes the most candidates away from the later children.
    for first in firsts[np.lexsort((degrees, links, -sizes))]:
        left[first] = False
        children.append(Branch(np.append(chosen, candidates[first]), candidates[left], symmetric=True))
        left[orbit == first] = False
    return [*children, Branch(chosen, candidates[left])], work


def _feasible_candidates(problem: Problem, branch: Branch) -> np.ndarray:
    missed = ~problem.adjacency[branch.chosen]
    full = missed[:, branch.chosen].sum(axis=1) >= problem.k
    missed = missed[:, branch.candidates]
    return branch.candidates[(missed.sum(axis=0) < problem.k) & ~missed[full].any(axis=0)]


class _Search(NamedTuple):
    n: int
    adjacent: Any
    is_chosen: Any
    starts: Any
    targets: Any
    colours: Any
    """Four rows: the colouring with no vertex set apart, one for each side of a map, and a spare."""
    mixed: Any
    signatures: Any
    """The invariant of the colouring with that vertex set apart, or 0 until it is needed."""
    image: Any
    used: Any
    orbit: Any
    work: Any


def find_orbits(adjacent: Flags, is_chosen: Flags, guess: bool = False) -> tuple[Ints, int]:
    """Each vertex's orbit, named by its lowest member, under maps that keep `is_chosen`; and the work spent.

    A `guess` takes vertices that look alike for an orbit. It is far cheaper, and proves nothing.
    """
    n = len(adjacent)
    # A graph and its complement have the same automorphisms.
    rows, columns = np.nonzero(adjacent if 2 * np.count_nonzero(adjacent) < n * n else ~adjacent)
    search = _Search(
        n=n,
        adjacent=np.ascontiguousarray(adjacent).view(np.uint8),
        is_chosen=is_chosen.view(np.uint8),
        starts=np.searchsorted(rows, np.arange(n + 1)),
        targets=columns.astype(np.int32),
        colours=np.tile(is_chosen.astype(np.uint64), 4),
        mixed=np.empty(n, np.uint64),
        signatures=np.zeros(n, np.uint64),
        image=np.empty(n, np.int32),
        used=np.empty(n, np.uint8),
        orbit=np.arange(n, dtype=np.int32),
        work=np.zeros(1, np.int64),
    )
    _merge_orbits(search, 0 if guess else _MAX_WORK)
    if guess:
        _, firsts, classes = np.unique(search.colours[:n], return_index=True, return_inverse=True)
        return firsts[classes].astype(np.int32), int(search.work[0]) + 4 * n * n
    return search.orbit, int(search.work[0])


@kernel
def _merge_orbits(arrays: _Search, max_work: int) -> None:
    search = spans(arrays)
    base, orbit = search.colours, search.orbit
    _refine(search, base, as_long(-1), base)
    for a in range(search.n):
        for b in range(a + 1, search.n):
            open_pair = orbit[a] == a and orbit[b] == b and base[a] == base[b] and search.work[0] < max_work
            if open_pair and _signature(search, a) == _signature(search, b) and _find_map(search, a, b):
                for v in range(search.n):
                    one, other = _lowest(orbit, v), _lowest(orbit, as_long(search.image[v]))
                    orbit[max(one, other)] = min(one, other)
    for v in range(search.n):
        orbit[v] = orbit[orbit[v]]


@inline
def _lowest(orbit: Span, v: int) -> int:
    while orbit[v] != v:
        v = orbit[v]
    return v


@pasted
def _signature(search: _Search, v: int) -> np.uint64:
    if search.signatures[v] == 0:
        search.signatures[v] = _refine(search, search.colours, v, shift(search.colours, search.n))
    return search.signatures[v]


@pasted
def _find_map(search: _Search, a: int, b: int) -> bool:
    """Seek an automorphism that takes a to b, by setting apart one more pair of like vertices at a time."""
    n, base = search.n, search.colours
    left, right, spare = shift(base, n), shift(base, 2 * n), shift(base, 3 * n)
    _refine(search, base, a, left)
    _refine(search, base, b, right)
    for _ in range(_MAX_DEPTH):
        if _map_by_colour(search, left, right):
            return True
        u = _repeated_colour(left, n)
        if u < 0:
            break
        colour, w = left[u], as_long(0)
        invariant = _refine(search, left, u, left)
        while w < n and (right[w] != colour or _refine(search, right, w, spare) != invariant):
            w += 1
        if w == n:
            break
        right, spare = spare, right
    return False


@inline
def _mix(value: np.uint64) -> np.uint64:
    value = (value + np.uint64(0x9E3779B97F4A7C15)) * np.uint64(0xBF58476D1CE4E5B9)
    return (value ^ value >> np.uint64(31)) * np.uint64(0x94D049BB133111EB)


@inner
def _refine(search: _Search, source: Span, v: int, target: Span) -> np.uint64:
    """Colour `target` as `source` with v, if any, set apart, then by neighbours' colours. Returns an invariant."""
    n, mixed = search.n, search.mixed
    for u in range(n):
        target[u] = source[u] + np.uint64(u == v)
    invariant = np.uint64(0)
    for _ in range(_ROUNDS):
        for u in range(n):
            mixed[u] = _mix(target[u])
        for u in range(n):
            colour = _mix(mixed[u])
            for slot in range(search.starts[u], search.starts[u + 1]):
                colour += mixed[search.targets[slot]]
            target[u] = colour
            invariant += _mix(colour)
    search.work[0] += _ROUNDS * (search.starts[n] + 10 * n)
    return invariant


@inline
def _repeated_colour(colours: Span, n: int) -> int:
    """A vertex that shares its colour, or -1."""
    for u in range(n):
        for w in range(u):
            if colours[w] == colours[u]:
                return w
    return -1


@inline
def _map_by_colour(search: _Search, left: Span, right: Span) -> bool:
    """Pair the vertices of equal colour in order, and say whether that is an automorphism."""
    n, image, used = search.n, search.image, search.used
    search.work[0] += n * n
    for w in range(n):
        used[w] = 0
    for u in range(n):
        w = 0
        while w < n and (right[w] != left[u] or used[w]):
            w += 1
        if w == n or search.is_chosen[w] != search.is_chosen[u]:
            return False
        image[u], used[w] = w, 1
        for earlier in range(u):
            if search.adjacent[u * n + earlier] != search.adjacent[w * n + image[earlier]]:
                return False
    return True
