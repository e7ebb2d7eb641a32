"""Work on the sparse graph before and between searches: peeling, heuristics, co-pruning, decomposition."""
