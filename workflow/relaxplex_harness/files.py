"""Writing files that are either whole or absent, and turning users' names into file names."""

import hashlib
import json
import os
import re
from pathlib import Path

from relaxplex.runtime.files import replacing

_PLAIN_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,79}")


def write_atomically(path: Path, text: str | bytes) -> None:
    """After a crash, a power cut or a full disk, `path` holds its old contents or all of `text`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(text.encode() if isinstance(text, str) else text)
        file.flush()
        os.fsync(file.fileno())


def digest(value: object) -> str:
    """A short name for a JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


def file_name(name: str) -> str:
    """The name itself if it is plain; else a form that is safe in paths, wildcards and shells, and still its own."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:60]
    return f"{letters or 'x'}-{digest(name)}"
