# How each published program is called. The key is its file name in the folder given to --peers.
# An entry is one of docs/reference/program-entries.md, but `arguments` is the command without the program, and
# `clock` says what the program's own timer measures. Each timer starts after reading and covers preprocessing and
# search.
# Most entries read no vertices: several programs print none, or their inner numbers, on some instances.

Maplex: &maplex
  arguments: "{graph} {k} {time_limit}"
  input_format: kplexs-bin
  clock: cpu
  patterns:
    size: '^#bestsol=(\d+)'
    vertices: '^#totime=.*\n(.*)'
    nodes: '^#branches=(\d+)'
    seconds: '^#totime=([\d.]+)'
    optimal: '^#optimal=1'
    timeout: '^#optimal=0'
RelaxGCB-Maplex: *maplex
RelaxPUB-Maplex: *maplex

DiseMKP: &disemkp
  arguments: "{graph} -x {k}"
  input_format: dimacs
  clock: cpu
  patterns:
    size: 'MaxKPX (\d+)'
    nodes: 'Tree (\d+)'
    seconds: 'Init_Time ([\d.]+) Search_Time (-?[\d.]+)'
RelaxGCB-DiseMKP: *disemkp
RelaxPUB-DiseMKP: *disemkp

kPlexS: &kplexs
  arguments: "-g {folder} -a exact -k {k}"
  input_format: edgelist-n-m
  clock: wall
  seconds_unit: us
  skips_small_optima: true
  patterns:
    size: 'Maximum kPlex Size: (\d+)'
    nodes: 'Branching Number: (\d+)'
    seconds: 'Total Time: ([\d,]+)'
RelaxGCB-kPlexS: *kplexs
RelaxPUB-kPlexS: *kplexs

KPLEX: &kplex
  <<: *kplexs
  arguments: "{graph} {k}"
  input_format: kplexs-bin
RelaxGCB-KPLEX: *kplex
RelaxPUB-KPLEX: *kplex

kPlexT:
  <<: *kplexs
  skips_small_optima: false

kPEX: &kpex
  arguments: "{graph} {k}"
  input_format: kplexs-bin
  clock: wall
  skips_small_optima: true
  patterns:
    size: 'ground truth= (\d+) , kPEX time'
    seconds: 'kPEX time: ([\d.]+)'
kPEX-all:
  <<: *kpex
  skips_small_optima: false

UMKP:
  <<: *kpex
  patterns:
    size: 'MaxKPlex_Size: (\d+)'
    seconds: 't_Total: ([\d.]+)'

# Cliques only.
MoMC:
  arguments: "{graph}"
  input_format: dimacs
  clock: cpu
  patterns:
    size: 'Max_CLQ (\d+)'
    nodes: ' Branching (\d+)'
    seconds: ' Time ([\d.]+)'

# A local search, which proves nothing. {own_limit} is the time after which it is to stop itself.
Nukplex:
  arguments: "-f {graph} -s {k} -t {own_limit} -o 1000000 -c 1"
  input_format: dimacs
  clock: cpu
  first_vertex: 0
  patterns:
    size: 'best solution size: (\d+)'
    vertices: 'Best solution: (.*)'
