"""Leaving a level: down to a narrower one, or out with a solution."""

from relaxplex.bitset.counters import lane
from relaxplex.bitset.sets import Bits, count, word_count
from relaxplex.bitset.span import shift
from relaxplex.bitset.squeeze import squeeze
from relaxplex.runtime.intrinsics import atomic_max
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import (
    BEATEN,
    FOUND,
    ID_START,
    ROWS_START,
    SETTLED,
    STACK_START,
    WORDS,
    Workspace,
    is_on,
    push_level,
    words_to_hold,
)


@inline
def is_worth_narrowing(node: Node, live: Bits) -> bool:
    return 4 * words_to_hold(count(live)) <= 3 * word_count(node.width) and is_on(node.state, Technique.RENUMBERING)


@inline
def narrow(space: Workspace, node: Node, live: Bits) -> None:
    """Carry the node over to a new level that holds only its `live` vertices."""
    level, width = node.level, node.width
    settled = level.header[SETTLED]
    for u in node.S - live:
        space.settled[settled] = level.ids[u]
        settled += 1
    header = push_level(space, count(live), settled)
    row, place = shift(space.arena, header[ROWS_START]), header[ID_START]
    for v in live:
        squeeze(row, level.misses[v], live, width)
        space.ids[place], space.slacks[place] = level.ids[v], lane(node.slack, v)
        row, place = shift(row, header[WORDS]), place + 1
    squeeze(shift(space.arena, header[STACK_START]), node.S, live, width)
    squeeze(shift(space.arena, header[STACK_START] + header[WORDS]), node.C, live, width)


@inline
def record(space: Workspace, node: Node) -> None:
    size = node.level.header[SETTLED]
    for index in range(size):
        space.best[index] = space.settled[index]
    for v in node.S | node.C:
        space.best[size] = node.level.ids[v]
        size += 1
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)
