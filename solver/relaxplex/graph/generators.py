"""Graphs made from a few numbers: four families of the second DIMACS challenge, and synthetic sparse graphs.

The DIMACS families come out in the published files' own vertex order, with vertex 0 for the files' vertex 1.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags, Ints, Longs
from relaxplex.runtime.memory import require_memory

_MOST_DENSE_VERTICES = 1 << 14
"""The dense families pass through an n x n matrix."""
_HOLES, _COLLAPSED = 0.03, 0.02
"""The shares of a mesh's cells that are left out, and of its nodes that are merged with a neighbour."""


def hamming(length: int, distance: int) -> Graph:
    """All binary words of a length, adjacent when at least `distance` apart: hamming8-4 is `hamming(8, 4)`."""
    _require(1 <= length <= 14, "length must be from 1 to 14")
    return _distant_words(list(range(1 << length)), distance)


def johnson(length: int, weight: int, distance: int) -> Graph:
    """As `hamming`, on the words with `weight` ones only: johnson8-2-4 is `johnson(8, 2, 4)`."""
    _require(0 <= weight <= length <= 64, "weight must be from 0 to length, and length at most 64")
    _require_dense_size(math.comb(length, weight))
    return _distant_words(sorted(sum(1 << i for i in ones) for ones in combinations(range(length), weight)), distance)


def c_fat(n: int, c: float) -> Graph:
    """A ring of floor(n / (c ln n)) cliques, each joined wholly to the next: c-fat200-1 is `c_fat(200, 1)`."""
    _require(n >= 2 and 0 < c <= n / math.log(n), "n must be 2 or more, and c above 0 and at most n / ln n")
    _require_dense_size(n)
    cliques = int(n / (c * math.log(n)))
    clique = np.arange(n, dtype=np.int32) % cliques
    gap = np.abs(clique[:, None] - clique)
    return _from_matrix((gap <= 1) | (gap == cliques - 1))


def keller(dimension: int) -> Graph:
    """The neighbourhood of one vertex in the Keller graph of a dimension: keller4 is `keller(4)`.

    The Keller graph joins two words over {0, 1, 2, 3} that differ in two places or more, in one of them by exactly 2.
    """
    _require(2 <= dimension <= 7, "dimension must be from 2 to 7")
    words = np.array(list(product(range(4), repeat=dimension)), np.uint8)
    words = words[_keller_adjacency(words[:1], words)[0]]
    return _from_matrix(_keller_adjacency(words, words))


def power_law(n: int, m: int, seed: int = 0, exponent: float = 2.5, planted: int = 0, density: float = 0.9) -> Graph:
    """The synthetic graph whose edges `power_law_edges` yields."""
    return Graph.from_edges(np.concatenate(list(power_law_edges(n, m, seed, exponent, planted, density))), n=n)


def power_law_edges(
    n: int,
    m: int,
    seed: int = 0,
    exponent: float = 2.5,
    planted: int = 0,
    density: float = 0.9,
    *,
    chunk_size: int = 1 << 21,
) -> Iterator[Ints]:
    """The edges of a synthetic sparse graph on 0..n-1, as arrays of about `chunk_size` rows and two columns.

    There are m draws from the Chung-Lu model, in which the share of vertices of degree d falls as d ** -exponent.
    Then each pair among `planted` random vertices is joined with probability `density`. No edge comes twice, so the
    draws give a little fewer than m. The graph does not depend on `chunk_size`, and memory does not grow with m.
    """
    _require(2 <= n < 1 << 31 and m >= 0 and seed >= 0, "n must be from 2 to 2**31 - 1, and m and seed at least 0")
    _require(exponent > 2, "exponent must be above 2")
    _require(0 <= planted <= n and 0 <= density <= 1, "planted must be from 0 to n, and density from 0 to 1")
    _require(chunk_size >= 1, "chunk_size must be at least 1")
    _require_dense_size(planted)
    return _power_law_chunks(n, m, np.random.default_rng(seed), exponent, planted, density, chunk_size)


def _power_law_chunks(
    n: int, m: int, rng: np.random.Generator, exponent: float, planted: int, density: float, chunk_size: int
) -> Iterator[Ints]:
    """Vertices are ranked by expected degree, and an edge u < v of ranks is the key u * n + v.

    A chunk holds every edge of a range of u, so removing the repeats within each chunk removes them all.
    Only `rng.random` is used, because NumPy's other distributions may change between its releases.
    """
    vertex_of_rank = np.argsort(rng.random(n), kind="stable").astype(np.int32)
    members = np.flatnonzero(vertex_of_rank < planted)
    first, second = np.nonzero(np.triu(rng.random((planted, planted)) < density, 1))
    dense_keys = members[first] * n + members[second]

    # The ranks below r have a total weight of mass[r] - mass[0].
    power = (exponent - 2) / (exponent - 1)
    mass = np.arange(1.0, n + 2) ** power
    shares = np.concatenate([[0.0], np.cumsum(np.diff(mass) * (mass[n] - mass[1:]))])
    draws_before = np.rint(shares / shares[-1] * m).astype(np.int64)
    cuts = np.searchsorted(draws_before, np.arange(chunk_size, m, chunk_size))

    for low, high in pairwise(sorted({0, *cuts.tolist(), n})):
        u = np.repeat(np.arange(low, high), np.diff(draws_before[low : high + 1]))
        point = mass[u + 1] + rng.random(len(u)) * (mass[n] - mass[u + 1])
        v = np.clip((point ** (1 / power)).astype(np.int64) - 1, u + 1, n - 1)
        start, stop = np.searchsorted(dense_keys, [low * n, high * n])
        keys = _sorted_once_each(np.concatenate([u * n + v, dense_keys[start:stop]]))
        yield vertex_of_rank[np.column_stack(np.divmod(keys, n))]


def nearly_bipartite(
    sides: Sequence[int], across: int, inside: Sequence[int] = (0, 0), seed: int = 0, exponent: float = 2.5
) -> Graph:
    """Two `sides` of so many vertices, with `across` draws of an edge between them and `inside` draws within each.

    The ends are drawn by weight, so that the share of vertices of degree d falls as d ** -exponent, and repeats are
    dropped. With no draws inside it is a two-mode network; with many in a small side, hubs and their periphery.
    The vertices are numbered at random.
    """
    _require(len(sides) == 2 and min(sides) >= 1 and sum(sides) < 1 << 31, "sides must be two numbers of at least 1")
    _require(len(inside) == 2 and min(across, *inside) >= 0, "across, and the two numbers inside, must be at least 0")
    _require(exponent > 1 and seed >= 0, "exponent must be above 1, and seed at least 0")
    require_memory(64 * (sum(sides) + across + sum(inside)), "the graph")
    rng = np.random.default_rng(seed)
    members = np.split(np.argsort(rng.random(sum(sides)), kind="stable").astype(np.int32), [sides[0]])
    masses = [np.cumsum(np.arange(1.0, size + 1) ** (-1 / (exponent - 1))) for size in sides]

    def ends(side: int, draws: int) -> Ints:
        return members[side][np.searchsorted(masses[side], rng.random(draws) * masses[side][-1])]

    blocks = ((0, 1, across), (0, 0, inside[0]), (1, 1, inside[1]))
    edges = [np.column_stack([ends(first, draws), ends(second, draws)]) for first, second, draws in blocks]
    return Graph.from_edges(np.concatenate(edges), n=sum(sides))


def mesh(
    shape: Sequence[int], groups: Sequence[int] = (3, 6), seed: int = 0, split: float = 0.3, zeros: float = 0.0
) -> Graph:
    """The unknowns of a mesh, adjacent when their nodes share an element. Those of one node are twins.

    The mesh starts as a grid of `shape` nodes, in two or three dimensions. A few cells are left out, and a few nodes
    merged. The share `split` of the cells is cut into triangles or tetrahedra, around a random diagonal. Each node
    draws its number of unknowns from `groups`. Last, the share `zeros` of the edges is dropped, which parts twins.
    """
    _require(len(shape) in (2, 3) and min(shape) >= 2, "shape must be two or three numbers of at least 2")
    _require(min(groups, default=0) >= 1 and seed >= 0, "groups must be numbers of at least 1, and seed at least 0")
    _require(0 <= split <= 1 and 0 <= zeros <= 1, "split and zeros must be from 0 to 1")
    nodes = math.prod(shape)
    _require(nodes * max(groups) < 1 << 31, "a mesh must have fewer than 2**31 unknowns")
    require_memory(int(nodes * 3 ** len(shape) * (100 + 16 * np.mean(groups) ** 2)), "the mesh")
    rng = np.random.default_rng(seed)
    links = _linked_nodes(shape, rng, split)
    sizes = np.asarray(groups)[(rng.random(nodes) * len(groups)).astype(np.int64)]
    sizes[np.bincount(links.ravel(), minlength=nodes) == 0] = 0
    edges = _edges_of(links, sizes)
    return Graph.from_edges(edges[rng.random(len(edges)) >= zeros] if zeros else edges, n=int(sizes.sum()))


def _linked_nodes(shape: Sequence[int], rng: np.random.Generator, split: float) -> Longs:
    """The pairs of nodes that share an element, once each. A node is paired with itself too."""
    grid, dimensions = np.arange(math.prod(shape)).reshape(shape), len(shape)
    strides = np.array(grid.strides) // grid.itemsize
    cells = grid[(slice(-1),) * dimensions].ravel()
    cells = cells[rng.random(len(cells)) >= _HOLES]
    merged, movers = grid.ravel().copy(), cells[rng.random(len(cells)) < _COLLAPSED]
    merged[movers] += strides[(rng.random(len(movers)) * dimensions).astype(np.int64)]

    # A corner is a set of axes. Counted from the diagonal's end, two share a simplex if one includes the other.
    corners = np.array(list(product((0, 1), repeat=dimensions))) @ strides
    whole, ends = rng.random(len(cells)) >= split, (rng.random(len(cells)) * len(corners)).astype(np.int64)
    keys = []
    for a, b in [*combinations(range(len(corners)), 2), *((a, a) for a in range(len(corners)))]:
        common = (a ^ ends) & (b ^ ends)
        linked = cells[whole | (common == a ^ ends) | (common == b ^ ends)]
        u, v = merged[linked + corners[a]], merged[linked + corners[b]]
        keys.append(np.minimum(u, v) * grid.size + np.maximum(u, v))
    return np.column_stack(np.divmod(_sorted_once_each(np.concatenate(keys)), grid.size))


def _edges_of(links: Longs, sizes: Longs) -> Ints:
    """Between all the unknowns of each pair of nodes."""
    firsts, (u, v) = (sizes.cumsum() - sizes).astype(np.int32), links.T
    blocks = []
    for i, j in product(range(sizes.max(initial=1)), repeat=2):
        held = (i < sizes[u]) & (j < sizes[v]) & ((u < v) | (i < j))
        blocks.append(np.column_stack([firsts[u[held]] + i, firsts[v[held]] + j]))
    return np.concatenate(blocks)


def _sorted_once_each(keys: Longs) -> Longs:
    """`np.unique` hashes first, which is many times slower than sorting on keys that are nearly all distinct."""
    keys.sort()
    return keys[np.diff(keys, prepend=-1) != 0]


def _distant_words(words: list[int], distance: int) -> Graph:
    _require(distance >= 1, "distance must be at least 1")
    bits = np.array(words, np.uint64)
    return _from_matrix(np.array([np.bitwise_count(word ^ bits) >= distance for word in bits]))


def _keller_adjacency(rows: np.ndarray, columns: np.ndarray) -> Flags:
    differences = np.zeros((len(rows), len(columns)), np.uint8)
    opposite = np.zeros(differences.shape, bool)
    for row_digits, column_digits in zip(rows.T, columns.T, strict=True):
        change = row_digits[:, None] ^ column_digits
        differences += change != 0
        opposite |= change == 2
    return opposite & (differences >= 2)


def _from_matrix(adjacent: Flags) -> Graph:
    np.fill_diagonal(adjacent, False)
    return Graph(np.concatenate([[0], np.cumsum(adjacent.sum(axis=1))]), np.nonzero(adjacent)[1].astype(np.int32))


def _require_dense_size(n: int) -> None:
    _require(n <= _MOST_DENSE_VERTICES, f"a dense graph can have {_MOST_DENSE_VERTICES:,} vertices at most, not {n:,}")


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise ArgumentError(message)
