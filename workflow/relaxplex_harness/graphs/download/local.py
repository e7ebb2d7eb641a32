"""Finding a graph's files by their names."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

_SUFFIXES = re.compile(
    r"(\.(b|bin|bz2|clq|col|csv|dimacs|edgelist|edges|el|gml|graph|graphml|gz|mis|mtx|net|tar|tgz|tsv|txt|xz|zip))+$"
)


def is_named_after(file_name: str, graph: str) -> bool:
    """Letter case does not matter, nor does the choice among `-`, `_` and `.`, on which the mirrors differ."""
    return _plain(_SUFFIXES.sub("", file_name.lower())) == _plain(graph.lower())


def _plain(name: str) -> str:
    return name.replace("_", "-").replace(".", "-")


def find_local(graph: str, folders: Iterable[str | Path]) -> list[Path]:
    """The files named after the graph, folder by folder. Links are followed, and hidden subfolders left out."""
    found, seen = [], set()
    for folder in folders:
        for parent, subfolders, names in os.walk(os.path.expanduser(folder), followlinks=True):
            if (real := os.path.realpath(parent)) in seen:
                subfolders.clear()
                continue
            seen.add(real)
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            found += [Path(parent, name) for name in sorted(names) if is_named_after(name, graph)]
    return found
