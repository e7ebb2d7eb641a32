# The fan-out.


rule solve:
    """A timeout, a crash or a wrong answer is a result. The job fails only if another attempt could do better."""
    input:
        rules.prepare_graph.output,
    output:
        touch(f"{TICKETS}/solve/{{graph}}/k{{k}}/{{algorithm}}"),
    log:
        f"{LOGS}/solve/{{graph}}/k{{k}}/{{algorithm}}.log",
    retries: demand.ATTEMPTS - 1
    group:
        job_group
    conda:
        ENVIRONMENT
    resources:
        mem_mb=job_memory_mb,
        runtime=demand.job_minutes(EXPERIMENT),
    params:
        python=PYTHON,
        experiment=f"{TICKETS}/experiment.json",
        missing=f"{EXPERIMENT.results_dir}/missing/{{graph}}.txt",
    shell:
        "test -e {params.missing} || {params.python:q} -m relaxplex_harness.job {params.experiment}"
        " {wildcards.graph} {wildcards.k} {wildcards.algorithm} > {log} 2>&1"


rule plan:
    """The number of jobs, the download size and the worst-case core-hours."""
    log:
        LAUNCH.directory / "plan.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=PYTHON,
        experiment=LAUNCH_FILE,
    shell:
        "{params.python:q} -m relaxplex_harness.plan {params.experiment} | tee {log}"


rule all_runs:
    input:
        pending_tickets,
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
