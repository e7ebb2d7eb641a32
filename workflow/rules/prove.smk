# The target `prove`: for each graph and k, rounds of jobs that share one search of `auto`.
# As with records, the state of a proof is no rule's output. Each launch starts at round 0 from what is stored.


include: "prove_common.smk"


use rule compile as compile_auto with:
    output:
        f"{MARKERS}/compiled_auto",
    log:
        f"{LOGS}/compile_auto.log",
    params:
        python=PYTHON,
        algorithms=["plain", "auto"],


checkpoint split_proof:
    """Checks what the parts so far cover, and deals out the rest. Its output names the round's parts."""
    input:
        previous_parts,
    output:
        ROUND_FILE,
    log:
        f"{LOGS}/prove/{{graph}}/k{{k}}/{{round}}.log",
    wildcard_constraints:
        round=r"\d+",
    priority: 1
    retries: RETRIES
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=graph_memory_mb,
        preparations=1,
    params:
        python=PYTHON,
        client=client.__file__,
        experiment=f"{MARKERS}/experiment.json",
        limits=round_limits,
    shell:
        "{params.python:q} -IS {params.client:q} {log} {params.experiment} {wildcards.graph} {wildcards.k}"
        " split {output} {params.limits}; cat {log} >&2"


rule run_part:
    output:
        PART_MARKER,
    log:
        f"{LOGS}/prove/{{graph}}/k{{k}}/{{round}}-{{part}}.log",
    wildcard_constraints:
        round=r"\d+",
        part=r"\d+",
    retries: RETRIES
    conda:
        ENVIRONMENT
    resources:
        mem_mb=graph_memory_mb,
        runtime=part_minutes,
    params:
        python=PYTHON,
        client=client.__file__,
        experiment=f"{MARKERS}/experiment.json",
        round=ROUND_FILE,
    shell:
        "{params.python:q} -IS {params.client:q} {log} {params.experiment} {wildcards.graph} {wildcards.k}"
        " part {params.round} {wildcards.part}; : > {output}"


rule end_proof:
    input:
        last_round,
    output:
        touch(f"{MARKERS}/proofs/{{graph}}/k{{k}}/ended"),
    localrule: True


rule prove:
    """Solve each graph and k with `auto`, in parts and with no cut-off. Writes results/<name>/proofs.csv."""
    input:
        proof_markers,
    localrule: True
