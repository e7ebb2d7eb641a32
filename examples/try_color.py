"""The paper's TryColor as a group rule. Alone it searches the tree of RelaxGCB, and beside partition groups RelaxPUB's.

relaxplex check-bound try_color.py:try_color
relaxplex solve GRAPH -k 3 -a KPLEX --rule try_color.py:try_color --beside partition
"""


def try_color(node, cover):
    """Take an independent set, find its cost by TISUB, and add what Rules 1 and 2 allow at that cost."""
    free = affordable(node, cover)
    once = twice = group = node.empty_set
    while free:
        v = free.first()
        cover.take(v)
        group += v
        row = node.neighbours(v)
        twice |= once & row
        once |= row
        free = free - v - row
    cost = 1
    while len(group & node.slack_at_least(cost + 1)) > cost:
        cost += 1
    group = rule_1(node, cover, group, cost)
    if cost > 1:
        # Two neighbours in the group are too many for a slack of cost - 1.
        rule_2(node, cover, group, cost, cover.uncovered - (twice & node.slack_at_least(cost - 1)))
    return cost


def affordable(node, cover):
    """More than `budget` vertices whose slack exceeds the budget would cost too much, so only the first ones stay."""
    if cover.budget >= node.k:
        return cover.uncovered
    late = cover.uncovered & node.slack_at_least(cover.budget + 1)
    for _ in range(min(cover.budget, len(late))):
        late -= late.first()
    return cover.uncovered - late


def rule_1(node, cover, group, cost):
    """Add vertices for as long as the loose and the conflicting ones together number at most `cost`."""
    tight = group - node.slack_at_least(cost + 1)
    room = cost - len(group - tight)
    if room == 0:
        return group
    for v in (cover.uncovered - group) & node.slack_at_least(cost):
        conflicts = len(node.neighbours(v) & tight)
        if conflicts < room:
            cover.take(v)
            group += v
            tight -= node.neighbours(v)
            room -= conflicts + 1
            if room == 0:
                break
    return group


def rule_2(node, cover, group, cost, pool):
    """Add vertices that cannot be in a k-plex together with `cost` others of the group."""
    for v in pool - group - node.slack_at_least(cost):
        if len(node.neighbours(v) & group) + node.slack[v] <= cost:
            cover.take(v)
            group += v
