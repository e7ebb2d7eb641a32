"""What Snakemake's hooks do before its first job and after its last."""

import atexit
import os
import secrets
import sys
from contextlib import suppress

from snakemake.logging import logger

from relaxplex_harness.launching.internals import Internals
from relaxplex_harness.launching.launch import AlreadyRunningError, Launch
from relaxplex_harness.phrases import count, some
from relaxplex_harness.running import client
from relaxplex_harness.running.owner import OWNER_VARIABLE
from relaxplex_harness.running.process_tree import adopt_orphans

_SHOWN = {"for_the_user": True}
"""Our logger lets such a record through."""


def own_jobs() -> None:
    """For each Snakemake process. Its first run starts a resident process, which becomes this one's child."""
    address = f"relaxplex-{secrets.token_hex(16)}"
    os.environ.update({OWNER_VARIABLE: str(os.getpid()), client.ADDRESS_VARIABLE: address})
    adopt_orphans()
    atexit.register(_stop_resident, address)


def _stop_resident(address: str) -> None:
    with suppress(OSError, ValueError):
        os.waitpid(int(client.ask(address, client.STOP)), 0)


class Session:
    def __init__(self, launch: Launch, snakemake: Internals) -> None:
        self._launch, self._snakemake = launch, snakemake
        self._prepares = self._solves = False
        self._reports: list[str] = []

    def start(self) -> None:
        """Jobs are known by what they make, since a module's rules may have any names."""
        launch, outputs = self._launch, self._snakemake.outputs_to_make()
        self._prepares = any(path.startswith(f"{launch.directory}/graphs/") for path in outputs)
        self._solves = str(launch.directory / "solved") in outputs
        pages = (path for path in outputs if path.startswith(f"{launch.experiment.results_dir}/"))
        self._reports = [os.path.relpath(os.path.dirname(page), "results") for page in pages if page.endswith(".html")]
        try:
            launch.start(self._prepares, self._solves)
        except AlreadyRunningError as fault:
            sys.exit(str(fault))
        except OSError as fault:
            sys.exit(f"The launch could not be written down: {fault}")
        if self._solves and not (self._snakemake.shows_progress or self._snakemake.is_module):
            logger.warning("For one line of progress, take profiles/default from a new `relaxplex init`.")

    def finish(self, success: bool) -> None:
        """Exits with 1 if Snakemake's jobs succeeded and the experiment is still not whole."""
        launch = self._launch
        faults = [launch.finish()]
        if self._solves and (lacking := launch.unaccounted()):
            faults.append(
                f"No record yet for {count(len(lacking), 'run')}: {some((job.key for job in lacking), 3)}. Their jobs"
                f" failed or were stopped, or their code changed meanwhile; see above, {launch.logs_dir}/ and"
                " .snakemake/log/. The same command runs them."
            )
        for folder in self._reports if success else ():
            logger.info(f"Tables:  results/{folder}/ (open tables.html)\nFigures: figures/{folder}/", extra=_SHOWN)
        if (self._prepares or self._solves) and (text := "\n".join(filter(None, faults))):
            if success:
                sys.exit(text)
            logger.error(text)
