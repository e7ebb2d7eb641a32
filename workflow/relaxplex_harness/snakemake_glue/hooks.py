"""What the Snakefile sets up for its jobs, and what its hooks do before the first job and after the last."""

import atexit
import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from snakemake.logging import logger

import relaxplex
import relaxplex_harness
from relaxplex_harness.files import digest
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.phrases import count, some
from relaxplex_harness.processes.process_tree import SNAKEMAKE_PID_VARIABLE, adopt_orphans
from relaxplex_harness.running import client
from relaxplex_harness.snakemake_glue.internals import Internals

_SHOWN = {"for_the_user": True}
"""Our logger lets such a record through."""


def supervise_jobs() -> None:
    """For each Snakemake process. Its first run starts a fork server, which becomes this one's child."""
    address = f"relaxplex-{secrets.token_hex(16)}"
    os.environ.update({SNAKEMAKE_PID_VARIABLE: str(os.getpid()), client.ADDRESS_VARIABLE: address})
    adopt_orphans()
    atexit.register(_stop_fork_server, address)


def _stop_fork_server(address: str) -> None:
    with suppress(OSError, ValueError):
        os.waitpid(int(client.ask(address, client.STOP)), 0)


class Hooks:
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
        except BlockingIOError:
            sys.exit(f"{launch.experiment.name} is already running in this folder")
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
        if text := "\n".join(filter(None, [*faults * (self._prepares or self._solves), launch.checks.fault()])):
            if success:
                sys.exit(text)
            logger.error(text)


def python_command(uses_conda: bool) -> list[str]:
    """The Python that runs the jobs: Snakemake's own, or with `--sdm conda` that of the rule's environment."""
    if not uses_conda:
        return [sys.executable]
    return ["env", f"PYTHONPATH={_our_packages()}", "python"]


def _our_packages() -> Path:
    """A folder with links to them alone. The folder that they are in may have a NumPy, which would hide conda's."""
    packages = [Path(str(package.__file__)).resolve().parent for package in (relaxplex, relaxplex_harness)]
    folder = Path(".snakemake/relaxplex/.packages", digest(list(map(str, packages)))).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    for package in packages:
        with suppress(FileExistsError):
            (folder / package.name).symlink_to(package)
    return folder
