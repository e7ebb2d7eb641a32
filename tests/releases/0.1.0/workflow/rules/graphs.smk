# Each graph is found, generated or downloaded once, and stored in the form that loads fastest.


rule prepare_graph:
    """A graph that cannot be had leaves a note and no failure, so that the others go on."""
    output:
        touch(f"{TICKETS}/graphs/{{graph}}"),
    log:
        f"{LOGS}/graphs/{{graph}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=graph_memory_mb,
        preparations=1,
    params:
        python=PYTHON,
        experiment=f"{TICKETS}/experiment.json",
    shell:
        "{params.python:q} -m relaxplex_harness.prepare {params.experiment} {wildcards.graph} 2>&1 | tee {log}"


rule graphs:
    input:
        [f"{LAUNCH.directory}/graphs/{graph.key}" for graph in EXPERIMENT.graphs],
    localrule: True
