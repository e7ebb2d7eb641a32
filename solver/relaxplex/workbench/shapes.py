"""Seeded nodes on which a bound is tried.

A fault shows only where the bound is nearly tight. So most nodes hold a k-plex with no edge to spare, or are put
together from such nodes in ways that keep them tight.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from relaxplex.runtime.arrays import Flags, Longs
from relaxplex.workbench.case import Case
from relaxplex.workbench.exhaustive import EXACT_UP_TO, best_completion

Option = TypeVar("Option")

WIDEST = 600
_SIZES = {5: 0.08, 9: 0.27, EXACT_UP_TO: 0.4, 32: 0.11, 64: 0.06, 128: 0.04, 256: 0.02, 512: 0.012, WIDEST: 0.008}
"""The share of nodes with up to so many candidates. Sets of 64, 128, 256 and more each have their own compiled code."""
_KS = 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8


def varied_nodes(rng: Generator, number: int, widest: int = WIDEST) -> Iterator[Case]:
    """At least that many, the small ones first. Those of up to EXACT_UP_TO candidates have a best witness."""
    limits = sorted({min(most, widest) for most in _SIZES})
    shares = list(_SIZES.values())[: len(limits)]
    for (below, most), share in zip(pairwise([0, *limits]), shares, strict=True):
        least = below + 1
        for _ in range(math.ceil(number * share / math.fsum(shares))):
            count = _pick(rng, least, most) if rng.random() < 0.3 else _between(rng, least, most)
            k = _pick(rng, *_KS) if rng.random() < 0.9 else _between(rng, 9, _pick(rng, 12, 24, count + 9))
            case = solved(_shuffled(rng, _node(rng, k, count)))
            yield case
            # Wide nodes are few and slow to draw, so each serves twice.
            if count > 64 and case.size:
                yield case.of_vertices(np.arange(count), count + np.arange(_pick(rng, 0, 0, case.size // 2)))


def solved(case: Case) -> Case:
    return replace(case, witness=best_completion(case))


def changed(rng: Generator, case: Case) -> Case:
    """A node that differs little from this one."""
    count, n = case.count, len(case.adjacency)
    candidates, members, change = np.arange(count), np.arange(count, n), rng.random()
    if change < 0.1:
        return solved(_shuffled(rng, case))
    if change < 0.2 and count < EXACT_UP_TO:
        case = case.of_vertices(np.insert(candidates, _between(rng, 0, count), rng.integers(count)), members)
    elif change < 0.3 and count > 1:
        # As a search goes on: without a candidate, or with it as a member.
        v = rng.integers(count)
        case = case.of_vertices(np.delete(candidates, v), np.append(members, v) if rng.random() < 0.5 else members)
    elif change < 0.45:
        case = replace(case, adjacency=_thinned(rng, case.adjacency, case.k, _plex(case)))
    else:
        adjacency = case.adjacency.copy()
        for _ in range(_between(rng, 1, 3)):
            u, v = rng.integers(count), rng.integers(n)
            adjacency[u, v] = adjacency[v, u] = u != v and not adjacency[u, v]
        case = replace(case, adjacency=adjacency)
    return solved(_made_possible(case))


def _node(rng: Generator, k: int, count: int) -> Case:
    if count <= EXACT_UP_TO:
        return _pick(rng, _drawn, _drawn, _tightened, _tightened, _planted, _planted, _joined, _blown_up)(rng, k, count)
    return _pick(rng, _tightened, _planted, _whole, _whole, _joined, _joined, _blown_up)(rng, k, count)


def _drawn(rng: Generator, k: int, count: int) -> Case:
    """The edges within C, within S and between them, each drawn in one of several ways."""
    size = _pick(rng, 0, 1, _between(rng, 1, k), _between(rng, 1, k + 2), *rng.integers(k, 2 * k + 5, size=2).tolist())
    size = _between(rng, 10, 140) if rng.random() < 0.02 else size
    adjacency = ~np.eye(count + size, dtype=np.bool_)
    adjacency[:count, :count] = _graph(rng, k, count)
    adjacency = _thinned(rng, adjacency, _pick(rng, 1, k, k, k, _between(rng, 1, k)), count + np.arange(size))
    # Each candidate misses the members that it ranks first. With little noise, all miss the same ones.
    fewest, most = sorted(rng.integers(k, size=2))
    misses = rng.integers(fewest, most + 1, size=(count, 1))
    ranks = (np.arange(size) + _pick(rng, 0, 3, 1000, 1000) * rng.random((count, size))).argsort(1).argsort(1)
    adjacency[:count, count:] = ranks >= misses
    adjacency[count:, :count] = adjacency[:count, count:].T
    return _made_possible(Case(k, adjacency, size, np.zeros(count, np.bool_)))


def _graph(rng: Generator, k: int, n: int) -> Flags:
    """Random, or of a few classes, or a ring, or with uneven degrees; or the complement; now and then with noise."""
    kind, v = rng.integers(7), np.arange(n)
    if kind <= 1:
        edges = rng.random((n, n)) < _pick(rng, 0, rng.random(), rng.random(), 2 / n)
    elif kind == 2:
        part = _pick(rng, v // k, v // (k + 1), rng.integers(_between(rng, 1, n), size=n))
        edges = part[:, None] == part
    elif kind == 3:
        part = rng.integers(_between(rng, 2, 5), size=n)
        edges = rng.random((n, n)) < rng.choice([0, 0.5, 1], (5, 5))[part[:, None], part]
    elif kind == 4:
        distance = abs(v[:, None] - v)
        edges = np.isin(np.minimum(distance, n - distance), rng.integers(1, n // 2 + 2, size=_between(rng, 1, k)))
    else:
        weight = rng.random(n)
        edges = weight[:, None] * weight > (rng.random() / 2 if kind == 5 else rng.random((n, n)))
    noise = rng.random((n, n)) < _pick(rng, 0, 0, 0.5 / n)
    upper = np.triu(edges ^ noise ^ (rng.random() < 0.5), 1)
    return upper | upper.T


def _tightened(rng: Generator, k: int, count: int) -> Case:
    return _pared(rng, solved(_drawn(rng, k, count)))


def _whole(rng: Generator, k: int, count: int) -> Case:
    """Every sound bound is tight on it."""
    return _planted(rng, k, count, count)


def _planted(rng: Generator, k: int, count: int, taken: int = 0) -> Case:
    """So many of the candidates, or any number, form a k-plex with S."""
    case = _drawn(rng, k, count)
    taken = taken or _pick(rng, count, max(count - _between(rng, 1, 3), 1), _between(rng, 1, count))
    case = replace(case, witness=np.arange(count) < taken)
    plex = _plex(case)
    case.adjacency[plex[:, None], plex] = plex[:, None] != plex
    return case if rng.random() < 0.15 else _pared(rng, case)


def _pared(rng: Generator, case: Case) -> Case:
    """With the edges taken out that the witness can spare, and a share of the other candidates' edges."""
    adjacency = _thinned(rng, case.adjacency, case.k, _plex(case))
    dropped = rng.random(adjacency.shape) < _pick(rng, 0, 0, rng.random(), 1)
    dropped[_plex(case)] = False
    return _made_possible(replace(case, adjacency=adjacency & ~dropped & ~dropped.T))


def _joined(rng: Generator, k: int, count: int) -> Case:
    """Smaller nodes, with all edges between them. Their best completions add up, and so do most bounds."""
    largest = _pick(rng, max(count // 2, 1), min(count, EXACT_UP_TO))
    parts: list[Case] = []
    left, size = count, 0
    while left:
        # Copies of one part are all as tight as it is.
        if not parts or parts[-1].count > left or rng.random() < 4 / count:
            part = solved(_pick(rng, _tightened, _planted)(rng, k, min(left, _between(rng, 1, largest))))
        # All the members of many parts would outnumber the candidates.
        elif size > count // 4:
            part = part.of_vertices(np.arange(part.count), np.arange(0))
        parts.append(part)
        left, size = left - part.count, size + part.size
    adjacency, candidate, member = np.ones((count + size, count + size), np.bool_), 0, count
    for part in parts:
        places = np.concatenate([candidate + np.arange(part.count), member + np.arange(part.size)])
        adjacency[places[:, None], places] = part.adjacency
        candidate, member = candidate + part.count, member + part.size
    return Case(k, adjacency, size, np.concatenate([part.witness for part in parts]))


def _blown_up(rng: Generator, k: int, count: int) -> Case:
    """A smaller node with copies of some candidates. Each copy fits its original's group, so few bounds rise."""
    base = solved(_node(rng, k, _between(rng, 1, _pick(rng, count, min(count, EXACT_UP_TO)))))
    copied = rng.permutation(base.count)[: _between(rng, 1, base.count)]
    candidates = np.concatenate([np.arange(base.count), rng.choice(copied, count - base.count)])
    case = base.of_vertices(candidates, base.count + np.arange(base.size))
    case.witness[base.count :] = False
    return case


def _thinned(rng: Generator, adjacency: Flags, k: int, plex: Longs) -> Flags:
    """Without edges of `plex` for as long as it stays a k-plex. Taken in order, they leave independent sets."""
    adjacency, inside = adjacency.copy(), adjacency[plex[:, None], plex]
    room = (k - len(plex) + inside.sum(1)).tolist()
    open_ended = np.flatnonzero(np.array(room) > 0).tolist()
    # All pairs would be too many on a wide node.
    pairs = [(i, j) for at, i in enumerate(open_ended) for j in open_ended[at + 1 : at + k + EXACT_UP_TO]]
    order = rng.permutation(len(pairs)).tolist() if rng.random() < 0.7 else range(len(pairs))
    for place in order[: _pick(rng, len(pairs), len(pairs), _between(rng, 0, len(pairs)))]:
        i, j = pairs[place]
        if room[i] > 0 and room[j] > 0 and inside[i, j]:
            inside[i, j] = inside[j, i] = False
            room[i], room[j] = room[i] - 1, room[j] - 1
    adjacency[plex[:, None], plex] = inside
    return adjacency


def _made_possible(case: Case) -> Case:
    """Give each candidate the edges to S that it needs to join it. The matrix is changed in place."""
    count, adjacency = case.count, case.adjacency
    missed = ~adjacency[:count, count:] & (case.slack[count:] > 0)
    missed &= missed.cumsum(1) < case.k
    adjacency[:count, count:], adjacency[count:, :count] = ~missed, ~missed.T
    return case


def _shuffled(rng: Generator, case: Case) -> Case:
    """Greedy bounds depend on the order, and a fault of an index on where the witness lies."""
    count, kind = case.count, rng.integers(6)
    keys = (np.arange(count), case.witness, ~case.witness)[kind] if kind < 3 else rng.random(count)
    return case.of_vertices(np.argsort(keys, kind="stable"), count + rng.permutation(case.size))


def _plex(case: Case) -> Longs:
    return np.concatenate([np.flatnonzero(case.witness), np.arange(case.count, len(case.adjacency))])


def _between(rng: Generator, least: int, most: int) -> int:
    return least + int(rng.random() * (most - least + 1))


def _pick(rng: Generator, *options: Option) -> Option:
    return options[int(rng.random() * len(options))]
