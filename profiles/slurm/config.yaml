# snakemake --profile profiles/slurm
executor: slurm
jobs: 500
local-cores: 4
latency-wait: 60

# One core per submission, so the members of a group of short jobs run one after another.
cores: 1
group-components:
  short: 12

# Your site's names go here. Times are comparable only on one CPU model, which `constraint` can ask for.
# default-resources:
#   slurm_account: my-project
#   slurm_partition: batch
#   constraint: epyc7763
