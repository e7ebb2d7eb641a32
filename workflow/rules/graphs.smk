# Each graph is found, generated or downloaded once, and stored in the form that loads fastest.


rule prepare_graph:
    """A graph that cannot be had leaves a note and no failure, so that the others go on."""
    input:
        conversion_ticket,
    output:
        f"{TICKETS}/graphs/{{graph}}",
    log:
        f"{LOGS}/graphs/{{graph}}.log",
    priority: 1
    retries: RETRIES
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=graph_memory_mb,
        preparations=1,
        last_attempt=is_last_attempt,
    params:
        python=PYTHON,
        experiment=f"{TICKETS}/experiment.json",
        missing=f"{EXPERIMENT.results_dir}/missing/{{graph}}.txt",
    shell:
        "test -e {params.missing} || {params.python:q} -m relaxplex_harness.graphs.prepare {params.experiment}"
        " {wildcards.graph} >> {log} 2>&1 || (tail -n 1 {log} >&2; test {resources.last_attempt} = 1"
        " && mkdir -p $(dirname {params.missing})"
        " && echo '{wildcards.graph} could not be prepared; see {log}.' > {params.missing});"
        " test ! -e {params.missing} || sed 's|$| See {params.missing}|; q' {params.missing} >&2; : > {output}"


rule download_graph:
    """For a large graph on a cluster. The login node has the network."""
    output:
        f"{TICKETS}/downloaded/{{graph}}",
    log:
        f"{LOGS}/graphs/{{graph}}.download.log",
    priority: 1
    retries: RETRIES
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        preparations=1,
    params:
        python=PYTHON,
        experiment=f"{TICKETS}/experiment.json",
    shell:
        "{params.python:q} -m relaxplex_harness.graphs.prepare {params.experiment} {wildcards.graph} download"
        " >> {log} 2>&1; : > {output}"


rule convert_graph:
    """For a large graph on a cluster. The compute nodes have the memory."""
    input:
        rules.download_graph.output,
    output:
        f"{TICKETS}/converted/{{graph}}",
    log:
        f"{LOGS}/graphs/{{graph}}.convert.log",
    priority: 1
    retries: RETRIES
    conda:
        ENVIRONMENT
    resources:
        mem_mb=graph_memory_mb,
        runtime=PREPARATION_MINUTES,
    params:
        python=PYTHON,
        experiment=f"{TICKETS}/experiment.json",
    shell:
        "{params.python:q} -m relaxplex_harness.graphs.prepare {params.experiment} {wildcards.graph} convert"
        " >> {log} 2>&1; : > {output}"


rule graphs:
    input:
        [f"{LAUNCH.directory}/graphs/{graph.key}" for graph in EXPERIMENT.graphs],
    localrule: True
