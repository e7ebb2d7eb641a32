"""The experiment behind the Snakefile.

Data goes through `describing`, `graphs`, `running`, `records` and `report`; `launching` drives them from Snakemake.
"""
