"""The graph: its sparse form, how it is built from edges, its labels, its stored form, and generators.

`check` verifies an answer and `edge_text` has the fingerprint. File formats are in `relaxplex.io`.
"""
