"""The bound of one node: weights on the vertices' needs for neighbours, which are the multipliers of a linear program.

A vertex of weight y pays y for each of the `degree` neighbours that it needs. Each of its edges earns y, of which the
other end is *credited* a part and the vertex keeps the rest. The *values* of a solution's vertices then add up to at
least 0, for any weights and credits. All of these are whole numbers, so the bound is exact.

Good weights come from the program "least total share x, if each v has Σ min(x(u), x(v)) ≥ degree·x(v) over its
neighbours u". It is solved roughly, by the proximal method of multipliers, one vertex at a time. Only speed depends on
that. The weights stay from one node to the next, and only the *live* vertices near S are touched.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.jit import inline, inner
from relaxplex.runtime.memory import require_memory

# Shaver.state. The first three are the lengths of `trail`, `live` and `chosen`. The last four count roots: those of all
# passes, those put off in this pass, those refuted in this graph, and how many of these call for a smaller graph.
TRAIL, LIVE, CHOSEN, WORK, QUOTA, VISITED, NEXT_ROOT, GIVE_UP_AT, ROOTS, PUT_OFF, SHAVED, ENOUGH = range(12)
# Shaver.status. TENTATIVE is in S, with its exclusion still to be searched.
FREE, EXCLUDED, FINAL, TENTATIVE = range(4)

WHOLE = 1 << 12
"""The share of a vertex that is taken."""
PRICE = WHOLE // 3
"""What a whole share costs, in units of value. A higher price takes longer steps."""
DECIDED = 1 << 50
"""It is added to the pull of a member and taken from that of an excluded vertex, and outweighs all credits."""
_LONGEST_ROW = 2048
"""A vertex of more neighbours gets no weight. They are easy to find, and slow to read."""
_HEAVIEST = 8 * WHOLE
_NEGLIGIBLE = WHOLE // 8
"""A vertex of no greater share is given no weight."""
_DAMPING = 0.85


class Shaver(NamedTuple):
    """Arrays in Python, and spans inside the kernel."""

    n: int
    size: int
    degree: int
    """A solution has `size` vertices, and each has `degree` neighbours in it."""
    longest_row: int
    offsets: Any
    neighbours: Any
    credits: Any
    """Beside `neighbours`: from 0 to the weight of the row's vertex."""
    weights: Any
    kept: Any
    """What a vertex keeps of its edges' earnings, less what it pays. Its value is this and all that it is credited."""
    shares: Any
    """As of the last sweep; from 0 to WHOLE."""
    pulls: Any
    """Value + share - PRICE, and DECIDED. Cut to the range of a share, it is the next share."""
    live: Any
    """At least the vertices that have a weight, a share or a positive pull."""
    is_live: Any
    choices: Any
    """Of a member: at least its neighbours that are not excluded; n if it lacks none, or if its row is too long."""
    surpluses: Any
    """Scratch: the amounts by which the values of free vertices pass the price."""
    status: Any
    trail: Any
    """The root, then the vertices decided since, in order."""
    chosen: Any
    tried: Any
    """Flags: the vertices that are not to be roots in this pass, or have been."""
    state: Any


def new_shaver(graph: Graph, k: int, size: int, tried: np.ndarray) -> Shaver:
    n = graph.n
    require_memory(8 * graph.m + 48 * n, "shaving the core")
    return Shaver(
        n=n,
        size=size,
        degree=size - k,
        longest_row=_LONGEST_ROW,
        offsets=graph.offsets,
        neighbours=graph.neighbours,
        credits=np.zeros(2 * graph.m, np.int32),
        weights=np.zeros(n, np.int32),
        kept=np.zeros(n, np.int64),
        shares=np.zeros(n, np.int32),
        pulls=np.full(n, -PRICE, np.int64),
        live=np.empty(n + 1, np.int32),
        is_live=np.zeros(n, np.uint8),
        choices=np.empty(n, np.int32),
        surpluses=np.empty(n + 1, np.int64),
        status=np.zeros(n, np.int8),
        trail=np.empty(n, np.int32),
        chosen=np.empty(size, np.int32),
        tried=tried,
        state=np.zeros(ENOUGH + 1, np.int64),
    )


@inline
def clip(value: int, highest: int) -> int:
    return min(max(value, 0), highest)


@inline
def enliven(shaver: Shaver, v: int) -> None:
    if shaver.pulls[v] > 0 and not shaver.is_live[v]:
        shaver.live[shaver.state[LIVE]], shaver.is_live[v] = v, 1
        shaver.state[LIVE] += 1


@inline
def exclude(shaver: Shaver, v: int) -> None:
    shaver.trail[shaver.state[TRAIL]], shaver.status[v] = v, EXCLUDED
    shaver.state[TRAIL] += 1
    shaver.pulls[v] -= DECIDED


@inner
def set_weight(shaver: Shaver, v: int, weight: int, share: int) -> None:
    """Each neighbour is credited what lifts it to v's share, as far as the weight goes."""
    pulls, credits, kept = shaver.pulls, shaver.credits, -weight * shaver.degree
    for slot in range(shaver.offsets[v], shaver.offsets[v + 1]):
        u = shaver.neighbours[slot]
        without = pulls[u] - credits[slot]
        credit = clip(share - without, weight)
        credits[slot], pulls[u] = credit, without + credit
        kept += weight - credit
        enliven(shaver, u)
    pulls[v] += kept - shaver.kept[v]
    shaver.weights[v], shaver.kept[v] = weight, kept
    shaver.state[WORK] += 20 + 2 * (shaver.offsets[v + 1] - shaver.offsets[v])


@inline
def reweigh(shaver: Shaver, v: int) -> bool:
    """Take one Newton step on v's weight and share. False if v has too few neighbours to be in a solution."""
    weight, share, degree = shaver.weights[v], clip(shaver.pulls[v], WHOLE), shaver.degree
    start, end = shaver.offsets[v], shaver.offsets[v + 1]
    shaver.choices[v] = shaver.n
    if end - start > shaver.longest_row or (share <= _NEGLIGIBLE and not weight):
        return True
    # A neighbour reaches v's share, by itself or lifted by v's credit; or it falls short, and may even stay at 0.
    choices = links = reaching = lifted = lifted_pull = short = short_pull = low_pull = 0
    for slot in range(start, end):
        pull = shaver.pulls[shaver.neighbours[slot]] - shaver.credits[slot]
        reaches = pull + weight >= share
        is_lifted, is_short = reaches & (pull < share), (pull + weight > 0) & (pull + weight < share)
        choices += pull > -DECIDED // 2
        links += pull > DECIDED // 2
        reaching += reaches
        lifted += is_lifted
        lifted_pull += pull * is_lifted
        short += is_short
        short_pull += (pull + weight) * is_short
        low_pull += pull + weight if (pull > -DECIDED // 2) & (not reaches) else 0
    shaver.state[WORK] += 40 + end - start
    places = shaver.size - shaver.state[CHOSEN] - (shaver.status[v] == FREE)
    if choices < degree or links + places < degree:
        return False
    if links < degree:
        shaver.choices[v] = choices
    lacking, own_pull = degree - reaching, shaver.pulls[v] - shaver.kept[v] + lifted_pull
    if not weight and lacking * share <= short_pull:
        return True
    if links >= degree or not share:
        weight = clip(own_pull // lacking, weight) if links < degree and lacking > 0 else 0
    else:
        aim, give = (own_pull - lacking * weight) / (1 + lifted), lacking / (1 + lifted)
        step = _step(lacking, aim, give, short_pull, short + 2)
        if step > 0:
            # A long step would wake the neighbours that are at 0, and each of them would then be read.
            step = min(
                step, max(_step(lacking, aim, give, (3 * short_pull + low_pull) // 4, choices - reaching + 1), 0.0)
            )
        weight = clip(weight + int(_DAMPING * step), _HEAVIEST)
    set_weight(shaver, v, weight, clip((own_pull - lacking * weight) // (1 + lifted), WHOLE) if share else 0)
    return True


@inner
def _step(lacking: int, share: float, give: float, supply: int, slope: int) -> float:
    """The added weight at which the supply meets `lacking` shares. It rises by `slope`, a share falls by `give`."""
    step = (lacking * share - supply) / (slope + lacking * give)
    return step if share - give * step <= WHOLE else (lacking * WHOLE - supply) / slope


@inline
def settle(shaver: Shaver) -> int:
    """End a sweep: move to the next shares, and drop the vertices that are no longer live.

    Returns a bound on the total value of a solution.
    """
    state, places = shaver.state, shaver.size - shaver.state[CHOSEN]
    bound, live, rich = places * PRICE, 0, 0
    for index in range(state[LIVE]):
        v = shaver.live[index]
        surplus, share = shaver.pulls[v] - shaver.shares[v], 0
        if shaver.status[v] == FREE:
            share = clip(shaver.pulls[v], WHOLE)
            shaver.surpluses[rich] = surplus
            rich += surplus > 0
        elif shaver.status[v] != EXCLUDED:
            bound += surplus + PRICE - DECIDED
        shaver.shares[v], shaver.pulls[v] = share, surplus + share
        stays = (shaver.weights[v] > 0) | (share > 0) | (surplus > 0)
        shaver.live[live], shaver.is_live[v] = v, stays
        live += stays
    state[WORK] += 100 + 10 * state[LIVE]
    state[LIVE] = live
    return bound + _sum_of_greatest(shaver, rich, places)


@inline
def _sum_of_greatest(shaver: Shaver, n: int, places: int) -> int:
    """No `places` of the first n surpluses add up to more. Any level from 0 up would do; bisection finds a good one."""
    level, step = 0, WHOLE if n > places else 0
    while step > 8:
        above = 0
        for index in range(n):
            above += shaver.surpluses[index] > level + step
        level, step = level + step * (above >= places), step // 2
    total = places * level
    for index in range(n):
        total += max(shaver.surpluses[index] - level, 0)
    return total
