"""Rules of the proof. docs/internals/auto.md states and proves each.

reductions  those of a dense node, with the `knapsack` and the groups of `cover`
classes     those at k = 1; `conflicts` strengthens both
gains       those of the frontier
symmetry    branching by `orbits`
components  a complement that falls apart
"""
