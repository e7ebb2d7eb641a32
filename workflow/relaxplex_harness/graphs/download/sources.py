"""Where each graph can come from: local files by their names, and addresses in the order in which they are tried."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from relaxplex_harness.config.catalogue import Entry
from relaxplex_harness.config.downloads import SITES, Settings
from relaxplex_harness.files import file_name

_NPBENCH = "dynaroars/npbench/837023066364ed95f27cc08c2589fa0c212a2671/instances/clique"
_AUTHORS = "JHL-HUST/RelaxPUB/f58c4211bf75b331b519b4704dc34d751b769732/dataset/Text"
_AUTHORS_GRAPHS = ("soc-slashdot", "socfb-Duke14", "socfb-Indiana", "socfb-OR", "socfb-UIllinois", "tech-WHOIS")
_CUT_FROM_THEIR_COPY = ("ca-AstroPh",)
"""The benchmark has only the largest component of the file that the catalogue names."""
_SUFFIXES = re.compile(
    r"(\.(b|bin|bz2|clq|col|csv|dimacs|edgelist|edges|el|gml|graph|graphml|gz|mis|mtx|net|tar|tgz|tsv|txt|xz|zip))+$"
)
ARCHIVE_LIMIT_BYTES = 16 << 30
_ZIPPED_BYTES_PER_EDGE = 3.3
"""The Network Repository's listing gives about 1.8 GB for the 139 zip files, which hold 549 million edges."""


class SourceError(Exception):
    """Why one source did not give the graph, so that the next is tried. The message completes "<address>: "."""


@dataclass(frozen=True)
class Address:
    site: str
    url: str

    @property
    def is_benchmark_archive(self) -> bool:
        return self.site == "realworld_archive"

    @property
    def file_name(self) -> str:
        return file_name(unquote(urlsplit(self.url).path.rpartition("/")[2]).replace(" ", "_"))


def addresses(entry: Entry, settings: Settings) -> list[Address]:
    found = [
        Address(f"mirror-{number}", mirror.replace("{name}", quote(entry.name)).replace("{benchmark}", entry.benchmark))
        for number, mirror in enumerate(settings.mirrors, 1)
    ]
    for site, path in _dimacs_paths(entry) if entry.benchmark == "dimacs2" else _realworld_paths(entry):
        if base := settings.sites.get(site, SITES[site]):
            found.append(Address(site, f"{base.rstrip('/')}/{quote(path)}"))
    return found


def _dimacs_paths(entry: Entry) -> Iterator[tuple[str, str]]:
    name, path = entry.name, entry.upstream_url.removeprefix(SITES["dimacs"] + "/")
    yield "dimacs", path
    in_main_folder = path.startswith("clique/")
    yield (
        "github",
        f"{_NPBENCH}/DIMACS_FTP/{name}.clq.b" if in_main_folder else f"{_NPBENCH}/Additional_cliques/{name}.clq",
    )
    yield "iridia", f"{name}.clq"
    yield "network_repository", f"dimacs/{name.replace('.', '-').replace('_', '-')}.zip"


def _realworld_paths(entry: Entry) -> Iterator[tuple[str, str]]:
    yield "network_repository", entry.upstream_url.removeprefix(SITES["network_repository"] + "/")
    if entry.name in _AUTHORS_GRAPHS:
        yield "github", f"{_AUTHORS}/{entry.name}.col"
    # Known copies under other names are in foreign formats.
    own_names = f"{entry.name}.mtx", f"{entry.name}.zip"
    if entry.copied_from.endswith(own_names) and entry.name not in _CUT_FROM_THEIR_COPY:
        yield "github", entry.copied_from.replace("@", "/", 1).replace(":", "/", 1)
    yield "realworld_archive", "realworld graphs.tar.gz"


def is_named_after(member: str, graph: str) -> bool:
    """Letter case does not matter, nor does the choice among `-`, `_` and `.`, on which the mirrors differ."""
    return _stem(member.rpartition("/")[2]) == _plain(graph)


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
    for parent, name in _walk(folders):
        if (stem := _stem(name)) in found:
            found[stem].append(Path(parent, name))
    return {graph: found[stem] for graph, stem in stems.items()}


def _walk(folders: Iterable[str | Path]) -> Iterator[tuple[str, str]]:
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


def download_bytes(entry: Entry) -> int:
    """An estimate for the first mirror: half a bit matrix for DIMACS2, a zipped edge list for the others."""
    body = entry.n**2 / 16 if entry.benchmark == "dimacs2" else _ZIPPED_BYTES_PER_EDGE * entry.m
    return 1000 + round(body)


def limit_bytes(entry: Entry) -> int:
    """More than any text form needs, with weights and with each edge in both directions."""
    return (1 << 20) + 50 * entry.n + 100 * entry.m
