"""Bounds and group rules with a planted fault, and the sound ones that they are made from. All can be compiled."""

import numpy as np


def by_degree(node):
    most = len(node.candidates)
    for u in node.members:
        most = min(most, len(node.neighbours(u)) + node.slack[u])
    return most


def independent_set(node, free):
    group = node.empty_set
    while free:
        v = free.first()
        group += v
        free = free - v - node.neighbours(v)
    return group


def tisub(node, group):
    cost = 1
    while len(group & node.slack_at_least(cost + 1)) > cost:
        cost += 1
    return cost


def by_colours(node):
    left, most = node.candidate_set, 0
    while left:
        group = independent_set(node, left)
        left, most = left - group, most + tisub(node, group)
    return most


def by_partition(node):
    left, most = node.candidate_set, 0
    for u in node.members:
        most += min(len(left - node.neighbours(u)), node.slack[u])
        left &= node.neighbours(u)
    return most + len(left)


def by_need(node):
    """Too few candidates have the neighbours that they need. Its 0 is far below the truth, and still sound."""
    left = node.candidate_set
    for v in node.candidates:
        if len(node.neighbours(v) & left) + node.slack[v] < node.need:
            left -= v
    return node.need if len(left) >= node.need else 0


def colour_rule(node, cover):
    group = independent_set(node, cover.uncovered)
    for v in group:
        cover.take(v)
    return tisub(node, group)


def partition_rule(node, cover):
    for u in node.members:
        if cover.uncovered - node.neighbours(u):
            for v in cover.uncovered - node.neighbours(u):
                cover.take(v)
            return node.slack[u]
    return 1


SOUND = by_degree, by_colours, by_partition, by_need, colour_rule, partition_rule


def saturated(node):
    number = 0
    for u in node.members:
        number += node.slack[u] == 0
    return number


def one_too_low(node):
    return by_colours(node) - 1


def only_from_k_4(node):
    return by_partition(node) - (node.k >= 4)


def only_at_k_1(node):
    return by_colours(node) - (node.k == 1)


def only_above_k_8(node):
    return by_colours(node) - (node.k > 8)


def only_without_slack(node):
    return by_degree(node) - (saturated(node) > 0)


def only_without_members(node):
    return by_colours(node) - (len(node.members) == 0)


def only_with_many_members(node):
    return by_degree(node) - (len(node.members) > 64)


def only_when_it_gains_much(node):
    most = by_colours(node)
    return most - (node.k >= 5 and most >= 6 and 2 * most < len(node.candidates))


def only_in_a_corner(node):
    most = by_partition(node)
    return most - (node.k == 7 and saturated(node) >= 2 and most < len(node.candidates))


def only_at_a_low_need(node):
    return 0 if node.need == 2 and len(node.candidates) >= 12 and not node.neighbours(0) else node.need


def only_above_64(node):
    return min(by_degree(node), 64)


def only_above_512(node):
    return by_colours(node) - (len(node.candidates) > 512)


def only_wide_and_not_trivial(node):
    most = by_colours(node)
    return most - (len(node.candidates) > 128 and node.k >= 3 and most < len(node.candidates))


def one_word_of_neighbours(node):
    most = len(node.candidates)
    for u in node.members:
        word, neighbours = 0, 0
        for v in node.neighbours(u):
            word |= 1 << (v & 63)
        for place in range(64):
            neighbours += word >> place & 1
        most = min(most, neighbours + node.slack[u])
    return most


def count_in_a_byte(node):
    return by_degree(node) & 255


def scratch_taken_for_zeros(node):
    for v in node.candidates:
        node.scratch[v] += 1
    return np.sum(node.scratch[: len(node.candidates)] > 0)


def second_least_slack(node):
    """Takes the largest slack of an independent set for an exception."""
    left, most = node.candidate_set, 0
    while left:
        group = independent_set(node, left)
        cost = tisub(node, group)
        left, most = left - group, most + cost - (cost >= 4 and len(group & node.slack_at_least(cost)) == cost)
    return most


def slack_spent_twice(node):
    """A member's slack is charged for non-neighbours that are in an earlier member's group."""
    left, most = node.candidate_set, 0
    for u in node.members:
        earlier = len(node.candidate_set - left - node.neighbours(u))
        most += min(len(left - node.neighbours(u)), max(node.slack[u] - earlier // 3, 1))
        left &= node.neighbours(u)
    return most + len(left)


def need_met_exactly(node):
    left = node.candidate_set
    for v in node.candidates:
        if node.slack[v] >= 3 and len(node.neighbours(v) & left) + node.slack[v] <= node.need:
            left -= v
    return len(left)


def rule_one_too_cheap(node, cover):
    return max(1, colour_rule(node, cover) - 1)


def rule_2_too_generous(node, cover):
    cost = colour_rule(node, cover)
    for v in cover.uncovered - cover.group:
        if cost >= 4 and len(node.neighbours(v) & cover.group) + node.slack[v] <= cost + 1:
            cover.take(v)
    return cost


def rule_2_forgets_newcomers(node, cover):
    """Counts neighbours in the independent set alone."""
    cost = colour_rule(node, cover)
    group = cover.group
    for v in cover.uncovered - group:
        if len(node.neighbours(v) & group) + node.slack[v] <= cost:
            cover.take(v)
    return cost


def rule_1_forgets_loose_vertices(node, cover):
    cost = colour_rule(node, cover)
    conflicting = node.empty_set
    for v in cover.uncovered - cover.group:
        grown = (conflicting | node.neighbours(v) & cover.group) + v
        if len(grown) <= cost:
            cover.take(v)
            conflicting = grown
    return cost


def rule_cut_to_the_budget(node, cover):
    return min(colour_rule(node, cover), cover.budget)


def rule_only_after_other_groups(node, cover):
    cost = partition_rule(node, cover)
    return cost - (cost > 2 and len(cover.uncovered) < len(node.candidates) and cover.budget == 1)


def rule_only_on_wide_nodes(node, cover):
    cost = colour_rule(node, cover)
    for v in cover.uncovered:
        if v >= 64:
            cover.take(v)
    return cost


_ALL = list(globals().values())
UNSOUND = _ALL[_ALL.index(one_too_low) :]
