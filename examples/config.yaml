# A bound and a group rule in an experiment, with no network. In the checkout:
#   snakemake --cores 2 --configfile examples/config.yaml
name: examples
graphs:
  - {name: hamming6-2, k: [2]}
  - hamming6-4
  - johnson8-2-4
  - {name: johnson8-4-4, k: [2]}
  - name: planted
    generator: power_law
    parameters: {n: 2000, m: 6000, planted: 55, density: 0.8, seed: 2}
k: [2, 3, 4, 6]
algorithms:
  # Each base is run too, and compared with. Paths start from the folder in which Snakemake runs.
  - {name: Slack-KPLEX, base: KPLEX, bound: "examples/bounds.py:by_total_slack"}
  - {name: TryColor-KPLEX, base: KPLEX, rule: "examples/try_color.py:try_color", beside: [partition]}
  - RelaxPUB-KPLEX
# The rule is the paper's own, so these two search the same trees.
compare: [[TryColor-KPLEX, RelaxPUB-KPLEX]]
tightness: true
time_limit: 5
download: {offline: true}
