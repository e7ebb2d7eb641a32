# One job per graph, k and algorithm; then the tables and figures. config.yaml describes the experiment.

from snakemake.utils import min_version

min_version("9.25")


configfile: "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/graphs.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.tables_and_figures.input,
    localrule: True


onstart:
    drop_default_rate_limit()
    start_launch()


onsuccess:
    finish_launch()


onerror:
    finish_launch()
