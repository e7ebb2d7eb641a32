"""The depth-first search of one level, and its branching.

At k = 1 a group is a colour class, and a vertex has no slack to keep track of. So that case has a search and rules of
its own, which need no tallies and no sliced matrix.
"""

from relaxplex.bitset.counters import LOWEST, Lanes, highest, lane, lanes, lanes_at, put, set_lane, slice_rows, where
from relaxplex.bitset.sets import Bits, add, assign, contains, count, discard, first, last, local, single, some
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import Width, word_count
from relaxplex.runtime.jit import inline, kernel, pasted
from relaxplex.search.engine.rules.reductions import (
    PLEX,
    PRUNED,
    UNDECIDED,
    Knapsack,
    budget_of,
    clear_weights,
    fits_knapsack,
    reduce_node,
)
from relaxplex.search.engine.state.levels import (
    DEPTH,
    ID_START,
    OPEN,
    PREPARED,
    SETTLED,
    VERTICES,
    VISITED,
    WORK,
    Node,
    Workspace,
    count_excess,
    count_misses,
    free_row,
    has_quota,
    is_on,
    is_worth_narrowing,
    make_child,
    narrow,
    pop_branch,
    push_branch,
    record,
    target_size,
    top_level,
)
from relaxplex.search.engine.state.problem import BY_FILLING, COST_WEIGHT, SLACK_WEIGHT, STRIDE, Technique

_MANY, _TIGHT = 24, 4
"""Few vertices are simplicial unless a clique needs many candidates, and at least one in `_TIGHT`."""
_WORTH_A_LEVEL = 3
"""Fewer children do not repay a narrower matrix."""
_FAILURES = 2
"""After this many vertices with no conflict, the later ones seldom have one."""


@kernel
def explore(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state = top_level(space, width), space.state
    node = Node(level, width, state, local(width), local(width), lanes(width), lanes(width), lanes(width))
    knapsack = Knapsack(local(width), lanes(width), local(width), lanes(width), local(width))
    branching, live = local(width), local(width)
    if not level.header[PREPARED]:
        _prepare(space, node)
    while level.header[OPEN]:
        pop_branch(node)
        count_excess(node)
        clear_weights(node, knapsack)
        verdict = UNDECIDED
        while verdict == UNDECIDED:
            if not has_quota(state):
                push_branch(node)
                return
            state[VISITED] += 1
            target = target_size(space) - level.header[SETTLED]
            verdict = reduce_node(node, knapsack, target, space.policy, branching)
            if verdict == UNDECIDED:
                assign(live, node.C | (node.S & (node.excess > 0)))
                if is_worth_narrowing(node, live):
                    narrow(space, node, live)
                    return
                need = target - count(node.S)
                branch(node, knapsack, space.policy, need, branching)
                if need > 0 and not some(branching):
                    verdict = PRUNED
        if verdict == PLEX:
            record(space, node)
    state[DEPTH] -= 1


@inline
def _prepare(space: Workspace, node: Node) -> None:
    """Finish a level of which only the matrix, the first branch and that branch's slacks are written."""
    level, words = node.level, word_count(node.width)
    allowance, slacks = lanes_at(level.allowance, node.width), shift(space.slacks, level.header[ID_START])
    slice_rows(level.slices, level.misses)
    assign(node.S, level.stack[0])
    assign(node.C, level.stack[1])
    count_misses(node, allowance, node.S)
    n = level.header[VERTICES]
    for v in range(n):
        set_lane(allowance, v, min(lane(allowance, v) + slacks[v], n - 1))
    level.header[PREPARED] = 1
    space.state[WORK] += 300 * words * words


@pasted
def branch(node: Node, knapsack: Knapsack, policy: Span, need: int, pool: Bits) -> None:
    """Stack the children that take the least promising vertices of `pool`, and drop those from it and from the node.

    Dropping one of many candidates seldom lets a rule fire, so large nodes drop several before the rules run again.
    Most children fail the knapsack, which is far quicker to try here, with the parent's weights.
    """
    width, misses = node.width, node.level.misses
    child = Node(node.level, width, node.state, local(width), local(width), lanes(width), node.excess, lanes(width))
    score, weight, choices = lanes(width), lanes(width), local(width)
    _score(node, knapsack, policy, score)
    budget, screening = budget_of(node, knapsack.constraints), need > 1 and is_on(node.state, Technique.KNAPSACK)
    for turn in range(1 + count(pool) * policy[STRIDE] // 64):
        assign(choices, pool)
        if policy[BY_FILLING] and some(pool & knapsack.light):
            choices &= knapsack.light
        v = first(choices & (score == highest(where(choices, score, LOWEST))))
        make_child(child, node, v)
        # Unless v is safe, its slack becomes a constraint.
        constrains = 1 if lane(node.excess, v) > 0 else 0
        put(weight, where(misses[v], knapsack.weight + constrains, knapsack.weight))
        if not screening or fits_knapsack(
            child, weight, budget - lane(weight, v) + constrains * lane(node.slack, v), need - 1
        ):
            push_branch(child)
        else:
            node.state[VISITED] += 1
        discard(node.C, v)
        put(node.excess, where(misses[v], node.excess - 1, node.excess))
        if turn == 0 and is_on(node.state, Technique.DOMINANCE):
            _drop_dominated(node, v)
        node.state[WORK] += 30 + 10 * word_count(width)
        pool &= node.C
        if not some(pool):
            break
        put(score, where(misses[v], score - 1, score))


@inline
def _score(node: Node, knapsack: Knapsack, policy: Span, score: Lanes) -> None:
    if policy[BY_FILLING]:
        put(score, knapsack.crowding)
    else:
        put(score, node.excess)
    for _ in range(policy[SLACK_WEIGHT]):
        put(score, score + node.slack)
    for _ in range(-policy[SLACK_WEIGHT]):
        put(score, score - node.slack)
    for _ in range(policy[COST_WEIGHT]):
        put(score, score + node.cost)


@inline
def _drop_dominated(node: Node, v: int) -> None:
    """With v gone, drop each w with no more slack that misses all that v misses: a solution could swap v in for w."""
    width, misses, C = node.width, node.level.misses, node.C
    missed, dominated = local(width), local(width)
    # A member that only v made unsafe still counts.
    assign(missed, misses[v] & (C | (node.S & (node.excess > -1))))
    assign(dominated, C & (node.slack <= lane(node.slack, v)))
    if some(missed):
        # Two rows rule out nearly all, and spare the tally.
        low, high = first(missed), last(missed)
        dominated &= (misses[low] | single(low, width)) & (misses[high] | single(high, width))
        dominated &= where(misses[v], node.excess + 1, node.excess) + node.slack > count(missed & C) - 1
    if some(dominated):
        shared = lanes(width)
        count_misses(node, shared, missed)
        dominated &= where(missed, shared + 1, shared) == count(missed)
        if some(dominated):
            C -= dominated
            count_excess(node)


@kernel
def explore_cliques(width: Width, workspace: Workspace) -> None:
    """Search the top level until it is finished, or has started a narrower one, or the quota of work is used."""
    space = spans(workspace)
    level, state, zeros = top_level(space, width), space.state, lanes(width)
    node = Node(level, width, state, local(width), local(width), zeros, zeros, zeros)
    S, C, pool, stack, header = node.S, node.C, local(width), level.stack, level.header
    while header[OPEN]:
        if not has_quota(state):
            return
        header[OPEN] -= 1
        assign(S, stack[2 * header[OPEN]])
        assign(C, stack[2 * header[OPEN] + 1])
        state[VISITED] += 1
        state[WORK] += 30 + 4 * word_count(width)
        target = target_size(space) - header[SETTLED]
        need = target - count(S)
        if count(C) < need:
            continue
        if need >= _MANY and count(C) <= _TIGHT * need and is_on(state, Technique.FORCING):
            take_simplicial(node)
            need = target - count(S)
        if not some(C):
            if need <= 0:
                record(space, node)
            continue
        assign(pool, C)
        cover_with_classes(node, need - 1, pool)
        if count(pool) >= _WORTH_A_LEVEL and is_worth_narrowing(node, C):
            state[WORK] += 100 + 3 * count(C) * word_count(width)
            narrow(space, node, C)
            return
        for v in pool:
            discard(C, v)
            stack[2 * header[OPEN]] = S | single(v, width)
            stack[2 * header[OPEN] + 1] = C - level.misses[v]
            header[OPEN] += 1
    state[DEPTH] -= 1


@inline
def take_simplicial(node: Node) -> None:
    """Take each candidate that misses at most one other, or two that miss each other: it can replace any of them."""
    misses, C, missed = node.level.misses, node.C, local(node.width)
    size = -1
    while count(C) != size:
        size = count(C)
        node.state[WORK] += size * (2 + word_count(node.width) // 2)
        for v in C:
            assign(missed, misses[v] & C)
            number = count(missed)
            if number <= 2 and contains(C, v) and (number < 2 or some(missed & misses[first(missed)])):
                add(node.S, v)
                discard(C, v)
                C -= missed


@pasted
def cover_with_classes(node: Node, budget: int, pool: Bits) -> None:
    """Take from `pool`, which starts as C, vertices that can give a clique at most `budget` in all."""
    width, misses, rows, base = node.width, node.level.misses, node.level.stack, free_row(node)
    members, fitting, free = local(width), local(width), local(width)
    for number in range(budget):
        assign(fitting, pool)
        assign(members, local(width))
        while some(fitting):
            v = last(fitting)
            add(members, v)
            fitting &= misses[v]
        pool -= members
        if not some(pool):
            break
        rows[base + 2 * number] = members
        add(free, number)
    node.state[WORK] += (count(node.C) - count(pool)) * (3 + word_count(width) // 2) + 6 * budget
    if some(pool) and some(free) and is_on(node.state, Technique.CONFLICTS):
        _absorb(node, free, pool)


@pasted
def _absorb(node: Node, free: Bits, pool: Bits) -> None:
    """A clique holds at most one vertex of an independent set, so all of those can use the same classes."""
    width = node.width
    untried, fitting, used = local(width), local(width), local(width)
    assign(untried, pool)
    failures = 0
    while some(untried) and failures < _FAILURES:
        assign(fitting, untried)
        while some(fitting) and failures < _FAILURES:
            v = last(fitting)
            discard(untried, v)
            if _find_conflict(node, free, v, used):
                discard(pool, v)
                fitting &= node.level.misses[v]
            else:
                discard(fitting, v)
                failures += 1
        free -= used


@inline
def _find_conflict(node: Node, free: Bits, v: int, used: Bits) -> bool:
    """Take v, then the last vertex left in any class, until a class has none. Adds the classes involved to `used`.

    The row after each class gets the vertices that its last vertex ruled out.
    """
    width, misses, rows, base = node.width, node.level.misses, node.level.stack, free_row(node)
    live, waiting, left, order = local(width), local(width), local(width), lanes(width)
    assign(live, node.C - misses[v])
    assign(waiting, free)
    steps, before = 0, -1
    while steps > before:
        before = steps
        node.state[WORK] += 12 + count(waiting) * (2 + word_count(width) // 2)
        for number in waiting:
            assign(left, rows[base + 2 * number] & live)
            if count(left) > 1:
                continue
            if not some(left):
                add(used, number)
                assign(left, rows[base + 2 * number])
                for step in range(steps - 1, -1, -1):
                    cause = lane(order, step)
                    if some(rows[base + 2 * cause + 1] & left):
                        add(used, cause)
                        left |= rows[base + 2 * cause]
                return True
            u = first(left)
            rows[base + 2 * number + 1] = live & misses[u]
            live -= misses[u]
            discard(waiting, number)
            set_lane(order, steps, number)
            steps += 1
            node.state[WORK] += 10
    return False
