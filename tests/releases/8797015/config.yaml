name: old
graphs:
  - {name: johnson8-2-4, k: [3]}
  - {name: keller4, k: [4]}
k: [2]
algorithms: [Maplex]
time_limit: 0.5
download: {offline: true}
