"""The upper bounds as the paper prints them, in plain Python, to be read beside it.

The paper is Zheng, Jin and He, "Two New Upper Bounds for the Maximum k-plex Problem". The searches use a budgeted,
compiled form instead.

    In the paper                    Here
    δ⁻                              slack
    GCB                             gcb, over colour_classes
    Lemma 1, TISUB                  tisub for one independent set, tisub_bound over colour_classes
    Rules 1 and 2                   rule_1, rule_2
    Algorithm 1, RelaxColoring      relax_gcb
    Algorithm 2, TryColor           try_color
    PUB                             pub
    Algorithm 3, SelectPartition    select_partition
    DisePUB                         dise_pub
    Algorithm 4, SelectUB           relax_pub

S is a k-plex of the graph and C holds the candidates, both in the graph's own labels; C defaults to all other
vertices. A bound is at least the size of every k-plex that contains S and lies within S and C. The paper assumes that
each candidate could join S, so those that cannot are dropped first. It gives no order for "each vertex": here it is the
order of S and C as passed, or the graph's own order for a set.
"""

# ruff: noqa: E741  (I is the paper's letter)

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from relaxplex.errors import ArgumentError, check_k, check_positive
from relaxplex.graph.sparse import Graph

Vertex = Hashable
Vertices = Iterable[Vertex]


class Group(NamedTuple):
    """The paper's {I, ub}: candidates, and the most that they can add to S."""

    vertices: list[Vertex]
    ub: int


def slack(graph: Graph, k: int, S: Vertices, v: Vertex) -> int:
    """δ⁻(S, v) = k − |S \\ N(v)|: how many more non-neighbours v can take, itself included if it is not yet in S."""
    S = _labels(S, "S")
    return _Node(graph, k, S, [] if v in S else [v]).slack[v]


def colour_classes(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> list[list[Vertex]]:
    """The independent sets of a sequential colouring of C."""
    return _colour_classes(_Node(graph, k, S, C))


def gcb(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """The graph colour bound of Maplex: an independent set adds at most k vertices."""
    node = _Node(graph, k, S, C)
    return len(node.S) + sum(min(len(I), int(k)) for I in _colour_classes(node))


def tisub(graph: Graph, k: int, S: Vertices, I: Vertices) -> int:
    """Lemma 1: the most that the independent set I can add to S."""
    node = _Node(graph, k, S, I)
    if len(_independent_set(node, node.given)) < len(node.given):
        raise ArgumentError("I is not an independent set")
    return _tisub(node, node.C)


def tisub_bound(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """`gcb` with each colour class bounded by Lemma 1."""
    node = _Node(graph, k, S, C)
    return len(node.S) + sum(_tisub(node, I) for I in _colour_classes(node))


def rule_1(graph: Graph, k: int, S: Vertices, I: Vertices, ub: int, v: Vertex) -> bool:
    """Whether v may join I, which adds at most ub to S: at most ub vertices are then loose or in conflict."""
    node = _Node(graph, k, S, [*_labels(I, "I"), v])
    check_positive("ub", ub, least=0)
    return sum(node.slack[u] > ub or not node.N[u].isdisjoint(node.given) for u in node.given) <= ub


def rule_2(graph: Graph, k: int, S: Vertices, I: Vertices, ub: int, v: Vertex) -> bool:
    """Whether v may join I, which adds at most ub to S: v has at most ub − δ⁻(S, v) neighbours in I."""
    node = _Node(graph, k, S, [*_labels(I, "I"), v])
    check_positive("ub", ub, least=0)
    return _rule_2(node, node.given, ub, v)


def relax_gcb(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """Algorithm 1, RelaxColoring."""
    node = _Node(graph, k, S, C)
    UB, C = len(node.S), node.C
    while C:
        I, ub = _try_color(node, C)
        C, UB = _without(C, I), UB + ub
    return UB


def try_color(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> Group:
    """Algorithm 2, TryColor: a maximal independent set, enlarged by the two rules."""
    node = _Node(graph, k, S, C)
    return _try_color(node, node.C)


def _try_color(node: "_Node", C: list[Vertex]) -> Group:
    I = _independent_set(node, C)  # lines 1-3
    ub = _tisub(node, I)  # line 4
    LC = {v for v in I if node.slack[v] > ub}  # line 5
    for v in _without(C, I):  # lines 6-12, Rule 1
        if len(LC) == ub:
            break
        CV = {v} | (node.N[v].intersection(I) - LC)
        if len(LC) + len(CV) <= ub:
            I.append(v)
            LC |= CV
    for v in _without(C, I):  # lines 13-15
        if node.slack[v] < ub and _rule_2(node, I, ub, v):
            I.append(v)
    return Group(I, ub)


def pub(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """The partition bound: each v of S in turn takes its remaining non-neighbours, which add at most δ⁻(S, v)."""
    node = _Node(graph, k, S, C)
    UB, C = len(node.S), node.C
    for v in node.S:
        I, ub = _non_neighbours(node, C, v)
        C, UB = _without(C, I), UB + ub
    return UB + len(C)


def select_partition(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> Group:
    """Algorithm 3, SelectPartition. The group is empty when every candidate is adjacent to all of S."""
    node = _Node(graph, k, S, C)
    return _select_partition(node, node.C)


def _select_partition(node: "_Node", C: list[Vertex]) -> Group:
    best = Group([], 0)
    for v in node.S:
        group = _non_neighbours(node, C, v)
        if _merit(group) > _merit(best):
            best = group
    return best


def dise_pub(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """DisePUB, the partition bound of DiseMKP: Algorithm 3 until only π₀, the common neighbours of S, is left."""
    node = _Node(graph, k, S, C)
    UB, C = len(node.S), node.C
    while (group := _select_partition(node, C)).vertices:
        C, UB = _without(C, group.vertices), UB + group.ub
    return UB + len(C)


def relax_pub(graph: Graph, k: int, S: Vertices, C: Vertices | None = None) -> int:
    """Algorithm 4, SelectUB. Line 5 prints I_R where I_P is meant."""
    node = _Node(graph, k, S, C)
    UB, C = len(node.S), node.C
    while C:
        colour, partition = _try_color(node, C), _select_partition(node, C)
        I, ub = colour if _merit(colour) > _merit(partition) else partition
        C, UB = _without(C, I), UB + ub
    return UB


def _merit(group: Group) -> tuple[Fraction, int]:
    """dise(I) = |I| / ub, with ties going to the larger set. The paper leaves 0 / 0 open; it loses here."""
    return Fraction(len(group.vertices), group.ub or 1), len(group.vertices)


def _tisub(node: "_Node", I: list[Vertex]) -> int:
    slacks = sorted((node.slack[v] for v in I), reverse=True)
    return max((i for i, slack_i in enumerate(slacks, 1) if slack_i >= i), default=0)


def _rule_2(node: "_Node", I: list[Vertex], ub: int, v: Vertex) -> bool:
    return len(node.N[v].intersection(I)) <= ub - node.slack[v]


def _non_neighbours(node: "_Node", C: list[Vertex], v: Vertex) -> Group:
    I = _without(C, node.N[v])
    return Group(I, min(len(I), node.slack[v]))


def _independent_set(node: "_Node", C: list[Vertex]) -> list[Vertex]:
    I: list[Vertex] = []
    for v in C:
        if node.N[v].isdisjoint(I):
            I.append(v)
    return I


def _colour_classes(node: "_Node") -> list[list[Vertex]]:
    classes, C = [], node.C
    while C:
        classes.append(_independent_set(node, C))
        C = _without(C, classes[-1])
    return classes


def _without(vertices: list[Vertex], removed: Vertices) -> list[Vertex]:
    removed = set(removed)
    return [v for v in vertices if v not in removed]


class _Node:
    """The checked arguments: S, the `given` candidates, those of them that can join S as C, and N and δ⁻ of each."""

    def __init__(self, graph: Graph, k: int, S: Vertices, C: Vertices | None) -> None:
        if not isinstance(graph, Graph):
            raise ArgumentError(f"graph must be a relaxplex.Graph, not {type(graph).__name__}")
        check_k(k)
        labels = graph.labels_of(np.arange(graph.n, dtype=np.int32))
        ids = {label: v for v, label in enumerate(labels)}
        self.S = _in_order(S, ids, "S")
        self.given = _without(labels, self.S) if C is None else _in_order(C, ids, "the candidates")
        if both := set(self.S).intersection(self.given):
            raise ArgumentError(f"vertex {both.pop()!r} is both in S and a candidate")
        self.N = {v: {labels[u] for u in graph.neighbours_of(ids[v])} for v in self.S + self.given}
        self.slack = {v: int(k) - len(_without(self.S, neighbours)) for v, neighbours in self.N.items()}
        for v in self.S:
            if self.slack[v] < 0:
                raise ArgumentError(f"S is not a {k}-plex: vertex {v!r} misses {k - self.slack[v]} of its members")
        saturated = [v for v in self.S if self.slack[v] == 0]
        self.C = [v for v in self.given if self.slack[v] > 0 and self.N[v].issuperset(saturated)]


def _in_order(vertices: Vertices, ids: dict[Vertex, int], name: str) -> list[Vertex]:
    listed = _labels(vertices, name)
    for v in listed:
        if not isinstance(v, Hashable) or v not in ids:
            raise ArgumentError(f"{v!r} in {name} is not a vertex of the graph")
    if len(set(listed)) < len(listed):
        raise ArgumentError(f"a vertex occurs twice in {name}")
    return sorted(listed, key=ids.__getitem__) if isinstance(vertices, set | frozenset) else listed


def _labels(vertices: Vertices, name: str) -> list[Vertex]:
    if isinstance(vertices, str) or not isinstance(vertices, Iterable):
        raise ArgumentError(f"{name} must be a collection of vertices, not {vertices!r}")
    return vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)
