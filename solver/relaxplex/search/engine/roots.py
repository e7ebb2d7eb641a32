"""The start of one root's subproblem. Triangles are counted only here, inside neighbourhoods that could matter.

The listing search starts here too, so a rule must keep every k-plex that reaches the target, and not just one.
"""

import numpy as np

from relaxplex.bitset.dense import ONE
from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.span import spans
from relaxplex.runtime.intrinsics import atomic_add, atomic_load
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.state.sparse import (
    EXCLUDED,
    FINAL,
    FREE,
    RETREAT,
    TRAIL,
    Sparse,
    decide,
    flip_edges,
    load_members,
    mark_members,
    marked_neighbours,
)
from relaxplex.search.engine.state.workspace import (
    CAPACITY,
    DEPTH,
    ROOTS_TAKEN,
    WORK,
    Workspace,
    has_quota,
    target_size,
)

_NOT_TWO_HOPS = -(1 << 30)


@kernel
def open_roots(workspace: Workspace, sparse: Sparse) -> None:
    """Take roots until one starts a search, or none is left, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and not graph.state[TRAIL] and has_quota(space.state):
        root = graph.n - 1 - atomic_add(space.shared, ROOTS_TAKEN, 1)
        target = target_size(space)
        if not _may_reach(graph, root, target):
            return
        _open_root(space, graph, root, target)


@inline
def has_roots(space: Workspace, graph: Sparse) -> bool:
    root = graph.n - 1 - atomic_load(space.shared, ROOTS_TAKEN)
    return _may_reach(graph, root, target_size(space))


@inline
def _may_reach(graph: Sparse, root: int, target: int) -> bool:
    """Roots are taken by falling core number, so none after the first that fails this can pass."""
    return root >= 0 and graph.cores[root] + graph.k >= target


@inline
def _open_root(space: Workspace, graph: Sparse, root: int, target: int) -> None:
    """Dismiss the root, or start the dense search on its two-hop neighbourhood, or else start the frontier search."""
    k, start = graph.k, graph.later[root]
    degree = graph.offsets[root + 1] - start
    space.state[WORK] += 10
    if degree + k < target or (graph.required[0] and graph.required[1] < root):
        return
    for place in range(degree):
        graph.members[place] = graph.neighbours[start + place]
    near = degree
    if target > 2 * k:
        near = _sift_neighbours(space, graph, degree, target)
        near = _peel_neighbours(space, graph, near, target) if near + k >= target else 0
    if near + k < target:
        return
    if target >= 2 * k - 1:
        candidates = _add_second_hop(space, graph, root, near, target - 2 * k + 2) if k > 1 else near
        if candidates < space.state[CAPACITY]:
            graph.members[candidates] = root
            free = _set_required_apart(graph, root, candidates)
            if candidates + 1 >= target and free >= 0:
                load_members(space, graph, free, candidates + 1)
            return
    decide(graph, root, FINAL)
    kept = 0
    for slot in range(start, start + degree):
        if kept < near and graph.members[kept] == graph.neighbours[slot]:
            kept += 1
        else:
            decide(graph, graph.neighbours[slot], EXCLUDED)
    for index in range(1, graph.required[0] + 1):
        if graph.status[graph.required[index]] == FREE:
            decide(graph, graph.required[index], FINAL)
        elif graph.status[graph.required[index]] == EXCLUDED:
            graph.state[RETREAT] = 1


@inline
def _set_required_apart(graph: Sparse, root: int, n: int) -> int:
    """Move the required vertices to the end of the first n `members`. Returns how many are before them, or else -1."""
    for index in range(1, graph.required[0] + 1):
        v, place = graph.required[index], 0
        if v != root:
            while place < n and graph.members[place] != v:
                place += 1
            if place == n:
                return -1
            n -= 1
            graph.members[place], graph.members[n] = graph.members[n], v
    return n


@inline
def _sift_neighbours(space: Workspace, graph: Sparse, n: int, target: int) -> int:
    """One sweep of `_peel_neighbours` with no matrix. Most roots fail it within their first few neighbours."""
    members, degrees, least = graph.members, graph.buckets, target - 2 * graph.k
    mark_members(graph, n)
    kept = dropped = 0
    for place in range(n):
        v = members[place]
        if n - dropped + graph.k >= target:
            hits = marked_neighbours(space, graph, v)
            if degrees[place] + hits >= least:
                for index in range(hits):
                    degrees[graph.touched[index]] += 1
                members[kept] = v
                kept += 1
            else:
                dropped += 1
        graph.marks[v] = degrees[place] = 0
    return kept


@inline
def _peel_neighbours(space: Workspace, graph: Sparse, n: int, target: int) -> int:
    """Two adjacent members share target - 2k others. Keep the neighbours that can, in order; return their number."""
    words, least = n // 64 + 1, target - 2 * graph.k
    rows, degrees = graph.ego, graph.buckets
    for index in range(n * words):
        rows[index] = 0
    flip_edges(space, graph, n, rows, words)
    doomed, end = graph.touched, 0
    for v in range(n):
        for index in range(words):
            degrees[v] += count_bits(rows[v * words + index])
        doomed[end] = v
        end += degrees[v] < least
    done = 0
    while done < end and n - end + graph.k >= target:
        v = doomed[done]
        done += 1
        for index in range(words):
            rest = np.uint64(rows[v * words + index])
            while rest:
                w = 64 * index + count_bits(~rest & (rest - ONE))
                rest &= rest - ONE
                doomed[end] = w
                end += degrees[w] == least
                degrees[w] -= 1
    kept = 0
    for v in range(n):
        graph.members[kept] = graph.members[v]
        kept += degrees[v] >= least
        degrees[v] = 0
    return kept


@inline
def _add_second_hop(space: Workspace, graph: Sparse, root: int, near: int, least: int) -> int:
    """Append the root's later non-neighbours that have `least` of the `near` first members as neighbours."""
    marks, touched = graph.marks, 0
    for slot in range(graph.later[root], graph.offsets[root + 1]):
        marks[graph.neighbours[slot]] = _NOT_TWO_HOPS
    for place in range(near):
        u = graph.members[place]
        slot = graph.offsets[u + 1] - 1
        while slot >= graph.offsets[u] and graph.neighbours[slot] > root:
            v = graph.neighbours[slot]
            graph.touched[touched] = v
            touched += marks[v] == 0
            marks[v] += 1
            slot -= 1
        space.state[WORK] += 2 * (graph.offsets[u + 1] - slot)
    size = near
    for index in range(touched):
        v = graph.touched[index]
        graph.members[size] = v
        size += marks[v] >= least
        marks[v] = 0
    for slot in range(graph.later[root], graph.offsets[root + 1]):
        marks[graph.neighbours[slot]] = 0
    return size
