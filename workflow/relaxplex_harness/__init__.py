"""The experiment behind the Snakefile: graphs in, one record per run, tables and figures out."""
