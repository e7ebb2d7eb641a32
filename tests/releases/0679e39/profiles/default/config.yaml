# Snakemake reads this profile by itself, also beside a cluster profile.

# The default scheduler solves an integer program over every waiting job, and stalls on tens of thousands of them.
# A random sample also shuffles the runs, so that no variant always meets the same neighbours.
scheduler: greedy
scheduler-subsample: 200

keep-going: true
rerun-incomplete: true
# The workflow tracks the config and the records itself. Inputs and parameters differ at every launch.
rerun-triggers: [mtime, code]
# Snakemake's lock outlives a killed process. The workflow takes one that does not.
nolock: true
