# A few minutes on real files of both benchmarks, which are looked for in graph_dirs. To name your own folder:
#   snakemake --cores 2 --configfile workflow/presets/local.yaml --config 'graph_dirs=[data]'
name: local
graphs: [brock200_2, MANN_a9, ca-GrQc, tech-WHOIS]
k: [2, 3]
algorithms: [paper]
time_limit: 2
memory_limit_mb: 4000
graph_dirs: [../shared/graphs]
download: {offline: true}
