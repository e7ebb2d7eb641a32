"""The branch and bound that `auto` and listing share. It stands on `rules`, and they on `state`.

proof      shares tasks among the threads, each of which has a `worker`
frontier   the search of a sparse graph: its roots, and adjacency lists, with their rules
explore    the dense search, and its form at k = 1
required   the part of a graph that lies around given vertices
"""
