"""A `launch` is one start of Snakemake: what it has left to do, the `plan` of its cost, and its `scheduling`.

`checks` keeps a plug-in that is not sound out of it.
"""
