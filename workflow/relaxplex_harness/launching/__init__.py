"""A `launch` is one start of Snakemake: what it has left to do, the `plan` of its cost, and its `scheduling`."""
