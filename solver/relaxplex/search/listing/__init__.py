"""The search for all maximal k-plexes of a given size or more. docs/listing.md explains it and proves its rules.

It is `auto`'s proof with a size to beat that never rises, less the rules that keep only one of several solutions.

    enumeration     from the input graph to counts, or to checked `batches` of results, on any number of threads
    worker     one thread's search; `drive` passes it among `auto`'s roots, the `frontier` and the dense search
    explore    the dense search of one level, with its `node`, `rules` and `branching`
    outsiders  the vertices beyond a level that could extend its results, chosen from the `suspects`
    store      one thread's memory
"""
