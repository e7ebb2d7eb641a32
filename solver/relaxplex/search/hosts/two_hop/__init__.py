"""What kPlexS and KPLEX share: one small dense search per vertex of the sparse graph.

A k-plex of 2k - 1 vertices or more has diameter 2 at most, so each search keeps to two hops around its root.

    decomposition   heuristics, co-pruning and the loop over roots
    subproblem      the two-hop subgraph of the next root
    node            the state of a dense search, and its bit matrix
    reductions      the rules that run after each inclusion and exclusion
    tree            the depth-first search, and the two hosts' choices of a vertex

KPLEX grew out of kPlexS and branches around a pivot, so the switch between them is called `pivoting`.
"""
