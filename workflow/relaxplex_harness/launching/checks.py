"""No time is spent on a plug-in before it has passed `check-bound`."""

import json
import subprocess
import sys
from collections.abc import Iterable

from relaxplex_harness.config.digests import has_passed
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment
from relaxplex_harness.phrases import some
from relaxplex_harness.records.staleness import PLUGIN_STEPS, UncheckedError


class Checks:
    """They run while Snakemake lists its jobs, and not as jobs, so that none is submitted for a plug-in that fails."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self.failed: list[str] = []
        """The names of algorithms, of those that have been asked about."""

    def passing(self, algorithms: Iterable[AlgorithmSpec]) -> set[str]:
        """Their names. What has not been checked yet is checked now, in another process."""
        specs = {spec.name: spec for spec in algorithms if spec.name not in self.failed}
        if unchecked := [name for name, spec in specs.items() if not all(map(has_passed, spec.plugins))]:
            done = subprocess.run(
                [sys.executable, "-P", "-m", PLUGIN_STEPS, "check", "/dev/stdin", *unchecked],
                input=self._experiment.dumps(),
                stdout=subprocess.PIPE,
                text=True,
            )
            if done.returncode:
                raise UncheckedError(f"The check of {some(unchecked)} did not come to an end; see above.")
            self.failed += json.loads(done.stdout)
        return specs.keys() - self.failed

    def fault(self) -> str:
        """For the end of the launch. Empty if none has failed."""
        return f"Left out, since a plug-in fails its check (see above): {some(self.failed, 25)}." * bool(self.failed)
