# Compiling, and one job for each graph, k and algorithm.


rule compile:
    """On a cluster it is submitted, since the code is compiled for the CPU that runs it."""
    output:
        f"{MARKERS}/compiled",
    log:
        f"{LOGS}/compile.log",
    priority: 2
    retries: RETRIES if SUBMITS else 0
    conda:
        ENVIRONMENT
    threads: 32
    resources:
        mem_mb=scheduling.COMPILER_MB,
        runtime=PREPARATION_MINUTES,
    params:
        python=PYTHON,
        algorithms=algorithms_to_compile,
    shell:
        "{params.python:q} -m relaxplex_harness.algorithms.compiling {threads} {params.algorithms:q} 2>&1"
        " | tee -a {log} >&2; : > {output}"


rule compile_plugins:
    """Runs then load them from the cache. The hosts call plug-ins by address, so they are not compiled again."""
    input:
        rules.compile.output,
    output:
        f"{MARKERS}/compiled_plugins",
    log:
        f"{LOGS}/compile_plugins.log",
    priority: 2
    retries: RETRIES if SUBMITS else 0
    conda:
        ENVIRONMENT
    resources:
        mem_mb=scheduling.COMPILER_MB,
        runtime=PREPARATION_MINUTES,
    params:
        python=PYTHON,
        experiment=f"{MARKERS}/experiment.json",
    shell:
        "{params.python:q} -m relaxplex_harness.algorithms.plugin_steps compile {params.experiment} 2>&1"
        " | tee -a {log} >&2; : > {output}"


rule ready:
    """No run starts before this, so the network is soon done with, and nothing else shares the cores with a run."""
    input:
        preparation_markers,
    output:
        touch(f"{MARKERS}/ready"),
    localrule: True


rule solve:
    """A timeout, a crash or a wrong answer is a result. The job fails only if another attempt could do better."""
    input:
        ready_marker,
        rules.prepare_graph.output,
    output:
        f"{MARKERS}/solve/{{graph}}/k{{k}}/{{algorithm}}",
    log:
        f"{LOGS}/solve/{{graph}}/k{{k}}/{{algorithm}}.log",
    retries: RETRIES
    group:
        job_group
    conda:
        ENVIRONMENT
    resources:
        mem_mb=job_memory_mb,
        runtime=job_minutes,
    params:
        python=PYTHON,
        experiment=f"{MARKERS}/experiment.json",
        missing=f"{EXPERIMENT.results_dir}/missing/{{graph}}.txt",
        client=client.__file__,
        place="local" if IS_MAIN else "cluster",
    shell:
        "test -e {params.missing} || {params.python:q} -IS {params.client:q} {log} {params.experiment}"
        " {wildcards.graph} {wildcards.k} {wildcards.algorithm} {params.place}; : > {output}"


rule plan:
    """The number of jobs, the download size and a forecast of the core-hours."""
    log:
        LAUNCH.directory / "plan.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 64
    params:
        python=PYTHON,
        experiment=LAUNCH_FILE,
    shell:
        "{params.python:q} -m relaxplex_harness.launching.plan {params.experiment} {threads} | tee {log}"


rule all_runs:
    input:
        pending_markers,
    output:
        touch(LAUNCH.directory / "solved"),
    localrule: True
    message:
        "Every job has run."


rule describe_experiment:
    input:
        OUTSTANDING,
    output:
        EXPERIMENT_FILE,
    log:
        EXPERIMENT.logs_dir / "describe_experiment.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        experiment=LAUNCH_FILE,
    shell:
        "cp {params.experiment} {output} 2> {log}"
