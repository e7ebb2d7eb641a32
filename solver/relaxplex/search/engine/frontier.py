"""A sparse graph is searched root by root, and on adjacency lists where a matrix would be too large.

Triangles are counted only inside the neighbourhoods of roots that could matter. The listing search starts here too, so
a rule for roots must keep every k-plex that reaches the target, and not just one.

Below 2k-1 vertices a k-plex may be disconnected, so every later vertex is a candidate. A k-plex of exactly s vertices
is a subgraph of minimum degree s - k; the *frontier* search serves the members that still lack neighbours, and hands
over to the dense search as soon as only vertices near S can be afforded.

Its rule is the slack knapsack. `degree` is how many neighbours each member needs, `places` how many vertices are still
to come, and `deficit` how many neighbours the members lack in all. A candidate's gain is the number of lacking members
that it is adjacent to, and the gains of the vertices to come must add up to the deficit.

The rows of hubs in S are not read. Every candidate is taken to be adjacent to them, so `degree` is lowered by their
number, and what they lack is left out of the deficit.
"""

import numpy as np

from relaxplex.bitset.dense import ONE
from relaxplex.bitset.lanes import as_long, count_bits
from relaxplex.bitset.span import shift, spans
from relaxplex.runtime.intrinsics import atomic_add, atomic_load, atomic_max
from relaxplex.runtime.jit import inline, kernel, pasted
from relaxplex.search.engine.state.levels import (
    BEATEN,
    CAPACITY,
    DEPTH,
    FOUND,
    LOWEST_ROOT,
    ROOTS_TAKEN,
    VISITED,
    WORK,
    Workspace,
    has_quota,
    is_on,
    target_size,
)
from relaxplex.search.engine.state.problem import Technique
from relaxplex.search.engine.state.sparse import (
    CHOSEN,
    EXCLUDED,
    FINAL,
    FREE,
    HUBS,
    RETREAT,
    TENTATIVE,
    TRAIL,
    Sparse,
    adjacent,
    decide,
    degree_of,
    flip_edges,
    is_hub,
    load_members,
    mark_members,
    marked_neighbours,
    retreat,
)

_NOT_TWO_HOPS = -(1 << 30)
_NONE = -1
_DENSE_LIMIT = 256
"""The most vertices that a node hands over to the dense search: a matrix whose rows fit a register."""
_LOOKUP_COST = 16
"""Testing one edge takes as long as reading about this many entries."""


@kernel
def open_roots(workspace: Workspace, sparse: Sparse) -> None:
    """Take roots until one starts a search, or none is left, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and not graph.state[TRAIL] and has_quota(space.state):
        root = graph.n - 1 - atomic_add(space.shared, ROOTS_TAKEN, 1)
        target = target_size(space)
        if not _may_reach(space, graph, root, target):
            return
        _open_root(space, graph, root, target)


@inline
def has_roots(space: Workspace, graph: Sparse) -> bool:
    root = graph.n - 1 - atomic_load(space.shared, ROOTS_TAKEN)
    return _may_reach(space, graph, root, target_size(space))


@inline
def _may_reach(space: Workspace, graph: Sparse, root: int, target: int) -> bool:
    """Roots are taken by falling core number, so none after the first that fails this can pass."""
    return root >= space.shared[LOWEST_ROOT] and graph.cores[root] + graph.k >= target


@pasted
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
    # Hubs that suffice as common neighbours would bring most of the graph within two hops.
    if target >= 2 * k - 1 and (k == 1 or _count_hubs(graph, near) < target - 2 * k + 2):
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
def _count_hubs(graph: Sparse, n: int) -> int:
    hubs = 0
    for place in range(n):
        hubs += is_hub(graph, graph.members[place])
    return hubs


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
    marks, touched = graph.marks, as_long(0)
    for slot in range(graph.later[root], graph.offsets[root + 1]):
        marks[graph.neighbours[slot]] = _NOT_TWO_HOPS
    # Long rows go last, since a vertex that is on none but the last `least` - 1 has too few.
    left, shortest, longest = near, 0, space.state[CAPACITY]
    while left:
        for place in range(near):
            u = graph.members[place]
            if shortest < degree_of(graph, u) <= longest:
                touched = _count_row(space, graph, root, u, touched, shortest > 0 and left < least)
                left -= 1
        shortest, longest = longest, 4 * longest
    size = near
    for index in range(touched):
        v = graph.touched[index]
        graph.members[size] = v
        size += marks[v] >= least
        marks[v] = 0
    for slot in range(graph.later[root], graph.offsets[root + 1]):
        marks[graph.neighbours[slot]] = 0
    return size


@inline
def _count_row(space: Workspace, graph: Sparse, root: int, u: int, touched: int, only_touched: bool) -> int:
    """Add one to the mark of each neighbour of u after the root. Returns how many vertices are then in `touched`."""
    slot = graph.offsets[u + 1] - 1
    reach = slot - _LOOKUP_COST * touched
    if only_touched and reach >= graph.offsets[u] and graph.neighbours[reach] > root:
        for index in range(touched):
            graph.marks[graph.touched[index]] += adjacent(graph, u, graph.touched[index])
        space.state[WORK] += 2 * _LOOKUP_COST * touched
        return touched
    while slot >= graph.offsets[u] and graph.neighbours[slot] > root:
        v = graph.neighbours[slot]
        graph.touched[touched] = v
        touched += graph.marks[v] == 0
        graph.marks[v] += 1
        slot -= 1
    space.state[WORK] += 2 * (graph.offsets[u + 1] - slot)
    return touched


@kernel
def search_frontier(workspace: Workspace, sparse: Sparse) -> None:
    """Go on until the root is finished, or a dense search has been started, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and graph.state[TRAIL] and has_quota(space.state):
        frontier_step(space, graph)


@pasted
def frontier_step(space: Workspace, graph: Sparse) -> None:
    """Visit one node, or go back from one."""
    if graph.state[RETREAT]:
        retreat(graph)
        return
    space.state[VISITED] += 1
    target, size = target_size(space), graph.state[CHOSEN]
    degree, places, deficit = target - graph.k - graph.state[HUBS], target - size, as_long(0)
    if graph.n - graph.trail[0] - graph.state[TRAIL] < places:
        graph.state[RETREAT] = 1
        return
    for index in range(size):
        lacking = degree - graph.links[graph.chosen[index]]
        if lacking > places:
            graph.state[RETREAT] = 1
            return
        deficit += 0 if is_unread(graph, graph.chosen[index]) else max(lacking, 0)
    if places > 0:
        _expand(space, graph, degree, places, deficit)
        return
    for index in range(size):
        space.best[index] = graph.chosen[index]
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)


@inline
def is_unread(graph: Sparse, member: int) -> bool:
    return graph.state[HUBS] > 0 and is_hub(graph, member)


@pasted
def _expand(space: Workspace, graph: Sparse, degree: int, places: int, deficit: int) -> None:
    size, touched = graph.state[CHOSEN], mark_gains(space, graph, degree, places)
    if least_gain(graph, deficit, places) <= size and is_on(space.state, Technique.SUPPORT):
        exclude_unsupported(space, graph, touched, degree, places, deficit)
    least, v = least_gain(graph, deficit, places), _NONE
    if deficit and least <= size:
        v = _next_vertex(graph, degree, least)
    candidates = list_candidates(graph, touched, least)
    all_listed = least > 0 or places <= degree
    if not deficit:
        # With no member lacking, any candidate may start another piece.
        v = any_vertex(space, graph) if not all_listed else graph.members[0] if candidates else _NONE
    if v != _NONE and not (all_listed and candidates + size <= min(space.state[CAPACITY], _DENSE_LIMIT)):
        decide(graph, v, TENTATIVE)
        return
    if v != _NONE:
        load_node(space, graph, candidates)
    graph.state[RETREAT] = 1


@inline
def _next_vertex(graph: Sparse, degree: int, least: int) -> int:
    """The lowest neighbour of highest gain of the member with the fewest to spare; _NONE if a member has too few."""
    root, choice, least_spare = graph.trail[0], _NONE, graph.n
    for index in range(graph.state[CHOSEN]):
        u = graph.chosen[index]
        spare, best, best_mark = graph.links[u] - degree, _NONE, 1
        if spare >= 0 or is_unread(graph, u):
            continue
        slot = graph.offsets[u + 1] - 1
        while slot >= graph.offsets[u] and graph.neighbours[slot] > root and spare < least_spare:
            v = graph.neighbours[slot]
            spare += graph.marks[v] > least
            if graph.marks[v] >= best_mark:
                best, best_mark = v, graph.marks[v]
            slot -= 1
        if spare < 0:
            return _NONE
        if spare < least_spare:
            choice, least_spare = best, spare
    return choice


@inline
def any_vertex(space: Workspace, graph: Sparse) -> int:
    """The highest free vertex after the root; negative if there is none."""
    v = start = graph.cursors[graph.state[CHOSEN]]
    while v > graph.trail[0] and graph.status[v] != FREE:
        v -= 1
    graph.cursors[graph.state[CHOSEN]] = v
    space.state[WORK] += 1 + start - v
    return v if v > graph.trail[0] else _NONE


@inline
def mark_gains(space: Workspace, graph: Sparse, degree: int, places: int) -> int:
    """List the candidates next to S in `touched`; mark each with its gain plus one, and count them in `buckets`."""
    root, touched = graph.trail[0], 0
    for index in range(graph.state[CHOSEN]):
        u = graph.chosen[index]
        lacking = graph.links[u] < degree
        slot = graph.offsets[u + 1] - 1
        wanted = (lacking or places <= degree) and not is_unread(graph, u)
        while wanted and slot >= graph.offsets[u] and graph.neighbours[slot] > root:
            v = graph.neighbours[slot]
            fits = (graph.status[v] == FREE) & (graph.links[v] > degree - places)
            fresh = fits & (graph.marks[v] == 0)
            graph.touched[touched] = v
            touched += fresh
            graph.marks[v] += fresh + (fits & lacking)
            slot -= 1
        space.state[WORK] += 20 + 5 * (graph.offsets[u + 1] - slot)
    for index in range(touched):
        graph.buckets[graph.marks[graph.touched[index]] - 1] += 1
    return touched


@inline
def list_candidates(graph: Sparse, touched: int, least: int) -> int:
    """List those of gain `least` or more in `members`, and clear what `mark_gains` left. Returns their number."""
    candidates = 0
    for index in range(touched):
        v = graph.touched[index]
        graph.members[candidates] = v
        candidates += graph.marks[v] > least
        graph.marks[v] = 0
    for gain in range(graph.state[CHOSEN] + 1):
        graph.buckets[gain] = 0
    return candidates


@pasted
def load_node(space: Workspace, graph: Sparse, candidates: int) -> None:
    """Hand the listed candidates and S to the dense search."""
    size = graph.state[CHOSEN]
    for index in range(size):
        graph.members[candidates + index] = graph.chosen[index]
    load_members(space, graph, candidates, candidates + size)


@inline
def exclude_unsupported(space: Workspace, graph: Sparse, touched: int, degree: int, places: int, deficit: int) -> None:
    """Exclude candidates of high gain whose own neighbours, which would have to come too, gain too little."""
    size, passed = graph.state[CHOSEN], 0
    for gain in range(size, 0, -1):
        for index in range(touched if graph.buckets[gain] else 0):
            v = graph.touched[index]
            if graph.marks[v] == gain + 1:
                graph.buckets[gain] -= 1
                if not is_hub(graph, v) and gain + _best_with(space, graph, v, degree, places) < deficit:
                    graph.marks[v] = 0
                    decide(graph, v, EXCLUDED)
                    if least_gain(graph, deficit, places) > size:
                        return
                else:
                    graph.buckets[gain] += 1
                    passed += 1
                    if passed == places:
                        return


@inline
def _best_with(space: Workspace, graph: Sparse, v: int, degree: int, places: int) -> int:
    """The most that the other vertices to come can gain, given that enough of them must be adjacent to v."""
    size, root, slot = graph.state[CHOSEN], graph.trail[0], graph.offsets[v + 1] - 1
    near = shift(graph.buckets, size + 1)
    while slot >= graph.offsets[v] and graph.neighbours[slot] > root:
        near[graph.marks[graph.neighbours[slot]]] += 1
        slot -= 1
    space.state[WORK] += 30 + 3 * (graph.offsets[v + 1] - slot)
    others, total = places - 1, 0
    non_neighbours = others - (degree - graph.links[v])
    for gain in range(size, 0, -1):
        far = min(non_neighbours, graph.buckets[gain] - near[gain + 1])
        taken = min(others, near[gain + 1] + far)
        others, non_neighbours, total = others - taken, non_neighbours - far, total + taken * gain
    for mark in range(size + 2):
        near[mark] = 0
    return total


@inline
def least_gain(graph: Sparse, deficit: int, places: int) -> int:
    """The gain that each vertex to come must have; more than |S| if the deficit cannot be made up."""
    size, others, next_gain = graph.state[CHOSEN], places - 1, 0
    for gain in range(size, 0, -1):
        taken = min(others, graph.buckets[gain])
        others, deficit = others - taken, deficit - taken * gain
        if taken < graph.buckets[gain]:
            next_gain = max(next_gain, gain)
    return max(deficit, 0) if deficit <= next_gain else size + 1
