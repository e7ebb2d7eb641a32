# Proofs of DIMACS2 instances that `benchmarks.nearest` ranked as near, and that no source had proved:
#   snakemake --cores 64 prove --configfile workflow/presets/nearest.yaml
name: nearest
graphs:
  - {name: p_hat700-2, k: [6, 7]}
  - {name: p_hat300-3, k: [2]}
  - {name: brock200_3, k: [5]}
  - {name: sanr200_0.7, k: [4]}
  - {name: p_hat700-1, k: [6]}
  # Over an hour of CPU time.
  - {name: sanr400_0.5, k: [6]}
# Every config needs these three, though `prove` does not use them here.
k: [2]
algorithms: [auto]
time_limit: 1800
# The same rounds on any number of cores, so that `benchmarks.replay` can simulate 64.
parts_per_round: 64
