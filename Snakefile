# config.yaml describes the experiment, and workflow/ has its rules.


include: "workflow/Snakefile"


rule all:
    default_target: True
    input:
        rules.tables_and_figures.input,
    localrule: True
