"""All of the harness that imports Snakemake: the Snakefile's `hooks`, and the use of its private `internals`."""
