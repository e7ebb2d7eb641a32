"""The experiment behind the Snakefile.

Data goes through `describing`, `graphs`, `running`, `records` and `report`; `launching` drives them from Snakemake.
"""

import sys

from relaxplex_harness.former_names import FormerNames

sys.meta_path.insert(0, FormerNames())
