"""A download that is not complete yet. It outlives its process, so that the next run can carry on."""

import json
from contextlib import suppress
from pathlib import Path

from relaxplex_harness.files import digest, write_atomically

FORMAT_VERSION = 1


class Partial:
    def __init__(self, url: str, folder: Path) -> None:
        self.path = folder / f"{digest(url)}.part"
        self._note = self.path.with_suffix(".json")

    @property
    def validator(self) -> str | None:
        """The server's ETag or date for the bytes so far. Without one, the rest might come from another file."""
        with suppress(OSError, ValueError, KeyError):
            note = json.loads(self._note.read_bytes())
            if note["format_version"] == FORMAT_VERSION:
                return note["validator"]
        return None

    @property
    def resumable_bytes(self) -> int:
        return self.path.stat().st_size if self.validator and self.path.exists() else 0

    def restart(self, validator: str | None) -> None:
        self.discard()
        write_atomically(self._note, json.dumps({"format_version": FORMAT_VERSION, "validator": validator}))

    def complete(self, target: Path) -> None:
        self.path.replace(target)
        self.discard()

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)
