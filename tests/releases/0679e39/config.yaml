name: old
graphs:
  - {name: johnson8-2-4, k: [3]}
  - {name: mine, path: mine.txt}
k: [2]
algorithms:
  - Maplex
  - RelaxPUB-Maplex
  - auto
  - {name: script, command: "sh script.sh {k}", input_format: dimacs, patterns: {size: 'size (\d+)', timeout: gave up}}
time_limit: 5
download: {offline: true}
