# `make quick`: the whole workflow in small, with no network. It shows that the workflow works and that the variants
# differ, on instances picked to do so; it is no evidence for or against the paper.
name: quick
graphs:
  # Generated from their definitions, and equal to the published files.
  - {name: hamming6-2, k: [2]}
  - {name: johnson8-4-4, k: [2]}
  - {name: c-fat200-1, k: [6]}
  - {name: c-fat200-5, k: [15]}
  # Sparse graphs with one dense community, standing in for the Real-world benchmark.
  - name: synthetic-70
    benchmark: realworld
    generator: power_law
    parameters: {n: 2000, m: 6000, planted: 70, density: 0.75, seed: 2}
  - name: synthetic-90
    benchmark: realworld
    generator: power_law
    parameters: {n: 2000, m: 6000, planted: 90, density: 0.6, seed: 2}
k: [2, 3]
algorithms: [paper]
time_limit: 0.5
memory_limit_mb: 4000
graph_dirs: []
download: {offline: true}
