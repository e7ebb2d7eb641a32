"""Reductions of the sparse graph, which all hosts share.

    cliques     the greedy cliques of kPlexS and KPLEX
    peel        strip by degree; LIFO peel with cores, the peel solution and its bound; degeneracy
    array_peel  DiseMKP's peel
    extend      Maplex's extension of the peel solution
    subgraph    induced subgraphs, renumbered
    triangles   triangles per edge; one round of edge deletion
    coprune     core-truss co-pruning (CTCP), resumed as the incumbent grows

Each function takes the run's `control` and raises `stop.Stopped` soon after a stop, so that half-made results
never reach a caller. A host wraps its work in `with suppress(Stopped)`.
"""
