"""What users get of the listing search in `relaxplex.search.listing`.

functions   `maximal_kplexes` and the other public functions
lines       results as text
pairs       the co-membership table
clustering  an order for its rows
rehearsal   the steps of `relaxplex compile`
"""
