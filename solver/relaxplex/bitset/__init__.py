"""Vertex sets in vector registers, and the dense subproblems that hold them.

A kernel that takes a `Width` is compiled once per width. Up to 512 vertices a set is one machine value; above that the
same source becomes loops over 512-bit blocks. Nothing is allocated either way, and nothing is bounds-checked.

    rows = table(span(words), width)      # rows[v] is a view of a set in memory; `rows[v] = ...` stores one
    free = local(width)                   # an empty set in a register, valid until the function returns
    assign(free, rows[u] & rows[v])       # `free = ...` would only rebind the name
    free -= rows[w] | single(w, width)    # &=, |= and -= change a set in place
    for v in free: ...                    # ascending, over a snapshot

`a & b`, `a | b` and `a - b` are lazy: they are evaluated where `count`, `some`, `first`, `contains`, `assign` or a loop
uses them, with the values that the operands have then.

The modules:

    sets, width, lowering  the set type above, and the choice of a width
    span                   unchecked pointers into arrays
    dense, lanes, packed   bit matrices, and vectorised scans of lists and of rows, for the published hosts
    counters               one integer per vertex, and counting for all vertices at once, for the engine
"""
