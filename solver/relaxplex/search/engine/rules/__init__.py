"""The pruning rules of the dense search. docs/internals/auto.md states and proves each.

`reductions` applies them to a node, with the knapsack and the groups of `cover`. `symmetry` branches by orbits.
"""
