"""Bounds to start from. Each returns the most candidates that a k-plex which holds all the members can take.

relaxplex check-bound bounds.py:by_degree
relaxplex solve GRAPH -k 3 -a RelaxPUB-KPLEX --bound bounds.py:by_degree
"""


def by_degree(node):
    """A member allows its neighbours, and as many others as it has slack."""
    most = len(node.candidates)
    for u in node.members:
        neighbours = 0
        for v in node.candidates:
            neighbours += node.adjacent(u, v)
        most = min(most, neighbours + node.slack[u])
    return most


def by_total_slack(node):
    """The members together can miss no more candidates than their slacks add up to, so take the cheapest first."""
    room = 0
    for u in node.members:
        room += node.slack[u]
    taken = 0
    for misses in range(node.k):
        number = len(with_slack(node, node.k - misses))
        if misses * number > room:
            return taken + room // misses
        taken += number
        room -= misses * number
    return taken


def with_slack(node, slack):
    return node.slack_at_least(slack) - node.slack_at_least(slack + 1)
