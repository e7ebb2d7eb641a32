"""What concurrent jobs share about a host: its few connections."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import cycle
from pathlib import Path
from urllib.parse import urlsplit

from relaxplex_harness.files import file_name
from relaxplex_harness.locks import hold


class Host:
    def __init__(self, url: str, folder: Path) -> None:
        name = file_name(urlsplit(url).netloc.rpartition("@")[2])
        self._locks = folder / f"{name}.lock"

    @contextmanager
    def connection(self, count: int) -> Iterator[None]:
        """Wait for one of `count` places. A killed process gives up its place."""
        with ExitStack() as stack:
            for place in cycle(range(count)):
                try:
                    stack.enter_context(hold(self._locks, str(place), wait=False))
                    break
                except BlockingIOError:
                    time.sleep(0.1 / count)
            yield
