"""The exhaustive search, from the top down.

proof      shares tasks among the threads
worker     one thread's search, which `drive` passes among the `stages`
roots      one vertex's subproblem in a `sparse` graph
frontier   the search of adjacency lists, with its `trail`
explore    the dense search of one of the `levels` of a `workspace`, with its `node`, `branching` and `policy`
cliques    the same at k = 1
"""
