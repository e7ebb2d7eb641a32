# config.yaml describes the experiment. The rules are those of the installed relaxplex, so they are upgraded with it.

from relaxplex_harness.template import SNAKEFILE


include: SNAKEFILE


rule all:
    default_target: True
    input:
        rules.tables_and_figures.input,
    localrule: True
