# A few minutes on real files of both benchmarks, which are downloaded unless you name a folder that has them:
#   snakemake --cores 2 --configfile workflow/presets/local.yaml --config 'graph_dirs=[data]'
name: local
graphs: [brock200_2, MANN_a9, ca-GrQc, tech-WHOIS]
k: [2, 3]
algorithms: [paper]
time_limit: 2
memory_limit_mb: 4000
