"""The Python that runs the jobs."""

import sys
from contextlib import suppress
from pathlib import Path

import relaxplex
import relaxplex_harness
from relaxplex_harness.files import digest


def command(uses_conda: bool) -> list[str]:
    """Snakemake's own, or with `--sdm conda` that of the rule's environment."""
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
