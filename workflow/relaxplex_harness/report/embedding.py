"""What the page carries inside itself, so that it fetches nothing."""

import base64
import gzip
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple


class Library(NamedTuple):
    code: str
    """A JavaScript module, packed."""
    licences: str


def packed(text: str) -> str:
    """Gzip in base64: a fraction of the size, and nothing in it can end a script element."""
    return base64.b64encode(gzip.compress(text.encode(), mtime=0)).decode()


@cache
def datatables() -> Library:
    """The build that itables ships. Importing itables would also read a user's settings for it."""
    itables = distribution("itables")
    code = Path(str(itables.locate_file("itables/html/dt_bundle.js"))).read_text(encoding="utf-8")
    bundled = code[code.index("/*! Bundled license information") :]
    return Library(packed(code), f"itables {itables.version}\n\n{itables.metadata['License']}\n\n{bundled}")
