"""Finding a graph's files by their names."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_SUFFIXES = re.compile(
    r"(\.(b|bin|bz2|clq|col|csv|dimacs|edgelist|edges|el|gml|graph|graphml|gz|mis|mtx|net|tar|tgz|tsv|txt|xz|zip))+$"
)


def is_named_after(file_name: str, graph: str) -> bool:
    """Letter case does not matter, nor does the choice among `-`, `_` and `.`, on which the mirrors differ."""
    return _stem(file_name) == _plain(graph)


def _stem(file_name: str) -> str:
    return _plain(_SUFFIXES.sub("", file_name.lower()))


def _plain(name: str) -> str:
    return name.lower().replace("_", "-").replace(".", "-")


def find_local(graph: str, folders: Iterable[str | Path]) -> list[Path]:
    """The files named after the graph, folder by folder."""
    return find_each([graph], folders)[graph]


def find_each(graphs: Iterable[str], folders: Iterable[str | Path]) -> dict[str, list[Path]]:
    """`find_local` for many graphs, in one walk."""
    stems = {graph: _plain(graph) for graph in graphs}
    found: dict[str, list[Path]] = {stem: [] for stem in stems.values()}
    for parent, name in _files(folders):
        if (stem := _stem(name)) in found:
            found[stem].append(Path(parent, name))
    return {graph: found[stem] for graph, stem in stems.items()}


def _files(folders: Iterable[str | Path]) -> Iterator[tuple[str, str]]:
    """Links are followed, and hidden subfolders left out."""
    seen = set()
    for folder in folders:
        for parent, subfolders, names in os.walk(os.path.expanduser(folder), followlinks=True):
            if (real := os.path.realpath(parent)) in seen:
                subfolders.clear()
                continue
            seen.add(real)
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            yield from ((parent, name) for name in sorted(names))
