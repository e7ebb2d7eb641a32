# `make quick`: the whole workflow in small, with no network. It shows that the workflow works and that the variants
# differ, on instances picked to do so; it is no evidence for or against the paper.
name: quick
graphs:
  # Generated from their definitions, and equal to the published files.
  - hamming6-2
  - hamming6-4
  - johnson8-2-4
  - c-fat200-2
  - c-fat200-5
  # Sparse graphs with one dense community, standing in for the Real-world benchmark.
  - name: synthetic-50
    benchmark: realworld
    generator: power_law
    parameters: {n: 2000, m: 6000, planted: 50, density: 0.8, seed: 2}
  - name: synthetic-55
    benchmark: realworld
    generator: power_law
    parameters: {n: 2000, m: 6000, planted: 55, density: 0.8, seed: 2}
k: [2, 3, 4, 5, 6, 7, 10, 15]
algorithms: [paper]
time_limit: 0.1
memory_limit_mb: 4000
graph_dirs: []
download: {offline: true}
