"""Reading and writing graphs. `read` and `write` are the entries, and hold the tables of formats.

Each package uses only later ones: `readers`, `delimited`, `objects`, `text`, `schema`, `common`.
"""
