"""Standard output for a stream that its reader may leave at any time, as `head` does."""

import os
import select
import sys
from collections.abc import Iterable
from contextlib import suppress

from relaxplex.runtime.files import file_errors


class Pipe:
    def __init__(self) -> None:
        self._broken = False

    @property
    def closed(self) -> bool:
        """Whether the reader has gone. This is seen without a write, since the next one may be hours away."""
        # Windows has no poll, and a replaced sys.stdout may have no descriptor.
        with suppress(AttributeError, OSError):
            watch = select.poll()
            watch.register(sys.stdout.fileno(), select.POLLERR)
            return self._broken or any(events & select.POLLERR for _, events in watch.poll(0))
        return self._broken

    def write(self, chunks: Iterable[memoryview]) -> None:
        with suppress(BrokenPipeError), file_errors("write", "the results"):
            try:
                for chunk in chunks:
                    # With PYTHONUNBUFFERED the stream is raw, and may take only a part.
                    while chunk:
                        chunk = chunk[sys.stdout.buffer.write(chunk) :]
                sys.stdout.buffer.flush()
            except OSError:
                self._broken = True
                # Python would fail again at exit, on what is left in the buffer.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                raise
