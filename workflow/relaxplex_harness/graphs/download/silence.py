"""A site that does not answer, as the jobs of one launch on one machine have found it."""

import platform
import time
from pathlib import Path
from urllib.parse import urlsplit

from relaxplex_harness.files import digest
from relaxplex_harness.graphs.download.launch import launch_id

PAUSE_SECONDS = 600


class Silence:
    def __init__(self, url: str, site: str, folder: Path) -> None:
        # A compute node may lack the network that the login node has.
        self._path = folder / f"{digest([launch_id(), platform.node(), site, urlsplit(url).netloc])}.silent"

    @property
    def began(self) -> bool:
        """Whether the last download from the site got no answer."""
        return self._path.exists()

    @property
    def rules_out_site(self) -> bool:
        """One file may hang by itself, so it takes two. A call outside a launch always asks."""
        try:
            files, age = set(self._path.read_bytes().split()), time.time() - self._path.stat().st_mtime
        except FileNotFoundError:
            return False
        return bool(launch_id()) and len(files) > 1 and age < PAUSE_SECONDS

    def add(self, url: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(f"{digest(url)}\n")

    def end(self) -> None:
        self._path.unlink(missing_ok=True)
