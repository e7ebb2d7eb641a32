"""One start of Snakemake: what it has left to do, what that costs, and how it is scheduled."""
