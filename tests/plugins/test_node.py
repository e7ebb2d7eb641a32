"""Compiled code sees the same node as plain Python does, and both agree with Python's own sets."""

import numpy as np
import pytest

import relaxplex
from relaxplex import Cover, Node
from relaxplex.plugins.cells import Cells
from relaxplex.plugins.plugin import Plugin


def random_node(seed, count, size, k=4):
    rng = np.random.default_rng(seed)
    upper = rng.random((count + size, count + size)) < 0.6
    upper[:, count + k - 1 :] = True
    upper = np.triu(upper, 1)
    return Node(k, upper | upper.T, size, need=int(rng.integers(1, 9)))


def mix(total, value):
    return (total * 31 + value) % 1_000_003


def everything(node, cover):
    total, last = node.k * node.need + cover.budget, len(node.candidates) - 1
    kept = [node.candidate_set, node.empty_set, cover.uncovered]
    for u in range(len(node.slack)):
        row, level = node.neighbours(u), node.slack_at_least(u % (node.k + 4) - 1)
        before = row
        row |= node.neighbours(u // 2) - level
        row = (row & kept[2 * (u % 2)]) + last - u
        for v in row:
            total = mix(total, v)
        for value in (len(row), len(before), int(u in level), int(-1 in row), int(row == before), int(not row - level)):
            total = mix(total, value)
        total = mix(total, row.first() if row else node.slack[u])
        for w in node.members:
            total = mix(total, int(node.adjacent(u, w)) + 2 * int(node.adjacent(w, u // 3)))
    for v in cover.uncovered - kept[1]:
        cover.take(v if v % 3 else cover.uncovered.first())
    node.scratch[-1] = len(cover.group)
    return 1 + mix(total, node.scratch[-1] + len(node.scratch))


@pytest.fixture(scope="module")
def plugin():
    return Plugin(everything)


@pytest.mark.parametrize("count, size", [(1, 0), (30, 3), (64, 70), (65, 4), (256, 5), (500, 3), (513, 3)])
def test_compiled_code_agrees_with_python(plugin, count, size):
    node = random_node(count, count, size)
    uncovered = [v for v in range(count) if v % 5 != 1]
    cover = Cover(node, uncovered, 3)
    group, cost = plugin.group(node, uncovered, 3)
    assert cost == everything(node, cover)
    assert group == list(cover.group) == [v for v in uncovered if v % 3 or v == 0]


def test_sets_agree_with_pythons_own():
    node = random_node(1, 70, 3)
    for u in range(73):
        a, b = node.neighbours(u), node.slack_at_least(u % 6)
        x, y = set(np.flatnonzero(node.adjacency[u, :70])), {v for v in range(70) if node.slack[v] >= u % 6}
        for ours, theirs in (a & b, x & y), (a | b, x | y), (a - b, x - y), (a + 69 - u, (x | {69}) - {u}):
            assert (list(ours), len(ours), u in ours) == (sorted(theirs), len(theirs), u in theirs)


def test_a_node_survives_its_text_and_its_cells():
    node = random_node(2, 70, 3)
    for copy in eval(repr(node)), Cells.of(node).node():
        assert (copy.k, copy.need, list(copy.members)) == (node.k, node.need, [70, 71, 72])
        assert (copy.adjacency == node.adjacency).all()


def test_slack_is_the_papers():
    node = Node.from_edges(3, candidates=2, members=2, edges=[(0, 2), (0, 3), (1, 2)])
    assert node.slack.tolist() == [3, 2, 1, 1]


@pytest.mark.parametrize(
    "k, edges, message",
    [(1, [], "members are no 1-plex"), (2, [(0, 1)], "candidate 0 cannot join"), (2, [(0, 3)], "no edge between")],
)
def test_an_impossible_node_is_refused(k, edges, message):
    with pytest.raises(relaxplex.ArgumentError, match=message):
        Node.from_edges(k, candidates=1, members=2, edges=edges)
