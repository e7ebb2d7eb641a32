"""The search for all maximal k-plexes of a given size or more.

docs/internals/listing-search.md explains it and proves its rules.

It is the engine's proof with a size to beat that never rises, less the rules that keep only one of several solutions.

    enumeration    from the input graph to counts, or to checked `batches` of results, on any number of threads
    worker         one thread's search
    explore, node  the dense search of one level, and its rules
    store          a thread's memory, with the vertices beyond a level that could extend its results
    pairs          the co-membership table
"""
