"""Reductions of the sparse graph, which all searches share, and the `summary` of a graph that uses them.

peel               stripping by degree, cores, the peel solution and its bound; induced subgraphs
greedy             the hosts' other heuristics for a first k-plex
triangles          triangles per edge; one round of edge deletion
coprune, remnant   core-truss co-pruning (CTCP), resumed as the incumbent grows, and the graph that it shrinks

Each function takes the run's `control` and raises `Stopped` soon after a stop, so that half-made results never reach a
caller. A search wraps its work in `with suppress(Stopped)`.
"""
