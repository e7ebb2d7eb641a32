from relaxplex.bitset.counters import *
from relaxplex.bitset.sets import *
from relaxplex.jit import inline, inner


@inline
def include(level, S, C, slack, v, width):
    add(S, v)
    discard(C, v)
    put(slack, where(level.misses[v], slack - 1, slack))
    C &= slack > -1
    for u in S & (slack == 0) & (level.misses[v] | single(v, width)):
        C -= level.misses[u]


@inline
def knapsack(level, S, C, slack, price, budget, need, extra, forced, width, tune):
    """Returns the room left, negative to prune."""
    top = 0
    while True:
        short = need - count(C & (price <= top))
        if short <= 0:
            break
        budget -= short
        if budget < 0:
            return -1
        top += 1
    last = top + tune[4]
    over, cheap = lanes(width), local(width)
    put(extra, where(C, larger(price - (last + 1), 0), 0))
    if top > budget:
        forced |= C & (price <= top - budget - 1)
    for step in range(last + 1):
        assign(cheap, C & (price <= step))
        size = count(cheap)
        if size == 0:
            continue
        tune[31] += 1
        tally(over, level.slices, cheap)
        put(over, larger(over - slack - max(size - need, 0), 0))
        if step >= top:
            put(over, where(C - cheap, larger(over, 1), over))
        put(extra, extra + over)
    if some(S & (extra > budget)):
        return -1
    C -= extra > budget
    return budget


@inline
def greedy_owners(level, S, C, slack, excess, need, owners, width, tune):
    rest, gain, tight = local(width), lanes(width), local(width)
    assign(rest, C)
    put(gain, excess)
    assign(owners, below(0, width))
    assign(tight, S & (gain > 0))
    budget = 0
    while some(tight):
        if tune[5] == 0:
            u = first(tight & (gain == highest(where(tight, gain, 0))))
            spent = lane(slack, u)
            got = lane(gain, u) + spent
        else:
            u, got, spent = 0, 0, 1
            for w in tight:
                s = lane(slack, w)
                g = lane(gain, w) + s
                if g * spent > got * s:
                    u, got, spent = w, g, s
        if tune[6] and need > budget and got * (need - budget) <= count(rest) * spent:
            break
        budget += spent
        add(owners, u)
        rest -= level.misses[u]
        tune[31] += 1
        tally(gain, level.slices, rest)
        put(gain, gain - slack)
        tight &= gain > 0
    return budget


@inline
def colour_covers(level, pool, slack, allowed, width, tune):
    free, group, apart, near = local(width), local(width), local(width), local(width)
    missed = lanes(width)
    while allowed > 0 and count(pool) > allowed:
        assign(group, below(0, width))
        assign(free, pool)
        if allowed == 1 or tune[9] & 1:
            free &= slack <= allowed - 1
            if not some(free):
                return allowed
        if tune[9] & 2:
            assign(near, free & (slack > 0))
            if some(near):
                assign(free, near)
        assign(apart, pool)
        assign(near, pool)
        while some(free):
            v = last(free)
            add(group, v)
            free &= level.misses[v]
            assign(near, (near & level.misses[v]) | apart)
            apart &= level.misses[v]
        cost = 1
        while count(group & (slack > cost - 1)) > cost:
            cost += 1
        if cost > allowed:
            return allowed
        if tune[9] & 4 and cost > 1:
            loose = count(group & (slack > cost - 1))
            pairs = (cost - loose) >> 1
            near -= group
            near &= slack > cost - 2
            if loose == 0 and cost & 1 == 0 and tune[9] & 16:
                pairs = 1000
                near &= slack <= cost - 1
            near -= apart
            while pairs and some(near):
                v = last(near)
                near &= level.misses[first(group - level.misses[v])] & level.misses[v]
                add(group, v)
                pairs -= 1
        if tune[9] & 8 and cost > 1:
            tally(missed, level.slices, group)
            for v in (pool - group) & (missed - slack > count(group) - cost):
                if count(group - level.misses[v]) + lane(slack, v) < cost:
                    add(group, v)
        pool -= group
        allowed -= cost
    return allowed
