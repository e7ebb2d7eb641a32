"""The search that shows a vertex to be in no k-plex of a given size. One that takes too long is put off."""

from relaxplex.bitset.span import spans
from relaxplex.runtime.jit import inline, inner, kernel
from relaxplex.search.auto.shaving.weights import (
    CHOSEN,
    DECIDED,
    ENOUGH,
    EXCLUDED,
    FINAL,
    FREE,
    GIVE_UP_AT,
    LIVE,
    NEXT_ROOT,
    PRICE,
    PUT_OFF,
    QUOTA,
    ROOTS,
    SHAVED,
    TENTATIVE,
    TRAIL,
    VISITED,
    WORK,
    Shaver,
    enliven,
    exclude,
    reweigh,
    set_weight,
    settle,
)

PAUSED, THINNED, PASSED, FOUND = range(4)
"""Why `shave` returns. THINNED: so many vertices are gone that the rows are worth building anew."""
_NONE = -1
_LEAST_PATIENCE = 100_000
_MOST_SWEEPS = 15


@kernel
def shave(arrays: Shaver) -> int:
    """Take the untried vertices as roots, in order, and exclude for good those that are refuted."""
    shaver = spans(arrays)
    state = shaver.state
    while state[WORK] < state[QUOTA]:
        if not state[TRAIL]:
            while state[NEXT_ROOT] < shaver.n and shaver.tried[state[NEXT_ROOT]]:
                state[NEXT_ROOT] += 1
            if state[NEXT_ROOT] == shaver.n:
                return PASSED
            if state[SHAVED] >= state[ENOUGH]:
                return THINNED
            shaver.tried[state[NEXT_ROOT]] = 1
            # A few times the mean; and for the first roots of a pass much more, so that each is decided in the end.
            patience = 3 * state[WORK] // (state[ROOTS] + 16) + state[WORK] // (16 + 16 * state[PUT_OFF])
            state[GIVE_UP_AT] = state[WORK] + _LEAST_PATIENCE + patience
            state[ROOTS] += 1
            _include(shaver, state[NEXT_ROOT], TENTATIVE)
        state[VISITED] += 1
        if state[CHOSEN] == shaver.size and _is_solution(shaver):
            return FOUND
        giving_up = state[WORK] > state[GIVE_UP_AT]
        if giving_up or state[CHOSEN] == shaver.size or not (_survives(shaver) and _branch(shaver)):
            _retreat(shaver, giving_up)
    return PAUSED


@inner
def _include(shaver: Shaver, v: int, status: int) -> None:
    state = shaver.state
    shaver.trail[state[TRAIL]], shaver.chosen[state[CHOSEN]], shaver.status[v] = v, v, status
    state[TRAIL] += 1
    state[CHOSEN] += 1
    shaver.pulls[v] += DECIDED
    enliven(shaver, v)


@inline
def _is_solution(shaver: Shaver) -> bool:
    for index in range(shaver.size):
        v, links = shaver.chosen[index], 0
        for slot in range(shaver.offsets[v], shaver.offsets[v + 1]):
            links += shaver.status[shaver.neighbours[slot]] >= FINAL
        shaver.state[WORK] += shaver.offsets[v + 1] - shaver.offsets[v]
        if links < shaver.degree:
            return False
    return True


@inline
def _survives(shaver: Shaver) -> bool:
    """Sweep the live vertices until the bound prunes the node, or is unlikely to."""
    last = 0
    for sweep in range(_MOST_SWEEPS):
        for index in range(shaver.state[LIVE]):
            v = shaver.live[index]
            if shaver.status[v] != EXCLUDED and not reweigh(shaver, v):
                if shaver.status[v] != FREE:
                    return False
                exclude(shaver, v)
            if shaver.status[v] == EXCLUDED and shaver.weights[v]:
                set_weight(shaver, v, 0, 0)
        bound = settle(shaver)
        if bound < 0:
            return False
        if sweep and bound > 3 * (last - bound) + 2 * PRICE:
            break
        last = bound
    return True


@inline
def _branch(shaver: Shaver) -> bool:
    """Serve the lacking member that has the fewest choices. False if the node turns out to have no solution.

    Its neighbour of least degree goes first, whose own needs will be the hardest to meet.
    """
    member, fewest, choice = _NONE, shaver.n, _NONE
    for index in range(shaver.state[CHOSEN]):
        if shaver.choices[shaver.chosen[index]] < fewest:
            member = shaver.chosen[index]
            fewest = shaver.choices[member]
    if member == _NONE:
        # Any vertex may start another piece.
        for v in range(shaver.n):
            if shaver.status[v] == FREE:
                choice = v
                break
        shaver.state[WORK] += choice if choice != _NONE else shaver.n
    else:
        least = shaver.n
        for slot in range(shaver.offsets[member], shaver.offsets[member + 1]):
            v = shaver.neighbours[slot]
            if shaver.status[v] == FREE:
                if fewest == shaver.degree:
                    _include(shaver, v, FINAL)
                elif shaver.offsets[v + 1] - shaver.offsets[v] < least:
                    choice, least = v, shaver.offsets[v + 1] - shaver.offsets[v]
    if choice != _NONE:
        _include(shaver, choice, TENTATIVE)
    return choice != _NONE or (member != _NONE and fewest == shaver.degree)


@inline
def _retreat(shaver: Shaver, giving_up: bool) -> None:
    """Undo the trail up to the last tentative vertex, and exclude that one; or undo it all, and exclude none."""
    state = shaver.state
    while state[TRAIL]:
        state[TRAIL] -= 1
        v = shaver.trail[state[TRAIL]]
        status, shaver.status[v] = shaver.status[v], FREE
        shaver.pulls[v] += DECIDED if status == EXCLUDED else -DECIDED
        state[CHOSEN] -= status != EXCLUDED
        enliven(shaver, v)
        if status == TENTATIVE and not giving_up:
            exclude(shaver, v)
            break
    if not state[CHOSEN]:
        # The root's exclusion leaves the trail, and so is never undone.
        state[TRAIL] = 0
        state[PUT_OFF if giving_up else SHAVED] += 1
        _forget(shaver)


@inline
def _forget(shaver: Shaver) -> None:
    """The next root lies elsewhere, and starts with no weights."""
    index = 0
    while index < shaver.state[LIVE]:
        if shaver.weights[shaver.live[index]]:
            set_weight(shaver, shaver.live[index], 0, 0)
        index += 1
    for index in range(shaver.state[LIVE]):
        v = shaver.live[index]
        shaver.pulls[v] -= shaver.shares[v]
        shaver.shares[v] = shaver.is_live[v] = 0
    shaver.state[LIVE] = 0
