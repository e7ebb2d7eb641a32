# The whole experiment of Zheng, Jin and He, "Two New Upper Bounds for the Maximum k-plex Problem":
# 219 graphs x 8 values of k x 21 variants = 36,792 runs. `snakemake --cores 1 plan` shows what that costs.
# A file given with --configfile overrides these keys one by one.

# Tables go to results/<name>/ and figures to figures/<name>/.
name: paper

# A benchmark, a graph's name, a pattern such as "brock*", or a file of yours: {name: mine, path: data/mine.txt}
graphs: [dimacs2, realworld]

k: [2, 3, 4, 5, 6, 7, 10, 15]

# `paper` is the 21 variants. You can also list single variants, `auto`, and programs of your own.
algorithms: [paper]

# The cut-off of each run, in CPU seconds. Start-up, compiling and reading do not count.
time_limit: 1800

# With true, a run that is forecast at ten cut-offs or more ends early as `hopeless`, which saves most of the time.
# The paper runs each to its cut-off.
forecast: false

# A run that needs more is recorded as a memout. Jobs reserve far less, by the size of their graph.
memory_limit_mb: 32000

# Folders that are searched, with their subfolders, before anything is downloaded.
graph_dirs: []

# The paper counts a run as solved if it shows that no k-plex has 2k-1 vertices. With true, only proved optima count.
count_only_proofs: false
