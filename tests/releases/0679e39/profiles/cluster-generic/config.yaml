# snakemake --profile profiles/cluster-generic
# The three scripts speak to Slurm as they stand. Change their commands for another scheduler.
executor: cluster-generic
cluster-generic-submit-cmd: profiles/cluster-generic/submit {resources.mem_mb} {resources.runtime}
cluster-generic-status-cmd: profiles/cluster-generic/status
cluster-generic-cancel-cmd: profiles/cluster-generic/cancel
latency-wait: 60
max-status-checks-per-second: 10

# Queued and running submissions together. Keep it within your site's limit.
jobs: 100

# One core per submission, so the members of a group of short jobs run one after another.
cores: 1
group-components:
  short: 100
