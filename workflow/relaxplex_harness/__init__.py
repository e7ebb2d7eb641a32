"""The experiment behind the Snakefile. Each package uses only those before it:

processes, config, graphs, algorithms, records, running, launching, report, snakemake_glue, commands
"""
