"""The budgeted bounds, against a plain-Python covering loop and against enumeration."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from relaxplex import variants
from relaxplex.bitset.dense import Matrix, new_words
from relaxplex.bitset.span import shift, span, spans
from relaxplex.bounds.covering import cover, dise_bound, sequential_bound
from relaxplex.bounds.workspace import enter_candidate, enter_member, new_workspace
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, new_control
from relaxplex.runtime.jit import kernel
from relaxplex.variants import Colouring

COLOURING = [variants.RELAX_GCB, variants.RELAX_PUB, variants.TISUB_ONLY, variants.TISUB_PUB, variants.GCB_PUB]


@kernel
def run_bound(workspace, rows, words, members, candidates, slack, misses, budget, step):
    """Leaves the branching set at the end of `candidates` that `step` points to, and returns its size."""
    work, matrix, count, size = spans(workspace), Matrix(span(rows), words), len(candidates), len(members)
    for i in range(size):
        enter_member(work, i, members[i], slack[members[i]])
    if work.colouring:
        for i in range(count):
            enter_candidate(work, i, candidates[i], slack[candidates[i]], misses[candidates[i]])
        left = cover(work, matrix, count, size, budget)
        for i in range(left):
            candidates[count - left + i] = work.vertex[work.branching[i]]
        return left
    front = shift(span(candidates), 0 if step > 0 else count - 1)
    if work.partition:
        return dise_bound(work, matrix, front, step, count, size, budget)
    return sequential_bound(work, matrix, front, step, count, size, budget, step < 0)


class Node:
    """A random partial k-plex, with the candidates that pass the feasibility filter."""

    def __init__(self, seed, n, most_members=5, density=None):
        rng = np.random.default_rng(seed)
        self.n, self.k = n, int(rng.integers(1, 7))
        upper = np.triu(rng.random((n, n)) < (density or rng.uniform(0.1, 0.95)), 1)
        self.adjacent = upper | upper.T
        self.members, self.candidates = [], rng.permutation(n).tolist()
        for _ in range(rng.integers(0, most_members + 1)):
            if self.candidates:
                self.members.append(self.candidates.pop())
                self.candidates = [v for v in self.candidates if self.is_plex([*self.members, v])]
        self.slack = self.k - (~self.adjacent[:, self.members]).sum(1)
        self.misses = (~self.adjacent[:, self.candidates]).sum(1)

    def is_plex(self, vertices):
        return (~self.adjacent[np.ix_(vertices, vertices)]).sum(1).max(initial=0) <= self.k

    def branching(self, bound, budget, step=1):
        """The branching set, and the counts of colour groups and of all groups."""
        words = -(-self.n // 64)
        rows = new_words(self.n * words)
        packed = np.packbits(np.pad(self.adjacent, ((0, 0), (0, -self.n % 64))), bitorder="little").view(np.uint64)
        rows[: len(packed)] = packed
        control = new_control()
        work = new_workspace(self.n, self.k, bound, control)
        members, listed = np.array(self.members, np.int32), np.array(self.candidates, np.int32)
        left = run_bound(work, rows, words, members, listed, self.slack, self.misses, budget, step)
        return listed[::step][len(listed) - left :].tolist(), control[COLOUR_GROUPS], control[ALL_GROUPS]

    def degree(self, v, among):
        return int(self.adjacent[v, among].sum())

    def plain_colour(self, pool, budget, colouring):
        slack = self.slack if colouring > Colouring.GCB else np.full(self.n, self.k)
        late = [v for v in pool if slack[v] > budget][budget:]
        group = []
        for v in pool:
            if v not in late and not self.degree(v, group):
                group.append(v)
        cost = sum(s >= i for i, s in enumerate(sorted(slack[group], reverse=True), 1))
        if colouring == Colouring.RULES:
            loose = {v for v in group if slack[v] > cost}
            for v in [v for v in pool if v not in group and slack[v] >= cost]:
                grown = loose | {v} | {u for u in group if self.adjacent[u, v]}
                if len(grown) <= cost:
                    group, loose = [*group, v], grown
            for v in [v for v in pool if v not in group and slack[v] < cost]:
                if self.degree(v, group) <= cost - slack[v]:
                    group.append(v)
        return Fraction(len(group), int(cost)), int(cost), group

    def plain_partition(self, pool, budget):
        groups = [[v for v in pool if not self.adjacent[u, v]] for u in self.members]
        costs = [min(len(group), int(self.slack[u])) for u, group in zip(self.members, groups, strict=True)]
        offers = [(Fraction(len(g), c), c, g) for g, c in zip(groups, costs, strict=True) if 0 < c <= budget]
        return max(offers, key=lambda offer: offer[:2], default=(-1, 0, []))

    def plain_branching(self, bound, budget):
        """What `branching` gives when the candidates are listed in key order."""
        pool, memo, kinds = self.candidates, len(self.candidates), []
        while budget > 0 and pool:
            chosen = colour = self.plain_colour(pool, budget, bound.colouring)
            if bound.partition and memo > colour[0]:
                partition = self.plain_partition(pool, budget)
                memo = partition[0]
                chosen = partition if partition[:2] >= colour[:2] else colour
            kinds.append(chosen is colour)
            pool, budget = [v for v in pool if v not in chosen[2]], budget - chosen[1]
            if len(pool) <= budget:
                pool = []
        return pool, sum(kinds), len(kinds)


@pytest.mark.parametrize("bound", [*COLOURING, variants.DISE_PUB, variants.ORIGINAL])
def test_no_branching_set_loses_a_solution(bound):
    pruned = narrowed = 0
    for seed in range(250):
        node = Node(seed, 12)
        for budget in range(len(node.candidates)):
            step = 1 if bound.colouring or seed % 2 else -1
            branching = node.branching(bound, budget, step)[0]
            covered = [v for v in node.candidates if v not in branching]
            assert len(covered) + len(branching) == len(node.candidates)
            # Subsets of a k-plex are k-plexes, so one size stands for all the larger ones.
            assert not any(node.is_plex([*node.members, *more]) for more in combinations(covered, budget + 1))
            narrowed += len(covered) > budget
            if not branching:
                pruned += 1
                break
    assert pruned > 40
    assert narrowed > 100


@pytest.mark.parametrize("bound", COLOURING)
@pytest.mark.parametrize("n", [9, 40, 64, 65, 128, 129, 256, 257, 513, 700])
def test_covering_matches_the_plain_loop_at_every_width(bound, n):
    for seed in range(40 if n < 100 else 4):
        node = Node(seed, n, most_members=3 if seed else 0)
        node.candidates.sort(key=lambda v: np.float32(node.misses[v] / (node.slack[v] - 1 + 1e-8)))
        for budget in (0, 1, 3, 8, 20):
            assert node.branching(bound, budget) == node.plain_branching(bound, budget)


def test_covering_matches_the_plain_loop_on_a_wide_sparse_node():
    node = Node(1, 6000, most_members=0, density=0.002)
    node.candidates.sort(key=lambda v: node.misses[v])
    assert node.branching(variants.TISUB_ONLY, 2 * node.k) == node.plain_branching(variants.TISUB_ONLY, 2 * node.k)
