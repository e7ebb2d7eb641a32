# With the config key `tightness`: one job for each graph samples the nodes of its instances. They wait for no run.


include: "tightness_common.smk"


use rule compile as compile_for_tightness with:
    output:
        f"{MARKERS}/compiled_for_tightness",
    log:
        f"{LOGS}/compile_for_tightness.log",
    params:
        python=PYTHON,
        algorithms=host_to_compile,


rule sample_nodes:
    """A plug-in that fails is a result. A job that is cut short carries on after its last instance."""
    input:
        rules.compile_for_tightness.output,
        rules.prepare_graph.output,
    output:
        f"{MARKERS}/sampled/{{graph}}",
    log:
        f"{LOGS}/tightness/{{graph}}.log",
    priority: 1
    retries: RETRIES
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sampling_memory_mb,
        runtime=sampling_minutes,
    params:
        python=PYTHON,
        experiment=f"{MARKERS}/experiment.json",
        missing=f"{EXPERIMENT.results_dir}/missing/{{graph}}.txt",
    shell:
        "test -e {params.missing} || {params.python:q} -m relaxplex_harness.running.tightness {params.experiment}"
        " {wildcards.graph} 2>&1 | tee -a {log} >&2; : > {output}"


rule draw_tightness:
    input:
        sample_markers,
        str(SAMPLES.stamp),
        REPORT_SOURCES,
    output:
        shown(TIGHTNESS_FILES[0], "3. Table files", "tightness"),
        [
            shown(path, category, "tightness")
            for path, category in zip(TIGHTNESS_FILES[1:], FIGURE_CATEGORIES.values())
        ],
    log:
        EXPERIMENT.logs_dir / "draw_tightness.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=PYTHON,
        experiment=LAUNCH_FILE,
    shell:
        "{params.python:q} -m relaxplex_harness.report.tightness {params.experiment} 2> {log:q}"


rule tightness:
    """Measure the tightness of the bounds, without running the algorithms."""
    input:
        TIGHTNESS_FILES,
    localrule: True
