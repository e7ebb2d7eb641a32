# Tables and figures, in one job because each would pay for loading pandas and matplotlib.


include: "../report/outputs.smk"


report: "../report/overview.rst"


PARTIAL_TABLES = EXPERIMENT.results_dir / "partial"
PARTIAL_FIGURES = EXPERIMENT.figures_dir / "partial"


rule write_report:
    input:
        EXPERIMENT_FILE,
        REPORT_SOURCES,
        [EXPERIMENT.figures_dir / "tightness.png"] if EXPERIMENT.tightness else [],
    output:
        report_files(EXPERIMENT.results_dir, EXPERIMENT.figures_dir),
    log:
        EXPERIMENT.logs_dir / "write_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=PYTHON,
        arguments=[
            EXPERIMENT_FILE,
            str(EXPERIMENT.results_dir),
            str(EXPERIMENT.figures_dir),
        ],
    shell:
        "{params.python:q} -m relaxplex_harness.report.write {params.arguments:q} 2> {log:q}"


rule check_agreement:
    """A job of its own, because Snakemake deletes the outputs of a job that fails and the tables show the fault."""
    input:
        EXPERIMENT.results_dir / "notices.txt",
    output:
        touch(EXPERIMENT.results_dir / ".runs_agree"),
    log:
        EXPERIMENT.logs_dir / "check_agreement.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "tee {log:q} < {input:q} >&2; ! grep -q ^CONFLICT {input:q}"


rule start_partial_report:
    """Its output is new at each launch, so a partial report is never taken for up to date."""
    output:
        touch(LAUNCH.directory / "partial"),
    localrule: True


use rule write_report as write_partial_report with:
    input:
        rules.start_partial_report.output,
    output:
        report_files(PARTIAL_TABLES, PARTIAL_FIGURES),
    log:
        EXPERIMENT.logs_dir / "write_partial_report.log",
    params:
        python=PYTHON,
        arguments=[LAUNCH_FILE, str(PARTIAL_TABLES), str(PARTIAL_FIGURES)],


use rule check_agreement as check_partial_agreement with:
    input:
        PARTIAL_TABLES / "notices.txt",
    output:
        touch(PARTIAL_TABLES / ".runs_agree"),
    log:
        EXPERIMENT.logs_dir / "check_partial_agreement.log",


rule partial:
    """Report on the records that exist, without running any solver. It can be used while the experiment runs."""
    input:
        rules.start_partial_report.output,
        rules.write_partial_report.output,
        rules.check_partial_agreement.output,
    localrule: True
