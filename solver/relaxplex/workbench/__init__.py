"""Is a bound sound, and how tight is it? docs/reference/workbench.md has the methods.

soundness   `relaxplex.check_bound`, which holds a bound or a group rule against exhaustive search
case        a node, with all else that one call of a bound gets
claims      what a call says of the node, and whether that is refuted
shapes      the seeded nodes on which it is tried
exhaustive  the search, which shares nothing with the solvers
shrinking   from a failure to a small one
failure     how it is shown

tightness   `relaxplex.measure_tightness`, which evaluates bounds on the same nodes
sample      the nodes, drawn from a host's search
completion  their true answers, from our engine

searched    the bounds as the hosts run them, on one node; `covering_call` is its kernel
"""
