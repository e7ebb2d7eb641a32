# snakemake --profile profiles/slurm
executor: slurm
latency-wait: 60

# Queued and running submissions together; each task of an array counts. Keep it within your site's limit.
jobs: 100

# One core per submission, so the members of a group of short jobs run one after another.
cores: 1
group-components:
  short: 100

# Long runs go as arrays. The commands of an array travel in one argument, which Linux limits to 128 kB.
slurm-array-jobs: solve
slurm-array-limit: 25

# Your site's names go here. Times are comparable only on one CPU model, which `constraint` can ask for.
# default-resources:
#   slurm_account: my-project
#   slurm_partition: batch
#   constraint: epyc7763
