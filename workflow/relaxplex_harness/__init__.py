"""The experiment behind the Snakefile.

Data goes through `describing`, `graphs`, `running`, `records` and `report`; `launching` drives them from Snakemake.
"""

import sys

from relaxplex.former.names import MovedModules
from relaxplex_harness.former_names import MOVED

sys.meta_path.insert(0, MovedModules(__name__, MOVED))
