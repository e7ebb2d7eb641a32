# `make quick`: the whole workflow in small, with no network.
name: quick
graphs:
  - hamming6-2
  - {name: synthetic-a, benchmark: realworld, generator: power_law, parameters: {n: 5000, m: 20000, planted: 60, density: 0.8}}
k: [2, 3]
algorithms: [paper]
time_limit: 1
memory_limit_mb: 4000
graph_dirs: []
download: {offline: true}
